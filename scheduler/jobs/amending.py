"""Amending one test, and getting the announcement to the stations."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from datetime import datetime
from pathlib import Path

from scheduler.errors import InputError
from scheduler.findings import Finding
from scheduler.inputs.dates import parse_month
from scheduler.outputs import one_line, unused_path, write_file
from scheduler.plan.model import Plan
from scheduler.publish.announcement import announcement
from scheduler.publish.mail import (
    Delivery,
    Mail,
    MailServer,
    Outcome,
    eml_bytes,
    mail_from_text,
    send_mail,
)
from scheduler.schedule.amend import Change, amend
from scheduler.schedule.model import ScheduledTest
from scheduler.schedule.read import schedule_bytes
from scheduler.station.roster import Roster, addresses_in
from scheduler.words import slug


@dataclass(frozen=True)
class Request:
    plan: Plan
    file: Path
    month: str
    change: Change
    area: str = ""
    columns: str | None = None  # as --columns is typed
    to: tuple[str, ...] = ()
    roster: Roster | None = field(default=None, repr=False)  # its addresses go in Bcc
    sender: str = ""  # for the draft
    templates: Path | None = None


@dataclass(frozen=True)
class Amended:
    before: ScheduledTest | None
    after: ScheduledTest
    findings: list[Finding]  # about that month
    announcement: str  # with its subject on the first line
    addresses: list[str]  # everyone it is for
    eml: bytes  # the announcement as a draft for a mail program
    eml_name: str
    schedule: bytes = field(repr=False)  # the whole amended file
    draft: Path | None = None  # where the draft is, while anyone remains to be told
    deliveries: list[Delivery] = field(default_factory=list)

    @property
    def mail(self) -> Mail:
        return mail_from_text(self.announcement)

    @property
    def undelivered(self) -> list[Delivery]:
        return [one for one in self.deliveries if one.outcome is not Outcome.SENT]


def preview_amendment(request: Request, now: datetime) -> Amended:
    """The change, checked, with its announcement. Nothing is written or sent."""
    plan, file = request.plan, request.file
    to = [address for text in request.to for address in _typed_addresses(text)]
    month = parse_month(request.month)
    data = schedule_bytes(file)
    done = amend(plan, data, str(file), month, request.change, request.area, request.columns)
    text = announcement(plan, done.before, done.after, request.change.reason, request.templates)
    named = {address.lower() for address in to}
    stations = request.roster.addresses(done.after.area) if request.roster else []
    bcc = [address for address in stations if address.lower() not in named]
    return Amended(
        before=done.before,
        after=done.after,
        findings=done.findings,
        announcement=text,
        addresses=list(dict.fromkeys(to + bcc)),
        eml=eml_bytes(mail_from_text(text), now, request.sender, to, bcc),
        eml_name=f"{slug(f'amendment {month} {done.after.area}')}.eml",
        schedule=done.content,
    )


def amend_test(
    request: Request,
    now: datetime,
    *,
    drafts: Path | None = None,
    server: MailServer | None = None,
    progress: Callable[[float], None] = lambda fraction: None,
) -> Amended:
    """Rewrite the schedule, and save the announcement in ``drafts`` or else beside the schedule.

    With ``server``, mail it too. The draft is saved first, so no change goes without one.
    """
    amended = preview_amendment(request, now)
    if server and not amended.addresses:
        raise InputError("there is nobody to send it to. Give --to, or a --roster with addresses.")
    # An earlier announcement for the same month may not have been mailed yet.
    draft = unused_path((drafts or request.file.parent) / amended.eml_name)
    write_file(draft, amended.eml)
    try:
        write_file(request.file, amended.schedule)
    except InputError:
        draft.unlink()
        raise
    amended = replace(amended, draft=draft)
    if server is None:
        return amended

    deliveries = []
    for delivery in send_mail(server, amended.mail, amended.addresses, now):
        deliveries.append(delivery)
        progress(len(deliveries) / len(amended.addresses))
    amended = replace(amended, deliveries=deliveries)
    if not amended.undelivered:
        draft.unlink()
        return replace(amended, draft=None)
    remaining = [one.address for one in amended.undelivered]
    eml = eml_bytes(amended.mail, now, request.sender, bcc=remaining)
    write_file(draft, eml)
    return replace(amended, eml=eml)


def _typed_addresses(text: str) -> tuple[str, ...]:
    try:
        return addresses_in(text)
    except InputError as error:
        raise InputError(error.problem, f'--to "{one_line(text)}"') from None
