"""The committee's daily job: write or send each reminder that is due, once."""

from collections import defaultdict
from collections.abc import Callable, Collection, Iterator, Sequence
from dataclasses import dataclass, field
from datetime import datetime
from pathlib import Path
from uuid import uuid4

from scheduler.findings import Finding
from scheduler.outputs import unused_path, write_file
from scheduler.plan.model import Plan
from scheduler.publish.mail import Mail, Mailer, MailServer, eml_bytes
from scheduler.publish.reminder_checks import (
    broken_rules,
    remindable_tests,
    roster_gaps,
    vanished_tests,
)
from scheduler.publish.reminder_mail import reminder_mail
from scheduler.publish.reminder_record import (
    Entry,
    State,
    add_entries,
    drafts_beside,
    finish_last_line,
    locked,
    read_entries,
    record_beside,
)
from scheduler.publish.reminders import (
    History,
    Reader,
    Reminder,
    Role,
    address_code,
    is_over,
    reminders_for,
)
from scheduler.schedule.model import ScheduledTest
from scheduler.schedule.read import read_schedule
from scheduler.station.roster import Roster, read_roster
from scheduler.words import listed, slug

_CITE = "the reminder record"
_MAY_HAVE_GONE = frozenset({State.SENT, State.UNKNOWN, State.DRAFTED})


@dataclass(frozen=True)
class RemindRequest:
    schedules: Sequence[Path]
    roster: Path
    out: Path | None = None  # for drafts; by default "reminders" beside the roster
    server: MailServer | None = None  # with one the reminders are sent, and not drafted
    sender: str = ""  # for drafts
    templates: Path | None = None
    dry_run: bool = False
    resend_unknown: bool = False
    columns: str | None = None  # what each column of the schedules holds, as typed


@dataclass
class Mailing:
    """One mail, and everyone to whom it is due."""

    mail: Mail
    reminders: list[Reminder]
    draft: Path | None = None
    states: list[State] = field(default_factory=list)  # one for each reminder; none in a dry run


@dataclass
class Reminded:
    mailings: list[Mailing]
    findings: list[Finding]
    coming: ScheduledTest | None


def remind(
    plan: Plan,
    request: RemindRequest,
    now: datetime,
    progress: Callable[[float], None] = lambda fraction: None,
) -> Reminded:
    roster = read_roster(plan, request.roster)
    schedules = [read_schedule(plan, path, None, request.columns) for path in request.schedules]
    tests, findings = remindable_tests(plan, schedules, now)
    findings += broken_rules(plan, schedules, tests, now)
    findings += roster_gaps(plan, roster, tests, now)
    record = record_beside(request.roster)
    with locked(record):
        entries = read_entries(record)
        findings += vanished_tests(plan, schedules, _last_told(entries, _MAY_HAVE_GONE), now)
        if not request.resend_unknown:
            findings += _unknown_earlier(plan, roster, entries, now)
        due = _due(plan, roster, tests, entries, request, now)
        mailings = _mailings(plan, due, request.templates)
        if mailings and not request.dry_run:
            finish_last_line(record)
            local_now = now.astimezone(plan.zone)
            if request.server:
                findings += _send(request.server, mailings, record, local_now, progress)
            else:
                _draft(request, mailings, record, local_now)
    ahead = (test for test in tests if not test.cancelled and not is_over(test, now))
    return Reminded(mailings, findings, min(ahead, key=lambda test: test.start, default=None))


def _due(
    plan: Plan,
    roster: Roster,
    tests: list[ScheduledTest],
    entries: list[Entry],
    request: RemindRequest,
    now: datetime,
) -> list[Reminder]:
    """Whatever may have gone is corrected if it is now wrong.

    A draft may never have been sent, so it does not keep the same reminder from being sent.
    """
    done = set(_MAY_HAVE_GONE)
    if request.server:
        done.remove(State.DRAFTED)
    if request.resend_unknown:
        done.remove(State.UNKNOWN)
    due: dict[Reader, Reminder] = {}
    for history in (_last_told(entries, _MAY_HAVE_GONE), _last_told(entries, done)):
        for test in tests:
            for reminder in reminders_for(plan, roster, test, history, now):
                due.setdefault(reminder.reader, reminder)
    return list(due.values())


def _last_told(entries: list[Entry], states: Collection[State]) -> History:
    return {entry.reader: entry.told for entry in entries if entry.state in states}


def _unknown_earlier(
    plan: Plan, roster: Roster, entries: list[Entry], now: datetime
) -> Iterator[Finding]:
    latest = {entry.reader: entry for entry in entries if entry.state is not State.FAILED}
    in_doubt = {
        reader.address_code
        for reader, told, state in latest.values()
        if state is State.UNKNOWN and reader.plan == plan.area_id and not is_over(told, now)
    }
    names = [one.name for one in roster.members if in_doubt & set(map(address_code, one.addresses))]
    if names:
        yield _unknown(names)


def _unknown(names: Sequence[str]) -> Finding:
    message = (
        f"It is not known whether a reminder reached {listed(names)}. Sending was interrupted. "
        "Ask them, or add --resend-unknown to send it again."
    )
    return Finding("reminder-unknown", "error", message, _CITE)


def _mailings(plan: Plan, due: list[Reminder], templates: Path | None) -> list[Mailing]:
    """All are worded first, so a fault in a template stops the run before any mail leaves."""
    by_mail: dict[Mail, list[Reminder]] = defaultdict(list)
    for reminder in due:
        by_mail[reminder_mail(plan, reminder, templates)].append(reminder)
    return [Mailing(mail, reminders) for mail, reminders in by_mail.items()]


def _send(
    server: MailServer,
    mailings: list[Mailing],
    record: Path,
    now: datetime,
    progress: Callable[[float], None],
) -> list[Finding]:
    run = _new_run(now)
    queue = [(mailing, reminder) for mailing in mailings for reminder in mailing.reminders]
    failed: dict[str, list[str]] = defaultdict(list)
    unknown = []
    with Mailer(server) as mailer:
        for number, (mailing, reminder) in enumerate(queue, 1):
            state, problem = State.FAILED, mailer.connection_problem()
            if not problem:
                add_entries(record, [reminder], State.UNKNOWN, run)
                _, outcome, problem = mailer.send(mailing.mail, reminder.address, now)
                state = State(outcome)
                add_entries(record, [reminder], state, run)
            mailing.states.append(state)
            if state is State.FAILED:
                failed[problem].append(reminder.member.name)
            elif state is State.UNKNOWN:
                unknown.append(reminder.member.name)
            progress(number / len(queue))
    findings = [_failed(names, problem) for problem, names in failed.items()]
    if unknown:
        findings.append(_unknown(unknown))
    return findings


def _failed(names: Sequence[str], problem: str) -> Finding:
    who = listed(dict.fromkeys(names))
    message = f"A reminder was not sent to {who}. {problem} The next run tries again."
    return Finding("reminder-failed", "error", message, _CITE)


def _draft(request: RemindRequest, mailings: list[Mailing], record: Path, now: datetime) -> None:
    folder = request.out or drafts_beside(request.roster)
    run = _new_run(now)
    for mailing in mailings:
        first = mailing.reminders[0]
        addresses = [reminder.address for reminder in mailing.reminders]
        members = {reminder.member for reminder in mailing.reminders}
        if first.reader.role is Role.ORIGINATOR and len(members) == 1:
            content = eml_bytes(mailing.mail, now, request.sender, to=addresses)
        else:
            content = eml_bytes(mailing.mail, now, request.sender, bcc=addresses)
        name = f"{now.date()} {first.test.area} {first.reader.role} {first.occasion}"
        mailing.draft = unused_path(folder / f"{slug(name)}.eml")
        write_file(mailing.draft, content, private=True)
        add_entries(record, mailing.reminders, State.DRAFTED, run)
        mailing.states = [State.DRAFTED for _ in mailing.reminders]


def _new_run(now: datetime) -> str:
    return f"{now.isoformat(timespec='seconds')} {uuid4().hex[:8]}"
