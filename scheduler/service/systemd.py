"""Tells systemd that the service is ready, and that it is alive."""

import os
import socket
import time
from contextlib import suppress

_WATCHDOG_SECONDS = 5


class Systemd:
    def __init__(self) -> None:
        self._last_sign = float("-inf")

    def ready(self) -> None:
        _notify("READY=1")

    def alive(self) -> None:
        if time.monotonic() - self._last_sign >= _WATCHDOG_SECONDS:
            self._last_sign = time.monotonic()
            _notify("WATCHDOG=1")


def _notify(message: str) -> None:
    """sd_notify(3). A leading @ names a socket in Linux's abstract namespace."""
    address = os.environ.get("NOTIFY_SOCKET")
    if not address:
        return
    if address.startswith("@"):
        address = "\0" + address.removeprefix("@")
    with suppress(OSError), socket.socket(socket.AF_UNIX, socket.SOCK_DGRAM) as connection:
        connection.setblocking(False)
        connection.sendto(message.encode(), address)
