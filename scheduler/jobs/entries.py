"""Entries that a person makes: an event, a remark, an outage."""

from collections.abc import Sequence
from datetime import datetime
from typing import Literal

from scheduler.audit.outages import outages
from scheduler.clock import Clock
from scheduler.errors import InputError, RefusedError
from scheduler.logbook.book import open_logbook
from scheduler.logbook.corrections import BY_HAND
from scheduler.logbook.importers.cells import location_codes
from scheduler.logbook.records import UNTIMED, Event, Note
from scheduler.logbook.strikes import REMARK, remark_key
from scheduler.outputs import one_line
from scheduler.same.events import EVENTS
from scheduler.same.header import sender_key
from scheduler.station.site import Site
from scheduler.times import DAY, MINUTE, Span, stamp

HandAction = Literal["received", "originated", "forwarded"]


def required(text: str, what: str) -> str:
    if not text.strip():
        raise InputError(f"the {what} is empty. The log needs one.")
    return text.strip()


def add_event(
    site: Site,
    clock: Clock,
    at: datetime,
    action: HandAction,
    code: str,
    author: str,
    *,
    sender: str = "",
    locations: Sequence[str] = (),
    remark: str = "",
) -> Event:
    """Log one message that the encoder's log lacks. It is marked as entered by hand."""
    _refuse_the_future(site, clock, at)
    sender = one_line(sender)
    if action == "received" and not sender:
        raise InputError("the sender is missing. Give the ID that was in the header, like KONA.")
    event = Event(
        at=at,
        action=action,
        event=_event_code(code),
        sender=sender or site.station.sender,
        locations=location_codes(" ".join(locations)),
        remark=remark.strip(),
        origin=BY_HAND + one_line(required(author, "name")),
    )
    with open_logbook(site, clock) as book, book.transaction():
        for known in book.events(Span(at - MINUTE, at + MINUTE)):
            if UNTIMED in known.flags:  # the new entry gives it a time
                continue
            same_sender = sender_key(known.sender) == sender_key(event.sender)
            if same_sender and (known.action, known.event) == (event.action, event.event):
                raise RefusedError(f"that is already in the log, as entry {known.id}.")
        return event._replace(id=book.add_event(event))


def add_remark(site: Site, clock: Clock, at: datetime, remark: str, author: str) -> Note:
    """Log a remark, like "audio heard on air". They show on the sheet, and decide nothing."""
    _refuse_the_future(site, clock, at)
    note = Note(REMARK, remark_key(at), required(remark, "remark"), required(author, "name"))
    with open_logbook(site, clock) as book, book.transaction():
        book.add_note(note)
        return book.notes(REMARK, last=1)[0]


def open_outage(site: Site, clock: Clock) -> datetime | None:
    """When the equipment went out of service, if it is not back."""
    with open_logbook(site, clock, create=False) as book:
        return next((one.start for one in outages(book.notes("outage")) if one.end is None), None)


def start_outage(site: Site, clock: Clock, at: datetime, reason: str, author: str) -> datetime:
    """Log that equipment is out of service. The result is when it must be back."""
    note = Note("outage", at.isoformat(), required(reason, "reason"), required(author, "name"))
    if start := open_outage(site, clock):
        raise RefusedError(
            f"an outage has been open since {stamp(start, site.zone)}. End it with --back."
        )
    with open_logbook(site, clock) as book:
        book.add_note(note)
    return at + site.plan.logs.out_of_service_days * DAY


def end_outage(site: Site, clock: Clock, at: datetime, author: str, remark: str = "") -> None:
    start = open_outage(site, clock)
    if start is None or at < start:
        raise RefusedError("no outage was open at that time. Log its start first.")
    data = {"back": at.isoformat()}
    with open_logbook(site, clock) as book:
        book.add_note(Note("outage", start.isoformat(), remark, required(author, "name"), data))


def _refuse_the_future(site: Site, clock: Clock, at: datetime) -> None:
    if at > clock.now() + MINUTE:
        raise InputError(f"{stamp(at, site.zone)} is in the future. Give the time it happened.")


def _event_code(text: str) -> str:
    code = text.strip().upper()
    if code not in EVENTS:
        raise InputError(f'"{text[:40]}" is not an event code. Write three letters, like RWT.')
    return code
