"""Everything that a decision rests on, read from the logbook at one moment."""

import shutil
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date, datetime, timedelta
from typing import NamedTuple

from scheduler.logbook.answers import Answer, Skip, answers_in, skips_in
from scheduler.logbook.book import Logbook
from scheduler.logbook.coverage import Covered
from scheduler.logbook.records import ANSWER, SKIP, Attempt, Claim, Coverage, Event, Note
from scheduler.logbook.strikes import strike_of
from scheduler.same.sendable import Sendable
from scheduler.schedule.model import ScheduledTest
from scheduler.station.schedules import InForce, schedules_in_force
from scheduler.station.site import Site
from scheduler.times import DAY, MINUTE, WEEK, Span, month_of, month_span, stamp
from scheduler.watch import notes, state
from scheduler.watch.clock_check import FIRST_PLAUSIBLE_YEAR, clock_hold
from scheduler.watch.commissioning import COMMISSIONING, settings_digest
from scheduler.watch.decisions import Draw, Message
from scheduler.watch.standing import standing_alarms

PASS_OVERDUE = 3 * MINUTE
_A_MONTH = 31 * DAY
_FARTHEST_BACK = 400 * DAY


class Listening(NamedTuple):
    """What the read-back has shown. The default is that nothing is known."""

    heard_since: datetime | None = None  # it has been heard without a gap from then until now
    busy: bool = False  # a message may be in progress
    busy_for_a_person: bool = False
    all_the_time: bool = False  # "run" is listening; other commands listen only while they send

    def unbroken_since(self, instant: datetime) -> bool:
        return self.heard_since is not None and self.heard_since <= instant


@dataclass(frozen=True)
class Snapshot:
    site: Site
    now: datetime
    schedule: InForce
    tests: list[ScheduledTest]  # those that are still to be judged, or near
    weeks: list[date]  # likewise, ending with this week
    attempts: list[Attempt]
    last_command: Attempt | None  # however long ago
    claims: frozenset[Claim]
    events: list[Event]
    struck: list[Event]
    draws: list[Draw]
    amber: list[Note]
    wrong_codes: list[notes.WrongCode]
    skips: dict[str, Skip]  # by month
    answers: dict[str, Answer]  # by slot
    pause: Note | None
    off_air: Note | None
    lock: Note | None
    clock_hold: state.ClockHold | None
    encoder: state.KnownOfEncoder
    silence: timedelta  # how long it has listened since it last heard anything
    free_bytes: int | None  # on the logbook's disk, if that is known
    opened: datetime  # when the logbook was started
    last_pass: state.LastPass | None
    standing: list[Message]  # the alarms
    outbox: list[state.Queued]
    settings: str  # the encoder settings' fingerprint
    listening: Listening
    covered: Sequence[Coverage] = ()  # by the logbook, around an RMT that has just come

    def heard_all_sent(self, span: Span) -> bool:
        """Whether a forward in that span would be known, as an audit would find."""
        periods = list(self.covered)
        if self.listening.heard_since:  # the latest of it is not logged yet
            periods.append(Coverage(self.listening.heard_since, self.now))
        return Covered(periods).covers(span, "forwarding")

    def when(self, instant: datetime) -> str:
        return stamp(instant, self.site.zone)

    def attempts_for(self, slot: str) -> list[Attempt]:
        return [attempt for attempt in self.attempts if attempt.slot == slot]

    def events_in(self, span: Span) -> list[Event]:
        return [event for event in self.events if span.holds(event.at)]

    def tests_in(self, span: Span) -> list[ScheduledTest]:
        return [row for row in self.schedule.tests if span.holds(row.start) and not row.cancelled]

    def is_claimed(self, test: Sendable, slot: str) -> bool:
        """Whether easplan has used up, or given away, its right to send this test by itself."""
        needed = {Claim(test.value, slot, "first"), Claim(test.value, slot, "by-itself")}
        return bool(needed & self.claims)


def read_snapshot(
    site: Site, book: Logbook, *, remember: bool = False, back_to: datetime | None = None
) -> Snapshot:
    """As an onlooker sees it: the PIN and the read-back are as the last pass recorded them.

    It reads only back to the last pass, or ``back_to``, so it takes no longer as the logbook grows.
    """
    schedule = schedules_in_force(site, book, remember=remember)
    now = book.clock.now()
    swept = state.SWEPT.read(book)
    judged = _within_reach(min(swept or now, back_to or now), now)
    since = judged - DAY
    if swept is None and book.opened.year >= FIRST_PLAUSIBLE_YEAR:
        since = min(since, _within_reach(book.opened, now) - DAY)
    first, this = site.week_of(judged), site.week_of(now)
    weeks = [first + n * WEEK for n in range((this - first) // WEEK + 1)]
    unjudged = [test for test in schedule.tests if test.latest(site.plan) >= since]
    months = {month_of(one, site.plan.zone) for one in (since - WEEK, now)}
    months |= {test.month for test in unjudged}
    recent = Span(month_span(min(months), site.plan.zone).start - WEEK, now + _FARTHEST_BACK)
    slots = [COMMISSIONING, *months, *(week.isoformat() for week in (first - WEEK, *weeks))]
    events, strikes = book.events_for_sending(recent), book.strikes()
    last_pass = state.LAST_PASS.read(book)
    lately = Span(now - 2 * DAY, now)
    rmt_came_lately = any(event.event == "RMT" and event.at >= lately.start for event in events)
    return Snapshot(
        site=site,
        now=now,
        schedule=schedule,
        tests=[test for test in unjudged if test.start <= now + _A_MONTH],
        weeks=weeks,
        attempts=notes.without_voided(book, book.attempts(slots=slots)),
        last_command=book.last_command(),
        claims=_claims(book, slots, unjudged),
        events=[event for event in events if not strike_of(event.id, strikes)],
        struck=[event for event in events if strike_of(event.id, strikes)],
        draws=notes.draws_in(book, recent),
        amber=book.notes("amber", span=recent),
        wrong_codes=[*notes.wrong_codes(book), *notes.unnoted_wrong_counties(site, book)],
        skips=skips_in(book.notes(SKIP)),
        answers=answers_in(book.notes(ANSWER)),
        pause=notes.standing_note(book, "pause", "resume"),
        off_air=notes.standing_note(book, "off-air", "on-air"),
        lock=notes.standing_note(book, "lock", "unlock"),
        clock_hold=clock_hold(site, book),
        encoder=state.ENCODER.read(book) or state.KnownOfEncoder(),
        silence=book.time_in_silence() if site.station.readback else timedelta(0),
        free_bytes=_free_bytes(site),
        opened=book.opened,
        last_pass=last_pass,
        standing=standing_alarms(book),
        outbox=state.OUTBOX.read(book) or [],
        settings=_recorded_settings(site, last_pass),
        listening=_recorded_listening(site, last_pass, now),
        covered=book.coverage(lately) if rmt_came_lately else (),
    )


def mark_swept(book: Logbook, now: datetime) -> None:
    """All before now has been judged. This is written once a day, to spare a flash card."""
    swept = state.SWEPT.read(book)
    if swept is None or not timedelta(0) <= now - swept < DAY:
        state.SWEPT.write(book, now)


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


def _recorded_settings(site: Site, last_pass: state.LastPass | None) -> str:
    digest = settings_digest(site)
    if last_pass and last_pass.settings.startswith(digest):
        return last_pass.settings
    return digest


def _recorded_listening(site: Site, last_pass: state.LastPass | None, now: datetime) -> Listening:
    if last_pass is None or not last_pass.listening or site.station.readback is None:
        return Listening()
    if last_pass.stopped or now - last_pass.at > PASS_OVERDUE:
        return Listening()
    return Listening(last_pass.heard_since, last_pass.busy, all_the_time=True)
