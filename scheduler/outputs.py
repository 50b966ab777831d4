"""Writes files whole or not at all, and keeps users' text inert in spreadsheets and terminals."""

import csv
import io
import json
import os
import re
import sys
import time
from collections.abc import Iterable, Sequence
from pathlib import Path

from scheduler.errors import InputError

FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")
_PAUSES = (0.05, 0.1, 0.25, 0.6, 1.0, 1.0)
_CONTROLS = re.compile(
    r"[\x00-\x08\x0b-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069\ud800-\udfff\ufffe\uffff]"
)


def write_file(path: Path, content: str | bytes, *, private: bool = False) -> None:
    """Replace the file in one step, keeping its permissions. ``private`` is for a new secret."""
    _refuse_windows_device(path)
    data = content.encode() if isinstance(content, str) else content
    target = Path(os.path.realpath(path))
    draft = target.with_name(f".{target.name}.{os.getpid()}.tmp")
    try:
        if path.exists() and not path.is_file():  # a device or a pipe must not be replaced
            path.write_bytes(data)
            return
        target.parent.mkdir(parents=True, exist_ok=True)
        try:
            draft.touch(0o600 if private else 0o666)
            with draft.open("wb") as file:
                file.write(data)
                file.flush()
                os.fsync(file.fileno())
            if target.exists():
                _copy_permissions(target, draft)
            replace_file(draft, target)
        finally:
            draft.unlink(missing_ok=True)
    except OSError as error:
        raise InputError(
            f"cannot be written ({error.strerror}). Close it if Excel has it open, "
            "or choose another place.",
            path,
        ) from None


def _refuse_windows_device(path: Path) -> None:
    """Windows takes COM1, and even COM1.csv, for the serial port. An encoder may be on it."""
    if sys.platform == "win32" and str(path).upper() != "NUL":
        if os.path.abspath(path).startswith("\\\\.\\"):  # noqa: PTH100
            raise InputError("is the name of a device on Windows. Choose another name.", path)


def _copy_permissions(target: Path, draft: Path) -> None:
    """Windows has only a read-only mark, and a draft that had it could not be removed."""
    if sys.platform != "win32":
        draft.chmod(target.stat().st_mode)


def replace_file(draft: Path, target: Path) -> None:
    """Windows refuses while either file is open. A virus scanner or OneDrive soon lets go."""
    if sys.platform == "win32":
        for seconds in _PAUSES:
            try:
                draft.replace(target)
                return
            except PermissionError:
                time.sleep(seconds)
    draft.replace(target)


def inert_cell(text: str) -> str:
    """Text that a spreadsheet will not run as a formula. Our table reader undoes this."""
    return f"'{text}" if text.lstrip("' ").startswith(FORMULA_STARTS) else text


def csv_text(rows: Iterable[Sequence[str]], delimiter: str = ",") -> str:
    """Rows as CSV in which no cell is a formula."""
    out = io.StringIO()
    csv.writer(out, delimiter=delimiter).writerows([inert_cell(c) for c in row] for row in rows)
    return out.getvalue()


def csv_bytes(rows: Iterable[Sequence[str]], delimiter: str = ",") -> bytes:
    """CSV for a file. Excel needs a byte-order mark to read anything beyond ASCII."""
    text = csv_text(rows, delimiter)
    return text.encode("ascii" if text.isascii() else "utf-8-sig")


def printable(text: str) -> str:
    """Text without the control characters that a terminal obeys and XML forbids."""
    return _CONTROLS.sub("?", text)


def one_line(text: str) -> str:
    """Printable text on a single line, as a mail header or a table cell needs."""
    return printable(" ".join(text.split()))


def toml_value(value: str | float | Sequence[str]) -> str:
    """The value as TOML writes it. A path with backslashes gets single quotes."""
    if isinstance(value, str) and "\\" in value and "'" not in value and value.isprintable():
        return f"'{value}'"
    return json.dumps(value, ensure_ascii=False)


def unused_path(path: Path) -> Path:
    """The path, or else the first of ``name-2``, ``name-3`` and so on that is free."""
    candidate, number = path, 1
    while candidate.exists():
        number += 1
        candidate = path.with_stem(f"{path.stem}-{number}")
    return candidate


def refuse_to_replace(path: Path) -> None:
    if path.exists():
        raise InputError("already exists, and has been left as it is. Choose another name.", path)
