"""The simulator's ends of a line: a pseudo-terminal, or a loopback port."""

import base64
import os
import select
import socket
import threading
from abc import ABC, abstractmethod
from collections.abc import Callable
from contextlib import suppress
from http.server import BaseHTTPRequestHandler, HTTPServer
from pathlib import Path
from types import SimpleNamespace
from typing import Any
from urllib.parse import urlsplit

from scheduler.errors import InputError

LOOPBACK = "127.0.0.1"
_POLL_SECONDS = 0.02


class Wire(ABC):
    """Serves in a thread of its own, and hands what arrives to ``on_bytes``."""

    address: str

    def __init__(self) -> None:
        self.on_bytes: Callable[[bytes], None] = lambda data: None
        self._closing = threading.Event()
        self._thread = threading.Thread(target=self._serve, daemon=True)
        self._thread.start()

    def _serve(self) -> None:
        while not self._closing.is_set():
            self._poll()

    @abstractmethod
    def _poll(self) -> None: ...

    @abstractmethod
    def write(self, data: bytes) -> None: ...

    @abstractmethod
    def drop(self) -> None:
        """Cut the line, as a pulled plug does. It can be opened again afterward."""

    def close(self) -> None:
        self._closing.set()
        self._thread.join()


class PtyWire(Wire):
    """A pseudo-terminal, reached through a symbolic link that outlasts a dropped line."""

    def __init__(self, link: Path) -> None:
        if not hasattr(os, "openpty"):
            raise InputError("this system has no pseudo-terminals. Use socket://127.0.0.1:PORT.")
        if link.parts[:2] == ("/", "dev") or (link.exists() and not link.is_symlink()):
            raise InputError(f"the simulator will not take the place of {link}. Name another port.")
        self.address, self._link = str(link), link
        self._plug_in()
        super().__init__()

    def _plug_in(self) -> None:
        import tty

        self._ours, self._theirs = os.openpty()
        os.set_blocking(self._ours, False)
        tty.setraw(self._theirs)
        self._link.unlink(missing_ok=True)
        self._link.symlink_to(os.ttyname(self._theirs))

    def _poll(self) -> None:
        with suppress(OSError):  # dropped meanwhile
            if select.select([self._ours], [], [], _POLL_SECONDS)[0]:
                self.on_bytes(os.read(self._ours, 4096))

    def write(self, data: bytes) -> None:
        with suppress(BlockingIOError):  # nobody is reading, and a real line would not wait either
            os.write(self._ours, data)

    def drop(self) -> None:
        old = self._ours, self._theirs
        self._plug_in()
        for end in old:
            os.close(end)

    def close(self) -> None:
        super().close()
        self._link.unlink(missing_ok=True)
        os.close(self._ours)
        os.close(self._theirs)


class TcpWire(Wire):
    """A serial-to-network server: plain bytes, or RFC 2217."""

    def __init__(self, scheme: str, port: int) -> None:
        self._server = socket.create_server((LOOPBACK, port))
        self.address = f"{scheme}://{LOOPBACK}:{self._server.getsockname()[1]}"
        self.greeting = b""  # old bytes, replayed to whoever connects
        self._clients: dict[socket.socket, Any] = {}
        super().__init__()

    def _poll(self) -> None:
        with suppress(OSError, ValueError, KeyError):  # dropped meanwhile
            for ready in select.select([self._server, *self._clients], [], [], _POLL_SECONDS)[0]:
                if ready is self._server:
                    self._accept()
                else:
                    self._receive(ready)

    def _accept(self) -> None:
        import serial.rfc2217

        client, _ = self._server.accept()
        telnet = None
        if self.address.startswith("rfc2217"):
            port: Any = serial.serial_for_url("loop://")  # holds the settings that are negotiated
            connection: Any = SimpleNamespace(write=client.sendall)
            telnet = serial.rfc2217.PortManager(port, connection)
        self._clients[client] = telnet
        client.sendall(self.greeting)

    def _receive(self, client: socket.socket) -> None:
        data, telnet = b"", self._clients[client]
        with suppress(OSError):
            data = client.recv(4096)
        if not data:
            del self._clients[client]
            client.close()
            return
        if telnet:
            data = b"".join(telnet.filter(data))
        if data:
            self.on_bytes(data)

    def write(self, data: bytes) -> None:
        for client, telnet in list(self._clients.items()):
            with suppress(OSError):
                client.sendall(b"".join(telnet.escape(data)) if telnet else data)

    def drop(self) -> None:
        clients, self._clients = self._clients, {}
        for client in clients:
            with suppress(OSError):
                client.shutdown(socket.SHUT_RDWR)
            client.close()

    def close(self) -> None:
        super().close()
        self.drop()
        self._server.close()


class HttpWire(Wire):
    """A web interface with a basic login. A request that passes it is handed on as one line."""

    def __init__(self, port: int, login: str) -> None:
        wire, expected = self, f"Basic {base64.b64encode(login.encode()).decode()}"

        class Handler(BaseHTTPRequestHandler):
            def do_POST(self) -> None:
                body = self.rfile.read(int(self.headers.get("Content-Length", 0)))
                allowed = self.headers.get("Authorization") == expected
                wire._dropped = False
                if allowed:
                    wire.on_bytes(f"POST {self.path} ".encode() + body + b"\n")
                if not wire._dropped:
                    self.send_response(200 if allowed else 401)
                    self.send_header("WWW-Authenticate", 'Basic realm="simulator"')
                    self.end_headers()

            def log_message(self, format: str, *values: object) -> None:
                """Keeps the terminal quiet."""

        self._dropped = False
        self._server = HTTPServer((LOOPBACK, port), Handler)
        self._server.timeout = _POLL_SECONDS
        self.address = f"http://{LOOPBACK}:{self._server.server_port}"
        super().__init__()

    def _poll(self) -> None:
        self._server.handle_request()

    def write(self, data: bytes) -> None:
        raise NotImplementedError("a web interface is no read-back")

    def drop(self) -> None:
        self._dropped = True

    def close(self) -> None:
        super().close()
        self._server.server_close()


def wire_at(address: str, login: str = "") -> Wire:
    """Serve at a station file's port or URL, which must be on this computer."""
    if "://" not in address:
        return PtyWire(Path(address))
    url = urlsplit(address)
    if url.hostname not in (LOOPBACK, "localhost") or url.port is None or url.scheme == "https":
        raise InputError(f"the simulator serves only at {LOOPBACK} with a port, not at {address}.")
    try:
        return HttpWire(url.port, login) if url.scheme == "http" else TcpWire(url.scheme, url.port)
    except OSError as error:
        raise InputError(
            f"{address} cannot be served ({error.strerror}). Use another port."
        ) from None
