"""Withdraws an entry or a whole import, and restores an entry. The sheets show each step."""

import re
from datetime import date, datetime
from typing import NamedTuple

from scheduler.clock import Clock
from scheduler.errors import InputError, RefusedError
from scheduler.jobs.each_station import at_each_station
from scheduler.jobs.entries import required
from scheduler.logbook.book import EOM, Logbook, existing_logbook, open_logbook
from scheduler.logbook.corrections import Import, event_numbered, imports_in
from scheduler.logbook.records import Coverage, Event, Note, file_of
from scheduler.logbook.strikes import (
    REMARK,
    RESTORE,
    Strike,
    remark_time,
    strike_of,
    strike_of_remark,
    would_hold,
)
from scheduler.station.cluster import Cluster
from scheduler.station.site import Site
from scheduler.times import HOUR, MINUTE, Span, month_of, stamp
from scheduler.words import counted, listed

_ONE_RUN = 10 * MINUTE  # the files of one zip or mailbox go in one after another


class StruckEntry(NamedTuple):
    entry: Event | Note  # an event, or a remark
    signed_weeks: list[date]  # these need signing again


class RestoredEntry(NamedTuple):
    entry: Event | Note
    signed_weeks: list[date]  # these need signing again
    import_again: str  # its file, if that whole import has been struck since


class StruckImports(NamedTuple):
    imports: list[Import]
    signed_weeks: list[date]  # these need signing again
    import_again: list[Import]  # later ones that may have skipped these events as already known


class WhichImportError(RefusedError):
    """A file of that name was imported more than once."""

    def __init__(self, message: str, imports: list[Import]) -> None:
        super().__init__(message)
        self.imports = imports


def list_imports(site: Site, clock: Clock) -> list[Import]:
    with open_logbook(site, clock, create=False) as book:
        return imports_in(book)


def find_imports(
    cluster: Cluster, clock: Clock, file: str, *, number: int | None = None, every: bool = False
) -> tuple[Site, list[Import]]:
    """What a file's name stands for, at the one station that imported it. The file is not read."""
    results = at_each_station(cluster, lambda site: list_imports(site, clock))
    if results.broken:  # it may be the one
        raise InputError("\n".join(station.problem for station in results.broken))
    having = [
        (site, imports)
        for site, imports in results.done
        if any(one.is_named(file) and not one.struck for one in imports)
    ]
    if len(having) > 1:
        call_signs = listed(site.station.call_sign for site, _ in having)
        raise RefusedError(f'{call_signs} each imported a "{file}". Say which with --station.')
    if not having and len(results.done) > 1:
        raise InputError(f'no station has an import of "{file}" that is not already struck.')
    site, imports = having[0] if having else results.done[0]
    return site, _named(site, imports, file, number, every=every)


def _named(
    site: Site, imports: list[Import], file: str, number: int | None, *, every: bool
) -> list[Import]:
    named = [one for one in imports if one.is_named(file) and number in (None, one.number)]
    standing = [one for one in named if not one.struck]
    if not named:
        recent = listed(dict.fromkeys(one.file for one in imports[-5:]))
        known = f" The latest imports are {recent}." if recent else ""
        numbered = "" if number is None else f" as number {number}"
        raise InputError(f'nothing was imported from "{file}"{numbered}.{known}')
    if not standing:
        raise RefusedError(f'what "{file}" added is already struck.')
    if every or _is_one_run(standing):
        return standing
    choices = "".join(
        f"\n  --number {one.number}: {one.origin}, {counted(len(one.events), 'event')}, "
        f"imported {stamp(one.recorded, site.zone)}"
        for one in standing
    )
    message = f'"{file}" was imported {len(standing)} times. Say which, or give --all.{choices}'
    raise WhichImportError(message, standing)


def _is_one_run(imports: list[Import]) -> bool:
    same_container = len({one.file.partition("/")[0] for one in imports}) == 1
    each_file_once = len({one.file for one in imports}) == len(imports)
    together = imports[-1].recorded - imports[0].recorded <= _ONE_RUN
    return same_container and each_file_once and together


def strike_imports(
    site: Site, clock: Clock, numbers: list[int], reason: str, author: str
) -> StruckImports:
    """Withdraw those imports' events, and the periods that they covered."""
    reason, author = required(reason, "reason"), required(author, "name")
    with existing_logbook(site, clock) as book, book.transaction():
        standing = [one for one in imports_in(book) if not one.struck]
        chosen = [one for one in standing if one.number in numbers]
        if not chosen:
            raise RefusedError("there is no such import, or it is already struck.")
        others = [one for one in standing if one not in chosen]
        incomplete: set[int] = set()
        for one in chosen:
            lacking = tuple(period.id for period in _periods_left_incomplete(book, one, others))
            incomplete.update(lacking)
            notes = _endings_from(book, one)
            strike = Strike(
                reason, author, one.events, tuple(one.coverage), notes, one.origin, lacking
            )
            book.add_note(strike.as_note())
        later = [one for one in others if incomplete.intersection(one.coverage)]
        return StruckImports(chosen, _signed_weeks(book, [one.period for one in chosen]), later)


def _periods_left_incomplete(book: Logbook, struck: Import, others: list[Import]) -> list[Coverage]:
    """Those of later imports, which may have skipped the struck events as already known."""
    later = {number for one in others if one.number > struck.number for number in one.coverage}
    if not later:
        return []
    around = Span(struck.period.start - HOUR, struck.period.end + HOUR)
    events = [event for event in book.events(around) if event.id in struck.events]
    return [
        period
        for period in book.coverage(around)
        if period.id in later and any(would_hold(period, event) for event in events)
    ]


def _endings_from(book: Logbook, struck: Import) -> tuple[int, ...]:
    """The notes in which it said that an event already logged had no end of message."""
    notes = book.notes(EOM, span=Span(struck.recorded - MINUTE, struck.recorded + MINUTE))
    return tuple(note.id for note in notes if note.data.get("origin") == struck.origin)


def strike_entry(site: Site, clock: Clock, entry: str, reason: str, author: str) -> StruckEntry:
    """``entry`` is as the sheets number it: ``12`` for an event, ``R7`` for a remark."""
    reason, author = required(reason, "reason"), required(author, "name")
    with existing_logbook(site, clock) as book, book.transaction():
        found = _entry(site, book, entry)
        if isinstance(found, Event):
            strike, at = Strike(reason, author, events=range(found.id, found.id + 1)), found.at
        else:
            strike, at = Strike(reason, author, remarks=(found.id,)), remark_time(found)
        book.add_note(strike.as_note())
        return StruckEntry(found, _signed_weeks(book, [Span(at, at)]))


def find_entry(site: Site, clock: Clock, entry: str) -> Event | Note:
    """The event or remark with that number, if it may be struck."""
    with existing_logbook(site, clock) as book:
        return _entry(site, book, entry)


def restore_entry(site: Site, clock: Clock, entry: str, reason: str, author: str) -> RestoredEntry:
    """Undo the strike of one entry. The strike stays in the log, and so does this."""
    reason, author = required(reason, "reason"), required(author, "name")
    with existing_logbook(site, clock) as book, book.transaction():
        found, strike = _struck_entry(book, entry)
        book.add_note(Note(RESTORE, str(strike.id), reason, author))
        at = found.at if isinstance(found, Event) else remark_time(found)
        with_its_import = _strike_of_entry(found, book.strikes())
        file = file_of(with_its_import.origin) if with_its_import else ""
        return RestoredEntry(found, _signed_weeks(book, [Span(at, at)]), file)


def find_struck_entry(site: Site, clock: Clock, entry: str) -> Event | Note:
    """The event or remark with that number, if it may be restored."""
    with existing_logbook(site, clock) as book:
        return _struck_entry(book, entry)[0]


def _struck_entry(book: Logbook, entry: str) -> tuple[Event | Note, Strike]:
    found = _numbered(book, entry)
    strike = _strike_of_entry(found, book.strikes())
    if strike is None:
        raise RefusedError(f"entry {entry} is not struck.")
    if strike.origin:
        raise RefusedError(
            f"entry {entry} was struck with all of {file_of(strike.origin)}. Import that again."
        )
    return found, strike


def _entry(site: Site, book: Logbook, entry: str) -> Event | Note:
    found = _numbered(book, entry)
    if isinstance(found, Event):
        _refuse_what_sending_goes_by(site, book, found)
    if struck := _strike_of_entry(found, book.strikes()):
        raise RefusedError(f"entry {entry} was already struck by {struck.author}.")
    return found


def _numbered(book: Logbook, entry: str) -> Event | Note:
    match = re.fullmatch(r"#?([Rr]?)([0-9]{1,12})", entry.strip())
    found: Event | Note | None = None
    if match and match[1]:
        found = next((note for note in book.notes(REMARK) if note.id == int(match[2])), None)
    elif match:
        found = event_numbered(book, int(match[2]))
    if found is None:
        raise InputError(f'there is no entry "{entry[:40]}". "easplan log list" shows the numbers.')
    return found


def _strike_of_entry(entry: Event | Note, strikes: list[Strike]) -> Strike | None:
    if isinstance(entry, Event):
        return strike_of(entry.id, strikes)
    return strike_of_remark(entry.id, strikes)


def _refuse_what_sending_goes_by(site: Site, book: Logbook, event: Event) -> None:
    """Without a test that it heard go out, easplan could send that week's or month's again."""
    if event.origin or site.station.encoder is None:
        return
    now, zone = book.clock.now(), site.plan.zone
    same_week = site.week_of(event.at) == site.week_of(now)
    if same_week or month_of(event.at, zone) == month_of(now, zone):
        raise RefusedError(
            f"easplan heard entry {event.id} itself, and uses it to avoid sending a test twice. "
            "Add a remark for now. Strike it once its week and its month are over."
        )


def _signed_weeks(book: Logbook, periods: list[Span]) -> list[date]:
    weeks = set()
    for note in book.notes("signature"):
        span = Span(*map(datetime.fromisoformat, note.data["span"]))
        if any(_meet(period, span) for period in periods):
            weeks.add(date.fromisoformat(note.key))
    return sorted(weeks)


def _meet(one: Span, other: Span) -> bool:
    """``one`` may be a single instant."""
    return other.holds(one.start) or one.holds(other.start)
