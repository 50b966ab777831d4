"""Adds an imported log to the logbook, whole, and with nothing twice."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from operator import attrgetter

from scheduler.errors import InputError
from scheduler.logbook.book import EOM, Logbook
from scheduler.logbook.importers.common import LogFile
from scheduler.logbook.importers.questions import BadRecordsError
from scheduler.logbook.messages import same_message
from scheduler.logbook.records import NO_EOM, REPLAY, UNIT_DOWN, UNTIMED, Coverage, Event, Note
from scheduler.same.header import sender_key
from scheduler.times import HOUR, MINUTE, Span, within

_CLOCKS_DIFFER = 2 * HOUR  # how far two logs' times for one header can be apart
_TYPED_ROUGHLY = 2 * MINUTE  # the same, where there is no issue time to go by

_particulars = attrgetter("at", "action", "event", "sender", "locations", "issued", "input")
_extent = attrgetter("start", "end", "reception", "origination", "forwarding", "ipaws")


def check_usable(log: LogFile, *, simulated: bool, skip_unreadable: bool) -> None:
    if log.simulated and not simulated:
        raise InputError(
            "was made by the simulator. It cannot go into a real station's log.", log.name
        )
    if log.problems and not skip_unreadable:
        raise BadRecordsError(log.name, log.problems)


def merge_log(book: Logbook, log: LogFile) -> list[Event]:
    """The events that were new."""
    with book.transaction():
        events = unlogged_events(book, log)
        if events:
            book.add_events(events)
        for period in log.coverage:
            if events or not _is_covered_already(book, period):
                book.add_coverage(period)
        for note in _notes(log):
            add_once(book, note)
        if len(events) < len(log.events):
            _add_missing_endings(book, log)
    return events


def _is_covered_already(book: Logbook, period: Coverage) -> bool:
    incomplete = {period_id for strike in book.strikes() for period_id in strike.incomplete}
    known = book.coverage(Span(period.start, period.end + MINUTE))
    return any(_extent(one) == _extent(period) and one.id not in incomplete for one in known)


def _add_missing_endings(book: Logbook, log: LogFile) -> None:
    """Say of a message that easplan heard itself what only the file shows: it never ended."""
    unended = [event for event in log.events if NO_EOM in event.flags]
    if not unended:
        return
    heard = [one for one in book.events(_reach_of(unended)) if not one.origin]
    others = _by_family(heard)
    for event in unended:
        twin = _nearest_twin(event, others.get(_family(event), []), set())
        if twin and twin.ended is None and NO_EOM not in twin.flags:
            book.add_note(Note(EOM, str(twin.id), data={"ended": None, "origin": log.origin}))


def add_once(book: Logbook, note: Note) -> None:
    if not any(_says_the_same(one, note) for one in book.notes(note.kind, key=note.key)):
        book.add_note(note)


def unit_down_note(outage: Span, origin: str) -> Note:
    data = {"back": outage.end.isoformat(), "origin": origin}
    return Note(
        UNIT_DOWN, outage.start.isoformat(), "The encoder's log shows a restart.", data=data
    )


def unlogged_events(book: Logbook, log: LogFile, pending: Sequence[Event] = ()) -> list[Event]:
    """The log's events that are not in the logbook, nor among those about to be added to it."""
    events = log.events
    if not events:
        return []
    if len({event.text for event in events}) < len(events):  # far quicker than comparing them whole
        events = list(dict.fromkeys(events))
    known = book.events(_reach_of(events))
    if pending:
        known = sorted([*known, *pending], key=attrgetter("at"))
    return new_events(events, known)


def _reach_of(events: Sequence[Event]) -> Span:
    """Where another log's records of them could lie."""
    instants = [event.at for event in events]
    return Span(min(instants) - _CLOCKS_DIFFER, max(instants) + _CLOCKS_DIFFER)


def _says_the_same(one: Note, other: Note) -> bool:
    return one.text == other.text and one.data == other.data


def _notes(log: LogFile) -> Iterator[Note]:
    if log.problems:
        yield Note("passed-over", log.origin, "\n".join(map(str, log.problems[:100])))
    for outage in log.outages:
        yield unit_down_note(outage, log.origin)


def new_events(incoming: list[Event], known: Sequence[Event]) -> list[Event]:
    """Each known event stands for at most one incoming, so records seconds apart stay distinct.

    A record from the same kind of log must be identical. One from another kind, or one that the
    service heard, only has to be the same message near the same time.
    """
    if not known or not incoming:
        return incoming
    unclaimed = Counter(map(_identity, known))
    rest = []
    for event in incoming:
        if unclaimed[key := _identity(event)]:
            unclaimed[key] -= 1
        else:
            rest.append(event)
    others = _by_family(event for event in known if unclaimed[_identity(event)])
    taken: set[int] = set()
    return [event for event in rest if not _claim(event, others.get(_family(event), []), taken)]


def _identity(event: Event) -> tuple[object, ...]:
    return _particulars(event), UNTIMED in event.flags


def _by_family(events: Iterable[Event]) -> dict[tuple[str, str, str], list[Event]]:
    families = defaultdict(list)
    for event in events:
        if REPLAY not in event.flags:
            families[_family(event)].append(event)
    return families


def _family(event: Event) -> tuple[str, str, str]:
    if event.action == "received":
        return event.event, event.action, sender_key(event.sender)
    if event.action in ("originated", "forwarded"):  # a raw feed cannot always tell which
        return event.event, "sent", ""
    return event.event, event.action, ""


def _claim(event: Event, others: Sequence[Event], taken: set[int]) -> bool:
    twin = _nearest_twin(event, others, taken)
    if twin:
        taken.add(id(twin))
    return twin is not None


def _nearest_twin(event: Event, others: Sequence[Event], taken: set[int]) -> Event | None:
    near = within(
        others, Span(event.at - _CLOCKS_DIFFER, event.at + _CLOCKS_DIFFER), attrgetter("at")
    )
    twins = (one for one in near if id(one) not in taken and _twins(event, one))
    return min(twins, key=lambda one: abs(one.at - event.at), default=None)


def _twins(event: Event, other: Event) -> bool:
    apart = abs(event.at - other.at)
    if UNTIMED in other.flags and UNTIMED not in event.flags:
        return False  # this record has the real time, and the audit prefers it
    if UNTIMED in event.flags:
        return same_message(event, other)
    if event.origin.partition(":")[0] == other.origin.partition(":")[0]:
        # Excel drops the seconds when it saves a plain log again.
        rounded = (
            apart < MINUTE
            and event.origin.startswith("plain")
            and 0 in (event.at.second, other.at.second)
        )
        return (rounded or not apart) and same_message(event, other)
    if event.issued and other.issued:
        return same_message(event, other)
    return apart <= _TYPED_ROUGHLY and same_message(event, other._replace(at=event.at))
