"""What ``status`` says is coming, and what is wrong."""

from collections.abc import Iterator
from datetime import datetime, timedelta
from random import Random
from typing import NamedTuple

from scheduler.logbook.book import Logbook
from scheduler.logbook.records import Cause
from scheduler.messages.amber import cases_in
from scheduler.times import HOUR
from scheduler.watch.alarms import aired_at_last, alarms, clock_alarm
from scheduler.watch.decisions import Message, Order, Reason, Unsent, Why
from scheduler.watch.forwarding import forwarding_decisions
from scheduler.watch.holds import hold_on
from scheduler.watch.met import week_covered
from scheduler.watch.monthly import monthly_decisions, rmt_order
from scheduler.watch.readiness import next_own_rmt, stoppers
from scheduler.watch.snapshot import Snapshot
from scheduler.watch.standing import already_told, standing_alarms
from scheduler.watch.weekly import awaited_rmt, is_a_persons, rwt_order, weekly_decisions

_ABOUT_ONE_TEST = (Why.ROW, Why.NOT_ACCEPTED, Why.NOT_VERIFIED, Why.MAY_HAVE_AIRED, Why.HANDED_OVER)


class Coming(NamedTuple):
    event: str
    at: datetime | None
    text: str


def upcoming(snapshot: Snapshot, not_ready: list[Reason]) -> list[Coming]:
    return [*_monthly(snapshot, not_ready), _weekly(snapshot, not_ready), *_amber(snapshot)]


def troubles(snapshot: Snapshot, book: Logbook) -> list[Message]:
    """The alarms that stand, with those that a pass would raise if one were made now.

    So a monitoring check fails even when the trouble is that no pass is being made.
    """
    standing = [one for one in standing_alarms(book) if not is_settled(snapshot, one)]
    if snapshot.clock_doubt:
        return [*clock_alarm(snapshot), *(one for one in standing if one.kind == "alarm")]
    decisions = [
        *alarms(snapshot),
        *monthly_decisions(snapshot, timedelta(0)),
        *forwarding_decisions(snapshot),
        *weekly_decisions(snapshot, timedelta(0), Random()),
    ]
    found = standing
    for one in decisions:
        if isinstance(one, Message):
            if one.kind == "condition" or (one.kind == "alarm" and not already_told(book, one)):
                found.append(one)
        elif isinstance(one, Unsent) and one.cause is Cause.TOO_LATE:
            title = f"The {one.order.test.value} of {snapshot.when(one.order.opens)} was missed"
            found.append(_no_pass(title))
    for attempt in snapshot.attempts:
        if attempt.state == "sending" and snapshot.now - attempt.started > HOUR:
            found.append(_no_pass("An attempt was never finished"))
    return list({one.key: one for one in found}.values())


def is_settled(snapshot: Snapshot, alarm: Message) -> bool:
    """Whether the test that the alarm is about has since aired."""
    return bool(alarm.until_aired) and aired_at_last(snapshot, alarm.until_aired)


def _no_pass(title: str) -> Message:
    return Message("condition", title, title, "Is easplan running?")


def _monthly(snapshot: Snapshot, not_ready: list[Reason]) -> Iterator[Coming]:
    """The area's next test and, if that is another's, our own next one."""
    site, rules = snapshot.site, snapshot.site.station.rmt
    ours = next_own_rmt(snapshot)
    others = (
        test
        for test in snapshot.schedule.tests
        if test.latest(site.plan) >= snapshot.now
        and not (test.cancelled or test.allows(rules.originator))
    )
    theirs = next(others, None)
    if theirs and (ours is None or theirs.start < ours.start):
        yield Coming("RMT", theirs.start, f"From {theirs.originator or 'another originator'}.")
    if ours and rules.mode == "unattended":
        yield Coming("RMT", ours.start, _promise(snapshot, rmt_order(snapshot, ours), not_ready))
    elif ours and any(reason.why is Why.NOT_RUNNING for reason in not_ready):
        yield Coming("RMT", ours.start, "Yours to send. easplan reminds you only while it runs.")
    elif ours:
        yield Coming("RMT", ours.start, "Yours to send; easplan will remind you.")
    elif theirs is None and any(one.copy.fetched is None for one in snapshot.schedule.followed):
        yield Coming("RMT", None, "Unknown until the published schedule is fetched.")
    elif theirs is None:
        yield Coming("RMT", None, "The station's schedules have no test to come.")


def _weekly(snapshot: Snapshot, not_ready: list[Reason]) -> Coming:
    site, week = snapshot.site, snapshot.weeks[-1]
    if not site.owes_rwt:
        return Coming("RWT", None, "This class of station sends none.")
    if covered := week_covered(snapshot, week):
        return Coming("RWT", None, f"easplan sends no other this week. {covered}")
    if not site.station.rwt.unattended:
        return Coming("RWT", None, "easplan does not send it (rwt.originate is off).")
    if is_a_persons(snapshot, week):
        return Coming("RWT", None, "easplan will not send it this week. A person must.")
    if awaited_rmt(snapshot, week):
        return Coming("RWT", None, "The monthly test is to cover this week.")
    order = rwt_order(snapshot, week)
    if order is None:
        return Coming("RWT", None, "Not scheduled yet. easplan picks a time while it runs.")
    if order.opens < snapshot.now:
        return Coming("RWT", order.opens, "Its time has come or passed.")
    return Coming("RWT", order.opens, _promise(snapshot, order, not_ready))


def _promise(snapshot: Snapshot, order: Order, not_ready: list[Reason]) -> str:
    if hold := hold_on(snapshot, order):
        return f"Will not be sent. {hold.text}"
    for reason in stoppers(not_ready):
        if reason.why not in _ABOUT_ONE_TEST:
            return f"Not ready. {reason.text}"
    return "easplan will send it."


def _amber(snapshot: Snapshot) -> Iterator[Coming]:
    rules = snapshot.site.plan.amber
    for case in cases_in(snapshot.amber):
        if case.is_open(rules, snapshot.now):
            text = f"Follow up the alert of {snapshot.when(case.start)}."
            yield Coming("AMBER", next(case.coming(rules), None), text)
