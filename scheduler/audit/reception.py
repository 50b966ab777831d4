"""The weekly rules about what a station received."""

from collections.abc import Iterator, Sequence

from scheduler.audit.assignments import Assignment
from scheduler.audit.finding import (
    ALERT_REJECTED,
    FIND_OUT,
    LOG_THE_REASON,
    AuditFinding,
    sentences,
)
from scheduler.audit.national import NATIONAL_MESSAGES
from scheduler.audit.week import Week
from scheduler.logbook.coverage import Shown
from scheduler.logbook.messages import Signature, is_stale, signature_of
from scheduler.logbook.records import Event
from scheduler.same.callsign import call_letters
from scheduler.same.header import sender_key

_CHECK_CERTIFICATES = "Check the encoder's certificates and software."
_WHAT_WAS_WRONG = {
    Signature.REJECTED: "rejected for a bad signature",
    Signature.UNVERIFIED: "logged with a signature that is not known to be valid",
    Signature.ACCEPTED_THOUGH_INVALID: "accepted with an invalid signature",
}


def sources_heard(week: Week) -> Iterator[AuditFinding]:
    for source in week.sources:
        if _is_missing(week, source):
            yield week.gap(_source_missing(week, source), _shown_by(source))


def was_heard(week: Week, source: Assignment) -> bool | None:
    """Whether anything valid came from it. Nothing, if that is unknown."""
    if week.valid_from(source):
        return True
    if week.in_progress or not week.evidence.log.covers(week.span, _shown_by(source)):
        return None
    return False


def _is_missing(week: Week, source: Assignment) -> bool:
    """One that was heard only by accepting a bad signature has a finding of its own."""
    if source.relay_network or not source.all_week or week.valid_from(source):
        return False
    return Signature.ACCEPTED_THOUGH_INVALID not in map(signature_of, week.all_from(source))


def _shown_by(source: Assignment) -> Shown:
    return "ipaws" if source.is_ipaws else "reception"


def _source_missing(week: Week, source: Assignment) -> AuditFinding:
    invalid = week.all_from(source)
    if not invalid:
        cause = f"Nothing was received from {source.name}"
    else:
        cause = f"No valid test was received from {source.name}"
    fact = sentences(f"{cause}.", *(_why_invalid(week, event) for event in invalid[:3]))
    hints = list(_near_matches(week, source))
    signatures = set(map(signature_of, invalid))
    if Signature.REJECTED in signatures:
        hints.append("Its messages are being rejected.")
    if any(signature.is_bad for signature in signatures):
        hints.append(_CHECK_CERTIFICATES)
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
    if wrong := _WHAT_WAS_WRONG.get(signature_of(event)):
        return f"{name} was {wrong}."
    return f"{name} was an old recording or a replay."


def _near_matches(week: Week, source: Assignment) -> Iterator[str]:
    call_signs = set(map(call_letters, source.senders))
    heard = {event.heard_from for event in week.events if event.action == "received"}
    for sender in sorted(heard - {event.heard_from for event in week.all_from(source)}):
        if call_letters(sender) in call_signs or sender_key(sender) == sender_key(source.name):
            yield f'If "{sender}" is that source, add it to its senders.'


def relay_network_heard(week: Week) -> Iterator[AuditFinding]:
    """A missing one is the assigned agency's slip, and not ours."""
    for source in week.sources:
        if not (source.relay_network and source.all_week):
            continue
        if any(event.event in ("RWT", "RMT") for event in week.valid_from(source)):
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


def bad_signatures(week: Week) -> Iterator[AuditFinding]:
    """A unit that rejects alerts would reject a real one, whatever sources are set."""
    by_cause: dict[tuple[str, Signature], list[Event]] = {}
    for event in week.all_events:
        if (signature := signature_of(event)).is_bad:
            by_cause.setdefault((sender_key(event.heard_from), signature), []).append(event)
    for (sender, signature), events in by_cause.items():
        if signature is Signature.ACCEPTED_THOUGH_INVALID:
            yield _acceptance(week, sender, events)
        elif not _told_as_a_missing_source(week, sender):
            yield _rejection(week, sender, events)


def _told_as_a_missing_source(week: Week, sender: str) -> bool:
    if week.in_progress:
        return False
    return any(
        sender in source.senders
        and _is_missing(week, source)
        and week.evidence.log.covers(week.span, _shown_by(source))
        for source in week.sources
    )


def _signature_fact(week: Week, sender: str, events: Sequence[Event]) -> tuple[str, str]:
    """What happened this week, and the same as a cause that may recur."""
    first, wrong = events[0], _WHAT_WAS_WRONG[signature_of(events[0])]
    fact = f"The {first.event} from {sender} on {week.evidence.log.when(first.at)} was {wrong}."
    if len(events) > 1:
        fact += f" In all, {len(events)} were that week."
    return fact, f"Messages from {sender} were {wrong}"


def _rejection(week: Week, sender: str, rejected: Sequence[Event]) -> AuditFinding:
    """It fails the week if nothing else from that sender was good, or if it was national."""
    fact, cause = _signature_fact(week, sender, rejected)
    was_rejected = signature_of(rejected[0]) is Signature.REJECTED
    lost = {event.event for event in rejected} - {event.event for event in week.events}
    another_was_good = bool(week.valid_from(Assignment(sender, (sender,))))
    is_minor = another_was_good and lost.isdisjoint(NATIONAL_MESSAGES)
    return week.finding(
        ALERT_REJECTED if was_rejected else "signature-unverified",
        "warning" if is_minor else "error",
        fact,
        week.evidence.site.plan.logs.sources_cite,
        advice=sentences(_CHECK_CERTIFICATES, "" if is_minor else LOG_THE_REASON),
        cause=cause,
        source=sender,
    )


def _acceptance(week: Week, sender: str, accepted: Sequence[Event]) -> AuditFinding:
    fact, cause = _signature_fact(week, sender, accepted)
    assigned = next((source.name for source in week.sources if sender in source.senders), None)
    return week.finding(
        "signature-accepted",
        "error",
        fact,
        week.evidence.site.plan.logs.signature_cite,
        advice=f"Set the encoder to reject such messages. {LOG_THE_REASON}",
        cause=cause,
        duty="source" if assigned else "other",
        source=assigned or sender,
    )


def stale_headers(week: Week) -> Iterator[AuditFinding]:
    log, plan = week.evidence.log, week.evidence.site.plan
    for event in week.all_events:
        if event.action == "received" and event.issued and is_stale(event, plan):
            sender = event.heard_from
            yield week.finding(
                "stale-header",
                "warning",
                f"The {event.event} from {sender} on {log.when(event.at)} says it was "
                f"issued on {log.when(event.issued)}. It does not count as received.",
                plan.logs.header_cite,
                cause=f"Headers from {sender} were too far from their issue times to count",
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


RECEPTION_RULES = (sources_heard, relay_network_heard, bad_signatures, stale_headers, clock_drift)
