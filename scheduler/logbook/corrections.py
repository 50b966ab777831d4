"""Finds what one import, or one entry, put in the logbook, so that it can be struck."""

from dataclasses import dataclass, field
from datetime import datetime

from sqlalchemy import text

from scheduler.logbook.book import Logbook
from scheduler.logbook.records import Coverage, Event, Format, file_of
from scheduler.logbook.rows import instant_of
from scheduler.logbook.strikes import Strike
from scheduler.times import MINUTE, Span

BY_HAND = f"{Format.BY_HAND}: "  # an event's origin, before the name of whoever entered it

_WRITTEN_WITHIN = MINUTE  # an import writes its covered periods right after its events

# An import's events share an origin and a time of entry, and their ids run without a break.
_RUNS = """
SELECT origin, recorded, min(id), max(id), min(at), max(at) FROM (
    SELECT id, origin, recorded, at,
        id - row_number() OVER (PARTITION BY origin, recorded ORDER BY id) AS run
    FROM event WHERE origin != ''
) GROUP BY origin, recorded, run ORDER BY min(id)
"""


@dataclass
class Import:
    """What one file added on one occasion."""

    origin: str  # its format and name, like "DASDEC: report.txt" or "DASDEC: logs.zip/report.txt"
    recorded: datetime
    period: Span  # from its first event or covered period to its last
    events: range = range(0)
    coverage: list[int] = field(default_factory=list)
    number: int = 0  # its place among the logbook's imports, from 1
    struck: Strike | None = None

    @property
    def file(self) -> str:
        return file_of(self.origin)

    def is_named(self, name: str) -> bool:
        """By its own name, or by that of the zip or mailbox that held it. Case is ignored."""
        wanted = name.replace("\\", "/").rstrip("/").rpartition("/")[2].casefold()
        return wanted in self.file.casefold().split("/")

    def add(self, period: Coverage) -> None:
        self.coverage.append(period.id)
        self.period = Span(min(self.period.start, period.start), max(self.period.end, period.end))


def imports_in(book: Logbook) -> list[Import]:
    """Every import that added something, oldest first, struck ones too."""
    imports = [
        Import(
            origin,
            instant_of(recorded),
            Span(instant_of(first), instant_of(last)),
            range(first_id, last_id + 1),
        )
        for origin, recorded, first_id, last_id, first, last in book.database.rows(text(_RUNS))
        if not origin.startswith(BY_HAND)
    ]
    strikes = [strike for strike in book.strikes() if strike.origin]
    for period in sorted(book.coverage(with_struck=True), key=lambda one: one.id):
        if period.origin and period.recorded:
            owner = _import_that_wrote(period, period.recorded, imports, strikes)
            if owner is None:  # every event in that file was already known
                owner = Import(period.origin, period.recorded, Span(period.start, period.end))
                imports.append(owner)
            owner.add(period)
    imports.sort(key=lambda one: one.recorded)
    for number, one in enumerate(imports, 1):
        one.number = number
        one.struck = _strike_of(one, strikes)
    return imports


def _import_that_wrote(
    period: Coverage, recorded: datetime, imports: list[Import], strikes: list[Strike]
) -> Import | None:
    earlier = [one for one in imports if one.origin == period.origin and one.recorded <= recorded]
    latest = max(reversed(earlier), key=lambda one: one.recorded, default=None)
    if latest is None or recorded - latest.recorded > _WRITTEN_WITHIN:
        return None
    strike = _strike_of(latest, strikes)
    if strike and period.id not in strike.coverage:  # it was struck, and imported again at once
        return None
    return latest


def _strike_of(one: Import, strikes: list[Strike]) -> Strike | None:
    for strike in strikes:
        if one.events and one.events[0] in strike.events:
            return strike
        if one.coverage and one.coverage[0] in strike.coverage:
            return strike
    return None


def event_numbered(book: Logbook, number: int) -> Event | None:
    """The event with that id, even a struck one."""
    rows = book.database.rows(text("SELECT at FROM event WHERE id = :id"), id=number)
    if not rows:
        return None
    at = instant_of(rows[0][0])
    nearby = book.events(Span(at - MINUTE, at + MINUTE), with_struck=True)
    return next(event for event in nearby if event.id == number)
