"""An audit of a station's logbook, against the schedules in force."""

from dataclasses import replace
from datetime import date
from typing import TYPE_CHECKING

from scheduler.audit.evidence import evidence_of
from scheduler.audit.finding import AuditFinding
from scheduler.audit.station import Audit, audit_station, weeks_span
from scheduler.inputs.dates import check_range
from scheduler.inputs.settings import FORMAT_CITE
from scheduler.station.schedules import schedules_in_force
from scheduler.station.site import Site

if TYPE_CHECKING:
    from scheduler.logbook.book import Logbook


def audit_logbook(
    site: Site, book: "Logbook", first: date, last: date, *, sources_on_file: bool = False
) -> Audit:
    """Of the whole weeks that hold the two dates, and those between.

    With ``sources_on_file``, signed weeks too are checked against the station file's sources.
    """
    check_range(first, last)
    span, schedule = weeks_span(site, first, last), schedules_in_force(site, book)
    evidence = evidence_of(site, book, schedule.tests, span)
    audit = audit_station(replace(evidence, sources_on_file=sources_on_file), span)
    problems = schedule.broken + [text for _, text in schedule.out_of_date(site, evidence.now)]
    warnings = [AuditFinding("schedule", "warning", text, FORMAT_CITE) for text in problems]
    return replace(audit, general=audit.general + warnings)
