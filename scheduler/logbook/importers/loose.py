"""Reads logs with no station file and no logbook, and says whose each seems to be."""

from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from scheduler.errors import InputError
from scheduler.logbook.importers.common import LogFile, Reading
from scheduler.logbook.importers.owner import Owner, owner_of
from scheduler.logbook.importers.recognise import parse_log
from scheduler.logbook.importers.sources import LogSource, Unreadable, Upload, logs_in
from scheduler.same.header import sender_key


class LooseLog(NamedTuple):
    """It has a log or an error, never both."""

    name: str
    log: LogFile | None
    error: InputError | None
    owner: Owner


_NOT_READ = Owner((), "it could not be read")


def read_loose(given: Path | Upload, reading: Reading) -> Iterator[LooseLog]:
    """Each log is read as its owner's, where it shows one, and otherwise as ``reading`` says."""
    for found in logs_in(given):
        if isinstance(found, Unreadable):
            yield LooseLog(found.name, None, found.error, _NOT_READ)
        elif isinstance(found, LogSource):
            try:
                yield _read(found, reading)
            except InputError as error:
                yield LooseLog(found.name, None, error, _NOT_READ)


def _read(source: LogSource, reading: Reading) -> LooseLog:
    log = parse_log(source.data, source.name, reading)
    owner = owner_of(log)
    if owner.call_sign and sender_key(owner.call_sign) != reading.sender:
        as_owner = replace(reading, sender=sender_key(owner.call_sign))
        log = parse_log(source.data, source.name, as_owner)
    return LooseLog(source.name, log, None, owner)
