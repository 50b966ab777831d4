"""Hold all sending, and let it go on. This has no way to a driver or a port."""

from dataclasses import dataclass
from pathlib import Path

from scheduler.clock import Clock
from scheduler.errors import InputError
from scheduler.logbook.book import open_logbook
from scheduler.logbook.records import Note
from scheduler.station.login import login_name
from scheduler.station.site import load_site
from scheduler.watch.notes import standing_note


@dataclass(frozen=True)
class Resumed:
    was_paused: bool
    lock: str  # why sending is still locked; empty if it is not


def pause_sending(station: Path, clock: Clock, reason: str, author: str = "") -> None:
    if not reason.strip():
        raise InputError("say why sending is paused. The reason goes in the log.")
    with open_logbook(load_site(station), clock) as book:
        book.add_note(Note("pause", text=reason, author=author or login_name()))


def resume_sending(station: Path, clock: Clock, reason: str = "", author: str = "") -> Resumed:
    """End a pause, and the hold that commissioning left."""
    was_paused = False
    with open_logbook(load_site(station), clock, create=False) as book, book.transaction():
        for begins, ends in (("pause", "resume"), ("off-air", "on-air")):
            if standing_note(book, begins, ends):
                book.add_note(Note(ends, text=reason, author=author or login_name()))
                was_paused = True
        lock = standing_note(book, "lock", "unlock")
    return Resumed(was_paused, lock.text if lock else "")
