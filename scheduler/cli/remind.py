"""``easplan remind``."""

from collections import Counter
from pathlib import Path
from typing import Annotated

import typer

from scheduler.cli.options import ColumnsOption, Format, FormatOption, PlanArgument, TemplatesOption
from scheduler.cli.printing import exit_on_errors, findings_text, print_json, progress_bar, say
from scheduler.clock import Clock
from scheduler.jobs import remind as job
from scheduler.plan.load import load_plan
from scheduler.plan.model import Plan
from scheduler.publish.mail import SERVER_VARIABLE, mail_server
from scheduler.publish.reminder_record import State
from scheduler.publish.zones import when_in_zones

_STATES = {State.SENT: "sent", State.FAILED: "NOT sent", State.UNKNOWN: "not known"}


def remind(
    plan: PlanArgument,
    files: Annotated[
        list[Path],
        typer.Argument(metavar="FILE...", help="The schedule. In December, next year's too."),
    ],
    roster: Annotated[
        Path, typer.Option(metavar="FILE", help="The stations and originators, with addresses.")
    ],
    out: Annotated[
        Path | None,
        typer.Option(metavar="DIR", help='For the .eml files. Default: "reminders" by the roster.'),
    ] = None,
    send: Annotated[
        bool, typer.Option("--send", help=f"Mail them through the server in {SERVER_VARIABLE}.")
    ] = False,
    sender: Annotated[
        str, typer.Option("--from", metavar="ADDRESS", help="Your address, for the .eml files.")
    ] = "",
    dry_run: Annotated[bool, typer.Option("--dry-run", help="Only list what is due.")] = False,
    resend_unknown: Annotated[
        bool, typer.Option("--resend-unknown", help="Repeat a mail that was interrupted.")
    ] = False,
    columns: ColumnsOption = None,
    templates: TemplatesOption = None,
    format: FormatOption = Format.TABLE,
) -> None:
    """Remind the originator and the stations of the coming test, once each. Run it daily.

    Example: easplan remind columbia-basin rmt-2027.csv --roster roster.csv
    """
    rules = load_plan(plan)
    server = mail_server() if send else None
    request = job.RemindRequest(
        files, roster, out, server, sender, templates, dry_run, resend_unknown, columns
    )
    with progress_bar("Sending") as progress:
        done = job.remind(rules, request, Clock().now(), progress)
    if format is Format.JSON:
        print_json({"reminders": [_json(mailing) for mailing in done.mailings]}, done.findings)
    else:
        say(_text(rules, done))
    exit_on_errors(done.findings)


def _json(mailing: job.Mailing) -> dict[str, object]:
    first = mailing.reminders[0]
    states = [state.value for state in mailing.states] or ["due" for _ in mailing.reminders]
    return {
        "month": first.test.month,
        "area": first.test.area or None,
        "role": first.reader.role,
        "occasion": first.occasion,
        "subject": mailing.mail.subject,
        "file": str(mailing.draft) if mailing.draft else None,
        "to": [
            {"name": reminder.member.name, "state": state}
            for reminder, state in zip(mailing.reminders, states, strict=True)
        ],
    }


def _text(plan: Plan, done: job.Reminded) -> str:
    lines = [f"{one.mail.subject}\n  {_result(one)}" for one in done.mailings]
    if any(mailing.draft for mailing in done.mailings):
        lines.append("Nothing was sent. Open each file in your mail program, and send it.")
    if not done.mailings:
        lines.append("No reminder is due.")
        if done.coming:
            zone = plan.for_area(done.coming.area).zone
            lines.append(f"The next test is on {when_in_zones(plan, done.coming, [zone])}.")
    if done.findings:
        lines.append(findings_text(done.findings))
    return "\n".join(lines)


def _result(mailing: job.Mailing) -> str:
    names = list(dict.fromkeys(reminder.member.name for reminder in mailing.reminders))
    who = names[0] if len(names) == 1 else f"{len(mailing.reminders)} addresses"
    if mailing.draft:
        return f"For {who}: wrote {mailing.draft}"
    if not mailing.states:
        return f"Due to {who}."
    counts = Counter(mailing.states)
    results = ", ".join(
        f"{counts[state]} {words}" for state, words in _STATES.items() if counts[state]
    )
    return f"To {who}: {results}."
