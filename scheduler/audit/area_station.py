"""What one station's logs and replies show of one monthly test, by its own audit's verdicts."""

from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from datetime import datetime, timedelta
from typing import Literal
from zoneinfo import ZoneInfo

from scheduler.audit.area_inbox import StationLog
from scheduler.audit.month import Absence, Month
from scheduler.audit.replies import Reply, ReplyRow, Said, read_reply
from scheduler.errors import InputError, position
from scheduler.logbook.forwarding import Forwarding, Relay, forwarding_of
from scheduler.logbook.messages import concerns
from scheduler.logbook.receipts import sender_ids_meant
from scheduler.logbook.records import UNTIMED, VOICE, Event
from scheduler.logbook.twins import TYPED_ROUGHLY
from scheduler.plan.model import Plan
from scheduler.same.callsign import ShortNames, call_letters, leading_call_sign
from scheduler.schedule.model import ScheduledTest
from scheduler.station.site import Site
from scheduler.times import DAY, MINUTE, stamp

Outcome = Literal[
    "originated",
    "forwarded",
    "late",
    "pending",
    "not-forwarded",
    "received",
    "not-received",
    "not-covered",
    "not-reported",
    "unreadable",
    "cancelled",
    "excused",
]
FAILED: tuple[Outcome, ...] = ("late", "not-forwarded", "not-received")
COUNTED_IN_RELAY_RATE: tuple[Outcome, ...] = ("forwarded", *FAILED)
UNKNOWN: tuple[Outcome, ...] = ("not-covered", "not-reported", "unreadable")

_OUTCOMES: dict[Forwarding | None, Outcome] = {
    Forwarding.ORIGINATED: "originated",
    Forwarding.ON_TIME: "forwarded",
    Forwarding.LATE: "late",
    Forwarding.PENDING: "pending",
    Forwarding.NOT_FORWARDED: "not-forwarded",
}
_QUESTIONS: dict[Forwarding | None, str] = {
    Forwarding.NO_TIMES: "'s log does not show when it received or forwarded the test. "
    "Ask for both times.",
    Forwarding.NO_RECEIPT: " forwarded the test, but shows no receipt time. Ask for that time.",
    Forwarding.NOT_SHOWN: " received the test, but its log does not show what it sent then. "
    "Ask for one that does.",
    Forwarding.EXPIRED: " received the test after it had expired, and did not forward it. "
    "Ask it to check its clock.",
}


@dataclass
class StationResult:
    name: str
    outcome: Outcome
    heard_from: str = ""
    received: datetime | None = None
    aired: datetime | None = None
    callsigns: set[str] = field(default_factory=set)  # what others' logs may call it
    usually_hears: set[str] = field(default_factory=set)
    evidence: list[Event] = field(default_factory=list)
    area: str = ""
    basis: Literal["log", "reply"] | None = None
    remark: str = ""
    questions: list[str] = field(default_factory=list)
    must_forward: bool = True
    zone: ZoneInfo | None = None  # of its clock
    source: str = ""  # who it was heard from, named as in ``callsigns``
    carriers: set[str] = field(default_factory=set)  # who its log shows to have aired the test
    absence: Absence | None = None  # why its log holds no RMT
    real_alert: Event | None = None  # one that it aired, and that may take a missed test's place

    @property
    def relay_time(self) -> timedelta | None:
        if self.aired is None or self.received is None:
            return None
        return self.aired - self.received

    @property
    def had_the_test(self) -> bool:
        return self.absence is None and self.outcome in ("received", "pending", "not-forwarded")

    @property
    def missed_the_test(self) -> bool:
        """Even if a real alert has met its own duty."""
        if self.outcome == "excused" and self.real_alert is not None:
            return self.absence is not Absence.NOT_AIRED
        return self.outcome == "not-received"

    @property
    def what_happened(self) -> str:
        """Its outcome, or a closer word where that stands for several things."""
        if self.outcome == "excused" and self.real_alert:
            return "real-alert"
        if self.outcome == "not-forwarded" and self.absence is Absence.NOT_AIRED:
            return "not-aired"
        if self.outcome == "not-received" and self.absence is Absence.NOT_SENT:
            return "not-sent"
        return self.outcome

    @property
    def replaced_by_a_national_test(self) -> bool:
        return self.outcome == "excused" and self.real_alert is None


def station_result(
    plan: Plan, test: ScheduledTest, station: StationLog, names: ShortNames, now: datetime
) -> StationResult:
    """``plan`` is seen from the test's area. A reply fills in what the log does not tell."""
    member, month = station.member, Month(station.evidence(plan, test, now), test.month)
    site = month.evidence.site
    own_ids = [*member.names, *station.senders_aired]
    signs = set(map(names.of, own_ids))
    if not station.has_namesake:
        signs |= set(map(call_letters, own_ids))
    blank = StationResult(
        member.name,
        "not-reported",
        callsigns=signs,
        usually_hears=_named(station.senders_heard, site, names) - signs,
        area=member.area,
        must_forward=site.forwards,
        zone=site.zone,
    )
    result = replace(blank, questions=[])
    if station.state == "unreadable":
        result.outcome = "unreadable"
    elif station.state == "read":
        _from_log(month, test, result)
    if rows := station.replies.get(test.month):
        result = _combined(
            result, _from_reply(month, test, rows, names, replace(blank, questions=[]))
        )
    if test.cancelled and result.outcome in ("not-received", "not-covered", "not-reported"):
        result.outcome = "cancelled"
    senders = [event.heard_from for event in result.evidence if event.event == "RMT"]
    if result.heard_from:
        [result.source] = _named([result.heard_from], site, names)
        senders.append(result.heard_from)
    result.carriers = _named(senders, site, names)
    return result


def _named(senders: Iterable[str], site: Site, names: ShortNames) -> set[str]:
    """A source's name, like LP-1, stands for its call sign if it has just one."""
    named = set()
    for sender in senders:
        meant = set(map(names.of, sender_ids_meant(sender, site.plan, site.station.sources)))
        named |= meant if len(meant) == 1 and not leading_call_sign(sender) else {names.of(sender)}
    return named


def _from_log(month: Month, test: ScheduledTest, result: StationResult) -> None:
    result.basis, result.absence = "log", month.absence
    if month.absence is None:
        result.evidence = [message.first for message in month.messages]
        received, aired, _ = month.relay
        result.heard_from = received.heard_from if received else ""
        result.received, result.aired = _own_time(received), _own_time(aired)
        _take_verdict(month.forwarding, result)
        if month.excused_from_forwarding:
            result.outcome, result.questions = "excused", []
        return
    log = month.evidence.log
    if not test.at_any_time:  # it may have come under another code, or without its county
        result.evidence = [
            event
            for event in log.credible_in(month.slot)
            if event.event != "RMT" or concerns(event, test.locations(log.plan))
        ]
    result.outcome = _outcome_without_it(month)
    if month.absence is Absence.NOT_AIRED:
        advice = month.evidence.how_to_cover(month.slot)
        result.questions.append(
            f"{result.name}'s log does not show what it received. Tell the station: {advice}"
        )
    if month.absence in (Absence.NOT_SENT, Absence.NOT_RECEIVED, Absence.NOT_AIRED):
        result.real_alert = month.real_alert
        if month.real_alert and VOICE in month.real_alert.flags:
            result.outcome = "excused"


def _outcome_without_it(month: Month) -> Outcome:
    match month.absence:
        case Absence.NATIONAL_TEST:
            return "excused"
        case Absence.NOT_RECEIVED | Absence.NOT_SENT | Absence.WRONG_CODE:
            return "not-received"
        case Absence.NOT_AIRED:
            return "not-forwarded"
    return "not-covered"


def _take_verdict(forwarding: Forwarding | None, result: StationResult) -> None:
    result.outcome = _OUTCOMES.get(forwarding, "received")
    if question := _QUESTIONS.get(forwarding):
        result.questions.append(result.name + question)


def _own_time(event: Event | None) -> datetime | None:
    if event is None or UNTIMED in event.flags:
        return None
    return event.at


def _from_reply(
    month: Month,
    test: ScheduledTest,
    rows: list[ReplyRow],
    names: ShortNames,
    result: StationResult,
) -> StationResult:
    site, row = month.evidence.site, rows[-1]
    result.basis, result.remark = "reply", row.remark
    try:
        if len({one.answers for one in rows}) > 1:
            other = position(rows[0].file, rows[0].line)
            raise InputError(f"another reply ({other}) says something else. Keep one of them.")
        reply = read_reply(row, site.zone, test.start)
        _check_reply(month, test, reply)
    except InputError as error:
        result.outcome = "unreadable"
        place = position(row.file, row.line)
        result.questions.append(f"{result.name}'s reply ({place}): {error.problem}")
        return result
    had_none = reply.received in (Said.NO, Said.NOTHING)
    if month.evidence.originates(test) and had_none and reply.forwarded is Said.NO:
        result.outcome, result.absence = "not-received", Absence.NOT_SENT
    elif reply.received is Said.NO and reply.forwarded in (Said.NO, Said.NOTHING):
        result.outcome = "not-received"
        if reply.heard_from:
            result.usually_hears = result.usually_hears | _named([reply.heard_from], site, names)
    else:
        _from_answers(month, test, reply, result)
    return result


def _check_reply(month: Month, test: ScheduledTest, reply: Reply) -> None:
    site, received, forwarded = month.evidence.site, reply.received, reply.forwarded
    aired = forwarded not in (Said.NO, Said.NOTHING)
    if received is Said.NO and aired and not month.evidence.may_originate(test):
        raise InputError("it forwarded a test that it did not receive. Ask which is right.")
    if isinstance(received, datetime) and isinstance(forwarded, datetime):
        if forwarded < received - MINUTE:
            raise InputError("it forwarded the test before receiving it. Ask for the times.")
    first, last = test.start - DAY, test.latest(site.plan) + DAY
    for answer in (received, forwarded):
        if isinstance(answer, datetime) and not first < answer < last:
            when = stamp(answer, site.zone)
            raise InputError(f"{when} is more than a day from the test. Check the date.")


def _from_answers(month: Month, test: ScheduledTest, reply: Reply, result: StationResult) -> None:
    site = month.evidence.site
    result.heard_from = reply.heard_from
    result.received = reply.received if isinstance(reply.received, datetime) else None
    result.aired = reply.forwarded if isinstance(reply.forwarded, datetime) else None
    has_it = reply.received not in (Said.NO, Said.NOTHING)
    aired = reply.forwarded not in (Said.NO, Said.NOTHING)
    if aired and not reply.heard_from and month.evidence.may_originate(test):
        result.outcome, result.received = "originated", None
    elif not has_it and not aired:
        result.outcome = "not-covered"
        result.questions.append(
            f"{result.name}'s reply does not say whether it received the test. "
            'Under "received at", write the time or no.'
        )
    elif result.aired or reply.forwarded is Said.NO:
        _judge_the_reply(month, test, result)
    else:
        result.outcome = "received"
        if site.forwards:
            result.questions.append(
                f"{result.name}'s reply does not say when it forwarded the test. "
                'Under "forwarded at", write the time or no.'
            )


def _judge_the_reply(month: Month, test: ScheduledTest, result: StationResult) -> None:
    """As a log is judged. A station that did not forward it need not say when it came."""
    site = month.evidence.site
    came = result.received or (None if result.aired else test.start)
    relay = Relay(
        Event(came, "received", "RMT", result.heard_from) if came else None,
        Event(result.aired, "forwarded", "RMT", site.station.sender) if result.aired else None,
    )
    forwarding = forwarding_of(
        relay,
        site.plan.rmt.forwarding,
        month.evidence.now,
        shows_forwards=lambda span: True,
        required=site.forwards,
        not_before=test.earliest(site.plan),
    )
    _take_verdict(forwarding, result)


def _combined(logged: StationResult, replied: StationResult) -> StationResult:
    """Where the two differ, the log stands and a person is asked."""
    if logged.outcome in UNKNOWN:
        return replace(replied, evidence=logged.evidence)
    says_more = replied.outcome in ("forwarded", "late", "not-forwarded")
    contradicts = _contradicts(logged, replied)
    if logged.outcome in ("received", "pending") and says_more and not contradicts:
        return replace(replied, evidence=logged.evidence)
    if logged.absence is Absence.NOT_AIRED and replied.outcome in ("not-received", "not-forwarded"):
        return replace(replied, evidence=logged.evidence)
    logged.remark = replied.remark
    if replied.outcome == "unreadable":
        logged.questions += replied.questions
    elif _disagree(logged.outcome, replied.outcome):
        logged.questions.append(
            f"{logged.name}'s log and its reply disagree. The log is shown. Ask which is right."
        )
    return logged


def _contradicts(logged: StationResult, replied: StationResult) -> bool:
    """Whether the reply gives another time than the log does, or denies a forward that it shows."""
    if logged.aired and replied.outcome == "not-forwarded":
        return True
    pairs = ((logged.received, replied.received), (logged.aired, replied.aired))
    return any(one and other and abs(one - other) > TYPED_ROUGHLY for one, other in pairs)


def _disagree(logged: Outcome, replied: Outcome) -> bool:
    if logged == "excused" or replied in UNKNOWN:
        return False
    if replied in ("received", "pending"):
        return logged == "not-received"
    return logged != replied
