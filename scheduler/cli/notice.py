"""``easplan notice``."""

import os
from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from scheduler.audit.kinds import Kind
from scheduler.cli.options import (
    STATION_FILE,
    MonthArgument,
    OutputOption,
    StationOption,
    TemplatesOption,
    format_for,
)
from scheduler.cli.printing import deliver, json_text, say_aside
from scheduler.clock import Clock
from scheduler.errors import InputError

if TYPE_CHECKING:
    from scheduler.publish.notice import Notice


class NoticeFormat(StrEnum):
    TEXT = "text"
    HTML = "html"
    EML = "eml"
    REPORT = "report"
    JSON = "json"


_CHAIR, _MAIL = "For a chair, with no logbook", "Mail"


def notice(
    month: MonthArgument,
    cause: Annotated[
        str, typer.Option(metavar="TEXT", help="The cause. This makes it the final notice.")
    ] = "",
    fix: Annotated[str, typer.Option(metavar="TEXT", help="What has been done about it.")] = "",
    contact: Annotated[str, typer.Option(help="Whom stations should ask.")] = "",
    plan: Annotated[str | None, typer.Option(help="The plan.", rich_help_panel=_CHAIR)] = None,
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
    sender: Annotated[
        str, typer.Option("--from", help="For the .eml.", rich_help_panel=_MAIL)
    ] = "",
    to: Annotated[
        list[str] | None, typer.Option(help="For the .eml.", rich_help_panel=_MAIL)
    ] = None,
    send: Annotated[
        bool,
        typer.Option(
            "--send",
            help="Mail it to notify.notice_urls, or EASPLAN_NOTICE_URLS.",
            rich_help_panel=_MAIL,
        ),
    ] = False,
    out: Annotated[
        Path | None, typer.Option(metavar="DIR", help="Write the text, page, .eml and report here.")
    ] = None,
    templates: TemplatesOption = None,
    station: StationOption = STATION_FILE,
    format: Annotated[
        NoticeFormat | None, typer.Option(case_sensitive=False, help="report is the fuller page.")
    ] = None,
    output: OutputOption = None,
) -> None:
    """Write the notice for a failed monthly test: the first, or with --cause the final one.

    Example: easplan notice 2027-01 --cause "The encoder had lost power" --out notices
    """
    from scheduler.audit.incident import stated_incident
    from scheduler.inputs.dates import parse_month
    from scheduler.publish.notice import WORD_LIMITS, Notice, chair_incident, station_incident
    from scheduler.station.site import load_site
    from scheduler.times import month_text

    month, clock, urls = (
        parse_month(month),
        Clock(),
        os.environ.get("EASPLAN_NOTICE_URLS", "").split(),
    )
    if fix and not cause.strip():
        raise InputError("--fix belongs in the final notice. Give --cause too.")
    if plan and schedule:
        incident = chair_incident(plan, schedule, month, logs, stated=bool(what))
    elif plan or schedule or logs or not station.exists():
        raise InputError(
            "give --plan and --schedule with --what or --logs, "
            "or else a station's file with --station."
        )
    else:
        from scheduler.logbook.book import open_logbook

        site = load_site(station)
        with open_logbook(site, clock, create=False) as book:
            incident = station_incident(site, book, month, stated=bool(what))
        contact, templates = contact or site.station.contact, templates or site.templates
        urls = [url.get_secret_value() for url in site.station.notify.notice_urls] or urls
    incident = stated_incident(incident, what or [], code, at, resent)
    format = format_for(format, output, NoticeFormat.TEXT)
    if not incident.faults:
        words = f"There is nothing to report: the {month_text(month)} test went out as planned."
        words = " ".join([words, *incident.facts])
        deliver(
            json_text({"faults": [], "text": words}) if format is NoticeFormat.JSON else words, None
        )
        return
    if send and not urls:
        raise InputError(
            "there is nowhere to mail it. Set notify.notice_urls, or EASPLAN_NOTICE_URLS."
        )
    written = Notice(incident, clock.now(), contact, cause.strip(), fix, templates)
    endings = {
        "txt": NoticeFormat.TEXT,
        "html": NoticeFormat.HTML,
        "eml": NoticeFormat.EML,
        "report.html": NoticeFormat.REPORT,
    }
    files = (
        {out / f"notice-{month}-{written.stage}.{end}": kind for end, kind in endings.items()}
        if out
        else {}
    )
    for path, kind in [*files.items(), (output, format)]:
        deliver(_as(written, kind, sender, to or []), path)
    if (count := len(written.parts()[1].split())) >= WORD_LIMITS[written.stage]:
        say_aside(f"It has {count} words. Notices under {WORD_LIMITS[written.stage]} get read.")
    if send:
        _mail(written, urls)


def _as(written: "Notice", format: NoticeFormat, sender: str, to: list[str]) -> str | bytes:
    if format is NoticeFormat.JSON:
        subject, body = written.parts()
        kinds = [fault.kind for fault in written.incident.faults]
        return json_text(
            {"faults": kinds, "stage": written.stage, "subject": subject, "text": body}
        )
    if format is NoticeFormat.EML:
        return written.eml(sender, to)
    if format is NoticeFormat.TEXT:
        return written.text()
    return (written.html() if format is NoticeFormat.HTML else written.report()).encode()


def _mail(written: "Notice", urls: list[str]) -> None:
    from scheduler.publish.delivery import notify_all

    results = notify_all(urls, *written.parts())
    for number, delivered in enumerate(results, 1):
        say_aside(
            f"Address {number}: "
            f"{'mailed' if delivered else 'NOT mailed. Check its server and login'}."
        )
    if not all(results):
        raise typer.Exit(1)
