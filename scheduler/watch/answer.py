"""Whether a header is the answer to our command, and what it means if so. No I/O."""

from collections.abc import Iterable
from datetime import timedelta
from typing import NamedTuple

from scheduler.logbook.messages import concerns
from scheduler.logbook.records import REPLAY, TRUE_ALERT, Attempt, Cause, Event
from scheduler.plan.model import Plan
from scheduler.same.events import event_name, is_live
from scheduler.same.header import callsign, find_header, sender_key
from scheduler.station.site import Site
from scheduler.times import MINUTE, Span
from scheduler.watch.hearing import LATE_ANSWER, NEVER_OURS, Hearing, encoder_time
from scheduler.watch.snapshot import Snapshot
from scheduler.words import listed

_LOCAL_ORIGINATORS = frozenset({"EAS", "CIV"})
_ROUNDING = 2 * MINUTE  # an issue time has no seconds, and no two clocks agree exactly
_NOT_A_TIME_ZONE = 30 * MINUTE
_LOG_SKEW = 10 * MINUTE  # an imported log is timed by the encoder's clock


class Expected(NamedTuple):
    """What the answer to one command should look like, going by the plan and earlier answers."""

    site: Site
    attempt: Attempt
    locations: tuple[str, ...]
    originators: frozenset[str]
    encoder_lag: timedelta  # how slow the encoder's clock is known to be
    test_seen: bool = False  # the test's own header has come, though it confirmed nothing


class Verdict(NamedTuple):
    cause: Cause
    detail: str
    hearing: Hearing | None = None  # the header that was taken for the answer


def expected_for(snapshot: Snapshot, attempt: Attempt) -> Expected:
    plan, row = snapshot.site.plan, snapshot.schedule.test_in(attempt.slot)
    originators, lag = _LOCAL_ORIGINATORS, timedelta(0)
    for earlier in snapshot.attempts:
        if earlier.state == "confirmed" and (header := find_header(earlier.header)):
            lag = max(earlier.started - header.issued(earlier.started) - MINUTE, timedelta(0))
            if earlier.event == attempt.event and attempt.purpose != "commission":
                originators = frozenset({header.originator})
    locations = row.locations(plan) if row else plan.locations
    return Expected(snapshot.site, attempt, locations, originators, lag)


def another_originator(expected: Expected, event: Event) -> str | None:
    if expected.attempt.purpose == "commission" and event.originator not in NEVER_OURS:
        return None
    if event.originator and event.originator not in expected.originators:
        return f"its originator code was {event.originator}"
    return None


def issued_before_our_command(expected: Expected, event: Event) -> str | None:
    """One that has expired cannot be a forward. Then it is the encoder's clock that is off."""
    attempt = expected.attempt
    if attempt.purpose == "commission" or event.issued is None:
        return None
    early = attempt.started - expected.encoder_lag - event.issued
    if _ROUNDING <= early < (event.duration_minutes or 0) * MINUTE:
        return f"it was issued {early // MINUTE} minutes before our command, or its clock is slow"
    return None


def for_other_counties(expected: Expected, event: Event) -> str | None:
    """A wrong key can change the code and the counties together, so this is for our own code."""
    if expected.attempt.purpose == "commission" or event.event != expected.attempt.event:
        return None
    if event.event == "RMT":
        fits = set(event.locations) == set(expected.locations)
    else:
        fits = concerns(event, (*expected.locations, *expected.site.locations))
    return None if fits else f"it was for {listed(event.locations)}"


NOT_OUR_ANSWER = [another_originator, issued_before_our_command, for_other_counties]


def judge(expected: Expected, hearing: Hearing) -> Verdict | None:
    """What a header that came after our command means. Someone else's message means nothing."""
    event = hearing.event
    if not _from_our_encoder(expected, hearing):
        return None
    live = is_live(event.event)
    if expected.test_seen and event.event != expected.attempt.event:
        return None
    if live or not hearing.says_originated:
        if sign := _not_our_answer(_with_stamp(expected, hearing), event):
            text = f"The encoder sent {event.event}, which was not taken for our answer: {sign}."
            return Verdict(Cause.NO_HEADER, text)
    if live and not hearing.repeated:  # however wrong the encoder's clock is
        return _other_code(hearing)
    return _judge_test(expected, hearing)


def shows_the_test(attempt: Attempt, hearing: Hearing) -> bool:
    """Once the test's own header has been seen, whatever follows is another message."""
    event = hearing.event
    return event.event == attempt.event and event.action == "originated" and not hearing.repeated


def late_live_answer(snapshot: Snapshot, attempt: Attempt) -> Event | None:
    """A real alert's code that came after we had given up waiting, or in an imported log."""
    around = Span(attempt.started - _LOG_SKEW, attempt.started + LATE_ANSWER)
    for event in snapshot.events_in(around):
        before = event.at < attempt.started
        if event.action != "originated" or (before and not event.origin):
            continue
        if event.event == attempt.event:
            return None
        if before or not is_live(event.event) or event.flags & {REPLAY, TRUE_ALERT}:
            continue
        if not _not_our_answer(expected_for(snapshot, attempt), event):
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


def _judge_test(expected: Expected, hearing: Hearing) -> Verdict:
    site, attempt, event = expected.site, expected.attempt, hearing.event
    assert site.station.readback and event.issued
    off = abs(event.at - event.issued)
    if hearing.repeated:
        text = "Only an old header came back, or one that was seen before."
        return Verdict(Cause.NO_HEADER, text, hearing)
    if off >= (site.station.readback.clock_slack_minutes + 1) * MINUTE or REPLAY in event.flags:
        text = (
            f"A header came back with an issue time {off // MINUTE} minutes off. "
            "If that was this test, set the encoder's clock."
        )
        return Verdict(Cause.NO_HEADER, text, hearing)
    if event.event != attempt.event:
        return _other_code(hearing)
    if sender_key(event.sender) != site.station.sender:
        text = (
            f'The header\'s sender ID is "{event.sender}", not "{site.station.sender}". '
            "Set sender_id in the station file."
        )
        return Verdict(Cause.OTHER_HEADER, text, hearing)
    if not hearing.arrival.heard.whole:
        return Verdict(Cause.NO_HEADER, "The read-back broke off in mid-message.", hearing)
    slips = _slips(expected, event)
    if slips and attempt.purpose == "commission":
        text = f"{slips} Correct encoder.location_keys or duration_code."
        return Verdict(Cause.OTHER_HEADER, text, hearing)
    text = f"A matching header was read back. {slips}".strip()
    return Verdict(Cause.MATCHING_HEADER, text, hearing)


def _slips(expected: Expected, event: Event) -> str:
    """A station under a state plan may be commissioned for its area or for the state."""
    plan = expected.site.plan
    if event.event != "RMT":
        return ""
    statewide = set(event.locations) == set(plan.state.locations)
    if statewide and expected.attempt.purpose == "commission":
        return header_slips(plan, event, plan.state.locations)
    return header_slips(plan, event, expected.locations)


def _other_code(hearing: Hearing) -> Verdict:
    code = hearing.event.event
    if is_live(code):
        text = f"The encoder sent {code} ({event_name(code)}) just after our command."
    else:
        text = f"It went out as {code} ({event_name(code)})."
    return Verdict(Cause.OTHER_HEADER, text, hearing)


def _not_our_answer(expected: Expected, event: Event) -> str | None:
    return next(filter(None, (rule(expected, event) for rule in NOT_OUR_ANSWER)), None)


def _with_stamp(expected: Expected, hearing: Hearing) -> Expected:
    """The encoder's own time stamp shows how slow its clock is now."""
    stamp = encoder_time(expected.site, hearing.arrival.heard)
    if stamp and expected.encoder_lag < hearing.event.at - stamp < _NOT_A_TIME_ZONE:
        return expected._replace(encoder_lag=hearing.event.at - stamp)
    return expected


def _from_our_encoder(expected: Expected, hearing: Hearing) -> bool:
    """Where the format gives no direction, the encoder may go by a longer form of our call sign."""
    event, attempt = hearing.event, expected.attempt
    if hearing.arrival.heard.direction is not None or event.action != "received":
        return event.action == "originated"
    asked_for = attempt.purpose == "commission" and event.event == attempt.event
    return asked_for or callsign(event.sender) == callsign(expected.site.station.sender)
