"""Asks once whether a station's log files follow one another, and keeps the answer."""

from scheduler.clock import Clock
from scheduler.inputs.toml import read_toml
from scheduler.jobs.station_file import save_station
from scheduler.logbook.book import open_logbook
from scheduler.logbook.coverage import awaiting_an_answer
from scheduler.station.edit import with_log_keys
from scheduler.station.site import Site
from scheduler.times import Span


def needs_an_answer(site: Site, clock: Clock) -> bool:
    """Only once there is time between two files that the answer would settle."""
    with open_logbook(site, clock, create=False) as book:
        return bool(awaiting_an_answer(site, book.periods(Span(clock.now(), clock.now()))))


def set_continuous(site: Site, *, continuous: bool) -> None:
    save_station(site.path, with_log_keys(read_toml(site.path).text, {"continuous": continuous}))
