"""Would our next test really go? It is judged from what the last pass recorded. No I/O."""

from collections.abc import Iterator
from datetime import date, datetime, timedelta

from scheduler.same.sendable import Sendable
from scheduler.schedule.model import ScheduledTest
from scheduler.times import DAY, HOUR, WEEK, local_date, month_text
from scheduler.watch.decisions import Decision, Message, Order, Reason, Wake, Why
from scheduler.watch.draw import allowed_spans
from scheduler.watch.holds import hold_on, not_commissioned, standing_wrong_code, station_hold
from scheduler.watch.met import month_met, week_covered
from scheduler.watch.monthly import rmt_order, who_sends
from scheduler.watch.schedule_alarms import schedule_problems
from scheduler.watch.snapshot import PASS_OVERDUE, Snapshot
from scheduler.watch.weekly import awaited_rmt, is_a_persons, rwt_order
from scheduler.words import counted

LONGEST_SILENCE = 8 * DAY  # every source sends a test each week
NO_TIME_FOR_AN_RWT = "No time is left for an RWT. Widen rwt.hours or rwt.days."

_NOT_READY = "not-ready"
_LEAST_FREE_BYTES = 1_000_000
_HAS_ITS_OWN_ALARM = (
    Why.LOCKED,
    Why.CLOCK,
    Why.SCHEDULE,
    Why.READBACK_LOST,
    Why.HANDED_OVER,
    Why.NOT_ACCEPTED,
    Why.GAP,
)
_STOPS_NO_TEST = (Why.SCHEDULE, Why.MAIL)


def not_ready(snapshot: Snapshot) -> list[Reason]:
    """Why our next test might not go, or not be reminded of. None means ready."""
    return list(dict.fromkeys(reason for check in CHECKS for reason in check(snapshot)))


def no_recent_pass(snapshot: Snapshot) -> Iterator[Reason]:
    last, fix = snapshot.last_pass, 'Start "easplan run", or restart it.'
    if last is None:
        yield Reason(Why.NOT_RUNNING, f"easplan is not running: no pass is on record. {fix}")
    elif last.stopped or abs(snapshot.now - last.at) > PASS_OVERDUE:
        text = f"easplan is not running: its last pass was on {snapshot.when(last.at)}. {fix}"
        yield Reason(Why.NOT_RUNNING, text)


def disk_full(snapshot: Snapshot) -> Iterator[Reason]:
    """A service that cannot write cannot record that, either."""
    if snapshot.free_bytes is not None and snapshot.free_bytes < _LEAST_FREE_BYTES:
        yield Reason(Why.DISK, f"The disk that holds {snapshot.site.database} is full. Make room.")


def service_lacks_something(snapshot: Snapshot) -> Iterator[Reason]:
    """The PIN, a port or its mail addresses."""
    if snapshot.last_pass:
        yield from snapshot.last_pass.problems


def readback_silent(snapshot: Snapshot) -> Iterator[Reason]:
    """A cable that is pulled at the encoder's end leaves the port open."""
    if snapshot.site.station.readback is None or not snapshot.site.sends_by_itself:
        return
    heard = [event.at for event in snapshot.events if not event.origin]
    longest = LONGEST_SILENCE
    if snapshot.site.station.rwt.unattended and not snapshot.listening.all_the_time:
        longest = 2 * WEEK  # a tick hears only our own weekly tests, which can be 13 days apart
    if snapshot.now - max([snapshot.opened, *heard]) < longest:
        return
    fix = "Check its cable and the encoder's port settings."
    if not snapshot.listening.all_the_time:
        fix = 'Use "easplan run". A plain "tick" listens only while it sends.'
    text = f"The read-back has been silent for {longest.days} days or more. {fix}"
    yield Reason(Why.READBACK_SILENT, text)


def sending_held(snapshot: Snapshot) -> Iterator[Reason]:
    """Reminders go on during a pause or a lock, but not by a clock that is in doubt."""
    hold = station_hold(snapshot) if snapshot.site.sends_by_itself else snapshot.clock_doubt
    if hold:
        yield hold


def next_rmt_held(snapshot: Snapshot) -> Iterator[Reason]:
    if snapshot.site.station.rmt.mode != "unattended":
        return
    if unverified := not_commissioned(snapshot):
        yield unverified
    test = next_own_rmt(snapshot)
    hold = hold_on(snapshot, rmt_order(snapshot, test)) if test else None
    if test and hold and hold not in (unverified, station_hold(snapshot)):
        yield Reason(hold.why, f"The {month_text(test.month)} RMT is on hold. {hold.text}")


def gap_since_due(snapshot: Snapshot) -> Iterator[Reason]:
    """By the time the service has listened for three minutes, the test is a person's."""
    station, listening = snapshot.site.station, snapshot.listening
    if not (station.rmt.mode == "unattended" and station.readback and listening.all_the_time):
        return
    test = next_own_rmt(snapshot)
    if test is None or snapshot.left_to_a_person(Sendable.RMT, test.month):
        return
    due = rmt_order(snapshot, test).opens
    if due <= snapshot.now and (listening.heard_since is None or listening.heard_since > due):
        text = "easplan has not listened without a break since the RMT came due."
        yield Reason(Why.GAP, f"{text} It is about to hand the test to a person.")


def weekly_test_held(snapshot: Snapshot) -> Iterator[Reason]:
    site, week = snapshot.site, snapshot.weeks[-1]
    if not (site.station.rwt.unattended and site.owes_rwt):
        return
    if wrong := standing_wrong_code(snapshot, Sendable.RWT):
        yield Reason(Why.NOT_VERIFIED, wrong.text)
    if not allowed_spans(site, week):
        yield Reason(Why.SETUP, NO_TIME_FOR_AN_RWT)
    elif is_a_persons(snapshot, week) and not week_covered(snapshot, week):
        yield Reason(Why.HANDED_OVER, "easplan will not send this week's RWT. A person must.")


def schedule_unsound(snapshot: Snapshot) -> Iterator[Reason]:
    for problem in schedule_problems(snapshot):
        yield Reason(Why.SCHEDULE, f"{problem.title}. {problem.body}")
    for (_, copy), text in snapshot.schedule.out_of_date(snapshot.site, snapshot.now):
        if copy.tried is None:  # not yet worth an alarm
            yield Reason(Why.SCHEDULE, text)


def mail_undelivered(snapshot: Snapshot) -> Iterator[Reason]:
    if stuck := [item for item in snapshot.outbox if item.tries]:
        count = counted(len(stuck), "notification")
        yield Reason(Why.MAIL, f"{count} could not be delivered. {stuck[-1].problem}".strip())


CHECKS = [
    no_recent_pass,
    disk_full,
    service_lacks_something,
    readback_silent,
    sending_held,
    next_rmt_held,
    gap_since_due,
    weekly_test_held,
    schedule_unsound,
    mail_undelivered,
]


def next_own_rmt(snapshot: Snapshot) -> ScheduledTest | None:
    """The next monthly test that this station has still to originate."""
    site = snapshot.site
    tried = {one.scheduled for one in snapshot.attempts if one.may_have_aired}
    for test in snapshot.schedule.tests:
        ours = test.allows(site.station.rmt.originator) and not test.cancelled
        coming = test.latest(site.plan) >= snapshot.now and test.start not in tried
        if ours and coming and not month_met(snapshot, test):
            return test
    return None


def next_unattended(snapshot: Snapshot) -> Iterator[Order]:
    """The next RMT and the next RWT that easplan is to send by itself."""
    station, week = snapshot.site.station, snapshot.weeks[-1]
    test = next_own_rmt(snapshot) if station.rmt.mode == "unattended" else None
    if test and test.names(station.rmt.originator):
        yield rmt_order(snapshot, test)
    if station.rwt.unattended and not (week_covered(snapshot, week) or awaited_rmt(snapshot, week)):
        if order := rwt_order(snapshot, week):
            yield order


def stoppers(reasons: list[Reason]) -> list[Reason]:
    """Those that could keep a test off the air."""
    return [reason for reason in reasons if reason.why not in _STOPS_NO_TEST]


def readiness_decisions(snapshot: Snapshot) -> Iterator[Decision]:
    """Say what is wrong each day, and a day and an hour before each test. Say so if nothing is."""
    if not snapshot.site.sends_by_itself:
        return
    reasons = stoppers(not_ready(snapshot))
    checkpoints: list[Message] = []
    rmt_is_due = False  # then its own alarms say more
    for order in next_unattended(snapshot):
        if order.test is Sendable.RMT and timedelta(0) <= snapshot.now - order.opens < HOUR:
            rmt_is_due = True
        yield from (Wake(order.opens - ahead) for ahead in (DAY, HOUR))
        if timedelta(0) < order.opens - snapshot.now <= DAY:
            checkpoints += _before_a_test(snapshot, order, reasons)
    yield from checkpoints
    untold = [reason for reason in reasons if reason.why not in _HAS_ITS_OWN_ALARM]
    if untold and not (checkpoints or rmt_is_due):
        day = _day_to_tell(snapshot, untold)
        yield _warning(day.isoformat(), "easplan is not ready to send", untold)


def _day_to_tell(snapshot: Snapshot, reasons: list[Reason]) -> date:
    """Silence is usual under a plain ``tick``, so it is told weekly until our RMT is near."""
    only_silence = all(reason.why is Why.READBACK_SILENT for reason in reasons)
    rmt = next_own_rmt(snapshot)
    rmt_is_near = rmt is not None and rmt.start - snapshot.now <= WEEK
    if only_silence and not (snapshot.listening.all_the_time or rmt_is_near):
        return snapshot.weeks[-1]
    return local_date(snapshot.now, snapshot.site.zone)


def _before_a_test(snapshot: Snapshot, order: Order, reasons: list[Reason]) -> Iterator[Message]:
    name = f"the {order.test.value} of {snapshot.when(order.opens)}"
    if reasons:
        checkpoint = _checkpoint(order.opens, snapshot.now)
        title = f"easplan is not ready for {name}"
        warning = _warning(f"{order.opens}:{checkpoint}", title, reasons)
        yield warning._replace(body=f"{warning.body} {who_sends(snapshot, order)}")
    elif order.test is Sendable.RMT:
        body = "Every check has passed. Do not send it by hand."
        key, warnings = f"rmt-ready:{order.opens}", f"{_NOT_READY}:{order.opens}"
        yield Message("news", key, f"easplan will send {name}", body, corrects=warnings)


def _checkpoint(test_at: datetime, now: datetime) -> str:
    return "hour" if test_at - now <= HOUR else "day"


def _warning(occasion: str, title: str, reasons: list[Reason]) -> Message:
    kinds = ",".join(sorted({reason.why for reason in reasons}))
    body = " ".join(reason.text for reason in reasons)
    return Message("warning", f"{_NOT_READY}:{occasion}:{kinds}", title, body)
