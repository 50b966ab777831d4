"""Files dropped on a page, which ``parts.drop`` asks for.

They wait in the scratch folder under their own names, so that a reader's message names them as
the person knows them. Call ``discard`` when done with them; what is left goes when the pages stop.
"""

import re
import shutil
import tempfile
from collections.abc import Iterable
from pathlib import Path

from flask import request

from scheduler.errors import InputError
from scheduler.inputs.limits import MB, PACKED_FILES, Limit
from scheduler.web.folder import folder

UPLOAD_PREFIX = "upload-"

_NOT_IN_A_NAME = re.compile(r'[\x00-\x1f\x7f<>:"|?*]')
_WINDOWS_DEVICE = re.compile(r"(?i)(con|prn|aux|nul|com\d|lpt\d) *(\.|$)")
_NAME_BYTES = 150


def uploads(field: str, limit: Limit) -> list[Path]:
    """At least one file, each within the limit."""
    files = [one for one in request.files.getlist(field) if one.filename]
    if not files:
        raise InputError("No file was chosen. Choose one, or drop it on the box.")
    if len(files) > PACKED_FILES:
        raise InputError(f"That is more than {PACKED_FILES:,} files. Drop fewer at a time.")
    paths: list[Path] = []
    for file in files:
        home = Path(tempfile.mkdtemp(prefix=UPLOAD_PREFIX, dir=folder().scratch))
        path = home / safe_name(file.filename or "")
        file.save(path)
        paths.append(path)
        if path.stat().st_size > limit.size:
            discard(paths)
            raise InputError(
                f"is larger than {limit.size // MB} MB, the limit for {limit.kind}. "
                "Check that it is the right file, or split it.",
                path.name,
            )
    return paths


def ticket_of(upload: Path) -> str:
    """For a hidden field, so that the next step can find the file again with ``kept``."""
    return upload.parent.name


def kept(ticket: str) -> Path:
    if re.fullmatch(rf"{UPLOAD_PREFIX}\w+", ticket):
        for path in (folder().scratch / ticket).glob("*"):
            return path
    raise InputError("That file is no longer waiting here. Drop it in again.")


def discard(paths: Iterable[Path]) -> None:
    for path in paths:
        shutil.rmtree(path.parent, ignore_errors=True)


def safe_name(name: str) -> str:
    """The name without its folders, fit to be a visible file on any system."""
    last = re.split(r"[/\\]", name)[-1]
    path = Path(_NOT_IN_A_NAME.sub("_", last).strip(". ") or "file")
    stem, ending = path.stem, path.suffix[:12]
    stem = stem.encode(errors="replace")[:_NAME_BYTES].decode(errors="ignore")
    if _WINDOWS_DEVICE.match(stem):
        stem = f"_{stem}"
    return stem + ending
