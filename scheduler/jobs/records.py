"""Lists, verifies and backs up a logbook."""

from datetime import date
from pathlib import Path
from typing import NamedTuple

from scheduler.clock import Clock
from scheduler.errors import InputError
from scheduler.findings import Finding, errors_in
from scheduler.inputs.limits import FIRST_YEAR, LAST_YEAR
from scheduler.logbook import signatures
from scheduler.logbook.backup import back_up
from scheduler.logbook.book import existing_logbook, open_logbook
from scheduler.logbook.records import Event, Note
from scheduler.logbook.strikes import REMARK, Strike, remark_time, strike_of, strike_of_remark
from scheduler.station.site import Site
from scheduler.times import days_span
from scheduler.words import slug


class Listing(NamedTuple):
    """In order of time, each with the strike that withdrew it, if one did."""

    events: list[tuple[Event, Strike | None]]
    remarks: list[tuple[Note, Strike | None]]


class Verification(NamedTuple):
    findings: list[Finding]
    signed_weeks: int | None  # unknown if the logbook has been altered


def list_entries(
    site: Site, clock: Clock, first: date | None = None, last: date | None = None
) -> Listing:
    first, last = first or date(FIRST_YEAR, 1, 1), last or date(LAST_YEAR, 12, 31)
    if last < first:
        raise InputError(f"the range ends ({last}) before it starts ({first}). Swap the dates.")
    span = days_span(first, (last - first).days + 1, site.zone)
    with open_logbook(site, clock, create=False) as book:
        events, strikes = book.events(span, with_struck=True), book.strikes()
        remarks = [note for note in book.notes(REMARK) if span.holds(remark_time(note))]
    return Listing(
        [(event, strike_of(event.id, strikes)) for event in events],
        [(note, strike_of_remark(note.id, strikes)) for note in sorted(remarks, key=remark_time)],
    )


def verify_logbook(site: Site, clock: Clock) -> Verification:
    with existing_logbook(site, clock) as book:
        findings = signatures.verify(book)
        if errors_in(findings):
            return Verification(findings, None)
        return Verification(findings, len({note.key for note in book.notes("signature")}))


def back_up_logbook(site: Site, clock: Clock, target: Path | None = None) -> Path:
    """``target`` is a new file or a folder. Without it, the copy goes beside the logbook."""
    target = target or site.database.parent
    if target.is_dir():
        target /= _dated_name(site, clock)
    with existing_logbook(site, clock) as book:
        back_up(book, target)
    return target


def back_up_among_others(site: Site, clock: Clock, folder: Path) -> Path:
    """Into a folder that a cluster shares, where each station gets a folder of its own."""
    own_folder = folder / slug(site.station.call_sign).upper()
    return back_up_logbook(site, clock, own_folder / _dated_name(site, clock))


def _dated_name(site: Site, clock: Clock) -> str:
    return f"{site.database.stem}-{clock.now().astimezone(site.zone):%Y-%m-%d-%H%M%S}.db"
