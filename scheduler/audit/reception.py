"""The weekly rules about what a station received."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from scheduler.audit.assignments import Assignment
from scheduler.audit.evidence import Shown
from scheduler.audit.finding import ALERT_REJECTED, AuditFinding, sentences
from scheduler.audit.week import Week
from scheduler.logbook.messages import is_stale
from scheduler.logbook.records import REJECTED, Event
from scheduler.same.header import callsign, sender_key

FIND_OUT = "Find out why, and log the reason."
_CHECK_CERTIFICATES = "Check the encoder's certificates and software."


def sources_heard(week: Week) -> Iterator[AuditFinding]:
    for source in week.sources:
        if _is_missing(week, source):
            yield week.gap(_source_missing(week, source), _shown_by(source))


def _is_missing(week: Week, source: Assignment) -> bool:
    return source.all_week and not source.relay_network and not source.heard_in(week.events)


def _shown_by(source: Assignment) -> Shown:
    return "ipaws" if source.is_ipaws else "reception"


def _source_missing(week: Week, source: Assignment) -> AuditFinding:
    invalid = source.heard_in(week.all_events)
    if not invalid:
        cause = f"Nothing was received from {source.name}"
    else:
        cause = f"No valid test was received from {source.name}"
    fact = sentences(f"{cause}.", *(_why_invalid(week, event) for event in invalid[:3]))
    hints = list(_near_matches(week, source))
    if any(REJECTED in event.flags for event in invalid):
        hints.append("Its messages are being rejected. " + _CHECK_CERTIFICATES)
    if source not in week.sources_on_file:
        hints.append("A signed week keeps the sources that it had when it was signed.")
    return week.finding(
        "source-missing",
        "error",
        fact,
        week.evidence.site.plan.logs.sources_cite,
        advice=sentences(*hints, FIND_OUT),
        cause=cause,
        duty="source",
        source=source.name,
    )


def _why_invalid(week: Week, event: Event) -> str:
    name = f"Its {event.event} of {week.evidence.log.when(event.at)}"
    if REJECTED in event.flags:
        return f"{name} was rejected for a bad signature."
    return f"{name} was an old recording or a replay."


def _near_matches(week: Week, source: Assignment) -> Iterator[str]:
    call_signs = set(map(callsign, source.senders))
    for sender in sorted({event.sender for event in week.events if event.action == "received"}):
        if callsign(sender) in call_signs or sender_key(sender) == sender_key(source.name):
            yield f'If "{sender}" is that source, add it to its senders.'


def relay_network_heard(week: Week) -> Iterator[AuditFinding]:
    """A missing one is the assigned agency's slip, and not ours."""
    for source in week.sources:
        if not (source.relay_network and source.all_week):
            continue
        if any(event.event in ("RWT", "RMT") for event in source.heard_in(week.events)):
            continue
        cause = f"The relay network's test was not received from {source.name}"
        missing = week.finding(
            "relay-network",
            "warning",
            f"{cause}.",
            week.evidence.site.plan.rwt.relay_network_cite,
            advice="Tell the committee.",
            cause=cause,
            duty="source",
            source=source.name,
        )
        yield week.gap(missing, "reception")


def rejected_alerts(week: Week) -> Iterator[AuditFinding]:
    """A unit that rejects alerts would reject a real one, whatever sources are set."""
    by_sender: dict[str, list[Event]] = {}
    for event in week.all_events:
        if REJECTED in event.flags:
            by_sender.setdefault(sender_key(event.sender), []).append(event)
    for sender, rejected in by_sender.items():
        if not _told_as_a_missing_source(week, sender):
            yield _rejection(week, sender, rejected)


def _told_as_a_missing_source(week: Week, sender: str) -> bool:
    if week.in_progress:
        return False
    return any(
        sender in source.senders
        and _is_missing(week, source)
        and week.evidence.log.covers(week.span, _shown_by(source))
        for source in week.sources
    )


def _rejection(week: Week, sender: str, rejected: Sequence[Event]) -> AuditFinding:
    """It fails the week if nothing else from that sender was accepted."""
    first = rejected[0]
    fact = (
        f"The {first.event} from {sender} on {week.evidence.log.when(first.at)} "
        "was rejected for a bad signature."
    )
    if len(rejected) > 1:
        fact += f" In all, {len(rejected)} were rejected that week."
    found = week.finding(
        ALERT_REJECTED,
        "warning",
        fact,
        week.evidence.site.plan.logs.sources_cite,
        advice=f"{_CHECK_CERTIFICATES} Log the reason.",
        cause=f"Messages from {sender} were rejected for a bad signature",
        source=sender,
    )
    if Assignment(sender, (sender,)).heard_in(week.events):
        return replace(found, message=f"{fact} {_CHECK_CERTIFICATES}", advice=_CHECK_CERTIFICATES)
    return replace(found, severity="error")


def stale_headers(week: Week) -> Iterator[AuditFinding]:
    log, plan = week.evidence.log, week.evidence.site.plan
    for event in week.all_events:
        if event.action == "received" and event.issued and is_stale(event, plan):
            yield week.finding(
                "stale-header",
                "warning",
                f"The {event.event} from {event.sender} on {log.when(event.at)} says it was "
                f"issued on {log.when(event.issued)}. It does not count as received.",
                plan.logs.header_cite,
                cause=f"Headers from {event.sender} were too far from their issue times to count",
            )


def clock_drift(week: Week) -> Iterator[AuditFinding]:
    if week.drift:
        yield week.finding(
            "clock-drift",
            "warning",
            f"The encoder's clock seems {week.drift}, compared with the tests that it received.",
            "47 CFR 73.1800(b)",
            advice="Check the clock.",
            cause="The encoder's clock seems to have been off",
        )


RECEPTION_RULES = (sources_heard, relay_network_heard, rejected_alerts, stale_headers, clock_drift)
