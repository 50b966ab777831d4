"""``easplan check``."""

from scheduler.cli.options import OutputOption, PlanArgument, ScheduleArgument, YearOption
from scheduler.cli.schedule_output import FormatOption, show_schedule
from scheduler.errors import InputError
from scheduler.plan.load import load_plan
from scheduler.schedule.read import read_schedule


def check(
    plan: PlanArgument,
    file: ScheduleArgument,
    year: YearOption = None,
    format: FormatOption = None,
    output: OutputOption = None,
) -> None:
    """Judge a committee's own schedule: CSV, TSV, xlsx, iCal or a pasted table.

    Example: easplan check columbia-basin rmt-2027.csv
    """
    rules = load_plan(plan)
    if output and output.resolve() == file.resolve():
        raise InputError(
            "would lose its other columns if written over. Give -o another name.", file
        )
    show_schedule(rules, read_schedule(rules, file, year), f"As read from {file}", format, output)
