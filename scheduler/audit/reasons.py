"""A logged reason turns a gap, failed or unknown, into a note."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

from scheduler.audit.evidence import Evidence
from scheduler.audit.finding import ALERT_REJECTED, UNKNOWN, AuditFinding, GapName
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
    by_key: dict[str, list[GapName]] = {}
    for gap in gaps:
        by_key.setdefault(_key(gap), []).append(gap.gap_name)
    notes = []
    for key, names in by_key.items():
        data = {
            "gaps": [[name.rule, name.source] for name in names],
            "subjects": [name.subject for name in names],
        }
        notes.append(Note("explanation", key, reason, author, data))
    return notes


def _key(gap: AuditFinding) -> str:
    return str(gap.week or gap.month)


def _explanation(evidence: Evidence, gap: AuditFinding) -> str:
    told = []
    for note in evidence.explanations.get(_key(gap), ()):
        if _is_for(note, gap.gap_name):
            day = date_text(local_date(note.recorded, evidence.site.zone))
            told.append(f"Explained by {note.author} on {day}: {note.text}")
    return " ".join(told)


def _is_for(note: Note, name: GapName) -> bool:
    names = [name]
    if name.rule == "source-missing":  # as it was called before its sender became a source
        names.append(name._replace(rule=ALERT_REJECTED))
    subjects = note.data.get("subjects")
    if subjects is None:  # format 2 named none, and had no finding for an emergency message
        subject = "" if name.subject.startswith("EAN") else name.subject
        subjects = [subject] * len(note.data["gaps"])
    explained = zip(note.data["gaps"], subjects, strict=True)
    return any(GapName(rule, source, subject) in names for (rule, source), subject in explained)


def _outage(evidence: Evidence, gap: AuditFinding, down: Sequence[Outage]) -> str:
    """An outage that was logged with its reason explains a week that it wholly covers."""
    if gap.week is None or gap.implied or gap.gap_rule not in _EQUIPMENT_RULES:
        return ""
    for outage in down:
        if outage.covers(evidence.site.week_span(gap.week)):
            return f"Explained by the outage that {outage.note.author} logged: {outage.note.text}"
    return ""
