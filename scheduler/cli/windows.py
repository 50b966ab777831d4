"""``easplan windows``."""

from datetime import time
from itertools import zip_longest
from typing import Annotated
from zoneinfo import ZoneInfo

import typer

from scheduler.cli.options import Format, FormatOption, PlanArgument
from scheduler.cli.printing import print_json, say, table_text
from scheduler.inputs.dates import parse_date
from scheduler.jobs.plans import DayWindows, windows_between
from scheduler.plan.load import load_plan
from scheduler.times import Span, clock_text, date_text, iso, time_of_day_text
from scheduler.words import listed


def windows(
    plan: PlanArgument,
    date: Annotated[str, typer.Argument(metavar="DATE", help="Like 2027-06-08.")],
    to: Annotated[
        str | None, typer.Option(metavar="DATE", help="The last date of a range.")
    ] = None,
    area: Annotated[str, typer.Option(metavar="NAME", help="An area of a state plan.")] = "",
    format: FormatOption = Format.TABLE,
) -> None:
    """Show sunset, and when a day or night test may start.

    Example: easplan windows columbia-basin 2027-06-08
    """
    days = windows_between(load_plan(plan), parse_date(date), parse_date(to or date), area)
    place = days[0].place
    if format is Format.JSON:
        print_json({"area": place.area_name or None, "days": [_json_of(day) for day in days]})
        return
    rows = [row for day in days for row in _rows(day)]
    say(table_text(["Date", "Sunset", "Day window", "Night window", "Test"], rows))
    if place.areas:
        say(
            f"\nThese are for {place.sunset.place}. A statewide test must also fit each area: "
            f"add --area with {listed(place.area_names, 'or')}."
        )


def _json_of(day: DayWindows) -> dict[str, object]:
    zone, windows = day.place.zone, day.windows
    return {
        "date": windows.date.isoformat(),
        "sunset": iso(windows.sunset, zone) if windows.sunset else None,
        "day": [[iso(span.start, zone), iso(span.end, zone)] for span in windows.day],
        "night": [[iso(span.start, zone), iso(span.end, zone)] for span in windows.night],
    }


def _rows(day: DayWindows) -> list[list[str]]:
    """A row for the date, and another for each further part of a window."""
    zone, windows = day.place.zone, day.windows
    columns: list[list[str]] = [
        [date_text(windows.date)],
        [clock_text(windows.sunset, zone, seconds=True) if windows.sunset else "none"],
        [_hours(span, zone) for span in windows.day] or ["none"],
        [_hours(span, zone) for span in windows.night] or ["none"],
        [day.period],
    ]
    return [list(row) for row in zip_longest(*columns, fillvalue="")]


def _hours(span: Span, zone: ZoneInfo) -> str:
    clocks = [instant.astimezone(zone).time() for instant in span]
    return "-".join("midnight" if one == time() else time_of_day_text(one, zone) for one in clocks)
