"""``easplan notice``."""

from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

from scheduler.audit.incident import Statement
from scheduler.audit.kinds import Kind
from scheduler.cli.options import (
    STATION_FILE,
    ColumnsOption,
    MonthArgument,
    OutputOption,
    StationOption,
    TemplatesOption,
    format_for,
)
from scheduler.cli.printing import deliver, findings_text, json_text, print_json, say, say_aside
from scheduler.clock import Clock
from scheduler.errors import InputError
from scheduler.jobs.area import AreaSources
from scheduler.jobs.notice import (
    Drafted,
    MailRoute,
    NoticeRequest,
    chair_notice,
    mail_notice,
    mail_route,
    station_notice,
    write_notice,
)
from scheduler.plan.load import load_plan
from scheduler.publish.mail import SERVER_VARIABLE, Delivery, Outcome
from scheduler.publish.notice import WORD_LIMITS, Notice
from scheduler.times import month_text
from scheduler.words import counted


class NoticeFormat(StrEnum):
    TEXT = "text"
    HTML = "html"
    EML = "eml"
    REPORT = "report"
    JSON = "json"


_OUTCOMES = {Outcome.SENT: "mailed", Outcome.FAILED: "NOT mailed", Outcome.UNKNOWN: "not known"}
_CHAIR, _MAIL = "For a chair, with no logbook", "Mail"


def notice(
    month: MonthArgument,
    cause: Annotated[
        str, typer.Option(metavar="TEXT", help="The cause. This makes it the final notice.")
    ] = "",
    fix: Annotated[str, typer.Option(metavar="TEXT", help="What has been done about it.")] = "",
    contact: Annotated[str, typer.Option(help="Whom stations should ask.")] = "",
    plan: Annotated[
        str | None, typer.Option(metavar="PLAN", help="The plan.", rich_help_panel=_CHAIR)
    ] = None,
    schedule: Annotated[
        Path | None, typer.Option(help="The schedule.", rich_help_panel=_CHAIR)
    ] = None,
    what: Annotated[
        list[Kind] | None,
        typer.Option(
            metavar="KIND",
            help=f"What happened: {', '.join(Kind)}. With live-code, you state that there is "
            "no emergency.",
            rich_help_panel=_CHAIR,
        ),
    ] = None,
    words: Annotated[
        str,
        typer.Option(
            metavar="TEXT", help="What happened, in your own words.", rich_help_panel=_CHAIR
        ),
    ] = "",
    area: Annotated[
        str, typer.Option(metavar="NAME", help="One area of a state plan.", rich_help_panel=_CHAIR)
    ] = "",
    code: Annotated[str, typer.Option(help="The code that went out.", rich_help_panel=_CHAIR)] = "",
    at: Annotated[
        str, typer.Option(metavar="TIME", help="When it went out.", rich_help_panel=_CHAIR)
    ] = "",
    resent: Annotated[
        str, typer.Option(metavar="TIME", help="When it was resent.", rich_help_panel=_CHAIR)
    ] = "",
    logs: Annotated[
        Path | None,
        typer.Option(
            metavar="DIR", help='Stations\' logs, as for "easplan area".', rich_help_panel=_CHAIR
        ),
    ] = None,
    replies: Annotated[
        list[Path] | None,
        typer.Option(metavar="FILE", help="A reply sheet.", rich_help_panel=_CHAIR),
    ] = None,
    roster: Annotated[
        Path | None,
        typer.Option(metavar="FILE", help="The stations to address it to.", rich_help_panel=_MAIL),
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
    to: Annotated[
        list[str] | None,
        typer.Option(
            metavar="ADDRESS",
            help="Whom the .eml file is to. Repeat for more.",
            rich_help_panel=_MAIL,
        ),
    ] = None,
    send: Annotated[
        bool,
        typer.Option(
            "--send",
            help=f"Mail it to the roster, through {SERVER_VARIABLE}. With no roster, mail it to "
            "notify.notice_urls or EASPLAN_NOTICE_URLS.",
            rich_help_panel=_MAIL,
        ),
    ] = False,
    out: Annotated[
        Path | None, typer.Option(metavar="DIR", help="Write the text, page, .eml and report here.")
    ] = None,
    columns: ColumnsOption = None,
    templates: TemplatesOption = None,
    station: StationOption = STATION_FILE,
    format: Annotated[
        NoticeFormat | None,
        typer.Option(case_sensitive=False, help="What to write. The report is a fuller page."),
    ] = None,
    output: OutputOption = None,
) -> None:
    """Write the notice for a failed monthly test: the first, or with --cause the final one.

    Example: easplan notice 2027-01 --cause "The encoder had lost power" --out notices
    """
    said = Statement(what or (), words, code, at, resent)
    request = NoticeRequest(month, said, cause, fix, contact, templates)
    format = format_for(format, output, NoticeFormat.TEXT)
    if plan and schedule:
        sources = AreaSources(schedule, logs, roster, replies or (), area=area, columns=columns)
        drafted = chair_notice(load_plan(plan), sources, request, Clock().now())
    elif plan or schedule or logs or replies or area or not station.exists():
        raise InputError(
            "give --plan and --schedule with --what or --logs, "
            "or else a station's file with --station."
        )
    else:
        drafted = station_notice(station, request, Clock(), roster)
    if drafted.findings:
        say_aside(findings_text(drafted.findings))
    written = drafted.notice
    if written is None:
        _nothing_to_report(drafted, format)
        return
    route = mail_route(drafted, to_roster=roster is not None) if send else None
    if out:
        for path in write_notice(written, out, sender, to or (), drafted.addresses):
            say_aside(f"Wrote {path}")
    if format is NoticeFormat.EML:
        deliver(written.eml(sender, to or (), drafted.addresses), output)
    else:
        deliver(_as(written, format), output)
    if (count := len(written.parts()[1].split())) >= WORD_LIMITS[written.stage]:
        say_aside(f"It has {count} words. Notices under {WORD_LIMITS[written.stage]} get read.")
    if route:
        _tell_of_mailing(route, mail_notice(written, route))


def _nothing_to_report(drafted: Drafted, format: NoticeFormat) -> None:
    month = month_text(drafted.incident.test.month)
    words = f"There is nothing to report: the {month} test went out as planned."
    words = " ".join([words, *drafted.incident.facts])
    if format is NoticeFormat.JSON:
        print_json({"faults": [], "text": words})
    else:
        say(words)


def _as(written: Notice, format: NoticeFormat) -> str | bytes:
    if format is NoticeFormat.JSON:
        subject, body = written.parts()
        kinds = [fault.kind for fault in written.incident.faults]
        return json_text(
            {"faults": kinds, "stage": written.stage, "subject": subject, "text": body}
        )
    if format is NoticeFormat.TEXT:
        return written.text()
    return (written.html() if format is NoticeFormat.HTML else written.report()).encode()


def _tell_of_mailing(route: MailRoute, deliveries: list[Delivery]) -> None:
    others = [one for one in deliveries if one.outcome is not Outcome.SENT]
    if route.server:
        say_aside(f"Sent {len(deliveries) - len(others)} of {counted(len(deliveries), 'mail')}.")
    for one in others if route.server else deliveries:
        say_aside(f"{one.address}: {_OUTCOMES[one.outcome]}. {one.problem}".rstrip())
    if others:
        raise typer.Exit(1)
