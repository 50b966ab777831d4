"""Drafts, writes and sends the notices for a failed monthly test."""

import os
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from datetime import datetime
from pathlib import Path

from scheduler.audit.incident import (
    Incident,
    Statement,
    incident_from_area,
    plain_fault,
    stated_incident,
)
from scheduler.audit.kinds import Kind
from scheduler.clock import Clock
from scheduler.errors import InputError, RefusedError
from scheduler.findings import Finding
from scheduler.inputs.dates import parse_month
from scheduler.jobs.area import AreaSources, Progress, follow_month, month_tests
from scheduler.outputs import write_file
from scheduler.plan.model import Plan
from scheduler.publish.delivery import notify_all
from scheduler.publish.mail import Delivery, MailServer, Outcome, mail_server, send_mail
from scheduler.publish.notice import Notice, station_incident
from scheduler.schedule.model import scheduled_for
from scheduler.station.roster import read_roster
from scheduler.station.site import load_site
from scheduler.words import slug

_OPEN_POINTS = ("area-question", "log-unreadable")


@dataclass(frozen=True)
class NoticeRequest:
    month: str  # as typed
    said: Statement = field(default_factory=Statement)
    cause: str = ""  # with one, it is the final notice
    fix: str = ""
    contact: str = ""
    templates: Path | None = None


@dataclass
class Drafted:
    incident: Incident
    notice: Notice | None  # none if the test went well
    addresses: list[str] = field(default_factory=list, repr=False)  # the roster's
    urls: list[str] = field(default_factory=list, repr=False)  # a station's notice_urls: secret
    findings: list[Finding] = field(default_factory=list)  # what is still open about the logs


@dataclass(frozen=True)
class MailRoute:
    """A server with the roster's addresses, or else URLs."""

    server: MailServer | None = field(default=None, repr=False)
    addresses: Sequence[str] = field(default=(), repr=False)
    urls: Sequence[str] = field(default=(), repr=False)


def chair_notice(
    plan: Plan,
    sources: AreaSources,
    request: NoticeRequest,
    now: datetime,
    progress: Progress = lambda fraction: None,
) -> Drafted:
    """From the schedule, and from the stations' logs and replies if there are any."""
    month, stated = parse_month(request.month), request.said.tells_what_happened
    tests = month_tests(plan.for_area(sources.area), sources.schedule, month, sources.columns)
    test = scheduled_for(tests, month, sources.schedule)
    sources = replace(sources, area=test.area or sources.area)
    faults = [plain_fault(Kind.CANCELLED)] if test.cancelled else []
    incident, findings = Incident(plan.for_area(sources.area), test, faults), []
    if sources.logs or sources.reply_sheets or sources.replies:
        followed = follow_month(plan, sources, month, now, progress)
        findings = [one for one in followed.findings if one.rule in _OPEN_POINTS]
        try:
            incident = incident_from_area(next(r for r in followed.reports if r.test == test))
        except RefusedError:
            if not stated:
                raise
    elif not (stated or test.cancelled):
        raise InputError(f"say what happened with --what ({', '.join(Kind)}), or give --logs.")
    return replace(_drafted(incident, request, now, sources.roster), findings=findings)


def station_notice(
    station: Path, request: NoticeRequest, clock: Clock, roster: Path | None = None
) -> Drafted:
    """From a station's logbook."""
    from scheduler.logbook.book import open_logbook  # a chair's notice must not load a database

    month, site = parse_month(request.month), load_site(station)
    with open_logbook(site, clock, create=False) as book:
        incident = station_incident(site, book, month, stated=request.said.tells_what_happened)
    request = replace(
        request,
        contact=request.contact or site.station.contact,
        templates=request.templates or site.templates,
    )
    urls = [url.get_secret_value() for url in site.station.notify.notice_urls]
    return replace(_drafted(incident, request, clock.now(), roster), urls=urls)


def write_notice(
    notice: Notice,
    folder: Path,
    sender: str = "",
    to: Sequence[str] = (),
    hidden: Sequence[str] = (),
) -> list[Path]:
    """The text, the page, the .eml and the fuller report. Only the .eml holds addresses."""
    incident = notice.incident
    stem = slug(f"notice {incident.test.month} {incident.plan.area_name} {notice.stage}")
    files: dict[Path, str | bytes] = {
        folder / f"{stem}.txt": notice.text(),
        folder / f"{stem}.html": notice.html(),
        folder / f"{stem}.eml": notice.eml(sender, to, hidden),
        folder / f"{stem}.report.html": notice.report(),
    }
    for path, content in files.items():
        write_file(path, content)
    return list(files)


def mail_route(drafted: Drafted, *, to_roster: bool) -> MailRoute:
    """Where the notice would go. Ask before anything is written, since there may be nowhere."""
    if to_roster:
        route = MailRoute(server=mail_server(), addresses=drafted.addresses)
    else:
        route = MailRoute(urls=drafted.urls or os.environ.get("EASPLAN_NOTICE_URLS", "").split())
    if not (route.addresses or route.urls):
        raise InputError(
            "there is nowhere to mail it. Give --roster with the stations' addresses, "
            "or set notify.notice_urls or EASPLAN_NOTICE_URLS."
        )
    return route


def mail_notice(notice: Notice, route: MailRoute) -> list[Delivery]:
    """What became of each mail. A URL may hold a password, so it is named by its number."""
    if route.server:
        now = notice.now.astimezone(notice.incident.plan.zone)
        return list(send_mail(route.server, notice.mail(), route.addresses, now))
    return [
        Delivery(f"Address {number}", Outcome.SENT)
        if delivered
        else Delivery(f"Address {number}", Outcome.FAILED, "Check its server and login.")
        for number, delivered in enumerate(notify_all(route.urls, *notice.parts()), 1)
    ]


def _drafted(
    found: Incident, request: NoticeRequest, now: datetime, roster: Path | None
) -> Drafted:
    cause = request.cause.strip()
    if request.fix and not cause:
        raise InputError("--fix belongs in the final notice. Give --cause too.")
    incident = stated_incident(found, request.said)
    if not incident.faults:
        return Drafted(incident, None)
    notice = Notice(incident, now, request.contact, cause, request.fix, request.templates)
    plan = incident.plan
    addresses = read_roster(plan.state, roster).addresses(plan.area_name) if roster else []
    return Drafted(incident, notice, addresses)
