"""Everything that a decision rests on, read from the logbook at one moment."""

import shutil
from dataclasses import dataclass, replace
from datetime import date, datetime, timedelta
from typing import NamedTuple

from scheduler.logbook.book import Logbook
from scheduler.logbook.records import Attempt, Claim, Event, Note
from scheduler.logbook.strikes import strike_of
from scheduler.same.sendable import Sendable
from scheduler.schedule.model import ScheduledTest
from scheduler.station.schedules import InForce, schedules_in_force
from scheduler.station.site import Site
from scheduler.times import DAY, MINUTE, WEEK, Span, month_of, month_span, stamp
from scheduler.watch.clock_check import FIRST_PLAUSIBLE_YEAR, clock_doubt
from scheduler.watch.commissioning import COMMISSIONING, settings_digest
from scheduler.watch.decisions import Draw, Reason
from scheduler.watch.notes import WrongCode, draws_in, standing_note, without_voided, wrong_codes
from scheduler.watch.state import LAST_PASS, OUTBOX, SWEPT, LastPass, Queued

PASS_OVERDUE = 3 * MINUTE
_FARTHEST_BACK = 400 * DAY


class Listening(NamedTuple):
    """What the read-back has shown. The default is that nothing is known."""

    heard_since: datetime | None = None  # it has been heard without a gap from then until now
    busy: bool = False  # a message may be in progress
    busy_for_a_person: bool = False
    all_the_time: bool = False  # "run" is listening; other commands listen only while they send


@dataclass(frozen=True)
class Snapshot:
    site: Site
    now: datetime
    schedule: InForce
    tests: list[ScheduledTest]  # those that are still to be judged, or near
    weeks: list[date]  # likewise, ending with this week
    attempts: list[Attempt]
    claims: frozenset[Claim]
    events: list[Event]
    struck: list[Event]
    draws: list[Draw]
    amber: list[Note]
    wrong_codes: list[WrongCode]
    pause: Note | None
    off_air: Note | None
    lock: Note | None
    clock_doubt: Reason | None
    free_bytes: int | None  # on the logbook's disk, if that is known
    opened: datetime  # when the logbook was started
    last_pass: LastPass | None
    outbox: list[Queued]
    settings: str  # the encoder settings' fingerprint
    listening: Listening

    def when(self, instant: datetime) -> str:
        return stamp(instant, self.site.zone)

    def attempts_for(self, slot: str) -> list[Attempt]:
        return [attempt for attempt in self.attempts if attempt.slot == slot]

    def events_in(self, span: Span) -> list[Event]:
        return [event for event in self.events if span.holds(event.at)]

    def left_to_a_person(self, test: Sendable, slot: str) -> bool:
        """Whether easplan has used up, or given away, its right to send this test by itself."""
        return Claim(test.value, slot, "by-itself") in self.claims


def read_snapshot(site: Site, book: Logbook, *, remember: bool = False) -> Snapshot:
    """As an onlooker sees it: the PIN and the read-back are as the last pass recorded them.

    It reads only back to the last pass, so it takes no longer as the logbook grows.
    """
    schedule = schedules_in_force(site, book, remember=remember)
    now = book.clock.now()
    swept = SWEPT.read(book)
    judged = _within_reach(swept or now, now)
    since = judged - DAY
    if swept is None and book.opened.year >= FIRST_PLAUSIBLE_YEAR:
        since = _within_reach(book.opened, now) - DAY
    first, this = site.week_of(judged), site.week_of(now)
    weeks = [first + n * WEEK for n in range((this - first) // WEEK + 1)]
    unjudged = [test for test in schedule.tests if test.latest(site.plan) >= since]
    months = {month_of(one, site.plan.zone) for one in (since - WEEK, now)}
    months |= {test.month for test in unjudged}
    recent = Span(month_span(min(months), site.plan.zone).start - WEEK, now + _FARTHEST_BACK)
    slots = [COMMISSIONING, *months, *(week.isoformat() for week in (first - WEEK, *weeks))]
    events, strikes = book.events(recent, with_struck=True), book.strikes()
    last_pass = LAST_PASS.read(book)
    return Snapshot(
        site=site,
        now=now,
        schedule=schedule,
        tests=[test for test in unjudged if test.start <= now + WEEK + DAY],
        weeks=weeks,
        attempts=without_voided(book, book.attempts(slots=slots)),
        claims=_claims(book, slots, unjudged),
        events=[event for event in events if not strike_of(event.id, strikes)],
        struck=[event for event in events if strike_of(event.id, strikes)],
        draws=draws_in(book, recent),
        amber=book.notes("amber", span=recent),
        wrong_codes=wrong_codes(book),
        pause=standing_note(book, "pause", "resume"),
        off_air=standing_note(book, "off-air", "on-air"),
        lock=standing_note(book, "lock", "unlock"),
        clock_doubt=clock_doubt(site, book),
        free_bytes=_free_bytes(site),
        opened=book.opened,
        last_pass=last_pass,
        outbox=OUTBOX.read(book) or [],
        settings=_recorded_settings(site, last_pass),
        listening=_recorded_listening(last_pass, now),
    )


def first_hand(snapshot: Snapshot, settings: str, listening: Listening) -> Snapshot:
    """As the process that has the PIN and the ports sees it."""
    return replace(snapshot, settings=settings, listening=listening)


def mark_swept(book: Logbook, now: datetime) -> None:
    """All before now has been judged. This is written once a day, to spare a flash card."""
    swept = SWEPT.read(book)
    if swept is None or not timedelta(0) <= now - swept < DAY:
        SWEPT.write(book, now)


def _claims(book: Logbook, slots: list[str], tests: list[ScheduledTest]) -> frozenset[Claim]:
    """A hand-over that was migrated from format 1 is under its test's time."""
    month_at = {str(test.start): test.month for test in tests}
    taken = book.claims([*slots, *month_at])
    return frozenset(one._replace(slot=month_at.get(one.slot, one.slot)) for one in taken)


def _free_bytes(site: Site) -> int | None:
    try:
        return shutil.disk_usage(site.database.resolve().parent).free
    except OSError:
        return None


def _within_reach(instant: datetime, now: datetime) -> datetime:
    return max(min(instant, now), now - _FARTHEST_BACK)


def _recorded_settings(site: Site, last_pass: LastPass | None) -> str:
    digest = settings_digest(site)
    if last_pass and last_pass.settings.startswith(digest):
        return last_pass.settings
    return digest


def _recorded_listening(last_pass: LastPass | None, now: datetime) -> Listening:
    if last_pass is None or last_pass.stopped or now - last_pass.at > PASS_OVERDUE:
        return Listening()
    return Listening(heard_since=last_pass.heard_since, all_the_time=last_pass.listening)
