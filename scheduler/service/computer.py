"""What this computer's system says about its clock."""

import subprocess
import sys
import time
from contextlib import suppress
from pathlib import Path

_BOOT_ID = Path("/proc/sys/kernel/random/boot_id")
_HARDWARE_CLOCK = Path("/sys/class/rtc/rtc0/since_epoch")
_WIDEST_ZONE_SECONDS = 15 * 3600  # a hardware clock may keep local time

# The command that asks, and what its answer holds for yes and for no.
_SYNCHRONIZED = {
    "win32": (["w32tm", "/query", "/status"], "Leap Indicator: 0", "Leap Indicator: 3"),
    "darwin": (["systemsetup", "-getusingnetworktime"], "Time: On", "Time: Off"),
    "linux": (["timedatectl", "show", "-p", "NTPSynchronized"], "=yes", "=no"),
}


class ThisComputer:
    def boot_id(self) -> str | None:
        """It changes at each start. Only Linux has one, and only Linux runs with no clock chip."""
        with suppress(OSError):
            return _BOOT_ID.read_text().strip()
        return None

    def has_hardware_clock(self) -> bool:
        """One with no battery, as on a Raspberry Pi 5, starts again in 1970 and does not count."""
        with suppress(OSError, ValueError):
            return abs(int(_HARDWARE_CLOCK.read_text()) - time.time()) < _WIDEST_ZONE_SECONDS
        return False

    def is_synchronized(self) -> bool | None:
        command, yes, no = _SYNCHRONIZED.get(sys.platform, _SYNCHRONIZED["linux"])
        try:
            printed = subprocess.run(command, capture_output=True, timeout=5).stdout
        except (OSError, subprocess.SubprocessError):
            return None
        answer = printed.decode(errors="replace")
        if yes in answer:
            return True
        return False if no in answer else None
