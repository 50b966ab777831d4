"""Did a month's or a week's test air? No I/O.

Only ``NO`` lets easplan send, and only ``YES`` quiets the alarms. ``UNKNOWN`` is a question for a
person, whose answer outranks all that was logged before it.
"""

from collections.abc import Iterator
from datetime import date, datetime
from enum import Enum
from typing import NamedTuple

from scheduler.logbook.messages import Message as Broadcast
from scheduler.logbook.messages import area_rmts, concerns, counts
from scheduler.logbook.records import CUT_OFF, OFF_AIR, Attempt, Cause, Event
from scheduler.same.header import find_header
from scheduler.same.locations import left_out, overlaps
from scheduler.same.sendable import Sendable
from scheduler.schedule.legal_hours import first_legal_instant
from scheduler.schedule.model import ScheduledTest
from scheduler.times import MINUTE, clock_text, month_of
from scheduler.watch.commissioning import COMMISSIONING
from scheduler.watch.snapshot import Snapshot

UNHEARD_GRACE = 2 * MINUTE  # after this, somebody may have walked to the encoder
_CLOCKS_DIFFER = 15 * MINUTE


class Aired(Enum):
    YES = "aired"
    NO = "did not air"
    UNKNOWN = "unknown"


class Evidence(NamedTuple):
    aired: Aired
    text: str  # what shows it, or what is in doubt
    at: datetime | None = None  # when that happened; a gap in listening has no one time
    certain: bool = False  # easplan sent it, a person said so, or a national test replaced it


def did_it_air(snapshot: Snapshot, test: Sendable, slot: str) -> Evidence:
    """``slot`` is an RMT's month, or the first date of an RWT's week."""
    answer = snapshot.answers.get(slot)
    if answer and answer.aired:
        return Evidence(Aired.YES, f"{answer.author} says that it aired.", answer.at, certain=True)
    if test is Sendable.RMT:
        signs = list(_signs_of_rmt(snapshot, slot))
    else:
        signs = list(_signs_of_rwt(snapshot, date.fromisoformat(slot)))
    for aired in (Aired.YES, Aired.UNKNOWN):
        if found := [sign for sign in signs if sign.aired is aired]:
            return max(found, key=lambda sign: (sign.at is not None, sign.at))
    if answer:
        return Evidence(Aired.NO, f"{answer.author} says that it did not air.", answer.at)
    return Evidence(Aired.NO, "It has not been heard.")


def how_to_answer(slot: str) -> str:
    aired, not_aired = (f'"easplan answer {slot} --{flag}"' for flag in ("aired", "not-aired"))
    return f"Check the encoder's own log, and run {aired} or {not_aired}."


def gap_in_listening(snapshot: Snapshot, row: ScheduledTest, since: datetime) -> str | None:
    """Why a person could have sent the RMT unheard, between that instant and now."""
    site, listening = snapshot.site, snapshot.listening
    if snapshot.now < since or listening.unbroken_since(since):
        return None
    if site.station.readback is None:
        return "There is no [readback] table, so easplan cannot hear whether it aired."
    if listening.all_the_time:
        return (
            "easplan has not heard the read-back without a break since "
            f"{clock_text(since, site.zone)}, so it may have aired unheard."
        )
    if not site.sends_unattended(row):
        return "easplan was not listening the whole time, so it may have aired unheard."
    if snapshot.now > first_legal_instant(site.plan, row) + UNHEARD_GRACE:
        return (
            "It is more than two minutes past its time, and easplan was not listening the whole "
            "time, so it may have aired unheard."
        )
    return None  # a plain "tick" cannot listen, and is allowed those two minutes


def rmts_of(snapshot: Snapshot, month: str) -> list[Broadcast]:
    """The month's RMTs, and not last month's that was forwarded after midnight."""
    rmts = [event for event in _not_ruled_out(snapshot, month) if event.event == "RMT"]
    issued_then = [event for event in rmts if _month_it_is_for(snapshot, event) == month]
    return area_rmts(issued_then, snapshot.site.plan, snapshot.site.locations)


def counties_to_test(snapshot: Snapshot, slot: str) -> tuple[str, ...]:
    """The area's, or the state's in a month whose test is statewide."""
    plan, row = snapshot.site.plan, snapshot.schedule.test_in(slot)
    return row.locations(plan) if row else plan.locations


def _signs_of_rmt(snapshot: Snapshot, month: str) -> Iterator[Evidence]:
    plan, when = snapshot.site.plan, snapshot.when
    commands = _commands_for(snapshot, month)
    for command in commands:
        yield _sign_of_command(snapshot, command)
    for broadcast in rmts_of(snapshot, month):
        event = broadcast.first
        if _answers_any(event, commands) or not _names_all(event.locations, plan.locations):
            continue
        text = f"An RMT from {event.heard_from} was already on air on {when(event.at)}."
        if _names_all(event.locations, counties_to_test(snapshot, month)):
            yield Evidence(Aired.YES, text, event.at)
        else:
            yield Evidence(Aired.UNKNOWN, f"{text} It was not for the whole state.", event.at)
    for event in _not_ruled_out(snapshot, month):
        if event.event == "NPT" and month_of(event.at, plan.zone) == month and counts(event, plan):
            text = f"The national test of {when(event.at)} replaces this month's test."
            yield Evidence(Aired.YES, text, event.at, certain=True)
    sent = [event for event in _not_ruled_out(snapshot, month) if event.action != "received"]
    struck = _not_ruled_out(snapshot, month, struck=True)
    for events, doubt in (
        (sent, "Its date or counties were wrong, its printout broke off, or it may be off air."),
        (struck, "It was struck from the log."),
    ):
        for event in events:
            if _may_be_the_rmt(snapshot, event, month) and not _answers_any(event, commands):
                logged = f"An RMT from {event.heard_from} was logged on {when(event.at)}."
                text = f"{logged} {doubt} Was it this month's test?"
                yield Evidence(Aired.UNKNOWN, text, event.at)
    if (row := snapshot.schedule.test_in(month)) and not row.cancelled:
        yield from _times_unheard(snapshot, row)


def _times_unheard(snapshot: Snapshot, row: ScheduledTest) -> Iterator[Evidence]:
    """At its time, or at one that it had before. A person's "no" speaks for all before it."""
    plan, answer = snapshot.site.plan, snapshot.answers.get(row.month)
    for attempt in _attempts_since_answer(snapshot, row.month):
        if attempt.cause is Cause.TOO_LATE and attempt.scheduled != row.start:
            text = f"easplan missed it on {snapshot.when(attempt.at)}. Did a person send it then?"
            yield Evidence(Aired.UNKNOWN, text, attempt.at)
    since = max(row.earliest(plan), answer.at) if answer else row.earliest(plan)
    if since < row.last_chance(plan) and (gap := gap_in_listening(snapshot, row, since)):
        yield Evidence(Aired.UNKNOWN, gap)


def _signs_of_rwt(snapshot: Snapshot, week: date) -> Iterator[Evidence]:
    """Any test or alert that went out covers the week. The relay network needs an RWT itself."""
    site, slot = snapshot.site, week.isoformat()
    span, only_an_rwt = site.week_span(week), site.station.rwt.relay_network
    commands = _commands_for(snapshot, slot)
    for command in commands:
        yield _sign_of_command(snapshot, command)
    for event in _not_ruled_out(snapshot, slot):
        if not span.holds(event.at) or _answers_any(event, commands):
            continue
        covers_the_week = event.event == "RWT" or not (only_an_rwt or event.event == "DMO")
        if event.event == "RMT" and _is_ruled_out(
            snapshot, event, _month_it_is_for(snapshot, event)
        ):
            continue
        if covers_the_week and event.aired and counts(event, site.plan):
            text = f"The encoder sent {event.event} on {snapshot.when(event.at)}."
            yield Evidence(Aired.YES, text, event.at)
        elif event.event == "RWT" and CUT_OFF in event.flags:
            text = f"The printout of the RWT of {snapshot.when(event.at)} broke off."
            yield Evidence(Aired.UNKNOWN, text, event.at)
    for event in _not_ruled_out(snapshot, slot, struck=True):
        if event.event == "RWT" and event.aired and span.holds(event.at):
            text = f"The RWT of {snapshot.when(event.at)} was struck from the log."
            yield Evidence(Aired.UNKNOWN, text, event.at)
    for row in snapshot.tests_in(span):
        answer = snapshot.answers.get(row.month)
        if only_an_rwt or not (answer and answer.aired and answer.at >= row.earliest(site.plan)):
            continue
        if all(span.holds(rmt.first.at) for rmt in rmts_of(snapshot, row.month)):  # else, which?
            text = f"{answer.author} says that the RMT of {snapshot.when(row.start)} aired."
            yield Evidence(Aired.YES, text, row.start)
    if not (site.sends_rwt or slot in snapshot.answers):  # a person or a timer sends it
        if not snapshot.listening.unbroken_since(span.start):
            yield Evidence(Aired.UNKNOWN, "easplan was not listening all week, and heard none.")


def _sign_of_command(snapshot: Snapshot, command: Attempt) -> Evidence:
    name, at = f"The {command.event} of {snapshot.when(command.started)}", command.started
    header = find_header(command.header)
    if command.state == "confirmed":
        return Evidence(Aired.YES, f"{name} was sent and confirmed.", at, certain=True)
    if command.cause is Cause.NO_READBACK:
        return Evidence(Aired.UNKNOWN, f"{name} was sent, with no read-back to confirm it.", at)
    if command.state != "mismatch" or header is None:
        return Evidence(Aired.UNKNOWN, f"{name} is not confirmed.", at)
    if header.event != command.event or not overlaps(header.locations, snapshot.site.our_counties):
        return Evidence(Aired.NO, f"{name} went out as something else.", at)
    wanted = counties_to_test(snapshot, command.slot)
    if command.event == "RWT" or _names_all(header.locations, wanted):
        return Evidence(Aired.YES, f"{name} aired, with a fault in its header.", at, certain=True)
    return Evidence(Aired.UNKNOWN, f"{name} went out for only part of the area.", at)


def _commands_for(snapshot: Snapshot, slot: str) -> list[Attempt]:
    return [attempt for attempt in _attempts_since_answer(snapshot, slot) if attempt.may_have_aired]


def _attempts_since_answer(snapshot: Snapshot, slot: str) -> list[Attempt]:
    answer = snapshot.answers.get(slot)
    answered_through = answer.last_attempt if answer else 0
    return [attempt for attempt in snapshot.attempts_for(slot) if attempt.id > answered_through]


def _answers_any(event: Event, commands: list[Attempt]) -> bool:
    """Whether it is the header that a command ended with. That command then speaks for it."""
    if event.origin or event.action != "originated":
        return False
    return any(command.header and command.was_waiting_at(event.at) for command in commands)


def _not_ruled_out(snapshot: Snapshot, slot: str, *, struck: bool = False) -> list[Event]:
    events = snapshot.struck if struck else snapshot.events
    return [event for event in events if not _is_ruled_out(snapshot, event, slot)]


def _is_ruled_out(snapshot: Snapshot, event: Event, slot: str) -> bool:
    """Whether a person has said, with this event in the log, that the test did not air."""
    answer = snapshot.answers.get(slot)
    return answer is not None and not answer.aired and event.id <= answer.last_event


def _names_all(locations: tuple[str, ...], counties: tuple[str, ...]) -> bool:
    """A record that lists no places is taken to."""
    return not locations or not left_out(locations, counties)


def _may_be_the_rmt(snapshot: Snapshot, event: Event, month: str) -> bool:
    plan = snapshot.site.plan
    if event.event != "RMT":
        return False
    if OFF_AIR in event.flags:  # if it came late, the encoder may have been back on air
        if any(one.was_waiting_at(event.at) for one in snapshot.attempts_for(COMMISSIONING)):
            return False
    issued_that_month = _month_it_is_for(snapshot, event) == month
    if event.action != "originated":  # another area's test may name some of our counties
        ours = concerns(event, plan.locations) and _names_all(event.locations, plan.locations)
        return ours and issued_that_month
    misdated = abs(event.at - (event.issued or event.at)) > 2 * plan.rmt.forwarding
    return issued_that_month or (misdated and month_of(event.at, plan.zone) == month)


def _month_it_is_for(snapshot: Snapshot, event: Event) -> str:
    """That of its issue time, unless it falls in a row's tolerance, which can cross midnight."""
    plan, began = snapshot.site.plan, event.issued or event.at
    if event.action == "originated" and abs(event.at - began) <= _CLOCKS_DIFFER:
        began = event.at
    for row in snapshot.tests:
        if not row.cancelled and row.earliest(plan) - MINUTE <= began <= row.last_chance(plan):
            return row.month
    return month_of(began, plan.zone)
