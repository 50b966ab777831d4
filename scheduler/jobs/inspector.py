"""The log of any period, laid out for an inspector."""

from datetime import date
from pathlib import Path
from typing import Literal, NamedTuple

from scheduler.clock import Clock
from scheduler.errors import InputError
from scheduler.findings import errors_in
from scheduler.jobs.audit import audit_station_log
from scheduler.jobs.each_station import EachStation, at_each_station
from scheduler.jobs.records import verify_logbook
from scheduler.outputs import write_file
from scheduler.publish.inspector import inspector_content, inspector_html, inspector_pdf
from scheduler.station.cluster import Cluster
from scheduler.station.site import Site
from scheduler.times import local_date
from scheduler.words import slug


class InspectorReport(NamedTuple):
    content: bytes
    kind: Literal["pdf", "html"]
    file_name: str  # a name to save it under
    summary: str  # how many weeks are ok, explained, failed and unknown


class WrittenReport(NamedTuple):
    path: Path
    summary: str
    lacks_pdf_extra: bool  # a PDF was wanted, and HTML was written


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


def write_inspector_reports(
    cluster: Cluster, clock: Clock, first: date | None, last: date | None, output: Path
) -> EachStation[WrittenReport]:
    """Each station's report, in the folder ``output``. One station's may be given a file name."""
    ending = file_ending(output)
    written: list[Path] = []

    def write(site: Site) -> WrittenReport:
        report = inspector_report(site, clock, first, last, html=ending == ".html")
        target = output.with_suffix(f".{report.kind}") if ending else output / report.file_name
        if target in written:
            raise InputError("was just written for another station with this call sign.", target)
        write_file(target, report.content)
        written.append(target)
        return WrittenReport(target, report.summary, report.kind == "html" and ending != ".html")

    return at_each_station(cluster, write)


def file_ending(output: Path) -> str:
    """``.pdf`` or ``.html``, or nothing for a folder."""
    ending = "" if output.is_dir() else output.suffix.lower()
    if ending not in ("", ".pdf", ".html"):
        raise InputError("must end in .pdf or .html, or be a folder.", output)
    return ending


def _eleven_months_before(day: date) -> date:
    if day.month == 12:
        return date(day.year, 1, 1)
    return date(day.year - 1, day.month + 1, 1)
