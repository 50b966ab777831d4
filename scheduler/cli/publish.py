"""``easplan publish``."""

from pathlib import Path
from typing import Annotated

import typer

from scheduler.cli.options import (
    ColumnsOption,
    Format,
    FormatOption,
    PlanArgument,
    ScheduleArgument,
    TemplatesOption,
    YearOption,
)
from scheduler.cli.printing import exit_on_errors, findings_text, print_json, say
from scheduler.clock import Clock
from scheduler.errors import InputError
from scheduler.inputs.dates import parse_date
from scheduler.jobs import publishing
from scheduler.plan.load import load_plan
from scheduler.publish.record import PROPOSED, Approval, approved_on
from scheduler.schedule.followed_file import FOLLOWED
from scheduler.schedule.read import read_schedule


def publish(
    plan: PlanArgument,
    file: ScheduleArgument,
    out: Annotated[Path, typer.Option(metavar="DIR", help="The folder; use the same each time.")],
    year: YearOption = None,
    approved: Annotated[
        str | None,
        typer.Option(metavar="DATE", help="When the committee approved it. Give it once."),
    ] = None,
    proposed: Annotated[
        bool, typer.Option("--proposed", help="Withdraw the year's approval.")
    ] = False,
    columns: ColumnsOption = None,
    templates: TemplatesOption = None,
    format: FormatOption = Format.TABLE,
) -> None:
    """Write the year's web page, calendars, spreadsheets and PDF.

    Example: easplan publish columbia-basin rmt-2027.csv --out site --approved 2026-11-12
    """
    rules = load_plan(plan)
    approval = _approval(approved, proposed)
    request = publishing.Request(
        rules, read_schedule(rules, file, year, columns), out, year, approval, templates
    )
    result = publishing.publish(request, Clock().now())
    if format is Format.JSON:
        print_json(_json(result.published), result.findings)
    else:
        if grave := [one for one in result.findings if one.severity != "note"]:
            say(findings_text(grave))
        say("\n".join(_report(result.published, out)))
    exit_on_errors(result.findings)


def _approval(approved: str | None, proposed: bool) -> Approval | None:
    if approved and proposed:
        raise InputError("give either --approved or --proposed.")
    if approved:
        return approved_on(parse_date(approved))
    return PROPOSED if proposed else None


def _json(published: publishing.Published | None) -> dict[str, object]:
    if published is None:
        return {"files": []}
    approval = published.approval
    return {
        "files": [str(path) for path in published.files],
        "year": published.year,
        "approval": approval.standing,
        "approved": approval.on.isoformat() if approval.on else None,
        "changes": published.changes,
    }


def _report(published: publishing.Published | None, out: Path) -> list[str]:
    if published is None:
        return ["Nothing was published. Fix the errors first."]
    lines = [f"Wrote {path}" for path in published.files]
    if not any(path.suffix == ".pdf" for path in published.files):
        lines.append("There is no PDF. That needs easplan installed with its pdf extra.")
    lines += ["", f"Published {published.year}. {published.approval.text}."]
    lines += [f"  {change}" for change in published.changes]
    if published.approval == PROPOSED:
        lines.append("Calendars show it as tentative, with no reminders.")
        lines.append("Once the committee has voted, publish again with --approved DATE.")
    if published.front_year != published.year:
        lines.append(
            f"The front page shows {published.front_year}, with a link to {published.year}."
        )
    lines.append(f"Copy all of {out} to your web host. Stations follow {FOLLOWED}.")
    return lines
