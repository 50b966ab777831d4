"""Turns the headers that a unit printed into events: their times, and which of them are ours."""

from collections import defaultdict
from collections.abc import Iterable
from datetime import UTC, datetime, tzinfo

from scheduler.encoders.feed import Heard
from scheduler.errors import InputError
from scheduler.logbook.coverage import recorded_runs
from scheduler.logbook.heard import event_of
from scheduler.logbook.importers.common import LogFile, Reading
from scheduler.logbook.importers.owner import ids_text
from scheduler.logbook.importers.questions import WhichSenderError
from scheduler.logbook.records import NO_EOM, REPLAY, UNTIMED, Coverage, Event
from scheduler.same.callsign import same_station
from scheduler.same.header import Header, sender_key
from scheduler.times import (
    DAY,
    MINUTE,
    Span,
    at_local,
    clock_change,
    date_text,
    local_date,
    subtract,
)
from scheduler.words import counted

_SAME_RUN = 90 * DAY  # a header further than this from its neighbor is an old recording
_CLOCKS_DIFFER = 15 * MINUTE  # a header just captured may be this far ahead of the computer
_HALF_A_YEAR = 183 * DAY
_CLOCK_RESET = 7 * DAY  # a stamp this far from its header's day is not the date

CAPTURE_STARTS = "=~=~=~"  # in the line that PuTTY writes each time that it opens its log


class Printed:
    """One message, and what later lines say of it."""

    __slots__ = ("ended", "heard", "no_eom")

    def __init__(self, heard: Heard, *, no_eom: bool = False) -> None:
        self.heard = heard
        self.no_eom = no_eom
        self.ended: datetime | None = None  # on the unit's clock


def add_captured(
    log: LogFile, messages: list[Printed], reading: Reading, restarts: Iterable[int]
) -> None:
    """Add what a computer recorded from a port. The computer may have been off for a time.

    ``restarts`` has the index of the first message after each start of the recording.
    """
    _add_events(log, messages, reading)
    events = log.events
    stops = [
        Span(events[index - 1].at, events[index].at)
        for index in restarts
        if 0 < index < len(events) and events[index - 1].at < events[index].at
    ]
    runs = recorded_runs(_dated_instants(events), log.outages, reading.zone, reading.first_weekday)
    _add_coverage(log, runs, [*log.outages, *stops])
    log.coverage += [Coverage.of_nothing(stop, log.origin) for stop in stops]


def add_exported(log: LogFile, messages: list[Printed], reading: Reading) -> None:
    """Add what the unit itself kept. A silence there means that it heard and sent nothing."""
    _add_events(log, messages, reading)
    if instants := _dated_instants(log.events):
        _add_coverage(log, [Span(min(instants), max(instants))], unseen=[])


def _add_events(log: LogFile, messages: list[Printed], reading: Reading) -> None:
    heard = [message.heard for message in messages]
    own_ids, origin = _own_ids(heard, log, reading), log.origin
    receipts: dict[str, list[Event]] = defaultdict(list)  # by the header's issue time
    for message, at in zip(messages, _times(heard, log, reading), strict=True):
        one = message.heard
        ours = reading.sender
        if one.direction is None and sender_key(one.header.sender) in own_ids:
            ours = sender_key(one.header.sender)
        earlier = receipts[one.header.issue]
        event = _with_details(event_of(one, at, ours, earlier, origin), message)
        log.events.append(event)
        if event.action == "received":
            earlier.append(event)
        elif one.direction is not None:
            log.note_sender(event)
    _remark_on_untimed(log, reading.zone)


def _with_details(event: Event, message: Printed) -> Event:
    stamp = message.heard.stamp
    if stamp is None:
        event = event._replace(flags=event.flags | {UNTIMED})
    elif message.ended:
        event = event._replace(ended=event.at + (message.ended - stamp.replace(tzinfo=None)))
    if message.no_eom:
        event = event._replace(flags=event.flags | {NO_EOM})
    return event


def _own_ids(messages: list[Heard], log: LogFile, reading: Reading) -> set[str]:
    """Which IDs are ours, among the headers that do not say which way they went."""
    senders = {one.header.sender for one in messages if one.direction is None}
    keys = set(map(sender_key, senders))
    if exact := keys & {reading.sender, *reading.also_sends_as}:
        return exact
    alike = {key for key in keys - reading.monitors if same_station(key, reading.sender)}
    if not all(same_station(one, other) for one in alike for other in alike):
        shown = tuple(sorted(one for one in senders if sender_key(one) in alike))
        raise WhichSenderError(
            f"has headers with {ids_text(shown)}. Which is this station's? "
            "Set sender_id in the station file to that one.",
            log.name,
            shown,
        )
    return alike


def unit_instant(stamp: datetime, zone: tzinfo, header: Header | None = None) -> datetime:
    """A unit's time in UTC. The header settles the hour that the clocks show twice."""
    if stamp.tzinfo is not None:
        return stamp.astimezone(UTC)
    first = at_local(stamp.date(), stamp.time(), zone)
    if header is None or not clock_change(stamp, zone):
        return first
    second = stamp.replace(tzinfo=zone, fold=1).astimezone(UTC)
    issued = header.issued(first)
    return min(first, second, key=lambda one: abs(one - issued))


def _times(messages: list[Heard], log: LogFile, reading: Reading) -> list[datetime]:
    """The unit's own stamp, or else the issue time in the year that its neighbors suggest."""
    stamps = [
        unit_instant(one.stamp, reading.zone, one.header) if one.stamp else None for one in messages
    ]
    dated = [stamp for stamp in stamps if stamp]
    if len(dated) == len(messages):
        return dated
    pairs = list(zip(messages, stamps, strict=True))
    if dated:
        return _dated_from(dated[0], pairs, reading.near, settled=True)
    if reading.year:
        _refuse_future_year(messages, reading.year, log, reading)
        return _dated_from(datetime(reading.year, 7, 2, tzinfo=UTC), pairs, reading.near)
    times = _dated_from(reading.near - _HALF_A_YEAR + DAY, pairs[::-1], reading.near)
    return times[::-1]


def _dated_from(
    anchor: datetime,
    pairs: list[tuple[Heard, datetime | None]],
    now: datetime,
    *,
    settled: bool = False,
) -> list[datetime]:
    """Each undated header goes in the year nearest to the one before it, and not after now."""
    times = []
    for heard, stamp in pairs:
        at = stamp or _issued_by(heard.header, anchor, now)
        if stamp or not settled or abs(at - anchor) < _SAME_RUN:
            anchor, settled = at, True
        times.append(at)
    return times


def _issued_by(header: Header, near: datetime, now: datetime) -> datetime:
    issued = header.issued(near)
    while issued > now + _CLOCKS_DIFFER:
        near -= _HALF_A_YEAR
        issued = header.issued(near)
    return min(issued, now)


def _refuse_future_year(messages: list[Heard], year: int, log: LogFile, reading: Reading) -> None:
    first = messages[0].header.issued(datetime(year, 7, 2, tzinfo=UTC))
    if first > reading.near + _CLOCKS_DIFFER:
        day = date_text(local_date(first, reading.zone))
        raise InputError(
            f"would begin on {day}, which is in the future. Give an earlier --year.", log.name
        )


def _dated_instants(events: list[Event]) -> list[datetime]:
    """The events' times, without those of replays or of a clock that was reset."""
    fresh = [event for event in events if REPLAY not in event.flags] or events
    instants = [
        one.at for one in fresh if not one.issued or abs(one.at - one.issued) < _CLOCK_RESET
    ]
    return instants or [one.at for one in fresh]


def _add_coverage(log: LogFile, runs: list[Span], unseen: list[Span]) -> None:
    timed = any(UNTIMED not in event.flags for event in log.events)
    for run in runs:
        is_one_message = run.start == run.end  # it covers nothing, yet the next file may join it
        for start, end in [run] if is_one_message else subtract([run], unseen):
            log.coverage.append(Coverage(start, end, forwarding=timed, origin=log.origin))


def _remark_on_untimed(log: LogFile, zone: tzinfo) -> None:
    untimed = [event.at for event in log.events if UNTIMED in event.flags]
    if not untimed:
        return
    log.remarks.append(
        f"It gives no time for {counted(len(untimed), 'message')}, so the header's issue time "
        "is used. That cannot show that a test was forwarded on time."
    )
    if len(untimed) == len(log.events):
        log.remarks.append(
            "A header has no year. This capture is read as starting in "
            f"{local_date(min(untimed), zone).year}. If that is wrong, give --year."
        )
