"""Notices a process that holds the station's lock and makes no passes.

Cron and Task Scheduler have no watchdog, so the command that they start each minute is one.
"""

from dataclasses import dataclass
from datetime import datetime, timedelta

from scheduler.logbook.book import Logbook
from scheduler.station.site import Site
from scheduler.times import MINUTE
from scheduler.watch.snapshot import PASS_OVERDUE
from scheduler.watch.state import LAST_PASS, Stored

STUCK = (
    "Another easplan holds this station, and has stopped making passes. It may be stuck, "
    "or it may be the version from before an upgrade. Restart it."
)
_PATIENCE = 5 * MINUTE


@dataclass(frozen=True)
class _Sightings:
    """When the lock was first and last found taken, with no recent pass on record."""

    first: datetime
    last: datetime


_SIGHTINGS = Stored("locked-without-passes", _Sightings)


def holder_is_stuck(site: Site, book: Logbook) -> bool:
    """Call it on finding the lock taken. One sighting may be only a start, or a person's test."""
    now, last_pass = book.clock.now(), LAST_PASS.read(book)
    if last_pass and abs(now - last_pass.at) <= PASS_OVERDUE:
        return False
    seen = _SIGHTINGS.read(book)
    first = seen.first if seen and abs(now - seen.last) <= PASS_OVERDUE else now
    _SIGHTINGS.write(book, _Sightings(first, now))
    return now - first >= _PATIENCE + timedelta(seconds=site.station.longest_wait_seconds)
