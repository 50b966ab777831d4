"""``easplan schedule``."""

from typing import Annotated

import typer

from scheduler.cli.options import OutputOption, PlanArgument
from scheduler.cli.schedule_output import FormatOption, show_schedule
from scheduler.plan.load import load_plan
from scheduler.schedule.generate import generate_schedule


def schedule(
    plan: PlanArgument,
    year: Annotated[int, typer.Argument(metavar="YEAR", help="Like 2027.")],
    format: FormatOption = None,
    output: OutputOption = None,
) -> None:
    """Propose a year of monthly tests.

    Example: easplan schedule columbia-basin 2027 --format csv -o rmt-2027.csv
    """
    rules = load_plan(plan)
    show_schedule(rules, generate_schedule(rules, year), f"Proposed for {year}", format, output)
