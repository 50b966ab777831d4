"""What happened to one month's test, as far as a notice may say."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from datetime import datetime

from scheduler.audit.area import AreaReport, carriers_of
from scheduler.audit.area_station import UNKNOWN, StationResult
from scheduler.audit.evidence import Evidence
from scheduler.audit.faults import Fault, began, code_fault, the_test
from scheduler.audit.kinds import Kind
from scheduler.audit.month import Absence, Month
from scheduler.errors import InputError, RefusedError
from scheduler.inputs.dates import parse_moment
from scheduler.logbook.records import Attempt, Cause, Event
from scheduler.outputs import one_line
from scheduler.plan.model import Plan
from scheduler.same.events import EVENTS, is_live
from scheduler.schedule.model import ScheduledTest
from scheduler.times import DAY, HOUR, MINUTE, Span, clock_text, stamp
from scheduler.words import counted

_PLAINLY = {
    Kind.CANCELLED: "was canceled",
    Kind.NOT_SENT: "was not sent",
    Kind.NOT_RECEIVED: "was not received",
    Kind.UNCONFIRMED: "could not be confirmed",
    Kind.WRONG_CODE: "went out with the wrong test code",
    Kind.LIVE_CODE: "went out with a real alert's code",
    Kind.NO_EOM: "had no end of message",
    Kind.TWICE: "was sent twice",
    Kind.WRONG_COUNTIES: "named the wrong counties",
    Kind.EARLY: "went out early",
    Kind.LATE: "went out late",
    Kind.NO_AUDIO: "had no audio",
    Kind.BAD_AUDIO: "had bad audio",
    Kind.WRONG_DURATION: "had the wrong duration",
    Kind.OTHER: "had a problem",
}
# Where no log covers the test, a person may have sent it unheard.
_NOT_SENT_BY_US = "was not sent automatically, and is not known to have been sent by hand"
_REPLACED = "a national test replaced that month's RMT, so there is no failure to report."

Moment = tuple[datetime, str, str]  # when, what, and the record of it


@dataclass(frozen=True)
class Statement:
    """What a person says happened, as typed."""

    kinds: Sequence[Kind] = ()
    words: str = ""
    code: str = ""
    at: str = ""
    resent: str = ""

    @property
    def tells_what_happened(self) -> bool:
        return bool(self.kinds or self.words.strip())


@dataclass
class Incident:
    plan: Plan
    test: ScheduledTest
    faults: list[Fault]  # none, if it went well
    resent: datetime | None = None
    timeline: list[Moment] = field(default_factory=list)
    facts: list[str] = field(default_factory=list)  # from the area's logs
    simulated: bool = False
    false_alert: bool = False  # a person has said that the real alert's code was only the test
    words: str = ""  # what a person adds to the faults

    def __post_init__(self) -> None:
        self.faults.sort(key=lambda fault: list(Kind).index(fault.kind))


def plain_fault(kind: Kind) -> Fault:
    return Fault(kind, _PLAINLY[kind])


def stated_incident(found: Incident, said: Statement) -> Incident:
    """The kinds that a person names take the place of what the logs show. Words add to it."""
    zone, start, kinds = found.plan.zone, found.test.start, said.kinds
    when = parse_moment(said.at, zone, start) if said.at else None
    if when and ((Kind.LATE in kinds and when <= start) or (Kind.EARLY in kinds and when >= start)):
        raise InputError(f"--at does not fit that: the test was set for {stamp(start, zone)}.")
    if said.resent and Kind.LIVE_CODE in kinds:
        raise InputError(
            "after a real alert's code there is no resend. Use --cause to tell of one."
        )
    words = one_line(said.words).rstrip(".")
    if Kind.OTHER in kinds and not words:
        raise InputError("say what happened with --words, like: The wrong script was read.")
    stated = [_stated_fault(found.plan, kind, said.code, when) for kind in dict.fromkeys(kinds)]
    faults = stated or found.faults
    if words and all(fault.kind is Kind.OTHER for fault in faults):  # the words are the fault
        faults, words = [Fault(Kind.OTHER, f"{_PLAINLY[Kind.OTHER]}: {words}")], ""
    return replace(
        found,
        faults=faults,
        words=words,
        false_alert=Kind.LIVE_CODE in kinds,
        resent=parse_moment(said.resent, zone, start) if said.resent else found.resent,
    )


def incident_from_area(report: AreaReport) -> Incident:
    faults, (on_time, owed) = list(report.faults), report.relay_counts
    if report.test.cancelled:
        faults = [plain_fault(Kind.CANCELLED)]
    elif not faults:
        faults = _missed_in_the_area(report)
    timeline = sorted(moment for one in report.stations for moment in _station_moments(one))
    facts = list(report.facts)
    if owed:
        facts.append(f"{on_time} of {counted(owed, 'station')} forwarded it on time.")
    return Incident(report.plan, report.test, faults, None, timeline, facts, report.simulated)


def _missed_in_the_area(report: AreaReport) -> list[Fault]:
    stations, (_, owed) = report.stations, report.relay_counts
    if any(station.replaced_by_a_national_test for station in stations):
        raise RefusedError(_REPLACED)
    if all(station.outcome in UNKNOWN for station in stations):
        raise RefusedError("no station's log covers that test. Say what happened with --what.")
    absences = Counter(station.absence for station in stations)
    nobody_aired_it = not carriers_of(stations)
    if nobody_aired_it and absences[Absence.NOT_SENT]:
        return [plain_fault(Kind.NOT_SENT)]
    if missed := [station for station in stations if station.missed_the_test]:
        not_in_the_rate = sum(not one.must_forward or one.outcome == "excused" for one in missed)
        whose = f"the {owed + not_in_the_rate} stations whose reports cover it"
        return [Fault(Kind.NOT_RECEIVED, f"was not received at {len(missed)} of {whose}")]
    if nobody_aired_it and absences[Absence.NOT_AIRED]:
        who = counted(absences[Absence.NOT_AIRED], "station")
        return [Fault(Kind.NOT_RECEIVED, f"was not aired by {who}, and no log shows it received")]
    return []


def _station_moments(station: StationResult) -> Iterator[Moment]:
    for event in station.evidence:
        what = f"{station.name}: {event.event} {event.action}, sender {event.heard_from}"
        yield event.at, what, event.text
    if station.basis == "reply" and station.received:
        yield station.received, f"{station.name} replied that it received the test", station.remark
    if station.basis == "reply" and station.aired:
        yield station.aired, f"{station.name} replied that it aired the test", ""


def _stated_fault(plan: Plan, kind: Kind, code: str, at: datetime | None) -> Fault:
    code = code.strip().upper()
    if kind in (Kind.WRONG_CODE, Kind.LIVE_CODE) and code:
        if code not in EVENTS or code == "RMT" or (kind is Kind.LIVE_CODE and not is_live(code)):
            raise InputError(
                f'--code "{code[:20]}" does not fit {kind}. Give the code that went out.'
            )
        return code_fault(code)
    if at is None:
        return plain_fault(kind)
    lead_in = "again at" if kind is Kind.TWICE else "at"
    return Fault(kind, f"{_PLAINLY[kind]}, {lead_in} {clock_text(at, plan.zone)}")


def incident_from_log(evidence: Evidence, test: ScheduledTest) -> Incident:
    """Raises ``RefusedError`` where the log can say nothing either way."""
    plan, month = evidence.site.plan, Month(evidence, test.month)
    attempts = [
        one for one in evidence.attempts if one.slot == test.month and one.scheduled == test.start
    ]
    timeline = sorted(_timeline(evidence, test, attempts))
    if test.cancelled:
        return Incident(plan, test, [plain_fault(Kind.CANCELLED)], timeline=timeline)
    main = the_test(month.messages, test)
    doubted = [one for one in attempts if one.may_have_aired and one.state != "confirmed"]
    if not any(one.state == "mismatch" for one in attempts):  # else its header says more
        if (said := _what_a_person_said(evidence, month, test, attempts)) is not None:
            return Incident(plan, test, said, timeline=timeline)
    if main and doubted and _is_old_header(evidence, main.first):
        return Incident(plan, test, [plain_fault(Kind.UNCONFIRMED)], timeline=timeline)
    faults = list(month.faults)
    wrong = [
        one.code_heard for one in doubted if one.state == "mismatch" and one.code_heard != "RMT"
    ]
    if wrong and not any(fault.kind in (Kind.WRONG_CODE, Kind.LIVE_CODE) for fault in faults):
        faults.append(code_fault(wrong[0]))
    resend = next((one for one in attempts if one.purpose == "resend" and one.may_have_aired), None)
    resent_in_doubt = resend is not None and bool(doubted)
    if not faults and (main is None or resent_in_doubt):
        faults = [plain_fault(Kind.UNCONFIRMED) if doubted else _absence(evidence, test, attempts)]
    failed_first = any(fault.kind in (Kind.WRONG_CODE, Kind.UNCONFIRMED) for fault in faults)
    return Incident(plan, test, faults, began(main) if main and failed_first else None, timeline)


def _what_a_person_said(
    evidence: Evidence, month: Month, test: ScheduledTest, attempts: Sequence[Attempt]
) -> list[Fault] | None:
    """The faults, if ``easplan skip`` or ``answer`` has settled it and nothing has aired since."""
    answer = evidence.answers.get(test.month)
    if answer and answer.aired:
        return list(month.faults)
    aired = [event.id for message in month.messages for event in message.events]
    if answer and answer.at >= test.start:
        sent_since = any(one.may_have_aired and one.id > answer.last_attempt for one in attempts)
        if not sent_since and max(aired, default=0) <= answer.last_event:
            ours = evidence.may_originate(test)
            return [plain_fault(Kind.NOT_SENT if ours else Kind.NOT_RECEIVED)]
    skip = evidence.skips.get(test.month)
    if skip and skip.is_for(test) and not aired and evidence.now >= test.start:
        return [plain_fault(Kind.NOT_SENT)]
    return None


def _is_old_header(evidence: Evidence, event: Event) -> bool:
    """One that the read-back gave, and that was too far off to confirm our command."""
    readback = evidence.site.station.readback
    off = abs(event.at - (event.issued or event.at))
    return bool(readback and not event.origin and off > readback.clock_slack_minutes * MINUTE)


def _absence(evidence: Evidence, test: ScheduledTest, attempts: Sequence[Attempt]) -> Fault:
    month, call_sign = Month(evidence, test.month), evidence.site.station.call_sign
    if month.national_test:
        raise RefusedError(_REPLACED)
    left_to_a_person = any(one.cause is Cause.HANDED_OVER for one in attempts)
    tried = bool(attempts) and not left_to_a_person
    if tried or evidence.originates(test):
        return _our_own_absence(evidence, test, tried=tried)
    match month.absence:
        case Absence.NOT_RECEIVED:
            return Fault(Kind.NOT_RECEIVED, f"was not received at {call_sign}")
        case Absence.NOT_AIRED:
            return Fault(Kind.NOT_RECEIVED, f"was not aired by {call_sign}")
        case Absence.TO_COME:
            until = evidence.log.when(month.slot.end)
            raise RefusedError(f"the test may come until {until}, so it has not failed.")
    raise RefusedError(
        "the logbook does not cover that test. Import the log, or say what happened with --what."
    )


def _our_own_absence(evidence: Evidence, test: ScheduledTest, *, tried: bool) -> Fault:
    """An originator need not wait for a relay to know, so it can tell the stations at once."""
    plan, log = evidence.site.plan, evidence.log
    span = Span(test.earliest(plan), test.latest(plan))
    if not tried and evidence.pending(span, "origination"):
        raise RefusedError(
            f"the test may start until {stamp(span.end, log.zone)}, so it has not failed."
        )
    if log.covers(span, "origination"):
        return plain_fault(Kind.NOT_SENT)
    return Fault(Kind.NOT_SENT, _NOT_SENT_BY_US) if tried else plain_fault(Kind.UNCONFIRMED)


def _timeline(
    evidence: Evidence, test: ScheduledTest, attempts: Sequence[Attempt]
) -> Iterator[Moment]:
    plan, month = evidence.site.plan, Month(evidence, test.month)
    for attempt in attempts:
        yield (
            attempt.started,
            f"Attempt ({attempt.purpose}): {attempt.state}. {attempt.detail}",
            attempt.header,
        )
    around = Span(test.earliest(plan) - HOUR, min(test.latest(plan), test.start + DAY) + 2 * HOUR)
    for event in {*evidence.log.all_in(around), *(one for m in month.messages for one in m.events)}:
        yield event.at, f"{event.event} {event.action}, sender {event.heard_from}", event.text
