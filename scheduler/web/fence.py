"""Keeps the pages inside their folder.

A path can come from a form, a link in the folder, or a line in a plan or station file, and any
job may open it. So the check is not left to each page. Python reports every file, database,
connection and program that is about to be opened (an audit hook), and while a fence is up, all
but these are refused:

- the folder, and a private scratch folder for uploads;
- for reading only, easplan itself, its libraries and the time zone tables.

Links are followed before a path is judged. A refusal is a ``PermissionError``, which readers and
writers already turn into a message. Every request, and all long work, runs inside ``Fence.up``.
"""

import errno
import os
import sys
import sysconfig
import zoneinfo
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from functools import cache
from pathlib import Path
from typing import Any
from urllib.parse import urlsplit
from urllib.request import url2pathname

from scheduler.resources import shipped

OUTSIDE = "it is outside the folder that these pages work in"

_WRITING = os.O_WRONLY | os.O_RDWR | os.O_CREAT | os.O_TRUNC | os.O_APPEND
_LISTS = {"os.listdir", "os.scandir"}
_CHANGES_ONE = {"os.mkdir", "os.remove", "os.rmdir", "os.chmod", "os.utime", "sqlite3.connect"}
_CHANGES_TWO = {"os.rename", "os.link", "os.symlink"}
_REACHES_OUT = {
    "socket.connect",
    "socket.sendto",
    "socket.getaddrinfo",
    "subprocess.Popen",
    "os.system",
    "os.exec",
    "os.posix_spawn",
    "os.startfile",
}
_WATCHED = {"open"} | _LISTS | _CHANGES_ONE | _CHANGES_TWO | _REACHES_OUT


class OutsideError(PermissionError):
    def __init__(self, place: object) -> None:
        super().__init__(errno.EACCES, OUTSIDE, str(place))


class Fence:
    def __init__(self, folder: Path, scratch: Path) -> None:
        self._own = [folder.resolve(), scratch.resolve()]
        self._program = _program_folders()
        _install_hook()

    @contextmanager
    def up(self) -> Iterator[None]:
        """Confines this thread until the block ends."""
        token = _fence.set(self)
        try:
            yield
        finally:
            _fence.reset(token)

    def check(self, event: str, arguments: tuple[Any, ...]) -> None:
        if event in _REACHES_OUT:
            raise OutsideError("another computer or program")
        if event == "open":
            path, _, flags = arguments
            self._check_path(path, writing=bool(flags & _WRITING))
        elif event == "sqlite3.connect" and str(arguments[0]).startswith("file:"):
            self._check_path(url2pathname(urlsplit(arguments[0]).path), writing=True)
        elif event in _CHANGES_TWO:
            self._check_path(arguments[0], writing=True)
            self._check_path(arguments[1], writing=True)
        else:
            self._check_path(arguments[0], writing=event in _CHANGES_ONE)

    def _check_path(self, path: Any, *, writing: bool) -> None:
        if isinstance(path, int) or path == ":memory:":  # already open, or not a file
            return
        name = os.fsdecode(path or ".")
        real = Path(os.path.realpath(name))
        if _within(real, self._own):
            return
        if _within(real, self._program) and (not writing or _is_pythons_cache(real)):
            return
        raise OutsideError(name)


_fence: ContextVar[Fence | None] = ContextVar("fence", default=None)
_refused: ContextVar[list[OutsideError] | None] = ContextVar("refused", default=None)


@contextmanager
def noting_refusals() -> Iterator[list[OutsideError]]:
    """A job may carry on without a file. Its answer can then differ from the command's."""
    refused: list[OutsideError] = []
    token = _refused.set(refused)
    try:
        yield refused
    finally:
        _refused.reset(token)


@cache
def _install_hook() -> None:
    """Once for the process, since a hook cannot be removed. It is idle while no fence is up."""
    sys.addaudithook(_hook)


def _hook(event: str, arguments: tuple[Any, ...]) -> None:
    if event not in _WATCHED or (fence := _fence.get()) is None:
        return
    try:
        fence.check(event, arguments)
    except OutsideError as error:
        if (refused := _refused.get()) is not None:
            refused.append(error)
        raise


def _is_pythons_cache(path: Path) -> bool:
    """Python writes there when it first imports a module."""
    if path.name == "__pycache__":
        return True
    return path.parent.name == "__pycache__" and ".pyc" in path.suffixes


def _within(path: Path, folders: list[Path]) -> bool:
    return any(path.is_relative_to(folder) for folder in folders)


def _program_folders() -> list[Path]:
    installed = sysconfig.get_paths()
    libraries = [installed[name] for name in ("stdlib", "platstdlib", "purelib", "platlib")]
    libraries += [one for one in sys.path if Path(one).name in ("site-packages", "dist-packages")]
    ours = [Path(__file__).parents[1], shipped("plans"), shipped("templates")]
    folders: list[str | Path] = [Path(sys.base_prefix, "DLLs"), *libraries, *ours, *zoneinfo.TZPATH]
    if sys.flags.isolated:  # the Python that comes in the Windows download lists its own folders
        folders += sys.path
    return [Path(one).resolve() for one in folders]
