"""Send a test that a person asks for, or commission the encoder."""

from dataclasses import dataclass
from datetime import datetime
from pathlib import Path

from scheduler.clock import Clock
from scheduler.encoders.catalogue import driver_for
from scheduler.logbook.book import open_logbook
from scheduler.logbook.records import Note, Purpose
from scheduler.same.sendable import Sendable
from scheduler.service.exclusive import stop_requests
from scheduler.service.notifications import Mailer, deliver_queued
from scheduler.service.passes import Report, Worker
from scheduler.service.requests import send_here_or_by_service
from scheduler.station.login import login_name
from scheduler.station.site import Site, load_site
from scheduler.watch.asked import asked_order
from scheduler.watch.decisions import Order
from scheduler.watch.snapshot import read_snapshot


@dataclass(frozen=True)
class Request:
    site: Site
    test: Sendable
    purpose: Purpose
    asked: datetime
    statewide: bool = False  # commission the keys for the whole state

    @property
    def verifies_the_settings(self) -> bool:
        """An RWT proves nothing about the keys that an RMT needs."""
        encoder = self.site.station.encoder
        return self.test is Sendable.RMT or encoder is None or bool(encoder.why_no_rmt())


def new_request(
    station: Path,
    test: Sendable | None,
    purpose: Purpose,
    asked: datetime,
    *,
    statewide: bool = False,
) -> Request:
    """With no test named, it is an RMT unless the driver can send none."""
    site = load_site(station)
    if test is None:
        encoder = site.station.encoder
        test = Sendable.RWT if encoder and encoder.why_no_rmt() else Sendable.RMT
    return Request(site, test, purpose, asked, statewide)


def check_request(request: Request, clock: Clock) -> Order:
    """Raise ``RefusedError`` if it would be refused. No port is opened."""
    with open_logbook(request.site, clock, create=False) as book:
        snapshot = read_snapshot(request.site, book)
    return asked_order(
        snapshot, request.test, request.purpose, request.asked, statewide=request.statewide
    )


def dry_run(request: Request, clock: Clock) -> tuple[str, list[str]]:
    """The port, and what would be written to it, with no secret in it."""
    order = check_request(request, clock)
    encoder = request.site.station.encoder
    assert encoder, "a station with no encoder is refused"
    driver = driver_for(encoder.keyed(statewide=order.statewide), clock)
    return encoder.address, driver.describe(request.test)


def send_test(request: Request, clock: Clock) -> Report:
    with open_logbook(request.site, clock) as book, stop_requests() as stop:
        worker = Worker(request.site, book, stopping=stop.is_set)
        return send_here_or_by_service(
            worker, request.test, request.purpose, request.asked, statewide=request.statewide
        )


def deliver_mail(request: Request, clock: Clock) -> None:
    """Mail can be slow, so the result is shown first."""
    with open_logbook(request.site, clock) as book:
        deliver_queued(request.site, book, Mailer())


def mark_off_air(request: Request, clock: Clock) -> None:
    """Hold every test but commissioning, until a person says that the encoder is back."""
    with open_logbook(request.site, clock) as book:
        book.add_note(Note("off-air", author=login_name()))


def mark_on_air(request: Request, clock: Clock) -> None:
    with open_logbook(request.site, clock) as book:
        book.add_note(Note("on-air", author=login_name()))
