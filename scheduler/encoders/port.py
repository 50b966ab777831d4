"""A serial line: a local port, ``socket://`` or ``rfc2217://``."""

import errno
import os
import re
import socket
from contextlib import suppress
from typing import Any

READ_SECONDS = 0.2
_WRITE_SECONDS = 5
_MOST_AT_ONCE = 4096

# Windows numbers its network errors apart, and os.strerror has no words for them.
_WINSOCK_ERRORS = {
    10013: "the firewall does not allow it",
    10048: "the address is in use",
    10049: "the address is not valid here",
    10050: "the network is down",
    10051: "the network cannot be reached",
    10052: "the connection was dropped",
    10053: "the connection was dropped",
    10054: "the other end closed the connection",
    10060: "there was no answer",
    10061: "the connection was refused",
    10064: "the other end is down",
    10065: "the other end cannot be reached",
}
# pyserial gives a COM port's error only as text, which ends like "PermissionError(13, ..., 5))".
_WINDOWS_ERROR = re.compile(r"Error\(\d+, .*, None, (\d+)\)+$")
_COM_PORT_ERRORS = {
    2: "this computer has no such port",
    3: "this computer has no such port",
    5: "another program has it open, or it was unplugged",
    22: "it was unplugged",
    31: "its adapter is not working",
    87: "its adapter does not take these settings",
    121: "there was no answer",
    995: "it was unplugged",
    1167: "it was unplugged",
}


class PortError(Exception):
    """The device failed. If we were writing, bytes may have left."""


class NothingSentError(PortError):
    """The device failed before any byte could leave."""


class TurnedAwayError(PortError):
    """The command left, and the device answered that it did not take it."""


class Line:
    """pyserial raises several unrelated kinds of error, so each call catches them all."""

    def __init__(self, address: str, baud: int) -> None:
        self.address, self.baud = address, baud
        self._port: Any = None
        self._unread = b""  # what came while the peer was being checked

    @property
    def is_network(self) -> bool:
        return "://" in self.address

    @property
    def is_open(self) -> bool:
        return self._port is not None

    def open(self) -> None:
        import serial

        self._unread = b""
        options: dict[str, Any] = {"baudrate": self.baud, "timeout": READ_SECONDS}
        if not self.address.startswith("rfc2217:"):  # which rejects a write timeout
            options["write_timeout"] = _WRITE_SECONDS
        try:
            port: Any = serial.serial_for_url(
                self.address, do_not_open=True, exclusive=True, **options
            )
            # Opening would discard what is waiting, and that may be an alert in progress.
            port.reset_input_buffer = port._reset_input_buffer = lambda: None
            port.open()
            if connection := getattr(port, "_socket", None):
                _keep_alive(connection)
        except Exception as error:
            raise NothingSentError(f"{self.address} cannot be opened ({_reason(error)})") from None
        self._port = port

    def read(self, wait: float = READ_SECONDS) -> bytes:
        """What has come. It waits for the first byte, though never above ``READ_SECONDS``.

        A stand-in on a pretended clock may take the whole of a longer wait.
        """
        data, self._unread = self._unread, b""
        try:
            if wait and not data:
                data = self._port.read(1)
            while len(data) < _MOST_AT_ONCE and (waiting := self._port.in_waiting):
                if not (more := self._port.read(waiting)):
                    break
                data += more
        except Exception as error:
            if not data:  # otherwise the next read fails the same way, and nothing is lost
                self.close()
                raise PortError(f"{self.address} was lost ({_reason(error)})") from None
        return data

    def check_peer(self) -> None:
        """Raise ``PortError`` if a serial server has hung up. Only a read can show that."""
        if not self.is_network:
            return
        came = b""
        try:
            while len(came) < _MOST_AT_ONCE and (more := self.read()):
                came += more
        finally:
            self._unread = came

    def write(self, data: bytes) -> None:
        try:
            self._port.write(data)
            self._port.flush()
        except Exception as error:
            self.close()
            raise PortError(f"writing to {self.address} failed ({_reason(error)})") from None

    def close(self) -> None:
        port, self._port = self._port, None
        with suppress(Exception):
            port.close()


def _keep_alive(connection: socket.socket) -> None:
    """A serial server that loses power says nothing; without this we would listen to it forever."""
    options = [(socket.SOL_SOCKET, socket.SO_KEEPALIVE, 1)]
    for name, value in (("TCP_KEEPIDLE", 30), ("TCP_KEEPINTVL", 10), ("TCP_KEEPCNT", 3)):
        if hasattr(socket, name):
            options.append((socket.IPPROTO_TCP, getattr(socket, name), value))
    for option in options:
        with suppress(OSError):  # some systems name an option and then refuse it
            connection.setsockopt(*option)


def _reason(error: BaseException) -> str:
    cause = error.__context__ or error
    if isinstance(cause, BlockingIOError):
        return "another program has it open"
    if isinstance(cause, socket.gaierror):
        return "its name cannot be looked up"
    if isinstance(cause, TimeoutError):
        return "there was no answer"
    if found := _WINDOWS_ERROR.search(str(cause)):
        return _COM_PORT_ERRORS.get(int(found[1]), f"Windows error {found[1]}")
    number = getattr(cause, "errno", None) or 0
    if number in _WINSOCK_ERRORS:
        return _WINSOCK_ERRORS[number]
    if number in errno.errorcode and number < min(_WINSOCK_ERRORS):
        return os.strerror(number)
    return getattr(cause, "strerror", None) or str(cause)
