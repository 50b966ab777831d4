"""The file that keeps reminders to once each. Lines are only added, and hold no address."""

import json
import os
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from datetime import datetime
from enum import StrEnum
from pathlib import Path
from typing import NamedTuple

from filelock import FileLock, Timeout

from scheduler.errors import InputError, RefusedError
from scheduler.outputs import write_file
from scheduler.publish.reminders import Reader, Reminder, Role, Told

_WAIT_SECONDS = 60


class State(StrEnum):
    DRAFTED = "drafted"
    UNKNOWN = "unknown"  # written before the mail leaves, and stands if no result follows
    SENT = "sent"
    FAILED = "failed"


class Entry(NamedTuple):
    reader: Reader
    told: Told
    state: State


def record_beside(roster: Path) -> Path:
    return roster.with_name(f"{roster.stem}-reminders.jsonl")


def drafts_beside(roster: Path) -> Path:
    return roster.with_name("reminders")


@contextmanager
def locked(path: Path) -> Iterator[None]:
    """Keeps two runs from sending the same reminder."""
    lock = FileLock(path.with_name(f".{path.name}.lock"), timeout=_WAIT_SECONDS)
    try:
        lock.acquire()
    except Timeout:
        raise RefusedError("another run is sending the reminders. Let it finish.") from None
    except OSError as error:
        raise _unwritable(path, error) from None
    try:
        yield
    finally:
        lock.release()


def read_entries(path: Path) -> list[Entry]:
    """Oldest first. A result takes the place of the line that announced its mail."""
    entries: dict[tuple[Reader, str], Entry] = {}
    for number, line in enumerate(_whole_lines(path).splitlines(), 1):
        if not line.strip():
            continue
        try:
            entry, run = _entry(line)
        except (ValueError, KeyError, TypeError):
            raise InputError(
                "is damaged, so easplan cannot tell what was sent. Restore it, or delete that "
                "line. One reminder may then be sent twice.",
                path,
                number,
            ) from None
        entries[entry.reader, run] = entry
    return list(entries.values())


def add_entries(path: Path, reminders: Sequence[Reminder], state: State, run: str) -> None:
    """On the disk before this returns. ``run`` tells one run's lines from another's."""
    lines = "".join(_line(reminder, state, run) for reminder in reminders)
    try:
        with path.open("ab") as file:
            file.write(lines.encode())
            file.flush()
            os.fsync(file.fileno())
    except OSError as error:
        raise _unwritable(path, error) from None


def finish_last_line(path: Path) -> None:
    """A power cut or an editor can leave a last line that the next would be joined to."""
    if path.exists() and (whole := _whole_lines(path)) != path.read_bytes():
        write_file(path, whole)


def _whole_lines(path: Path) -> bytes:
    """Half a line is dropped. Its mail had not left, or the line before it says "unknown"."""
    data = path.read_bytes() if path.exists() else b""
    if data.endswith(b"}"):
        return data + b"\n"
    return data[: data.rfind(b"\n") + 1]


def _line(reminder: Reminder, state: State, run: str) -> str:
    told = reminder.told
    values = {
        "run": run,
        "state": state,
        "station": reminder.member.name,
        **reminder.reader._asdict(),
        "start": told.start.isoformat(),
        "until": told.until.isoformat() if told.until else None,
        "stands": told.stands,
        "days_ahead": told.days_ahead,
    }
    return json.dumps(values) + "\n"


def _entry(line: bytes) -> tuple[Entry, str]:
    values = json.loads(line)
    reader = Reader(
        values["plan"],
        values["month"],
        values["area"],
        Role(values["role"]),
        values["address_code"],
    )
    until = datetime.fromisoformat(values["until"]) if values["until"] else None
    told = Told(
        datetime.fromisoformat(values["start"]), until, values["stands"], int(values["days_ahead"])
    )
    return Entry(reader, told, State(values["state"])), values["run"]


def _unwritable(path: Path, error: OSError) -> InputError:
    return InputError(
        f"cannot be written ({error.strerror}), so nothing more is sent. Check its folder.", path
    )
