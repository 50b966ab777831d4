"""``easplan plan``: list, show, check and write plans."""

from pathlib import Path
from typing import Annotated

import typer

from scheduler.cli.options import Format, FormatOption, PlanArgument, new_app
from scheduler.cli.plan_questions import completed
from scheduler.cli.printing import exit_on_errors, findings_text, print_json, say, table_text
from scheduler.jobs import plans
from scheduler.jobs.plan_forms import PlanAnswers, new_plan
from scheduler.outputs import refuse_to_replace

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
        lines = [line for name, area, edition in rows for line in ([name, area], ["", edition])]
        say(table_text(["Name", "Area and edition"], lines))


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
        say(described.text.rstrip())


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
        Path | None, typer.Argument(help="Where to write. Otherwise it is named for the area.")
    ] = None,
    name: Annotated[str, typer.Option(help="The area's name.")] = "",
    state: Annotated[str, typer.Option(help="The state of counties given by name.")] = "",
    county: Annotated[
        list[str] | None,
        typer.Option(help='A name, a code, "Benton, WA", or "all". Repeat for each.'),
    ] = None,
    place: Annotated[str, typer.Option("--place", "--town", help="The town for sunset.")] = "",
    timezone: Annotated[str, typer.Option(help="Like America/Chicago, if not the town's.")] = "",
    latitude: Annotated[str, typer.Option(help="Only if the town is not found.")] = "",
    longitude: Annotated[str, typer.Option(help="West is negative.")] = "",
    date: Annotated[str, typer.Option(help='Like "2nd Wednesday", if there is a fixed day.')] = "",
    day_time: Annotated[str, typer.Option(help="The time for daytime tests.")] = "",
    night_time: Annotated[str, typer.Option(help="The time for nighttime tests.")] = "",
    originator: Annotated[list[str] | None, typer.Option(help="Repeat for each, in turn.")] = None,
) -> None:
    """Write a commented plan. A name, a state, its counties and a town are enough.

    It asks for whatever the flags leave out.

    Example: easplan plan new our-area.toml
    """
    if file:
        refuse_to_replace(file)
    given = PlanAnswers(
        name=name,
        state=state,
        counties="\n".join(county or ()),
        town=place,
        timezone=timezone,
        latitude=latitude,
        longitude=longitude,
        date=date,
        day_time=day_time,
        night_time=night_time,
        originators="\n".join(originator or ()),
    )
    answers, file = completed(given, file)
    for note in new_plan(file, answers).notes:
        say(note)
    say(f"Wrote {file}. Read it through, then: easplan schedule {file} YEAR")
