"""Whether a week is signed, and whether the signature still covers all of it."""

from collections.abc import Iterator

from scheduler.audit.finding import ADDED_AFTER_SIGNING, UNSIGNED, AuditFinding
from scheduler.audit.week import Week
from scheduler.logbook.strikes import Restored, Strike, strike_of, strike_of_remark


def signed(week: Week) -> Iterator[AuditFinding]:
    cite = week.evidence.site.plan.logs.review_cite
    if week.signature is None:
        if not week.in_progress and (week.is_logged or week.evidence.now > week.span.end):
            fact, cause = "The week has not been signed.", "The log has not been signed"
            yield week.finding(UNSIGNED, "warning", fact, cite, cause=cause)
    elif any(added_later(week, name) for name in _entry_names(week)):
        yield week.finding(
            ADDED_AFTER_SIGNING,
            "warning",
            "Entries were added after the week was signed.",
            cite,
            advice="Review and sign again.",
            cause="Entries were added after signing",
        )


def added_later(week: Week, entry_name: str) -> bool:
    """An entry's name is its table and its id, like ``event 12``."""
    return week.signature is not None and entry_name not in week.signature.data["entries"]


def strikes_in(week: Week) -> list[Strike]:
    """Those that withdrew an event, a remark or a covered period of the week."""
    strikes = week.evidence.strikes
    if not strikes:
        return []
    found = [strike_of(event.id, strikes) for event in week.struck_events]
    found += [strike_of_remark(remark.id, strikes) for remark in week.remarks]
    for period in week.evidence.periods.struck:
        if period.touches(week.span):
            found += [strike for strike in strikes if period.id in strike.coverage]
    return [strike for strike in dict.fromkeys(found) if strike]


def restored_in(week: Week) -> list[Restored]:
    """The strikes of its events and remarks that a person has undone."""
    return [
        restored
        for restored in week.evidence.restored
        if any(
            event.id in restored.strike.events for event in (*week.all_events, *week.struck_events)
        )
        or any(remark.id in restored.strike.remarks for remark in week.remarks)
    ]


def _entry_names(week: Week) -> Iterator[str]:
    for event in week.all_events:
        yield f"event {event.id}"
    for note in (*week.remarks, *week.evidence.explanations.get(str(week.start), ())):
        yield f"note {note.id}"
    for strike in strikes_in(week):
        yield f"note {strike.id}"
    for restored in restored_in(week):
        yield f"note {restored.note.id}"
