"""``easplan schedule``."""

from pathlib import Path
from typing import Annotated

import typer

from scheduler.cli.options import ColumnsOption, OutputOption, PlanArgument
from scheduler.cli.printing import say_aside
from scheduler.cli.schedule_output import FormatOption, ScheduleFormat, show_schedule
from scheduler.jobs.schedules import propose_year
from scheduler.plan.load import load_plan


def schedule(
    plan: PlanArgument,
    year: Annotated[int, typer.Argument(metavar="YEAR", help="Like 2027.")],
    earlier: Annotated[
        Path | None,
        typer.Option(
            "--from", metavar="FILE", help="Keep an earlier schedule's times and originators."
        ),
    ] = None,
    columns: ColumnsOption = None,
    format: FormatOption = None,
    output: OutputOption = None,
) -> None:
    """Propose a year of monthly tests.

    Example: easplan schedule columbia-basin 2027 -o rmt-2027.xlsx
    """
    rules = load_plan(plan)
    proposal = propose_year(rules, year, earlier, columns)
    if rules.caution and format is not ScheduleFormat.JSON:
        say_aside(rules.caution)
    title = f"Proposed for {year}"
    show_schedule(rules, proposal.schedule, title, format, output, proposal.findings)
