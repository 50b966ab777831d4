"""``easplan open``."""

import signal
import threading
import webbrowser
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Annotated

import typer

from scheduler.console import on_window_close
from scheduler.outputs import printable
from scheduler.web.server import serve


def open_pages(
    folder: Annotated[
        Path, typer.Argument(metavar="DIR", help="The folder that holds your files.")
    ] = Path(),
    port: Annotated[
        int,
        typer.Option(
            metavar="N",
            min=0,
            max=65535,
            show_default=False,
            help="The port. Without it, any free one.",
        ),
    ] = 0,
    no_browser: Annotated[
        bool, typer.Option("--no-browser", help="Only print the address.")
    ] = False,
) -> None:
    """Do the work in your browser, on the files in one folder.

    Example: easplan open
    """
    place = printable(str(folder.resolve()))

    def announce(address: str) -> None:
        print(f"easplan is open at {address}")
        print(f"It works on the files in {place}")
        print("Leave this window open while you work. To stop, press Ctrl+C.", flush=True)

    serve_until_stopped(folder, port, announce, browser=not no_browser)


def serve_until_stopped(
    folder: Path, port: int, announce: Callable[[str], None], *, browser: bool
) -> None:
    """Other ways to stop become Ctrl+C, so that uploads are removed."""

    def ready(address: str) -> None:
        signal.signal(signal.SIGTERM, signal.default_int_handler)
        announce(address)
        if browser:  # starting a browser can block until it is closed
            threading.Thread(target=webbrowser.open, args=[address], daemon=True).start()

    with suppress(KeyboardInterrupt), on_window_close(lambda: signal.raise_signal(signal.SIGINT)):
        serve(folder, port, ready)
