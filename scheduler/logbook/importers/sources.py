"""Finds each log in what a person gives: a file, a folder, a zip, a mail message or a mailbox."""

import os
import re
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from scheduler.errors import InputError
from scheduler.inputs.archive import is_zip, zip_members
from scheduler.inputs.limits import LOG, LOGS, MB, PACKED_DEPTH, PACKED_FILES, PACKED_SIZE
from scheduler.inputs.litter import is_litter
from scheduler.inputs.mail import is_mail, is_mbox, mail_parts, mbox_messages
from scheduler.inputs.text import read_bytes
from scheduler.logbook.importers.common import INSIDE, check_log_size
from scheduler.logbook.importers.questions import NotALogError

# A mail's body is a log if it has a unit's words, or a line that reads like a row of one.
_SIGN_OF_A_LOG = re.compile(
    rb"ZCZC|<ENDEC|dasdec_\w+_events/|Alert Report at|Alert Log for|Alert (?:Received|sent) at"
    rb"|\d:\d\d[^\n]{0,60}[,;|\t] ?R[WM]T\b|\bR[WM]T[,;|\t][^\n]{0,60}[,;|\t] ?\d\d?:\d\d"
)


class Upload(NamedTuple):
    """A file that is not on disk."""

    name: str
    data: bytes


class LogSource(NamedTuple):
    name: str  # like "mail.zip > week 2.eml > report.txt"
    data: bytes
    path: Path | None = None  # the file on disk that holds it


class Unreadable(NamedTuple):
    name: str
    error: InputError


class NoLog(NamedTuple):
    """A message in a mailbox that is about something else."""

    name: str


Found = LogSource | Unreadable | NoLog


def logs_in(given: Path | Upload) -> Iterator[Found]:
    """Something comes out for whatever goes in: what cannot be opened is never dropped."""
    if isinstance(given, Upload):
        yield from _unpacked(LogSource(given.name, given.data))
        return
    for path in _files(given):
        if isinstance(path, Unreadable):
            yield path
            continue
        try:
            source = LogSource(str(path), read_bytes(path, LOGS), path)
        except InputError as error:
            yield Unreadable(str(path), error)
        else:
            yield from _unpacked(source)


def _files(path: Path) -> list[Path | Unreadable]:
    """A folder stands for its files, and a pattern for its matches: Windows leaves that to us."""
    found: list[Path | Unreadable] = []
    if "*" in path.name and not path.exists():
        found += sorted(one for one in path.parent.glob(path.name) if one.is_file())
        return found or [path]
    if not path.is_dir():
        return [path]

    def cannot_open(error: OSError) -> None:
        problem = InputError("this folder cannot be opened. Check its permissions.", error.filename)
        found.append(Unreadable(str(error.filename), problem))

    for parent, folders, names in os.walk(path, onerror=cannot_open):
        folders[:] = sorted(name for name in folders if not is_litter(name))
        files = (Path(parent, name) for name in sorted(names) if not is_litter(name))
        found += [one for one in files if one.is_file()]
    return found or [Unreadable(str(path), NotALogError("this folder holds no logs.", path))]


def _unpacked(source: LogSource) -> Iterator[Found]:
    others: list[NoLog] = []
    any_found = False
    try:
        for found in _Unpacker().open(source, depth=0):
            if isinstance(found, NoLog):
                others.append(found)
            else:
                any_found = True
                yield found
    except _TooMuchError as error:
        yield Unreadable(source.name, InputError(error.problem, source.name))
        return
    if any_found:
        yield from others
    else:
        yield Unreadable(source.name, NotALogError("holds no log.", source.name))


class _TooMuchError(InputError):
    """The rest of the outermost file is not read."""


class _Unpacker:
    """Opens one file and all that is in it, within the limits."""

    def __init__(self) -> None:
        self._files = self._messages = self._size = 0

    def open(self, source: LogSource, depth: int) -> Iterator[Found]:
        if is_zip(source.data):
            inside = self._in_zip
        elif is_mbox(source.data):
            inside = self._in_mbox
        elif is_mail(source.data):
            inside = self._in_mail
        else:
            self._count(files=1)
            yield source
            return
        try:
            if depth >= PACKED_DEPTH:
                raise InputError(
                    f"is packed more than {PACKED_DEPTH} deep. Unpack it first.", source.name
                )
            yield from inside(source, depth + 1)
        except _TooMuchError:
            raise
        except InputError as error:
            yield Unreadable(source.name, error)

    def _in_zip(self, source: LogSource, depth: int) -> Iterator[Found]:
        self._count(files=int(depth > 1))  # a zip inside another may hold nothing
        for member in zip_members(source.data, source.name):
            if any(is_litter(one) for one in member.name.split("/") if one not in (".", "..")):
                continue
            name = f"{source.name}{INSIDE}{member.name}"
            self._count(size=min(member.entry.file_size, LOG.size))
            try:
                data = member.read(LOG, name)
            except InputError as error:
                self._count(files=1)
                yield Unreadable(name, error)
            else:
                yield from self.open(LogSource(name, data, source.path), depth)

    def _in_mbox(self, source: LogSource, depth: int) -> Iterator[Found]:
        for number, data in enumerate(mbox_messages(source.data), 1):
            message = LogSource(f"{source.name}{INSIDE}message {number}", data, source.path)
            try:
                yield from self._in_mail(message, depth)
            except _TooMuchError:
                raise
            except InputError as error:
                yield Unreadable(message.name, error)

    def _in_mail(self, source: LogSource, depth: int) -> Iterator[Found]:
        self._count(messages=1)
        check_log_size(source.data, source.name)
        parts = mail_parts(source.data, source.name)
        parts = [part for part in parts if part.name or _SIGN_OF_A_LOG.search(part.data)]
        if not parts:
            yield NoLog(source.name)
        for part in parts:
            self._count(size=len(part.data))
            if part.name:
                name = f"{source.name}{INSIDE}{part.name}"
                yield from self.open(LogSource(name, part.data, source.path), depth)
            else:
                self._count(files=1)
                yield source._replace(data=part.data)

    def _count(self, *, files: int = 0, messages: int = 0, size: int = 0) -> None:
        self._files += files
        self._messages += messages
        self._size += size
        if self._messages > PACKED_FILES:
            too_much = f"{PACKED_FILES:,} messages"
        elif self._files > PACKED_FILES:
            too_much = f"{PACKED_FILES:,} files"
        elif self._size > PACKED_SIZE:
            too_much = f"{PACKED_SIZE // MB} MB"
        else:
            return
        raise _TooMuchError(
            f"holds more than {too_much}, so the rest was not read. "
            "Unpack it, and import it in parts."
        )
