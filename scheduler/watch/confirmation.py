"""Whether a header is the answer to our command, and what it means if so. No I/O."""

from collections.abc import Iterable
from datetime import timedelta
from typing import NamedTuple

from scheduler.logbook.messages import concerns, is_stale, saw_arrive
from scheduler.logbook.records import REPLAY, TRUE_ALERT, Attempt, Cause, Event
from scheduler.plan.model import Plan
from scheduler.same.callsign import call_letters
from scheduler.same.events import event_name, is_live
from scheduler.same.header import Header, find_header, sender_key
from scheduler.station.site import Site
from scheduler.times import MINUTE, Span
from scheduler.watch.commissioning import used_statewide_keys
from scheduler.watch.evidence import counties_to_test
from scheduler.watch.hearing import LATE_ANSWER, NEVER_OURS, Hearing, error_by_stamp
from scheduler.watch.snapshot import Snapshot
from scheduler.watch.state import KnownOfEncoder
from scheduler.words import counted, listed

_LOG_SKEW = 10 * MINUTE  # an imported log is timed by the encoder's clock
_FARTHEST_AHEAD = 15 * MINUTE  # 47 CFR 11.33(a)(10)


class Expected(NamedTuple):
    """What the answer to one command should look like, going by the plan and earlier answers."""

    site: Site
    attempt: Attempt
    locations: tuple[str, ...]
    earlier: Header | None  # what last confirmed this kind of test; none when commissioning
    clock_error: timedelta  # how far ahead the encoder's clock is known to be
    test_seen: bool = False  # the test's own header has come, though it confirmed nothing


class Verdict(NamedTuple):
    cause: Cause
    detail: str
    hearing: Hearing | None = None  # the header that was taken for the answer
    slips: str = ""  # how a header that confirms the test yet differs from the plan's


def expected_for(snapshot: Snapshot, attempt: Attempt) -> Expected:
    earlier = None
    for other in snapshot.attempts if attempt.purpose != "commission" else ():
        if other.state == "confirmed" and other.event == attempt.event:
            earlier = find_header(other.header)
    locations = counties_to_test(snapshot, attempt.slot)
    return Expected(snapshot.site, attempt, locations, earlier, snapshot.encoder.clock_error)


def judge(expected: Expected, hearing: Hearing) -> Verdict | None:
    """What a header that came after our command means. Someone else's message means nothing."""
    event = hearing.event
    if not _is_in_our_name(expected, hearing):
        return None
    if expected.test_seen and event.event != expected.attempt.event:
        return None
    if hearing.repeated:
        text = "Only an old header came back, or one that was seen before."
        return Verdict(Cause.NO_HEADER, text, hearing)
    if not hearing.says_originated and _is_anothers(expected, event):
        text = f"The encoder passed on {event.event}, with originator code {event.originator}."
        return Verdict(Cause.NO_HEADER, f"{text} The test's own header did not come.")
    if is_live(event.event):  # whatever time it bears
        text = f"The encoder sent {event.event} ({event_name(event.event)}) just after our command."
        return Verdict(Cause.OTHER_HEADER, text, hearing)
    return _judge_test(expected, hearing)


def shows_the_test(attempt: Attempt, hearing: Hearing) -> bool:
    """Once the test's own header has been seen, whatever follows is another message."""
    event = hearing.event
    return event.event == attempt.event and event.action == "originated" and not hearing.repeated


def late_live_answer(snapshot: Snapshot, attempt: Attempt) -> Event | None:
    """A real alert's code that came after we had given up waiting, or in an imported log."""
    around = snapshot.events_in(Span(attempt.started - _LOG_SKEW, attempt.started + LATE_ANSWER))
    ours = [one for one in around if one.action == "originated"]
    ours = [one for one in ours if one.origin or one.at >= attempt.started]
    if test := next((one for one in ours if one.event == attempt.event), None):
        ours = [one for one in ours if attempt.started <= one.at < test.at]
    for event in ours:
        printed_again = REPLAY in event.flags and not is_stale(event, snapshot.site.plan)
        if is_live(event.event) and not (printed_again or TRUE_ALERT in event.flags):
            earlier = [one for one in snapshot.events if one.at <= event.at]
            if not saw_arrive(event, earlier, snapshot.site.station.sender):
                return event
    return None


def header_slips(plan: Plan, event: Event, locations: Iterable[str]) -> str:
    """How an RMT's counties and duration differ from the plan's."""
    slips, wanted = [], tuple(locations)
    if set(event.locations) != set(wanted):
        slips.append(f"It names {listed(event.locations)}; the plan has {listed(wanted)}.")
    if event.duration_minutes != plan.rmt.duration_minutes:
        slips.append(
            f"It lasts {event.duration_minutes} minutes; the plan has {plan.rmt.duration_minutes}."
        )
    return " ".join(slips)


def decoders_would_reject(plan: Plan, clock_error: timedelta) -> bool:
    """Whether a header from a clock that is so far ahead, or behind, is invalid as it airs."""
    return clock_error > _FARTHEST_AHEAD or -clock_error >= plan.rmt.duration_minutes * MINUTE


def encoder_clock_text(encoder: KnownOfEncoder) -> str:
    size = counted(max(round(abs(encoder.clock_error) / MINUTE), 1), "minute")
    direction = "behind" if encoder.clock_error < timedelta(0) else "ahead of"
    return f"The encoder's clock is about {size} {direction} this computer's."


def _judge_test(expected: Expected, hearing: Hearing) -> Verdict:
    site, attempt, event = expected.site, expected.attempt, hearing.event
    if REPLAY in event.flags or not _is_newly_issued(expected, hearing):
        off = abs(event.at - (event.issued or event.at))
        text = (
            f"A header came back with an issue time {off // MINUTE} minutes off. "
            "If that was this test, set the encoder's clock."
        )
        return Verdict(Cause.NO_HEADER, text, hearing)
    if event.event != attempt.event:
        text = f"It went out as {event.event} ({event_name(event.event)})."
        return Verdict(Cause.OTHER_HEADER, text, hearing)
    if sender_key(event.sender) != site.station.sender:
        text = (
            f'The header\'s sender ID is "{event.sender}", not "{site.station.sender}". '
            "Set sender_id in the station file."
        )
        return Verdict(Cause.OTHER_HEADER, text, hearing)
    if not hearing.arrival.heard.whole:
        return Verdict(Cause.NO_HEADER, "The read-back broke off in mid-message.", hearing)
    if event.event == "RWT":
        return _judge_rwts_counties(expected, hearing)
    wanted, commissioning = expected.locations, attempt.purpose == "commission"
    statewide = used_statewide_keys(site, attempt)
    if statewide or (commissioning and set(event.locations) == set(site.plan.state.locations)):
        wanted = site.plan.state.locations  # a station's only keys may be the state's
    slips = header_slips(site.plan, event, wanted)
    if set(event.locations) != set(wanted) or (slips and commissioning):
        setting = "state_location_keys" if statewide else "location_keys"
        text = f"{slips} Correct the encoder's keys, or encoder.{setting} or duration_code."
        return Verdict(Cause.OTHER_HEADER, text, hearing)
    text = f"A matching header was read back. {slips}".strip()
    return Verdict(Cause.MATCHING_HEADER, text, hearing, slips)


def _judge_rwts_counties(expected: Expected, hearing: Hearing) -> Verdict:
    """It names the city of license's county, which commissioning may show to be outside ours."""
    event, earlier = hearing.event, expected.earlier
    right = (*expected.site.our_counties, *(earlier.locations if earlier else ()))
    if expected.attempt.purpose == "commission" or concerns(event, right):
        return Verdict(Cause.MATCHING_HEADER, "A matching header was read back.", hearing)
    text = f"It names {listed(event.locations)}, and none of your counties."
    return Verdict(Cause.OTHER_HEADER, text, hearing)


def _is_newly_issued(expected: Expected, hearing: Hearing) -> bool:
    """By our clock or, so long as the header is valid on air, by the encoder's."""
    site, event = expected.site, hearing.event
    assert site.station.readback and event.issued
    slack = (site.station.readback.clock_slack_minutes + 1) * MINUTE  # a header has no seconds
    ahead = event.issued - event.at
    if abs(ahead) < slack:
        return True
    stamped = error_by_stamp(site, hearing)
    known = expected.clock_error if stamped is None else stamped
    return abs(ahead - known) < slack and not decoders_would_reject(site.plan, ahead)


def _is_anothers(expected: Expected, event: Event) -> bool:
    """A forward has our sender ID too. A real alert may be ours under either local code."""
    if event.originator in NEVER_OURS:
        return True
    if expected.earlier is None or is_live(event.event):
        return False
    return event.originator != expected.earlier.originator


def _is_in_our_name(expected: Expected, hearing: Hearing) -> bool:
    """Where the format gives no direction, the encoder may go by a longer form of our call sign."""
    event, attempt, direction = hearing.event, expected.attempt, hearing.arrival.heard.direction
    if direction in ("received", "forwarded"):
        return False
    if hearing.seen_arriving:  # yet two originators can send alike in one minute
        return hearing.says_originated and not is_live(event.event)
    if event.action != "received":
        return True
    asked_for = attempt.purpose == "commission" and event.event == attempt.event
    return asked_for or call_letters(event.sender) == call_letters(expected.site.station.sender)
