"""``easplan amend``."""

from pathlib import Path
from typing import Annotated

import typer

from scheduler.cli.options import (
    ColumnsOption,
    Format,
    FormatOption,
    MonthArgument,
    PlanArgument,
    ScheduleArgument,
    TemplatesOption,
)
from scheduler.cli.printing import deliver, findings_text, print_json, progress_bar, say_aside
from scheduler.clock import Clock
from scheduler.jobs.amending import Amended, Request, amend_test, preview_amendment
from scheduler.plan.load import load_plan
from scheduler.plan.model import Plan
from scheduler.publish.mail import SERVER_VARIABLE, Outcome, mail_server
from scheduler.schedule.amend import Change
from scheduler.schedule.write import json_of
from scheduler.station.roster import read_roster

_MAIL = "The announcement"


def amend(
    plan: PlanArgument,
    file: ScheduleArgument,
    month: MonthArgument,
    reason: Annotated[str, typer.Option(help="Why. Stations are told this.")],
    area: Annotated[str, typer.Option(help="The area, in a month with a test for each.")] = "",
    date: Annotated[str | None, typer.Option(help="Move the test to this date.")] = None,
    time: Annotated[str | None, typer.Option(help="Move the test to this time.")] = None,
    to_makeup: Annotated[
        bool, typer.Option("--to-makeup", help="Move it to its make-up date.")
    ] = False,
    originator: Annotated[str | None, typer.Option(help="Hand it to this originator.")] = None,
    makeup: Annotated[str | None, typer.Option(help="Set its make-up date.")] = None,
    exception: Annotated[
        str | None, typer.Option(help="Why it may lie outside its window.")
    ] = None,
    cancel: Annotated[bool, typer.Option("--cancel", help="Cancel it.")] = False,
    dry_run: Annotated[
        bool, typer.Option("--dry-run", help="Change nothing, and mail nothing.")
    ] = False,
    to: Annotated[
        list[str] | None,
        typer.Option(
            metavar="ADDRESS", help="Address it to this. Repeat for more.", rich_help_panel=_MAIL
        ),
    ] = None,
    roster: Annotated[
        Path | None,
        typer.Option(
            metavar="FILE",
            help="Address it to the stations that the test is for.",
            rich_help_panel=_MAIL,
        ),
    ] = None,
    sender: Annotated[
        str,
        typer.Option(
            "--from",
            metavar="ADDRESS",
            help="Your address, for the .eml file.",
            rich_help_panel=_MAIL,
        ),
    ] = "",
    out: Annotated[
        Path | None,
        typer.Option(
            metavar="DIR",
            help="Save the .eml file here, not beside the schedule.",
            rich_help_panel=_MAIL,
        ),
    ] = None,
    send: Annotated[
        bool,
        typer.Option(
            "--send",
            help=f"Mail it through the server in {SERVER_VARIABLE}.",
            rich_help_panel=_MAIL,
        ),
    ] = False,
    columns: ColumnsOption = None,
    templates: TemplatesOption = None,
    format: FormatOption = Format.TABLE,
) -> None:
    """Move, reassign or cancel one month's test, and write the announcement.

    Example: easplan amend columbia-basin rmt.csv 2027-03 --date 2027-03-16 --reason Flood
    """
    rules = load_plan(plan)
    request = Request(
        rules,
        file,
        month,
        Change(reason, date, time, to_makeup, originator, makeup, exception, cancel),
        area=area,
        columns=columns,
        to=tuple(to or ()),
        roster=read_roster(rules, roster) if roster else None,
        sender=sender,
        templates=templates,
    )
    server = mail_server() if send else None
    now = Clock().now()
    if dry_run:
        done = preview_amendment(request, now)
    else:
        with progress_bar("Mailing") as progress:
            done = amend_test(request, now, drafts=out, server=server, progress=progress)
    if format is Format.JSON:
        print_json(_json(rules, done), done.findings)
    else:
        deliver(done.announcement, None)
        if done.findings:
            say_aside(findings_text(done.findings))
        if dry_run:
            say_aside(f"{file} was not changed, and nothing was mailed.")
        else:
            say_aside("\n".join(_next_steps(file, done)))
    if done.undelivered:
        raise typer.Exit(1)


def _json(plan: Plan, done: Amended) -> dict[str, object]:
    return {
        "tests": [json_of(plan, done.after)],
        "announcement": done.announcement,
        "files": [str(done.draft)] if done.draft else [],
        "deliveries": [one._asdict() for one in done.deliveries],
    }


def _next_steps(file: Path, done: Amended) -> list[str]:
    lines = [f"Rewrote {file}."]
    if done.deliveries:
        sent = len(done.deliveries) - len(done.undelivered)
        lines.append(f"Mailed the announcement to {sent} of {len(done.deliveries)} addresses.")
    for one in done.undelivered:
        outcome = "Not sent" if one.outcome is Outcome.FAILED else "May not have been sent"
        lines.append(f"  {outcome} to {one.address}. {one.problem}")
    if done.draft:
        rest = " to the rest" if done.deliveries else ""
        lines.append(f"Open {done.draft} in your mail program, and send it{rest}.")
    lines.append("Publish the year again, so that the page, calendars and stations follow.")
    return lines
