"""Whether this process has what a test needs. No serial port is opened, and nothing is written."""

import ctypes
import os
import socket
import sys
from contextlib import suppress
from pathlib import Path
from urllib.parse import urlsplit

from scheduler.errors import InputError
from scheduler.station.site import Site

_NOT_THERE = "is not there. Plug it in, or name one of this computer's serial ports."


def secret_problem(site: Site) -> str | None:
    encoder = site.station.encoder
    try:
        if encoder and encoder.pin_env:
            encoder.secret_pin()
        if encoder and encoder.password_env:
            encoder.secret_password()
    except InputError as error:
        return str(error)
    return None


def port_problem(address: str) -> str | None:
    """The rest of a sentence that begins with the port's name."""
    if "://" in address:
        return _network_problem(address)
    if sys.platform == "win32":
        # Windows is asked for the name, since pyserial's list leaves out some virtual ports.
        name, device = address.removeprefix("\\\\.\\"), ctypes.create_unicode_buffer(1024)
        exists = ctypes.windll.kernel32.QueryDosDeviceW(name, device, len(device))
        return None if exists else _NOT_THERE
    if not os.access(address, os.F_OK) or not Path(address).is_char_device():
        return _NOT_THERE
    if not os.access(address, os.R_OK | os.W_OK):
        group = "dialout"
        with suppress(KeyError):
            group = Path(address).group()
        return f'cannot be opened by this user. Run "sudo usermod -aG {group} $USER".'
    return None


def _network_problem(address: str) -> str | None:
    url = urlsplit(address)
    try:
        port = url.port or (443 if url.scheme == "https" else 80)
        socket.create_connection((url.hostname, port), timeout=3).close()
    except (OSError, ValueError):
        return "does not answer. Check its address, its power and the firewall."
    return None
