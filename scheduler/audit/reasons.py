"""A logged reason turns a gap, failed or unknown, into a note."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

from scheduler.audit.evidence import Evidence
from scheduler.audit.finding import ALERT_REJECTED, UNKNOWN, AuditFinding
from scheduler.audit.outages import Outage
from scheduler.logbook.records import Note
from scheduler.times import date_text, local_date

_EQUIPMENT_RULES = ("source-missing", "test-not-sent", "relay-missing", "rmt-missing", UNKNOWN)


def with_reason(evidence: Evidence, gap: AuditFinding, down: Sequence[Outage]) -> AuditFinding:
    """The finding as it was, unless it is a gap that a person or an outage explains."""
    if not gap.takes_a_reason:
        return gap
    reason = _explanation(evidence, gap) or _outage(evidence, gap, down)
    if not reason:
        return gap
    return replace(gap, severity="note", message=f"{gap.fact} {reason}", advice="", reason=reason)


def explanation_notes(gaps: Iterable[AuditFinding], reason: str, author: str) -> list[Note]:
    """One for each week or month that the gaps are in."""
    by_key: dict[str, list[list[str | None]]] = {}
    for gap in gaps:
        by_key.setdefault(_key(gap), []).append([gap.gap_rule, gap.source])
    return [
        Note("explanation", key, reason, author, {"gaps": names}) for key, names in by_key.items()
    ]


def _key(gap: AuditFinding) -> str:
    return str(gap.week or gap.month)


def _explanation(evidence: Evidence, gap: AuditFinding) -> str:
    names = [[gap.gap_rule, gap.source]]
    if gap.gap_rule == "source-missing":  # as it was called before its sender became a source
        names.append([ALERT_REJECTED, gap.source])
    told = []
    for note in evidence.explanations.get(_key(gap), ()):
        if any(name in note.data["gaps"] for name in names):
            day = date_text(local_date(note.recorded, evidence.site.zone))
            told.append(f"Explained by {note.author} on {day}: {note.text}")
    return " ".join(told)


def _outage(evidence: Evidence, gap: AuditFinding, down: Sequence[Outage]) -> str:
    """An outage that was logged with its reason explains a week that it wholly covers."""
    if gap.week is None or gap.implied or gap.gap_rule not in _EQUIPMENT_RULES:
        return ""
    for outage in down:
        if outage.covers(evidence.site.week_span(gap.week)):
            return f"Explained by the outage that {outage.note.author} logged: {outage.note.text}"
    return ""
