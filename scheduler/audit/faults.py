"""What a log shows to have been wrong with a month's test as it went out. It never guesses why."""

from collections.abc import Iterator, Sequence
from datetime import datetime
from typing import NamedTuple

from scheduler.audit.evidence import Log
from scheduler.audit.kinds import Kind
from scheduler.logbook.messages import Message, area_rmts
from scheduler.logbook.records import NO_EOM, TRUE_ALERT, UNTIMED, Event
from scheduler.plan.model import Plan
from scheduler.same.events import event_name, is_live
from scheduler.same.header import sender_key
from scheduler.same.locations import MARINE_AREAS, counties_of, includes, left_out, location_name
from scheduler.schedule.model import ScheduledTest
from scheduler.times import DAY, MINUTE, Span, clock_text, duration_text, month_of, month_span
from scheduler.words import listed

_PROMPTLY = 2 * MINUTE


class Fault(NamedTuple):
    kind: Kind
    observed: str  # what follows "The test", as "went out as RWT"
    event: Event | None = None
    certain: bool = True


def month_messages(log: Log, month: str, area: Sequence[str]) -> list[Message]:
    """The area's RMTs that began in the month, with relays that ran past its last midnight."""
    start, end = month_span(month, log.plan.zone)
    messages = area_rmts(log.credible_in(Span(start - DAY, end + DAY)), log.plan, area)
    return [one for one in messages if month_of(began(one), log.plan.zone) == month]


def began(message: Message) -> datetime:
    """A receipt may have been relayed, so the issue time tells better when a test started."""
    first = message.first
    return first.at if first.action == "originated" else message.issued or first.at


def start_is_known(message: Message) -> bool:
    return message.issued is not None or UNTIMED not in message.first.flags


def the_test(messages: Sequence[Message], test: ScheduledTest | None) -> Message | None:
    """Of several, the one nearest to its scheduled time."""
    if test is None:
        return next(iter(messages), None)
    return min(messages, key=lambda one: abs(began(one) - test.start), default=None)


def faults_of(
    log: Log, test: ScheduledTest | None, messages: Sequence[Message], sender: str = ""
) -> Iterator[Fault]:
    """``sender`` is the originator's ID, where the plan may not know it."""
    main = the_test(messages, test)
    if test and not test.at_any_time:
        if wrong_code := _wrong_code(log, test, main, sender):
            yield wrong_code
    if main is None:
        return
    if test and start_is_known(main):
        yield from _off_time(log, test, main)
    yield from _counties(log.plan, test, main.first)
    yield from _duration(log.plan, main.first)
    yield from _repeats(log, main, messages)
    yield from _ending(log.plan, main)


def _repeats(log: Log, main: Message, messages: Sequence[Message]) -> Iterator[Fault]:
    for other in messages:
        if other is main or set(other.first.locations) != set(main.first.locations):
            continue
        if "forwarded" in (other.first.action, main.first.action):  # its header may differ
            continue
        first, second = sorted(map(began, (main, other)))
        later = clock_text(second, log.zone) if second - first < DAY / 4 else log.when(second)
        words = f"was sent twice, at {clock_text(first, log.zone)} and {later}"
        yield Fault(Kind.TWICE, words, other.first)


def code_fault(code: str, event: Event | None = None) -> Fault:
    if is_live(code):
        return Fault(
            Kind.LIVE_CODE, f"went out with a real alert's code, {code} ({event_name(code)})", event
        )
    return Fault(Kind.WRONG_CODE, f"went out as {code} ({event_name(code)}), not RMT", event)


def _wrong_code(log: Log, test: ScheduledTest, main: Message | None, sender: str) -> Fault | None:
    """Another code in the test's slot, for just the test's counties.

    A real alert is the test gone wrong only if it came from the test's own originator. Where an
    RMT did follow, what came before counts only if it came at the test's very time.
    """
    plan, named = log.plan, log.plan.originator(test.originator)
    senders = {sender, sender_key(named.sender) if named else ""} - {""}
    slot = Span(test.earliest(plan), test.latest(plan) + _PROMPTLY)
    if main:
        slot = Span(test.start - _PROMPTLY, min(slot.end, main.first.at))
    for event in log.credible_in(slot):
        if TRUE_ALERT in event.flags or event.event in ("RMT", "NPT"):
            continue
        from_originator = sender_key(event.heard_from) in senders and event.action != "forwarded"
        its_counties = set(event.locations) == set(test.locations(plan))
        is_a_test = not is_live(event.event)
        if from_originator and (its_counties or is_a_test):
            return code_fault(event.event, event)
        came_in_its_place = its_counties and main is None and event.action == "received"
        if came_in_its_place and is_a_test:
            return code_fault(event.event, event)
        if came_in_its_place and event.originator != "WXR":
            words = (
                f"was not received; {event.event} came from {event.heard_from} "
                f"at {clock_text(event.at, log.zone)}"
            )
            return Fault(Kind.NOT_RECEIVED, words, event, certain=False)
    return None


def _off_time(log: Log, test: ScheduledTest, message: Message) -> Iterator[Fault]:
    start = began(message).replace(second=0, microsecond=0)
    if start < test.earliest(log.plan).replace(second=0):
        kind, off, direction = Kind.EARLY, test.start - start, "early"
    elif start > test.latest(log.plan):
        kind, off, direction = Kind.LATE, start - (test.until or test.start), "late"
    else:
        return
    if off < DAY / 4:
        when = f"{clock_text(start, log.zone)}, {round(off / MINUTE)} minutes {direction}"
    else:
        when = log.when(start)
    if message.issued or message.first.action == "originated":
        words = f"went out at {when}"
    elif kind is Kind.EARLY:
        words = f"was received at {when}"
    else:
        words = f"was received at {when}, perhaps through a relay"
    yield Fault(kind, words, message.first)


def _counties(plan: Plan, test: ScheduledTest | None, event: Event) -> Iterator[Fault]:
    """A statewide test is right, unless the schedule gave the month to one area."""
    named = event.locations
    for_one_area = test is not None and bool(test.area)
    if not named or (_is_statewide(plan, named) and not for_one_area):
        return
    expected = test.locations(plan) if test else plan.locations
    if any(map(_is_state, expected)):  # seen from an area, its own counties are what matter
        expected = plan.locations
    allowed = plan.locations if for_one_area else (*plan.locations, *plan.state.locations)
    missing = [code for code in left_out(named, expected) if code not in plan.presumed_locations]
    extra = left_out(allowed, named)
    slips = []
    if missing:
        slips.append(f"left out {_some(missing)}")
    if extra:
        slips.append(f"added {_some(extra)}")
    if slips:
        yield Fault(Kind.WRONG_COUNTIES, f"named the wrong counties: it {listed(slips)}", event)


def _is_state(code: str) -> bool:
    return code.endswith("000") and code[1:3] not in {"00", *MARINE_AREAS}


def _is_statewide(plan: Plan, named: Sequence[str]) -> bool:
    """Whether the codes name the whole of one of the area's states: by its code, or one by one."""
    for state in {f"0{code[1:3]}000" for code in plan.locations}:
        if not _is_state(state):
            continue
        if any(includes(code, state) for code in named):
            return True
        more_than_the_area = len(named) > len(plan.locations)
        if more_than_the_area and not left_out(named, counties_of(state[1:3])):
            return True
    return False


def is_from_above(plan: Plan, named: Sequence[str]) -> bool:
    """Whether it is a statewide test heard under a plan that is only for a part of the state."""
    return _is_statewide(plan, named) and bool(left_out(plan.state.locations, named))


def _duration(plan: Plan, event: Event) -> Iterator[Fault]:
    """Only a duration that the plan itself sets binds, and a local plan does not bind the state."""
    planned = plan.rmt.duration_minutes
    if plan.origin_of("rmt.duration_minutes") != "plan":
        return
    if is_from_above(plan, event.locations):
        return
    if event.duration_minutes not in (None, planned):
        words = f"had a duration of {event.duration_minutes} minutes, not {planned}"
        yield Fault(Kind.WRONG_DURATION, words, event)


def _ending(plan: Plan, message: Message) -> Iterator[Fault]:
    if unended := next((event for event in message.events if NO_EOM in event.flags), None):
        yield Fault(Kind.NO_EOM, "had no end of message", unended)
    # Our own read-back may print a whole test at once, so its times for our tests tell nothing.
    timed = (
        one
        for one in message.events
        if one.ended and UNTIMED not in one.flags and (one.origin or one.action == "received")
    )
    for event in timed:
        length = (event.ended or event.at) - event.at
        if length.total_seconds() < plan.logs.shortest_rmt_seconds:
            yield Fault(
                Kind.NO_AUDIO,
                f"ended {duration_text(length)} after its header, too soon for any audio",
                event,
            )
            return


def _some(codes: Sequence[str]) -> str:
    return listed(map(location_name, codes)) if len(codes) <= 4 else f"{len(codes)} counties"
