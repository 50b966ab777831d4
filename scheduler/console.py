"""Closing a console window on Windows, which ends a program with no signal to finish by."""

import ctypes
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager

_CTRL_CLOSE_EVENT = 2

if sys.platform == "win32":

    @contextmanager
    def on_window_close(ask_to_stop: Callable[[], None]) -> Iterator[None]:
        """Closing the window calls ``ask_to_stop``, and waits for the block to end.

        Windows ends the process when the handler returns, and after five seconds in any case.
        """
        finished = threading.Event()

        def handle(event: int) -> bool:
            if event != _CTRL_CLOSE_EVENT:
                return False  # Python makes signals of Ctrl+C and Ctrl+Break
            ask_to_stop()
            finished.wait()
            return True

        handler = ctypes.WINFUNCTYPE(ctypes.c_int, ctypes.c_uint)(handle)
        ctypes.windll.kernel32.SetConsoleCtrlHandler(handler, True)
        try:
            yield
        finally:
            finished.set()
            ctypes.windll.kernel32.SetConsoleCtrlHandler(handler, False)

else:

    @contextmanager
    def on_window_close(ask_to_stop: Callable[[], None]) -> Iterator[None]:
        """Other systems send SIGHUP."""
        yield
