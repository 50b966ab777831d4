"""The one folder that the pages work in, and the care that writing to it needs.

``folder()`` gives it during a request or long work. A name from a form or an address becomes a
path by ``folder().path(name)``. A form that replaces a file carries ``version_of(path)`` in a
hidden field, and its view writes inside ``with saving(path, request.form["version"]):``.
"""

import hashlib
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

from flask import current_app

from scheduler.clock import Clock
from scheduler.errors import RefusedError
from scheduler.web.fence import Fence, OutsideError

NO_FILE = "none"  # the version of a file that does not exist

_one_writer = threading.RLock()


class FileBusyError(RefusedError):
    """The file was left as it is. Show the form again, with what was typed."""


class FileChangedError(FileBusyError):
    """Somebody changed the file after the page read it."""


@dataclass(frozen=True)
class Folder:
    root: Path
    scratch: Path  # private, and removed when the pages stop
    fence: Fence
    clock: Clock

    def path(self, name: str | Path) -> Path:
        """The file or folder with that name in this one. It need not exist."""
        path = self.root / name
        if "\x00" in str(name) or not path.resolve().is_relative_to(self.root):
            raise OutsideError(name)
        return path

    def name_of(self, path: Path) -> str:
        """The name that ``path`` takes back."""
        return path.relative_to(self.root).as_posix()


def folder() -> Folder:
    found: Folder = current_app.extensions["easplan"]
    return found


def version_of(path: Path) -> str:
    """A code that changes when the file does."""
    if not path.is_file():
        return NO_FILE
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


@contextmanager
def saving(path: Path, version: str | None = None) -> Iterator[None]:
    """Refuses a file that is open in Excel, or that is no longer at ``version`` if one is given."""
    with _one_writer:
        refuse_if_open(path)
        if version is not None and version_of(path) != version:
            raise FileChangedError(
                f"{path.name} was changed after you opened this page, so nothing was saved. "
                "Open the page again to see the file as it is now."
            )
        yield


def refuse_if_open(path: Path) -> None:
    if not path.is_file():
        return
    advice = f"{path.name} is open in Excel or another program, so nothing was saved."
    for marker in (f"~${path.name}", f".~lock.{path.name}#"):  # Excel's, and LibreOffice's
        if path.with_name(marker).exists():
            raise FileBusyError(
                f"{advice} Close it there, and try again. "
                f"If it is not open anywhere, delete the hidden file {marker} beside it."
            )
    try:
        path.open("r+b").close()  # on Windows, Excel locks a CSV file and leaves no marker
    except OutsideError:
        raise
    except PermissionError:
        raise FileBusyError(
            f"{advice} Close it there, and try again. Check also that it is not read-only."
        ) from None
