"""The log of any period, laid out for an inspector."""

from datetime import date
from typing import Literal, NamedTuple

from scheduler.clock import Clock
from scheduler.findings import errors_in
from scheduler.jobs.audit import audit_station_log
from scheduler.jobs.records import verify_logbook
from scheduler.publish.inspector import inspector_content, inspector_html, inspector_pdf
from scheduler.station.site import Site
from scheduler.times import local_date
from scheduler.words import slug


class InspectorReport(NamedTuple):
    content: bytes
    kind: Literal["pdf", "html"]
    file_name: str  # a name to save it under
    summary: str  # how many weeks are ok, explained, failed and unknown


def inspector_report(
    site: Site,
    clock: Clock,
    first: date | None = None,
    last: date | None = None,
    *,
    html: bool = False,
) -> InspectorReport:
    """Without dates, this month and the eleven before. It is HTML without the ``pdf`` extra."""
    today = local_date(clock.now(), site.zone)
    last = last or max(today, first or today)
    first = first or _eleven_months_before(last)
    audit = audit_station_log(site, clock, first, last)
    alterations = errors_in(verify_logbook(site, clock).findings)
    content = inspector_content(audit, first, last, alterations)
    name = f"{slug(site.station.call_sign).upper()}-eas-log-{first}-to-{last}"
    pdf = None if html else inspector_pdf(content, site.templates)
    if pdf is None:
        page = inspector_html(content, site.templates).encode()
        return InspectorReport(page, "html", f"{name}.html", content.summary)
    return InspectorReport(pdf, "pdf", f"{name}.pdf", content.summary)


def _eleven_months_before(day: date) -> date:
    if day.month == 12:
        return date(day.year, 1, 1)
    return date(day.year - 1, day.month + 1, 1)
