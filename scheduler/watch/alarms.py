"""The alarms and news that follow from the logbook itself, so that a crash cannot lose one."""

from collections.abc import Iterator

from scheduler.logbook.records import NO_EOM, OFF_AIR, Attempt, Cause
from scheduler.same.sendable import Sendable
from scheduler.schedule.model import ScheduledTest
from scheduler.times import DAY, clock_text, month_of, month_text
from scheduler.watch.answer import header_slips
from scheduler.watch.decisions import Message
from scheduler.watch.following import times_to_accept
from scheduler.watch.holds import HOW_TO_UNLOCK, standing_wrong_code
from scheduler.watch.legal_hours import last_legal_instant
from scheduler.watch.met import month_met, rmt_heard
from scheduler.watch.schedule_alarms import schedule_problems
from scheduler.watch.snapshot import Snapshot

_OUTCOMES = {
    "confirmed": "was confirmed",
    "unconfirmed": "could not be confirmed",
    "mismatch": "was answered with the wrong header",
    "failed": "could not be sent",
    "missed": "was missed",
    "skipped": "was held back",
}


def alarms(snapshot: Snapshot) -> Iterator[Message]:
    for rule in RULES:
        yield from rule(snapshot)


def clock_alarm(snapshot: Snapshot) -> Iterator[Message]:
    if snapshot.clock_doubt:
        title = "The clock may be wrong, so nothing will be sent"
        text = snapshot.clock_doubt.text
        yield Message("condition", f"clock:{text}", title, text)


def lock_alarm(snapshot: Snapshot) -> Iterator[Message]:
    if snapshot.lock:
        body = f"{snapshot.lock.text} {HOW_TO_UNLOCK}"
        yield Message("condition", f"lock:{snapshot.lock.id}", "Sending is locked", body)


def wrong_code_alarms(snapshot: Snapshot) -> Iterator[Message]:
    if snapshot.lock:  # its own alarm says more
        return
    for test in Sendable:
        if wrong := standing_wrong_code(snapshot, test):
            title = f"The {test.value} command must be verified again"
            yield Message("condition", f"wrong-code:{wrong.attempt_id}", title, wrong.text)


def rows_in_doubt(snapshot: Snapshot) -> Iterator[Message]:
    """A person who is to send the test must know too. An unattended one has its own alarm."""
    rules = snapshot.site.station.rmt
    if rules.mode != "remind":
        return
    for test in snapshot.tests:
        doubt = snapshot.schedule.doubts.get(test.month)
        coming = test.latest(snapshot.site.plan) >= snapshot.now
        if doubt and coming and test.allows(rules.originator):
            title = f"Check the {month_text(test.month)} RMT with the chair before you send it"
            yield Message("condition", f"rmt-in-doubt:{test.month}", title, doubt)


def faulty_headers(snapshot: Snapshot) -> Iterator[Message]:
    """Our own tests that went out with the right code, and yet wrong."""
    plan = snapshot.site.plan
    for event in snapshot.events:
        if event.action != "originated" or event.origin or OFF_AIR in event.flags:
            continue
        month = month_of(event.at, plan.zone) if event.event == "RMT" else ""
        if NO_EOM in event.flags:
            title = f"The {event.event} of {snapshot.when(event.at)} had no end of message"
            body = "Check that stations downstream have gone back to their own programs."
            yield Message("alarm", f"no-eom:{event.id}", title, body, month)
        if month and event.aired:
            row = snapshot.schedule.test_in(month)
            if slips := header_slips(plan, event, row.locations(plan) if row else plan.locations):
                title = f"The RMT of {snapshot.when(event.at)} had a wrong header"
                yield Message("alarm", f"header:{event.id}", title, slips, month)


def results(snapshot: Snapshot) -> Iterator[Message]:
    """How the last try at each test ended."""
    last_of_each = {
        (one.slot, one.scheduled or one.id): one
        for one in snapshot.attempts
        if one.purpose != "commission" and one.state != "sending"
    }
    for attempt in last_of_each.values():
        if attempt.event == "RMT":
            yield from _rmt_result(snapshot, attempt)
        else:
            yield from _rwt_result(snapshot, attempt)


RULES = [
    lock_alarm,
    wrong_code_alarms,
    schedule_problems,
    times_to_accept,
    rows_in_doubt,
    faulty_headers,
    results,
]


def aired_at_last(snapshot: Snapshot, month: str) -> bool:
    """Whether the month's test has aired since whatever went wrong with it."""
    attempts = snapshot.attempts_for(month)
    if any(one.state == "confirmed" for one in attempts):
        return True
    doubtful = [one.changed or one.started for one in attempts if one.may_have_aired]
    return rmt_heard(snapshot, month, max(doubtful, default=None)) is not None


def _rwt_result(snapshot: Snapshot, attempt: Attempt) -> Iterator[Message]:
    """One that did not go is simply scheduled again, and the week has its own alarm."""
    if attempt.purpose == "scheduled" and attempt.unsent and attempt.cause is not Cause.TURNED_AWAY:
        still_the_last = attempt == snapshot.attempts_for(attempt.slot)[-1]
        if attempt.state == "failed" and still_the_last and snapshot.now - attempt.at < DAY:
            body = f"{attempt.detail} easplan will try again if the week has time left."
            yield Message("condition", f"RWT:{attempt.slot}", _title(snapshot, attempt), body)
    elif attempt.went_badly:
        yield Message("alarm", _key(attempt), _title(snapshot, attempt), attempt.detail)


def _rmt_result(snapshot: Snapshot, attempt: Attempt) -> Iterator[Message]:
    row, title = snapshot.schedule.test_in(attempt.slot), _title(snapshot, attempt)
    if attempt.state == "confirmed":
        if snapshot.now - attempt.started < DAY:
            yield Message("news", _key(attempt), title, f"{attempt.detail} {attempt.header}")
    elif aired_at_last(snapshot, attempt.slot) or attempt.cause is Cause.NO_READBACK:
        return
    elif attempt.may_have_aired:
        yield _failure(snapshot, attempt, row)
    elif row is None or row.start != attempt.scheduled or row.cancelled:
        return  # the chair has since moved it
    elif month_met(snapshot, row):
        return
    elif snapshot.now > row.latest(snapshot.site.plan):
        yield _failure(snapshot, attempt, row)
    elif snapshot.left_to_a_person(Sendable.RMT, attempt.slot):
        yield _hand_over(snapshot, attempt, row)
    else:
        body = attempt.detail
        if snapshot.site.station.rmt.mode == "unattended":
            body += " easplan keeps trying. Do not send it by hand unless easplan tells you to."
        key = f"RMT:{attempt.at}:{attempt.state}:so-far"
        yield Message("condition", key, title, body, until_aired=row.month)


def _hand_over(snapshot: Snapshot, attempt: Attempt, row: ScheduledTest) -> Message:
    site = snapshot.site
    deadline = last_legal_instant(site.plan, row)
    by = snapshot.when(deadline) if row.at_any_time else clock_text(deadline, site.zone)
    title = f"easplan will not send the RMT of {snapshot.when(row.start)}"
    body = (
        f"A person must send it by {by}, if it should go and has not aired. "
        f"Check the encoder's own log first, and wait out any real alert. {attempt.detail}"
    )
    return Message("condition", f"rmt-handed-over:{row.start}", title, body, until_aired=row.month)


def _failure(snapshot: Snapshot, attempt: Attempt, row: ScheduledTest | None) -> Message:
    site, title, body = snapshot.site, _title(snapshot, attempt), attempt.detail
    if attempt.cause is Cause.HANDED_OVER:
        title = f"The RMT of {snapshot.when(attempt.at)} was left to a person, and was not heard"
        body += " If it did not air, tell the stations."
    elif attempt.cause is Cause.TOO_LATE:
        body += " If nobody sent it by hand, tell the stations."
    may_resend = not attempt.went_live and attempt.purpose != "resend"
    if row and may_resend and snapshot.now < (last := row.resend_until(site.plan)):
        body += (
            " easplan will not send it again by itself. Check the encoder's own log. If it did not "
            "air, and the fault is obvious and quickly fixed, "
            f'run "easplan send rmt --resend" by {clock_text(last, site.zone)}.'
        )
    notice_month = attempt.slot if row else ""
    return Message("alarm", _key(attempt), title, body, notice_month, until_aired=attempt.slot)


def _title(snapshot: Snapshot, attempt: Attempt) -> str:
    return f"The {attempt.event} of {snapshot.when(attempt.at)} {_OUTCOMES[attempt.state]}"


def _key(attempt: Attempt) -> str:
    return f"{attempt.event}:{attempt.at}:{attempt.state}:{attempt.id}"
