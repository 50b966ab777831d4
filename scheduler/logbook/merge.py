"""Adds an imported log to the logbook, whole, and with nothing twice."""

from collections.abc import Iterator, Sequence
from operator import attrgetter

from scheduler.errors import InputError
from scheduler.logbook.book import EOM, Logbook
from scheduler.logbook.coverage import unit_down_note
from scheduler.logbook.importers.common import LogFile
from scheduler.logbook.importers.questions import BadRecordsError
from scheduler.logbook.records import NO_EOM, Coverage, Event, Note
from scheduler.logbook.strikes import stays_struck, strike_of
from scheduler.logbook.twins import Known, Unlogged, reach_of, unlogged_among
from scheduler.station.site import Site
from scheduler.times import HOUR, MINUTE, Span

_MOST_COMPARED = 20_000  # of the logbook's events, in memory at one time
_extent = attrgetter("start", "end", "reception", "origination", "forwarding", "ipaws")


def check_usable(log: LogFile, *, simulated: bool, skip_unreadable: bool) -> None:
    if log.simulated and not simulated:
        raise InputError(
            "was made by the simulator. It cannot go into a real station's log.", log.name
        )
    if log.problems and not skip_unreadable:
        raise BadRecordsError(log.name, log.problems)


def merge_log(book: Logbook, site: Site, log: LogFile) -> Unlogged:
    """What was new."""
    with book.transaction():
        unlogged = unlogged_events(book, site, log)
        events = unlogged.events
        if events:
            book.add_events(events)
        for period in log.coverage:
            if events or not _is_covered_already(book, period):
                book.add_coverage(period)
        for note in _notes(log):
            add_once(book, note)
        if len(events) < len(log.events):
            _add_missing_endings(book, site, log)
    return unlogged


def _is_covered_already(book: Logbook, period: Coverage) -> bool:
    incomplete = {period_id for strike in book.strikes() for period_id in strike.incomplete}
    known = book.coverage(Span(period.start, period.end + MINUTE))
    return any(_extent(one) == _extent(period) and one.id not in incomplete for one in known)


def _add_missing_endings(book: Logbook, site: Site, log: LogFile) -> None:
    """Say of a message that easplan heard itself what only the file shows: it never ended."""
    unended = [event for event in log.events if NO_EOM in event.flags]
    if not unended:
        return
    heard = Known((one for one in book.events(reach_of(unended)) if not one.origin), site)
    for event in unended:
        twin = heard.twin_of(event)
        if twin and twin.ended is None and NO_EOM not in twin.flags:
            book.add_note(Note(EOM, str(twin.id), data={"ended": None, "origin": log.origin}))


def add_once(book: Logbook, note: Note) -> None:
    if not any(_says_the_same(one, note) for one in book.notes(note.kind, key=note.key)):
        book.add_note(note)


def unlogged_events(
    book: Logbook, site: Site, log: LogFile, pending: Sequence[Event] = ()
) -> Unlogged:
    """``pending`` are about to be added to the logbook, and count as known."""
    strikes = book.strikes()
    incoming = log.events
    if len({event.text for event in incoming}) < len(incoming):  # far quicker than comparing all
        incoming = list(dict.fromkeys(incoming))
    if not incoming or not (pending or book.count_events(reach_of(incoming))):
        return Unlogged(incoming, 0)
    new: set[int] = set()
    left_struck = 0
    for batch in _batches(book, sorted(incoming, key=attrgetter("at"))):
        reach = reach_of(batch)
        logged = book.events(reach, with_struck=True)
        standing = [event for event in logged if not strike_of(event.id, strikes)]
        standing += [event for event in pending if reach.holds(event.at)]
        struck = [event for event in logged if stays_struck(event, strikes)]
        unlogged = unlogged_among(batch, standing, struck, site)
        new.update(map(id, unlogged.events))
        left_struck += unlogged.left_struck
    return Unlogged([event for event in incoming if id(event) in new], left_struck)


def _batches(book: Logbook, events: list[Event]) -> Iterator[list[Event]]:
    """The events, which are in order of time, halved until the logbook has few in their reach."""
    can_be_parted = events[-1].at - events[0].at > HOUR
    if can_be_parted and book.count_events(reach_of(events)) > _MOST_COMPARED:
        half = len(events) // 2
        yield from _batches(book, events[:half])
        yield from _batches(book, events[half:])
    else:
        yield events


def _says_the_same(one: Note, other: Note) -> bool:
    return one.text == other.text and one.data == other.data


def _notes(log: LogFile) -> Iterator[Note]:
    if log.problems:
        yield Note("passed-over", log.origin, "\n".join(map(str, log.problems[:100])))
    for outage in log.outages:
        yield unit_down_note(outage, log.origin)
