"""What to do about our own monthly tests: send, remind, or hand over to a person. No I/O."""

from collections.abc import Iterator
from datetime import timedelta

from scheduler.logbook.records import Attempt, Cause
from scheduler.same.sendable import Sendable
from scheduler.schedule.model import ScheduledTest
from scheduler.times import DAY, HOUR, MINUTE, WEEK, clock_text, month_text
from scheduler.watch.decisions import Decision, HandOver, Message, Order, Reason, Unsent, Wake, Why
from scheduler.watch.holds import UNHEARD_GRACE, hold_on, late_after_a_gap
from scheduler.watch.legal_hours import first_legal_instant, in_legal_hours, last_legal_instant
from scheduler.watch.met import month_met, national_test_in, rmt_in_question
from scheduler.watch.snapshot import Snapshot

SECOND = timedelta(seconds=1)
_TIME_FOR_A_PERSON = 4 * MINUTE  # a fault that lasts until this much is left is handed over
_WORTH_MENTIONING = 20 * SECOND
# These are not waited out: once the test is due, it is handed over at once.
_FINAL = (Why.MAY_HAVE_AIRED, Why.NOT_VERIFIED, Why.NOT_ACCEPTED, Why.HANDED_OVER)


def monthly_decisions(snapshot: Snapshot, lead: timedelta) -> Iterator[Decision]:
    """An order comes up to ``lead`` before its time, so that the port is ready."""
    rules = snapshot.site.station.rmt
    for test in snapshot.tests:
        if test.cancelled or not test.allows(rules.originator):
            continue
        tries = [one for one in snapshot.attempts_for(test.month) if one.scheduled == test.start]
        if any(one.may_have_aired for one in tries):
            continue
        if met := month_met(snapshot, test):
            yield from _met(snapshot, test, tries, met)
        elif rules.mode == "unattended" and test.names(rules.originator):
            yield from _unattended(snapshot, test, tries, lead)
        else:
            yield from _reminders(snapshot, test)
            yield from _watch_for_a_person(snapshot, test)


def rmt_order(snapshot: Snapshot, test: ScheduledTest) -> Order:
    plan = snapshot.site.plan
    opens = first_legal_instant(plan, test)
    closes, statewide = test.latest(plan), snapshot.site.is_statewide(test)
    return Order(Sendable.RMT, "scheduled", test.month, test.start, opens, closes, statewide)


def _met(
    snapshot: Snapshot, test: ScheduledTest, tries: list[Attempt], met: str
) -> Iterator[Decision]:
    """Say so, since no reminder or alarm will follow."""
    title = f"The {month_text(test.month)} RMT is taken as met"
    body = f"{met} easplan will not send another, or remind you of it."
    unattended = snapshot.site.station.rmt.mode == "unattended"
    if unattended and snapshot.now < test.start and not national_test_in(snapshot, test.month):
        yield Message("condition", f"rmt-met-early:{test.start}", title, body)
    else:
        yield Message("news", f"rmt-met:{test.start}", title, body)
    if unattended and snapshot.now >= test.start and not tries:
        yield Unsent(rmt_order(snapshot, test), Cause.HELD_BACK, met)


def _unattended(
    snapshot: Snapshot, test: ScheduledTest, tries: list[Attempt], lead: timedelta
) -> Iterator[Decision]:
    plan, now, order = snapshot.site.plan, snapshot.now, rmt_order(snapshot, test)
    yield from (Wake(order.opens - ahead) for ahead in (WEEK, DAY, lead, timedelta(0)))
    yield Wake(order.closes + SECOND)
    if now < order.opens - WEEK or any(one.cause is Cause.HANDED_OVER for one in tries):
        return
    if now > order.closes:
        if now < test.resend_until(plan):  # the alarm will ask for a resend
            yield HandOver(order.test, order.slot)
        if not tries:
            yield Unsent(order, Cause.TOO_LATE, why_missed(snapshot, order))
        return
    hold = hold_on(snapshot, order)
    if now >= order.opens:
        yield from _due(snapshot, test, order, tries, hold)
    elif hold:
        yield from _will_be_held(snapshot, test, hold)
    elif now >= order.opens - lead:
        yield order


def _due(
    snapshot: Snapshot, test: ScheduledTest, order: Order, tries: list[Attempt], hold: Reason | None
) -> Iterator[Decision]:
    plan, now = snapshot.site.plan, snapshot.now
    deadline = last_legal_instant(plan, test)
    grace_ends = order.opens + UNHEARD_GRACE + SECOND
    last_call = max(deadline - _TIME_FOR_A_PERSON, grace_ends)
    yield from (Wake(grace_ends), Wake(last_call), Wake(order.opens + _WORTH_MENTIONING))
    fault = hold.text if hold else _last_failure(tries)
    gap = late_after_a_gap(snapshot, order)
    if gap or (hold and hold.why in _FINAL) or (fault and now >= last_call):
        yield HandOver(order.test, order.slot)
        yield Unsent(order, Cause.HANDED_OVER, f"{fault} {gap.text if gap else ''}".strip())
    elif hold:
        if not any(one.state == "skipped" for one in tries):
            yield Unsent(order, Cause.HELD_BACK, hold.text)
    elif in_legal_hours(plan, test, now):
        yield order
        heard_since = snapshot.listening.heard_since
        can_wait = heard_since is not None and heard_since <= order.opens
        if can_wait and not tries and now >= order.opens + _WORTH_MENTIONING:
            body = (
                "easplan sends it once it knows that the air is clear, and can do so until "
                f"{clock_text(deadline, snapshot.site.zone)}. Do not send the test by hand."
            )
            title = f"The RMT of {snapshot.when(test.start)} is waiting for clear air"
            yield Message("news", f"rmt-waiting:{test.start}", title, body)


def why_missed(snapshot: Snapshot, order: Order) -> str:
    heard_since, last_pass = snapshot.listening.heard_since, snapshot.last_pass
    if heard_since and heard_since <= order.opens:
        return "The air was not clear until its time had passed."
    if last_pass and last_pass.at >= order.opens:
        return "The air was not known to be clear until its time had passed."
    return "easplan was not running at its time, or the clock jumped past it."


def _last_failure(tries: list[Attempt]) -> str:
    return tries[-1].detail if tries and tries[-1].state == "failed" else ""


def _will_be_held(snapshot: Snapshot, test: ScheduledTest, hold: Reason) -> Iterator[Message]:
    if hold.why is Why.PAUSED and snapshot.now < test.start - DAY:
        return
    title = f"The RMT of {snapshot.when(test.start)} is on hold"
    body = f"{hold.text} {who_sends(snapshot, rmt_order(snapshot, test))}"
    yield Message("condition", f"rmt-blocked:{test.start}", title, body, until_aired=test.month)


def who_sends(snapshot: Snapshot, order: Order) -> str:
    """A warning is no hand-over. A person who took it for one could send a second test."""
    if snapshot.left_to_a_person(order.test, order.slot):
        return "A person must send it when it is due, if it should go."
    return (
        "easplan still sends the test if it can. "
        "Do not send it by hand unless easplan tells you to."
    )


def _reminders(snapshot: Snapshot, test: ScheduledTest) -> Iterator[Decision]:
    plan, zone = snapshot.site.plan, snapshot.site.zone
    yield from (Wake(test.start - ahead) for ahead in (DAY, HOUR))
    left = test.start - snapshot.now
    if not timedelta(0) < left <= DAY:
        return
    whose = "You originate it."
    if len(test.originators) > 1:
        whose = f"The schedule gives it to {test.originator}. Agree on who sends it."
    body = (
        f"{whose} Start it between {snapshot.when(test.earliest(plan))} and "
        f"{clock_text(last_legal_instant(plan, test), zone)}, "
        'at the encoder or with "easplan send rmt".'
    )
    if question := rmt_in_question(snapshot, test.month):
        body = f"{question} If it was not: {body}"
    body = _with_caution(snapshot, test, body)
    key = f"rmt-{'hour' if left <= HOUR else 'day'}:{test.start}"
    yield HandOver(Sendable.RMT, test.month)
    yield Message("reminder", key, f"RMT due {snapshot.when(test.start)}", body)


def _with_caution(snapshot: Snapshot, test: ScheduledTest, instruction: str) -> str:
    caution = snapshot.schedule.caution(test.month)
    return f"{caution} If this time is right: {instruction}" if caution else instruction


def _watch_for_a_person(snapshot: Snapshot, test: ScheduledTest) -> Iterator[Decision]:
    site, now = snapshot.site, snapshot.now
    overdue = test.until - site.plan.rmt.tolerance if test.until else test.start + MINUTE
    last = max(test.latest(site.plan), test.resend_until(site.plan))
    yield from (Wake(overdue), Wake(last + SECOND))
    seen = _what_was_heard(snapshot, test)
    name = f"The RMT of {snapshot.when(test.start)}"
    if now > last:
        body = f"{seen}, and it is too late to send it. If it did not air, tell the stations."
        key = f"rmt-unheard:{test.start}"
        yield Message("alarm", key, f"{name} was not heard", body, test.month, test.month)
    elif now >= overdue:
        body = f"{seen}. If it has not aired, send it by {clock_text(last, site.zone)}."
        body = _with_caution(snapshot, test, body)
        yield HandOver(Sendable.RMT, test.month)
        key = f"rmt-overdue:{test.start}"
        yield Message("condition", key, f"{name} is overdue", body, until_aired=test.month)


def _what_was_heard(snapshot: Snapshot, test: ScheduledTest) -> str:
    """A test that aired while easplan was not listening must not be taken for none."""
    if question := rmt_in_question(snapshot, test.month):
        return f"{question} No other has been heard"
    if snapshot.site.station.readback is None:
        return "With no read-back, easplan cannot see it"
    heard_since = snapshot.listening.heard_since
    if heard_since is None or heard_since > test.earliest(snapshot.site.plan):
        return "easplan was not listening the whole time, so it may have aired unheard"
    return "It has not been heard"
