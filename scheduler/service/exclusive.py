"""Keeps a station to one sending process, and lets that one finish what it has begun."""

import signal
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from filelock import FileLock, Timeout

from scheduler.console import on_window_close
from scheduler.errors import LogbookError


@contextmanager
def try_lock(database: Path) -> Iterator[bool]:
    """Whether we got the lock. The system lets go of it when its holder dies, however it dies."""
    lock = FileLock(_lock_file(database), timeout=0)
    try:
        lock.acquire()
    except Timeout:
        pass
    except OSError as error:
        problem = f"{lock.lock_file} cannot be written ({error.strerror}). Check who owns it."
        raise LogbookError(problem) from None
    try:
        yield lock.is_locked
    finally:
        lock.release()


def is_locked(database: Path) -> bool:
    """Whether another easplan is known to be working the station."""
    with suppress(LogbookError):
        if _lock_file(database).exists():
            with try_lock(database) as ours:
                return not ours
    return False


def _lock_file(database: Path) -> Path:
    database = database.resolve()
    return database.with_name(f"{database.name}.lock")


@contextmanager
def stop_requests() -> Iterator[threading.Event]:
    """Turn SIGTERM, Ctrl-C and a closed terminal into a request, so that no sequence is cut off."""
    stop = threading.Event()
    names = ("SIGTERM", "SIGINT", "SIGHUP", "SIGQUIT", "SIGBREAK")
    numbers = [getattr(signal, name) for name in names if hasattr(signal, name)]
    if threading.current_thread() is not threading.main_thread():
        numbers = []
    numbers = [
        one for one in numbers if signal.getsignal(one) != signal.SIG_IGN or one == signal.SIGINT
    ]
    before = {number: signal.signal(number, lambda *_: stop.set()) for number in numbers}
    try:
        with on_window_close(stop.set):
            yield stop
    finally:
        for number, handler in before.items():
            signal.signal(number, handler)
