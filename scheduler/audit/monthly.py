"""The duties of each month: its test received, forwarded in time, and as the plan has it."""

from collections.abc import Iterator
from dataclasses import replace
from datetime import datetime

from scheduler.audit.faults import Fault, began, is_from_above, start_is_known, the_test
from scheduler.audit.finding import FIND_OUT, STILL_OWED, UNKNOWN, AuditFinding, sentences
from scheduler.audit.kinds import Kind
from scheduler.audit.month import Absence, Month
from scheduler.audit.relays import RELAY_MISSING, Verdict, relay_verdict
from scheduler.findings import Severity
from scheduler.logbook.records import REJECTED, VOICE, Event
from scheduler.plan.model import Plan
from scheduler.plan.windows import period_at
from scheduler.times import MINUTE, duration_text, month_text

_CITE = "47 CFR 11.61(a)(1)"
_NATIONAL_CITE = "47 CFR 11.61(a)(3)"
_ALERT_CITE = "47 CFR 11.61(a)(4)"
_RULE_OF = {
    Kind.NOT_RECEIVED: "rmt-wrong-code",  # something else came in its slot
    Kind.LIVE_CODE: "rmt-wrong-code",
    Kind.WRONG_CODE: "rmt-wrong-code",
    Kind.EARLY: "rmt-off-time",
    Kind.LATE: "rmt-off-time",
    Kind.WRONG_COUNTIES: "rmt-counties",
    Kind.WRONG_DURATION: "rmt-duration",
    Kind.TWICE: "rmt-twice",
    Kind.NO_EOM: "no-eom",
    Kind.NO_AUDIO: "rmt-no-audio",
}


def rule_of(kind: Kind) -> str:
    return _RULE_OF[kind]


def cite_of(plan: Plan, kind: Kind) -> str:
    if kind in (Kind.EARLY, Kind.LATE):
        return plan.rmt.tolerance_cite
    if kind in (Kind.WRONG_COUNTIES, Kind.WRONG_DURATION, Kind.WRONG_CODE, Kind.LIVE_CODE):
        return plan.rmt.header_cite
    return _CITE


def leaves_rmt_open(finding: AuditFinding) -> bool:
    """Whether it says, with no reason logged, that the RMT may not have come or gone out."""
    if finding.severity == "error":
        return finding.rule in ("rmt-missing", RELAY_MISSING)
    return finding.severity == "warning" and bool(finding.about)


def received(month: Month) -> Iterator[AuditFinding]:
    log, row, name = month.evidence.log, month.row, _name(month)
    at = row.start if row else None
    match month.absence:
        case Absence.CANCELED if row:
            fact = f"{name} was canceled, so that week's RWT is required. {row.note}".strip()
            yield month.finding("rmt-cancelled", "note", fact, _CITE, at)
        case Absence.NATIONAL_TEST if national := month.national_test:
            fact = f"The national test of {log.when(national.at)} replaced this month's RMT."
            yield month.finding("stand-in", "note", fact, _NATIONAL_CITE, national.at)
        case Absence.TO_COME if at and month.week_at(at).in_progress:
            yield month.finding(STILL_OWED, "warning", f"{name} is still to come.", _CITE, at)
        case Absence.NOT_SENT:
            yield _missing(month, f"{name} was not sent.", at)
        case Absence.NOT_RECEIVED:
            yield _missing(month, f"{name} was not received.", at)
        case Absence.NOT_AIRED:
            fact = (
                f"{name} was not aired. The log shows all that was sent, and no RMT. "
                "It does not show whether one was received."
            )
            yield _missing(month, fact, at, month.evidence.how_to_cover(month.slot))
        case Absence.NOT_COVERED:
            yield _not_covered(month, at) if at else _partly_logged(month)


def _name(month: Month) -> str:
    if month.row:
        return f"The RMT of {month.evidence.log.when(month.row.start)}"
    return f"The RMT of {month_text(month.name)}"


def _not_covered(month: Month, at: datetime) -> AuditFinding:
    fact = f"{_name(month)} was due at a time that no log covers."
    advice = month.evidence.how_to_cover(month.slot)
    unknown = month.finding(UNKNOWN, "warning", fact, _CITE, at, advice=advice, about="rmt-missing")
    return replace(unknown, implied=not month.week_at(at).is_logged)


def _partly_logged(month: Month) -> AuditFinding:
    """With no schedule, the test may have come in the part of the month that is not logged."""
    covered, span = month.evidence.log.covered, month.span
    unlogged = min(covered.uncovered(span, "reception"), covered.uncovered(span, "forwarding"))
    severity: Severity = "warning" if unlogged < (span.end - span.start) / 2 else "note"
    fact = f"No RMT is in the part of {month_text(month.name)} that is logged."
    advice = "Import the rest of it."
    unknown = month.finding(
        UNKNOWN, severity, fact, _CITE, None, advice=advice, about="rmt-missing"
    )
    return replace(unknown, implied=not covered.touches(span))


def _missing(month: Month, missing: str, at: datetime | None, advice: str = "") -> AuditFinding:
    log = month.evidence.log
    if real := month.real_alert:
        replaced = f"{missing} The {real.event} aired on {log.when(real.at)} takes its place"
        if VOICE in real.flags:
            return month.finding("stand-in", "note", f"{replaced}.", _ALERT_CITE, at)
        doubt = "only if it had the attention signal and a message. The log does not show that."
        fact = f"{replaced} {doubt}"
        return month.finding("rmt-missing", "warning", fact, _ALERT_CITE, at, about="rmt-missing")
    for event in log.all_in(month.span):
        if event.event == "RMT" and REJECTED in event.flags:
            missing += f" One was rejected for a bad signature on {log.when(event.at)}."
            break
    cite = f"{_CITE}, 11.35(a)"
    return month.finding(
        "rmt-missing", "error", missing, cite, at, advice=sentences(advice, FIND_OUT)
    )


def forwarded(month: Month) -> Iterator[AuditFinding]:
    evidence, rmt, relay = month.evidence, month.evidence.site.plan.rmt, month.relay
    first = relay.received or relay.aired
    verdict = relay_verdict(evidence, relay, month.forwarding, rmt.forwarding) or _slow(month)
    if first is None or verdict is None:
        return
    name = f"The RMT aired on {evidence.log.when(first.at)}"
    if relay.received:
        name = f"The RMT received from {first.heard_from} on {evidence.log.when(first.at)}"
    fact = f"{name} {verdict.words}"
    if month.excused_from_forwarding:
        fact += " A national test had already replaced this month's RMT."
        yield month.finding(verdict.rule, "warning", fact, _NATIONAL_CITE, first.at)
    else:
        yield month.finding(
            verdict.rule,
            verdict.severity,
            fact,
            rmt.forward_cite,
            first.at,
            advice=verdict.advice,
            about=verdict.about,
        )


def _slow(month: Month) -> Verdict | None:
    site, took = month.evidence.site, month.relay.took
    asked = site.plan.rmt.requested_forward_minutes
    if site.forwards and asked and took is not None and took > asked * MINUTE:
        words = (
            f"was forwarded after {duration_text(took)}. The committee asks for {asked} minutes."
        )
        return Verdict("relay-slow", "note", words)
    return None


def as_planned(month: Month) -> Iterator[AuditFinding]:
    """Another originator's slip is only a warning here."""
    for fault in month.faults:
        assert fault.event is not None
        recurs = fault.kind in (Kind.WRONG_COUNTIES, Kind.WRONG_DURATION)
        is_our_error = _is_our_error(month, fault, fault.event)
        leaves_no_rmt = not month.messages and not is_our_error
        yield month.finding(
            rule_of(fault.kind),
            "error" if is_our_error else "warning",
            f"The RMT of {month_text(month.name)} {fault.observed}.",
            cite_of(month.evidence.site.plan, fault.kind),
            fault.event.at,
            cause=f"The RMT {fault.observed}" if recurs else "",
            about=rule_of(fault.kind) if leaves_no_rmt else "",
        )


def _is_our_error(month: Month, fault: Fault, event: Event) -> bool:
    """A tolerance that is only easplan's default fails nobody."""
    evidence, row = month.evidence, month.row
    if not fault.certain or event.action != "originated":
        return False
    if row is None:
        return True
    if fault.kind in (Kind.EARLY, Kind.LATE) and not row.until:
        if evidence.site.plan.origin_of("rmt.tolerance_minutes") != "plan":
            return False
    return evidence.may_originate(row)


def in_its_window(month: Month) -> Iterator[AuditFinding]:
    """With no schedule to go by, the daytime and nighttime rule can still be checked."""
    plan, message = month.evidence.site.plan, the_test(month.messages, None)
    if month.row or message is None or not start_is_known(message):
        return
    year, number = map(int, month.name.split("-"))
    period = plan.rmt.period_for(year, number)
    allowed = {period}
    if is_from_above(plan, message.first.locations):  # the state need not swap months as we do
        allowed.add(plan.rmt.federal_period(number))
    if period_at(plan, began(message)) not in allowed:
        fact = (
            f"The RMT of {month.evidence.log.when(began(message))} "
            f"was outside that month's {period}time window."
        )
        yield month.finding("rmt-window", "warning", fact, plan.rmt.window_cite, message.first.at)


def audio(month: Month) -> Iterator[AuditFinding]:
    message = the_test(month.messages, month.test)
    if message and not any(VOICE in one.flags or one.ended for one in message.events):
        fact = (
            f"The audio of the RMT of {month_text(month.name)} is not verified. "
            "The log does not show it."
        )
        cause = "The RMT's audio is not verified by the log"
        yield month.finding("rmt-audio", "note", fact, _CITE, message.first.at, cause=cause)


MONTHLY_RULES = (received, forwarded, as_planned, in_its_window, audio)
