"""``easplan audit`` and ``easplan inspector``."""

from pathlib import Path
from typing import Annotated

import typer

from scheduler.audit.station import Audit
from scheduler.cli.audit_text import cluster_text, station_text
from scheduler.cli.options import (
    STATION_FILE,
    FromOption,
    OutputOption,
    ReportFormat,
    StationOption,
    ToOption,
    format_for,
)
from scheduler.cli.printing import deliver_as, exit_on_errors, json_text, say, say_aside
from scheduler.cli.stations import StationsOption, chosen_stations, exit_if_broken, optional_date
from scheduler.clock import Clock
from scheduler.errors import InputError
from scheduler.jobs.audit import ClusterAudit, audit_cluster, audit_station_log
from scheduler.jobs.inspector import file_ending, write_inspector_reports
from scheduler.publish.cluster import cluster_csv, cluster_html
from scheduler.publish.sheets import sheets_csv, sheets_html


def audit(
    first: FromOption = None,
    last: ToOption = None,
    station: StationOption = STATION_FILE,
    stations: StationsOption = None,
    format: Annotated[
        ReportFormat | None,
        typer.Option(case_sensitive=False, help="html and csv are the log sheets."),
    ] = None,
    output: OutputOption = None,
) -> None:
    """Show that each week's tests were sent and received. Without dates: the last five weeks.

    Example: easplan audit --from 2027-01-03 --to 2027-01-30 -o january.html
    """
    if output and output.suffix.lower() == ".pdf":
        raise InputError('audit writes no pdf. Use "easplan inspector" for one.', output)
    cluster, clock = chosen_stations(station, stations), Clock()
    format = format_for(format, output, ReportFormat.TABLE)
    dates = optional_date(first), optional_date(last)
    if stations is None:
        result = audit_station_log(cluster.sites[0], clock, *dates)
        deliver_as(format, _station_report(result, format), output)
        exit_on_errors(result.week_by_week)
    else:
        results = audit_cluster(cluster, clock, *dates)
        deliver_as(format, _cluster_report(results, format, clock), output)
        exit_on_errors(results.findings)
        exit_on_errors(finding for one in results.audits for finding in one.week_by_week)


def _station_report(result: Audit, format: ReportFormat) -> str | bytes:
    if format is ReportFormat.JSON:
        return json_text(_station_json(result))
    if format is ReportFormat.HTML:
        return sheets_html(result).encode()
    if format is ReportFormat.CSV:
        return sheets_csv(result)
    return station_text(result)


def _cluster_report(results: ClusterAudit, format: ReportFormat, clock: Clock) -> str | bytes:
    if format is ReportFormat.JSON:
        return json_text({"stations": list(map(_station_json, results.audits))}, results.findings)
    if format is ReportFormat.HTML:
        return cluster_html(results.audits, results.grid(), results.findings, clock.now()).encode()
    if format is ReportFormat.CSV:
        return cluster_csv(results.audits, results.findings)
    return cluster_text(results)


def _station_json(result: Audit) -> dict[str, object]:
    site = result.evidence.site
    weeks = [
        {
            "start": sheet.week.start.isoformat(),
            "status": sheet.status,
            "signed_by": sheet.signature.author if sheet.signature else None,
        }
        for sheet in result.sheets
    ]
    return {
        "call_sign": site.station.call_sign,
        "file": str(site.path),
        "simulated": site.station.simulated,
        "weeks": weeks,
        "findings": [finding.as_json() for finding in result.findings],
    }


def inspector(
    first: FromOption = None,
    last: ToOption = None,
    station: StationOption = STATION_FILE,
    stations: StationsOption = None,
    output: Annotated[
        Path | None,
        typer.Option("--output", "-o", metavar="FILE", help="A .pdf or .html file, or a folder."),
    ] = None,
) -> None:
    """Write the log as a PDF for an inspector. Without dates: the last twelve months.

    Example: easplan inspector --from 2027-01-01 --to 2027-12-31 -o log-2027.pdf
    """
    cluster, clock = chosen_stations(station, stations), Clock()
    dates = optional_date(first), optional_date(last)
    output = output or Path()
    if file_ending(output) and stations:
        raise InputError("must be a folder, since each station gets a file of its own.", output)
    results = write_inspector_reports(cluster, clock, *dates, output)
    for _, report in results.done:
        say(f"Wrote {report.path}. {report.summary}")
        if report.lacks_pdf_extra:
            say_aside('Print it from a browser. For a PDF, run: pip install "easplan[pdf]"')
    exit_if_broken(results.broken)
