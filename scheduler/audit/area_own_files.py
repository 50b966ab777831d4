"""A station's own files among what it sent: its station file and its logbook. None is changed."""

import sqlite3
from collections.abc import Iterator
from contextlib import closing
from datetime import datetime
from pathlib import Path
from typing import NamedTuple

from scheduler.audit.evidence import Evidence, evidence_of
from scheduler.audit.incomplete import files_to_import_again, without_coverage_of
from scheduler.clock import ShiftedClock
from scheduler.errors import InputError, LogbookError
from scheduler.inputs.archive import is_zip, zip_members
from scheduler.inputs.limits import LOGBOOK, LOGS, SETTINGS
from scheduler.inputs.litter import is_left_by_a_program
from scheduler.inputs.settings import settings_in
from scheduler.inputs.text import check_size, decode, read_bytes, read_start
from scheduler.inputs.toml import parse_toml
from scheduler.logbook.importers.common import INSIDE, LogFile
from scheduler.logbook.importers.sources import LogSource
from scheduler.logbook.records import file_of
from scheduler.station.cluster import STATION_FILE_NAME
from scheduler.station.model import Station
from scheduler.station.site import Site
from scheduler.times import Span

_SQLITE = b"SQLite format 3\0"
_UNREADABLE = "is a logbook that cannot be read here. Ask the station for its encoder's log."
# SQLite does not notice damage inside a row. One station's must not stop the area's report.
_DAMAGED_ROW = (ValueError, LookupError, TypeError, OverflowError)


class SentLogbook(NamedTuple):
    evidence: Evidence
    last_entry: datetime
    struck_imports: list[tuple[str, Span]]  # each file's name and period, unless imported since

    def has_struck(self, log: LogFile) -> bool:
        """A file that the station struck from its logbook may still lie in its folder."""
        return any(
            file == file_of(log.origin) and any(period.touches(span) for period in log.coverage)
            for file, span in self.struck_imports
        )


def is_logbook(data: bytes) -> bool:
    return data.startswith(_SQLITE)


def own_files_in(path: Path) -> Iterator[LogSource]:
    """The file, if it is one of those. Of a zip, the station files and then the logbooks."""
    start = read_start(path, len(_SQLITE))
    if is_logbook(start):
        yield LogSource(str(path), _logbook_bytes(path), path)
    elif path.suffix == ".toml":
        yield LogSource(str(path), read_bytes(path, SETTINGS), path)
    elif start.startswith(b"PK") and is_zip(data := read_bytes(path, LOGS)):
        for ending, limit in ((STATION_FILE_NAME, SETTINGS), (".db", LOGBOOK)):
            for member in zip_members(data, path):
                parts, name = member.name.split("/"), f"{path}{INSIDE}{member.name}"
                if member.name.endswith(ending) and not any(map(is_left_by_a_program, parts)):
                    yield LogSource(name, member.read(limit, name), path)


def _logbook_bytes(path: Path) -> bytes:
    data = read_bytes(path, LOGBOOK)  # which refuses one that is too large
    if not path.with_name(f"{path.name}-wal").exists():
        return data
    try:  # it is in use, or was copied while it was, and its latest entries are in that file
        with closing(sqlite3.connect(f"{path.resolve().as_uri()}?mode=ro", uri=True)) as database:
            data = database.serialize()
    except (sqlite3.Error, OSError):
        raise InputError(_UNREADABLE, path) from None
    check_size(data, LOGBOOK, path)
    return data


def read_station_file(source: LogSource) -> Station:
    return settings_in(Station, parse_toml(decode(source.data, source.name), Path(source.name)))


def read_logbook(source: LogSource, site: Site, span: Span, now: datetime) -> SentLogbook:
    """A copy of it in memory, since opening a logbook upgrades it."""
    from scheduler.logbook.book import Logbook  # a database is slow to load
    from scheduler.logbook.corrections import imports_in

    path, simulated = Path(source.name), site.station.simulated
    try:
        with Logbook(path, ShiftedClock(now), simulated=simulated, copy_of=source.data) as book:
            evidence, last_entry = evidence_of(site, book, (), span), book.last_entry()
            imports = imports_in(book)
    except (LogbookError, *_DAMAGED_ROW):
        raise InputError(_UNREADABLE, source.name) from None
    standing = [(one.file, one.period) for one in imports if not one.struck]
    struck = [(one.file, one.period) for one in imports if one.struck]
    evidence = without_coverage_of(evidence, list(files_to_import_again(evidence)))
    return SentLogbook(evidence, last_entry, [one for one in struck if one not in standing])
