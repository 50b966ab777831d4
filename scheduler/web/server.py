"""Serves the pages on this computer only."""

import logging
import os
import secrets
import socket
import tempfile
from collections.abc import Callable
from pathlib import Path

import waitress

from scheduler.clock import Clock
from scheduler.errors import InputError
from scheduler.web.app import create_app

LOOPBACK = "127.0.0.1"


def serve(root: Path, port: int, ready: Callable[[str], None]) -> None:
    """Runs until interrupted. ``ready`` is given the full address. Port 0 takes any free one."""
    if not root.is_dir():
        raise InputError("is not a folder. Create it first, or name another.", root)
    root = root.resolve()
    key = secrets.token_hex(16)
    with (
        _listening(port) as listener,
        tempfile.TemporaryDirectory(prefix="easplan-", ignore_cleanup_errors=True) as scratch,
    ):
        port = listener.getsockname()[1]
        app = create_app(root, Path(scratch), key, port, Clock())
        os.chdir(root)
        tempfile.tempdir = scratch  # libraries' own temporary files must stay inside the fence
        logging.getLogger("waitress").setLevel(logging.CRITICAL)  # it would print the key
        server = waitress.create_server(app, sockets=[listener], threads=6, ident="easplan")
        ready(f"http://{LOOPBACK}:{port}/{key}/")
        server.run()


def _listening(port: int) -> socket.socket:
    try:
        return socket.create_server((LOOPBACK, port))
    except OSError:
        raise InputError(
            f"port {port} is in use, or is not allowed. Choose another, or leave out --port."
        ) from None
