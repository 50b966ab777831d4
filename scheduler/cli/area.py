"""``easplan area``."""

from pathlib import Path
from typing import Annotated

import typer

from scheduler.cli.area_output import month_output, year_output
from scheduler.cli.options import (
    ColumnsOption,
    OutputOption,
    PlanArgument,
    ReportFormat,
    TemplatesOption,
    format_for,
)
from scheduler.cli.printing import deliver_as, exit_on_errors, progress_bar, say
from scheduler.clock import Clock
from scheduler.errors import InputError
from scheduler.jobs.area import AreaSources, follow_month, follow_year
from scheduler.jobs.replies import write_blank_sheet
from scheduler.plan.load import load_plan
from scheduler.words import counted


def area(
    plan: PlanArgument,
    folder: Annotated[
        Path | None,
        typer.Argument(
            metavar="DIR", help="The stations' logs and reply sheets, loose or in their folders."
        ),
    ] = None,
    schedule: Annotated[
        Path | None, typer.Option(metavar="FILE", help="The year's schedule.")
    ] = None,
    month: Annotated[str, typer.Option(metavar="YYYY-MM", help="The test's month.")] = "",
    year: Annotated[
        int | None, typer.Option(metavar="YYYY", help="Show twelve months at once.")
    ] = None,
    roster: Annotated[
        Path | None, typer.Option(metavar="FILE", help="The stations, with area, class and zone.")
    ] = None,
    replies: Annotated[
        list[Path] | None, typer.Option(metavar="FILE", help="A reply sheet that is not in DIR.")
    ] = None,
    blank_sheet: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Only write a blank reply sheet.")
    ] = None,
    area: Annotated[str, typer.Option(metavar="NAME", help="One area of a state plan.")] = "",
    columns: ColumnsOption = None,
    templates: TemplatesOption = None,
    format: Annotated[
        ReportFormat | None, typer.Option(case_sensitive=False, help="How to print.")
    ] = None,
    output: OutputOption = None,
) -> None:
    """Follow a monthly test, or a year of them, across the stations' logs and replies.

    Example: easplan area columbia-basin logs --schedule rmt-2027.csv --month 2027-01
    """
    rules = load_plan(plan)
    if blank_sheet:
        rows = write_blank_sheet(rules, roster, month, area, blank_sheet)
        say(f"Wrote {blank_sheet}, with {counted(len(rows), 'station')}.")
        say('Under "received at" and "forwarded at", write the time or no.')
        return
    if schedule is None:
        raise InputError("give the year's schedule with --schedule.")
    if bool(month) == (year is not None):
        raise InputError("give one of --month and --year.")
    if folder is None and not replies:
        raise InputError("name the folder of logs, or give a reply sheet with --replies.")
    format = format_for(format, output, ReportFormat.TABLE)
    ignored = [output] if output else []
    sources = AreaSources(
        schedule, folder, roster, replies or (), area=area, ignored=ignored, columns=columns
    )
    with progress_bar("Reading logs") as progress:
        if year is None:
            followed = follow_month(rules, sources, month, Clock().now(), progress)
            content, findings = month_output(followed, format, templates), followed.findings
        else:
            whole = follow_year(rules, sources, year, Clock().now(), progress)
            content, findings = year_output(whole, format, templates), whole.findings
    deliver_as(format, content, output)
    exit_on_errors(findings)
