"""Times when the equipment was out of service: logged by a person, or shown by the unit's log."""

from collections.abc import Iterable, Iterator
from datetime import datetime
from typing import NamedTuple

from scheduler.audit.evidence import Evidence
from scheduler.audit.finding import AuditFinding, sentences
from scheduler.findings import Severity
from scheduler.logbook.coverage import unit_down_notes, unit_down_span
from scheduler.logbook.records import UNIT_DOWN, Note
from scheduler.times import DAY, MINUTE, WEEK, Span


class Outage(NamedTuple):
    start: datetime
    end: datetime | None
    note: Note

    def touches(self, span: Span) -> bool:
        return self.start < span.end and (self.end is None or self.end > span.start)

    def covers(self, span: Span) -> bool:
        return self.start <= span.start and (self.end is None or self.end >= span.end)


def outages(notes: Iterable[Note]) -> list[Outage]:
    """A note's key is when the outage began, and the one that ends it has the time back."""
    starts, ends = [], {}
    for note in notes:
        if "back" in note.data:
            ends[note.key] = datetime.fromisoformat(note.data["back"])
        else:
            starts.append(note)
    return [Outage(datetime.fromisoformat(note.key), ends.get(note.key), note) for note in starts]


def shutdowns(evidence: Evidence) -> list[Outage]:
    """When the unit itself says that it was off. Nobody has given a reason for these."""
    notes = unit_down_notes(evidence.notes_of(UNIT_DOWN), evidence.periods.standing)
    return [Outage(*unit_down_span(note), note) for note in notes]


def out_of_service(evidence: Evidence, span: Span) -> Iterator[AuditFinding]:
    site, logs, when = evidence.site, evidence.site.plan.logs, evidence.log.when
    for start, end, note in outages(evidence.notes_of("outage")):
        last = min(end or evidence.now, span.end - MINUTE)
        limit = start + logs.out_of_service_days * DAY
        if end:
            cause = f"Equipment was out of service from {when(start)} until {when(end)}"
        else:
            cause = f"Equipment has been out of service since {when(start)}"
        cause += f" ({note.text})"
        week = site.week_of(max(start, span.start))
        while start <= last and site.week_span(week).start <= last:
            severity: Severity = "note"
            advice = "The RMT's script must still air."
            if min(site.week_span(week).end, last) > limit:
                severity = "error"
                advice = (
                    f"That is over {logs.out_of_service_days} days. "
                    "Ask the FCC for more time, and log that you did."
                )
            yield AuditFinding(
                "out-of-service",
                severity,
                sentences(f"{cause}.", advice),
                logs.out_of_service_cite,
                week=week,
                advice=advice,
                cause=cause,
            )
            week += WEEK


def unit_down(evidence: Evidence, span: Span) -> Iterator[AuditFinding]:
    site, when = evidence.site, evidence.log.when
    for outage in shutdowns(evidence):
        if outage.end and outage.touches(span):
            yield AuditFinding(
                "unit-down",
                "warning",
                f"The encoder's log shows that it was off from {when(outage.start)} "
                f"until {when(outage.end)}.",
                site.plan.logs.out_of_service_cite,
                week=site.week_of(max(outage.start, span.start)),
                cause="The encoder's log shows that it was off for a time",
            )


OUTAGE_RULES = (out_of_service, unit_down)
