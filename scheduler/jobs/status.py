"""How a station stands. This has no way to a driver or a port."""

from dataclasses import dataclass
from datetime import datetime
from pathlib import Path

from scheduler.clock import Clock
from scheduler.logbook.book import open_logbook
from scheduler.logbook.records import Attempt
from scheduler.station.site import Site, load_site
from scheduler.watch.decisions import Message, Reason
from scheduler.watch.holds import encoder_off_air, paused
from scheduler.watch.readiness import not_ready
from scheduler.watch.snapshot import read_snapshot
from scheduler.watch.upcoming import Coming, troubles, upcoming


@dataclass(frozen=True)
class Status:
    site: Site
    reasons: list[Reason]  # why the next test might not go, or not be reminded of
    last_pass: datetime | None
    pause: str  # why sending is paused and how to go on; empty if it is not
    locked: bool
    coming: list[Coming]
    attempts: list[Attempt]  # oldest first
    alarms: list[Message]

    @property
    def ready(self) -> bool:
        return not self.reasons

    @property
    def needs_attention(self) -> bool:
        return bool(self.alarms) or (self.site.sends_by_itself and not self.ready)


def station_status(station: Path, clock: Clock, last_attempts: int = 10) -> Status:
    site = load_site(station)
    with open_logbook(site, clock, create=False) as book:
        snapshot = read_snapshot(site, book)
        attempts = book.attempts(last=last_attempts)
        alarms = troubles(snapshot, book)
    reasons = not_ready(snapshot)
    pause = paused(snapshot) or encoder_off_air(snapshot)
    return Status(
        site=site,
        reasons=reasons,
        last_pass=snapshot.last_pass.at if snapshot.last_pass else None,
        pause=pause.text if pause else "",
        locked=snapshot.lock is not None,
        coming=upcoming(snapshot, reasons),
        attempts=attempts,
        alarms=alarms,
    )
