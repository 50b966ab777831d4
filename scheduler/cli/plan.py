"""``easplan plan``: list, show, check and write plans."""

import sys
from pathlib import Path
from typing import Annotated

import typer

from scheduler.cli.asking import ask
from scheduler.cli.options import Format, FormatOption, PlanArgument, new_app
from scheduler.cli.printing import (
    exit_on_errors,
    findings_text,
    print_json,
    say,
    say_wrapped,
    table_text,
)
from scheduler.jobs import plans

app = new_app("List, show, check and write plans.\n\nExample: easplan plan show columbia-basin")


@app.command("list")
def list_plans(format: FormatOption = Format.TABLE) -> None:
    """List the plans that come with easplan.

    Example: easplan plan list
    """
    rows = [[one.name, one.plan.name, one.plan.edition] for one in plans.list_plans()]
    if format is Format.JSON:
        keys = ("name", "area", "edition")
        print_json({"plans": [dict(zip(keys, row, strict=True)) for row in rows]}, [])
    else:
        say(table_text(["Name", "Area", "Edition"], rows))


@app.command()
def show(plan: PlanArgument, format: FormatOption = Format.TABLE) -> None:
    """Print a plan's rules in plain English.

    Example: easplan plan show columbia-basin
    """
    described = plans.describe_plan(plan)
    if format is Format.JSON:
        keys = {"name", "edition", "timezone", "locations"}
        report = described.plan.model_dump(mode="json", include=keys)
        print_json({**report, "areas": described.plan.area_names, "text": described.text}, [])
    else:
        say_wrapped(described.text)


@app.command()
def check(plan: PlanArgument, format: FormatOption = Format.TABLE) -> None:
    """Report every problem in a plan file, with its line and key.

    Example: easplan plan check our-area.toml
    """
    findings = plans.check_plan(plan)
    if format is Format.JSON:
        print_json({}, findings)
    else:
        say(findings_text(findings) or f"{plan}: no problems.")
    exit_on_errors(findings)


@app.command()
def new(
    file: Annotated[
        Path | None, typer.Argument(help="Where to write; else named for the area.")
    ] = None,
    name: Annotated[str | None, typer.Option(help="The area's name.")] = None,
    timezone: Annotated[str | None, typer.Option(help="Like America/Chicago.")] = None,
    county: Annotated[
        list[str] | None, typer.Option(help='A code, a name, or "Benton, WA". Repeat for each.')
    ] = None,
    state: Annotated[str, typer.Option(help="The state of counties given by name.")] = "",
    place: Annotated[str | None, typer.Option(help="The town whose sunset counts.")] = None,
    latitude: Annotated[float | None, typer.Option(help="Of that town.")] = None,
    longitude: Annotated[float | None, typer.Option(help="West is negative.")] = None,
    date: Annotated[str, typer.Option(help='Like "2nd Wednesday".')] = "",
    day_time: Annotated[str, typer.Option(help="The time of day tests.")] = "",
    night_time: Annotated[str, typer.Option(help="The time of night tests.")] = "",
    originator: Annotated[list[str] | None, typer.Option(help="Repeat for each, in turn.")] = None,
) -> None:
    """Write a commented plan, asking for whatever the flags leave out.

    Example: easplan plan new our-area.toml
    """
    from scheduler.outputs import refuse_to_replace, write_file
    from scheduler.plan.new import county_codes, new_plan_text
    from scheduler.words import slug

    if file:
        refuse_to_replace(file)
    asked = name is None and sys.stdin.isatty()
    name = ask(name, "--name", "The area's name")
    file = file or Path(f"{slug(name) or 'plan'}.toml")
    refuse_to_replace(file)
    counties = [
        ask("; ".join(county or ()), "--county", "Its counties (like Benton, Franklin, WA)")
    ]
    answers: dict[str, object] = {
        "name": name,
        "locations": county_codes(counties, state),
        "timezone": ask(timezone, "--timezone", "Its time zone (like America/Chicago)"),
        "place": ask(place, "--place", "The town whose sunset counts"),
        "latitude": ask(latitude, "--latitude", "Its latitude (like 35.47)", float),
        "longitude": ask(longitude, "--longitude", "Its longitude (like -97.52)", float),
        "date": date or (asked and typer.prompt("The usual date", "Tuesday of first full week")),
        "day_time": day_time,
        "night_time": night_time,
        "originators": originator,
    }
    write_file(file, new_plan_text(file, answers))
    say(f"Wrote {file}. Read it through, then: easplan schedule {file} YEAR")
