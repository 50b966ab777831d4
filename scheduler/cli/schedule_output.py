"""Shows or saves a schedule with its findings, for ``easplan schedule`` and ``easplan check``."""

import sys
from enum import StrEnum
from itertools import count
from pathlib import Path
from typing import Annotated

import typer

from scheduler.cli.asking import confirm
from scheduler.cli.options import format_for
from scheduler.cli.printing import (
    deliver,
    exit_on_errors,
    findings_text,
    json_text,
    say_aside,
    table_text,
    verdict,
)
from scheduler.outputs import csv_bytes, write_file
from scheduler.plan.model import Plan
from scheduler.schedule.check import check_schedule
from scheduler.schedule.model import Schedule, one_per_month
from scheduler.schedule.write import csv_rows, json_of, printed_rows
from scheduler.words import counted


class ScheduleFormat(StrEnum):
    TABLE = "table"
    JSON = "json"
    CSV = "csv"
    ICS = "ics"


FormatOption = Annotated[
    ScheduleFormat | None,
    typer.Option(
        "--format", case_sensitive=False, help="Else the output file's ending, or a table."
    ),
]


def show_schedule(
    plan: Plan, year: Schedule, title: str, format: ScheduleFormat | None, output: Path | None
) -> None:
    format = format_for(format, output, ScheduleFormat.TABLE)
    findings = check_schedule(plan, year)
    content: str | bytes
    if format is ScheduleFormat.JSON:
        content = json_text({"tests": [json_of(plan, test) for test in year.tests]}, findings)
    elif format is ScheduleFormat.CSV:
        content = csv_bytes(csv_rows(plan, year.tests))
    elif format is ScheduleFormat.ICS:
        from scheduler.publish.ical import calendar_bytes, rmt_event

        events = (rmt_event(plan, test) for test in one_per_month(year.tests))
        content = calendar_bytes(f"{plan.name}: EAS monthly tests", events)
    else:
        headings, *rows = printed_rows(plan, year.tests)
        total = f"{counted(len(rows), 'test')}; {verdict(findings)}"
        parts = (
            f"{plan.name}. {title}.",
            table_text(headings, rows),
            findings_text(findings),
            total,
        )
        content = "\n\n".join(filter(None, parts)) + "\n"
    if output and format is ScheduleFormat.CSV:
        _keep_edited(output, content)
    deliver(content, output)
    if format in (ScheduleFormat.CSV, ScheduleFormat.ICS) or output:
        if grave := [finding for finding in findings if finding.severity != "note"]:
            say_aside(findings_text(grave))
    exit_on_errors(findings)


def _keep_edited(path: Path, content: str | bytes) -> None:
    """A schedule that is already there may hold a committee's amendments."""
    if path.is_file() and (old := path.read_bytes()) not in (b"", content):
        if sys.stdin.isatty():
            confirm(f"{path} holds a different schedule. Replace it?", "nothing was written.")
        copies = (path.with_name(f"{path.stem}.old{number}{path.suffix}") for number in count(1))
        write_file(copy := next(one for one in copies if not one.exists()), old)
        say_aside(f"The schedule that was in {path} is kept as {copy}")
