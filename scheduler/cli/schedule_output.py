"""Shows or saves a schedule with its findings, for ``easplan schedule`` and ``easplan check``."""

import sys
from collections.abc import Sequence
from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

from scheduler.cli.asking import confirm
from scheduler.cli.layout import screen_width
from scheduler.cli.options import format_for
from scheduler.cli.printing import (
    deliver,
    deliver_as,
    exit_on_errors,
    findings_text,
    json_text,
    say_aside,
    verdict,
)
from scheduler.cli.schedule_table import fitted_table
from scheduler.errors import InputError
from scheduler.findings import Finding
from scheduler.jobs.schedules import FileKind, save_schedule, schedule_file, would_replace
from scheduler.plan.model import Plan
from scheduler.schedule.check import check_schedule
from scheduler.schedule.model import Schedule
from scheduler.schedule.write import json_of, printed_rows
from scheduler.words import counted


class ScheduleFormat(StrEnum):
    TABLE = "table"
    JSON = "json"
    CSV = "csv"
    XLSX = "xlsx"
    ICS = "ics"


_FILE_KINDS: dict[ScheduleFormat, FileKind] = {
    ScheduleFormat.CSV: "csv",
    ScheduleFormat.XLSX: "xlsx",
    ScheduleFormat.ICS: "ics",
}

FormatOption = Annotated[
    ScheduleFormat | None,
    typer.Option(
        "--format", case_sensitive=False, help="Without it, the output file's ending decides."
    ),
]


def show_schedule(
    plan: Plan,
    year: Schedule,
    title: str,
    format: ScheduleFormat | None,
    output: Path | None,
    findings: Sequence[Finding] | None = None,
) -> None:
    """``findings`` are those of a check that has been made already."""
    format = _chosen(format, output)
    if findings is None:
        findings = check_schedule(plan, year)
    if format is ScheduleFormat.TABLE:
        deliver_as(format, _table(plan, year, title, findings), output)
    elif format is ScheduleFormat.JSON:
        tests = [json_of(plan, test) for test in year.tests]
        deliver(json_text({"tests": tests}, findings), output)
    elif format is ScheduleFormat.ICS or output is None:
        deliver(schedule_file(plan, year.tests, _FILE_KINDS[format]), output)
    else:
        _save(output, schedule_file(plan, year.tests, _FILE_KINDS[format]))
    findings_were_shown = format in (ScheduleFormat.TABLE, ScheduleFormat.JSON) and not output
    grave = [finding for finding in findings if finding.severity != "note"]
    if grave and not findings_were_shown:
        say_aside(findings_text(grave))
    exit_on_errors(findings)


def _chosen(format: ScheduleFormat | None, output: Path | None) -> ScheduleFormat:
    """Excel opens a workbook only under its own ending, and nothing else under that ending."""
    is_workbook = output is not None and output.suffix.lower() == ".xlsx"
    if is_workbook and format in (None, ScheduleFormat.XLSX):
        return ScheduleFormat.XLSX
    if is_workbook:
        raise InputError(f"is named as a workbook. Leave out --format {format}.", output)
    if format is ScheduleFormat.XLSX:
        raise InputError("a workbook needs a file that ends in .xlsx. Add -o rmt.xlsx.")
    return format_for(format, output, ScheduleFormat.TABLE)


def _table(plan: Plan, year: Schedule, title: str, findings: Sequence[Finding]) -> str:
    """The published table, less the columns that a terminal has no room for."""
    headings, *rows = printed_rows(plan, year.tests)
    shown = [heading for heading in headings if heading not in ("Month", "Day")]
    lines = []
    for row in rows:
        cells = dict(zip(headings, row, strict=True))
        cells["Date"] = f"{cells['Day'][:3]} {cells['Date']}"
        lines.append({heading: cells[heading] for heading in shown})
    parts = (
        f"{plan.name}. {title}.",
        fitted_table(lines, screen_width()),
        findings_text(findings),
        f"{counted(len(rows), 'test')}; {verdict(findings)}",
    )
    return "\n\n".join(filter(None, parts)) + "\n"


def _save(path: Path, content: bytes) -> None:
    if sys.stdin.isatty() and would_replace(path, content):
        confirm(f"{path} holds a different schedule. Replace it?", "nothing was written.")
    if kept := save_schedule(path, content):
        say_aside(f"The schedule that was in {path} is kept as {kept}")
    say_aside(f"Wrote {path}")
