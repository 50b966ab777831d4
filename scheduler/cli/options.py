"""The arguments and options that commands share."""

from enum import StrEnum
from pathlib import Path
from typing import Annotated, TypeVar

import typer

from scheduler.cli.usage import Group
from scheduler.errors import InputError


class Format(StrEnum):
    TABLE = "table"
    JSON = "json"


class ReportFormat(StrEnum):
    TABLE = "table"
    JSON = "json"
    HTML = "html"
    CSV = "csv"


Choice = TypeVar("Choice", bound=StrEnum)
STATION_FILE = Path("station.toml")
PlanArgument = Annotated[
    str, typer.Argument(metavar="PLAN", help="A shipped plan's name, or the path of a plan file.")
]
ScheduleArgument = Annotated[Path, typer.Argument(metavar="FILE", help="The schedule.")]
MonthArgument = Annotated[str, typer.Argument(metavar="YYYY-MM", help="The test's month.")]
AuthorOption = Annotated[
    str | None, typer.Option("--by", metavar="NAME", help="Your name, for the log.")
]
StationOption = Annotated[Path, typer.Option("--station", metavar="FILE", help="The station file.")]
FormatOption = Annotated[
    Format, typer.Option("--format", case_sensitive=False, help="How to print.")
]
OutputOption = Annotated[
    Path | None, typer.Option("--output", "-o", metavar="FILE", help="Write to this file.")
]
FromOption = Annotated[str | None, typer.Option("--from", metavar="DATE", help="The first date.")]
ToOption = Annotated[str | None, typer.Option("--to", metavar="DATE", help="The last date.")]
YearOption = Annotated[
    int | None,
    typer.Option("--year", metavar="YEAR", help="The year, for a schedule that names none."),
]
ColumnsOption = Annotated[
    str | None,
    typer.Option(
        "--columns",
        metavar="ROLES",
        help="What each column of the schedule is, like date,ignore,time,originator.",
    ),
]
TemplatesOption = Annotated[
    Path | None,
    typer.Option("--templates", metavar="DIR", help="A folder of templates to use before ours."),
]


def new_app(help_text: str, *, completion: bool = False) -> typer.Typer:
    """A command group. Typer's own tracebacks are off, since they can print a PIN."""
    return typer.Typer(
        help=help_text,
        cls=Group,
        add_completion=completion,
        pretty_exceptions_enable=False,
        rich_markup_mode=None,
        context_settings={"help_option_names": ["--help", "-h"]},
    )


def format_for(given: Choice | None, output: Path | None, usual: Choice) -> Choice:
    """The format that was asked for, or else the one that the output file's ending names."""
    ending = output.suffix[1:].lower() if output else ""
    if ending in ("xlsx", "pdf"):
        raise InputError(
            f"this command writes no {ending}. Choose from: {', '.join(type(usual))}.", output
        )
    return given or next((one for one in type(usual) if one == ending), usual)
