"""What a Sage's printer says between its messages: that one never ended, and that it restarted.

An import and a live port read these lines alike. Nothing here says that the air is clear.
"""

import re
from datetime import datetime
from typing import Generic, TypeVar

from scheduler.encoders.sage_printer import Says, TimedLine
from scheduler.inputs.dates import full_year
from scheduler.times import HOUR, MINUTE

Receipt = TypeVar("Receipt")

_LAST_UP = re.compile(r"Last up time was +(\d\d)/(\d\d)/(\d\d),? +(\d\d?):(\d\d)(?::(\d\d))?", re.I)
_EOM_WITHIN = HOUR  # a later one belongs to a message that the capture lacks
_USUAL_TIMEOUT = 2 * MINUTE  # the least that 47 CFR 11.33(a)(9) allows


class OpenReceipts(Generic[Receipt]):
    """Each monitor's last receipt, until its end. Times are on the unit's clock."""

    def __init__(self) -> None:
        self._open: dict[str, tuple[datetime, Receipt]] = {}

    def add(self, monitor: str, stamp: datetime, receipt: Receipt) -> None:
        self._open[monitor] = stamp, receipt

    def clear(self) -> None:
        self._open.clear()

    def ended_by(self, line: TimedLine, stamp: datetime) -> Receipt | None:
        """A timeout names no monitor. It is for the receipt that has waited about that long."""
        named = line.input
        waited = {
            monitor: stamp - received
            for monitor, (received, _) in self._open.items()
            if named in ("", monitor) and received <= stamp < received + _EOM_WITHIN
        }
        if not waited or (line.says is Says.EOM and len(waited) > 1):
            return None
        monitor = min(waited, key=lambda one: abs(waited[one] - _USUAL_TIMEOUT))
        return self._open.pop(monitor)[1]


def last_up_time(text: str) -> datetime | None:
    """This one time is printed year first."""
    found = _LAST_UP.search(text)
    if found is None:
        return None
    year, month, day, hour, minute, second = (int(part or 0) for part in found.groups())
    try:
        return datetime(full_year(year), month, day, hour, minute, second)
    except ValueError:
        return None


def off_since(startup: datetime, *known_up: datetime | None) -> datetime | None:
    """The unit was off since its last up time or, for all we know, since it last printed."""
    latest = max((one for one in known_up if one and one <= startup), default=None)
    return latest if latest and startup - latest >= MINUTE else None
