"""What one station's logs and replies show of one monthly test."""

from dataclasses import dataclass, field, replace
from datetime import datetime, timedelta
from operator import attrgetter
from typing import Literal
from zoneinfo import ZoneInfo

from scheduler.audit.evidence import Log
from scheduler.audit.faults import month_messages
from scheduler.audit.replies import Reply, ReplyRow, Said, read_reply
from scheduler.errors import InputError, position
from scheduler.logbook.messages import Message, Relay, concerns, relay_of
from scheduler.logbook.records import UNTIMED, Coverage, Event
from scheduler.plan.model import Plan
from scheduler.same.header import callsign
from scheduler.schedule.model import ScheduledTest
from scheduler.station.roster import Member
from scheduler.times import DAY, MINUTE, Span, month_span, stamp, within

Outcome = Literal[
    "originated",
    "forwarded",
    "late",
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


@dataclass
class StationLog:
    """All that has come in from one station. Of its events, only those near a test are kept."""

    member: Member
    on_roster: bool = False
    state: Literal["none", "unreadable", "read"] = "none"  # of its logs
    events: list[Event] = field(default_factory=list)  # in order of time
    coverage: list[Coverage] = field(default_factory=list)
    senders_heard: set[str] = field(default_factory=set)
    senders_aired: set[str] = field(default_factory=set)
    replies: dict[str, list[ReplyRow]] = field(default_factory=dict)  # by month
    simulated: bool = False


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

    @property
    def relay_time(self) -> timedelta | None:
        if self.aired is None or self.received is None:
            return None
        return self.aired - self.received


def station_result(plan: Plan, test: ScheduledTest, station: StationLog) -> StationResult:
    """``plan`` is seen from the test's area. A reply fills in what the log does not tell."""
    member = station.member
    signs = {callsign(name) for name in (member.name, member.sender, *station.senders_aired)}
    hears = set(map(callsign, station.senders_heard)) - signs
    blank = StationResult(
        member.name,
        "not-reported",
        callsigns=signs,
        usually_hears=hears,
        area=member.area,
        must_forward=member.forwards(plan),
        zone=member.zone(plan),
    )
    result = _from_log(plan, test, station, replace(blank, questions=[]))
    if rows := station.replies.get(test.month):
        replied = _from_reply(plan, test, member, rows, replace(blank, questions=[]))
        result = _combined(result, replied)
    if test.cancelled and result.outcome in ("not-received", "not-covered", "not-reported"):
        result.outcome = "cancelled"
    return result


def is_originator(plan: Plan, test: ScheduledTest, member: Member) -> bool:
    names = [member.name, member.sender_id, callsign(member.name)]
    known = [named.name for name in names if name and (named := plan.originator(name))]
    return any(test.allows(name) for name in names + known)


def _from_log(
    plan: Plan, test: ScheduledTest, station: StationLog, result: StationResult
) -> StationResult:
    if station.state == "none":
        return result
    if station.state == "unreadable":
        return replace(result, outcome="unreadable")
    result.basis = "log"
    member = station.member
    month = month_span(test.month, plan.zone)
    around = Span(month.start - 2 * DAY, month.end + 2 * DAY)
    log = Log(plan, plan.zone, within(station.events, around, attrgetter("at")), station.coverage)
    area = plan.area_named(member.area)
    counties = area.locations if area and area.locations else plan.locations
    messages = month_messages(log, test.month, counties)
    if messages:
        return _from_messages(log, test, member, messages, result)
    slot = Span(test.earliest(plan), test.latest(plan) + plan.rmt.forwarding)
    if not test.at_any_time:  # it may have come under another code, or without its county
        result.evidence = [
            event
            for event in log.credible_in(slot)
            if event.event != "RMT" or concerns(event, plan.locations)
        ]
    if log.national_test_in(month):
        result.outcome = "excused"
    elif log.covers(slot, "reception"):
        result.outcome = "not-received"
    else:
        result.outcome = "not-covered"
    return result


def _from_messages(
    log: Log, test: ScheduledTest, member: Member, messages: list[Message], result: StationResult
) -> StationResult:
    relay = relay_of(messages, member.sender)
    result.evidence = [one.first for one in messages]
    result.heard_from = relay.received.sender if relay.received else ""
    result.received, result.aired = _own_time(relay.received), _own_time(relay.aired)
    if relay.aired is None:
        first = messages[0].first.at
        shown = log.covers(Span(first, first + log.plan.rmt.forwarding), "forwarding")
        result.outcome = "not-forwarded" if member.forwards(log.plan) and shown else "received"
    elif _originated(log.plan, test, member, relay):
        result.outcome = "originated"
    elif relay.untimed:
        result.outcome = "received"
        result.questions.append(
            f"{member.name}'s log does not show when it received or forwarded the test. "
            "Ask for both times."
        )
    else:
        _time_the_relay(log.plan, messages[0].issued or test.start, result)
    return result


def _own_time(event: Event | None) -> datetime | None:
    if event is None or UNTIMED in event.flags:
        return None
    return event.at


def _originated(plan: Plan, test: ScheduledTest, member: Member, relay: Relay) -> bool:
    if relay.received or relay.aired is None or relay.aired.action != "originated":
        return False
    return not relay.untimed or is_originator(plan, test, member)


def _time_the_relay(plan: Plan, went_out: datetime, result: StationResult) -> None:
    """Without a receipt, a relay is surely on time only if it is so from the test's own start."""
    limit = plan.rmt.forwarding
    if result.relay_time is not None:
        result.outcome = "late" if result.relay_time > limit else "forwarded"
    elif result.aired and -MINUTE <= result.aired - went_out <= limit:
        result.outcome = "forwarded"
    else:
        result.outcome = "received"
        result.questions.append(
            f"{result.name} forwarded the test, but shows no receipt time. Ask for that time."
        )


def _from_reply(
    plan: Plan, test: ScheduledTest, member: Member, rows: list[ReplyRow], result: StationResult
) -> StationResult:
    row = rows[-1]
    result.basis, result.remark = "reply", row.remark
    try:
        if len({one.answers for one in rows}) > 1:
            other = position(rows[0].file, rows[0].line)
            raise InputError(f"another reply ({other}) says something else. Keep one of them.")
        reply = read_reply(row, member.zone(plan), test.start)
        _check_reply(plan, test, member, reply)
    except InputError as error:
        result.outcome = "unreadable"
        place = position(row.file, row.line)
        result.questions.append(f"{member.name}'s reply ({place}): {error.problem}")
        return result
    if reply.received is Said.NO and reply.forwarded in (Said.NO, Said.NOTHING):
        result.outcome = "not-received"
        if reply.heard_from:
            result.usually_hears = result.usually_hears | {callsign(reply.heard_from)}
        return result
    return _from_answers(plan, test, member, reply, result)


def _check_reply(plan: Plan, test: ScheduledTest, member: Member, reply: Reply) -> None:
    received, forwarded = reply.received, reply.forwarded
    aired = forwarded not in (Said.NO, Said.NOTHING)
    if received is Said.NO and aired and not is_originator(plan, test, member):
        raise InputError("it forwarded a test that it did not receive. Ask which is right.")
    if isinstance(received, datetime) and isinstance(forwarded, datetime):
        if forwarded < received - MINUTE:
            raise InputError("it forwarded the test before receiving it. Ask for the times.")
    for answer in (received, forwarded):
        if isinstance(answer, datetime) and not test.start - DAY < answer < test.latest(plan) + DAY:
            when = stamp(answer, member.zone(plan))
            raise InputError(f"{when} is more than a day from the test. Check the date.")


def _from_answers(
    plan: Plan, test: ScheduledTest, member: Member, reply: Reply, result: StationResult
) -> StationResult:
    result.heard_from = reply.heard_from
    result.received = reply.received if isinstance(reply.received, datetime) else None
    result.aired = reply.forwarded if isinstance(reply.forwarded, datetime) else None
    has_it = reply.received not in (Said.NO, Said.NOTHING)
    aired = reply.forwarded not in (Said.NO, Said.NOTHING)
    if aired and not reply.heard_from and is_originator(plan, test, member):
        result.outcome, result.received = "originated", None
    elif result.aired:
        _time_the_relay(plan, test.start, result)
    elif not has_it and not aired:
        result.outcome = "not-covered"
        result.questions.append(
            f"{member.name}'s reply does not say whether it received the test. "
            'Under "received at", write the time or no.'
        )
    elif not member.forwards(plan):
        result.outcome = "received"
    elif reply.forwarded is Said.NO:
        result.outcome = "not-forwarded"
    else:
        result.outcome = "received"
        result.questions.append(
            f"{member.name}'s reply does not say when it forwarded the test. "
            'Under "forwarded at", write the time or no.'
        )
    return result


def _combined(logged: StationResult, replied: StationResult) -> StationResult:
    """Where the two differ, the log stands and a person is asked."""
    if logged.outcome in UNKNOWN:
        return replace(replied, evidence=logged.evidence)
    if logged.outcome == "received" and replied.outcome in ("forwarded", "late", "not-forwarded"):
        return replace(replied, evidence=logged.evidence)
    logged.remark = replied.remark
    if replied.outcome == "unreadable":
        logged.questions += replied.questions
    elif _disagree(logged.outcome, replied.outcome):
        logged.questions.append(
            f"{logged.name}'s log and its reply disagree. The log is shown. Ask which is right."
        )
    return logged


def _disagree(logged: Outcome, replied: Outcome) -> bool:
    if logged == "excused" or replied in UNKNOWN:
        return False
    if replied == "received":
        return logged == "not-received"
    return logged != replied
