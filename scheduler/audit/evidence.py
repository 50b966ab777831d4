"""What an audit, a notice or an area report has to go on."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from datetime import date, datetime, tzinfo
from functools import cached_property
from operator import attrgetter
from typing import TYPE_CHECKING

from scheduler.logbook.answers import Answer, Skip, answers_in, skips_in
from scheduler.logbook.coverage import (
    Covered,
    Periods,
    Shown,
    awaiting_an_answer,
    covered_periods,
    how_to_export,
)
from scheduler.logbook.messages import counts
from scheduler.logbook.neighbors import as_one_log
from scheduler.logbook.records import (
    ANSWER,
    SKIP,
    UNIT_DOWN,
    UNTIMED,
    Attempt,
    Coverage,
    Event,
    Note,
)
from scheduler.logbook.strikes import REMARK, Restored, Strike, remark_time, strike_of
from scheduler.plan.model import Plan
from scheduler.same.header import sender_key
from scheduler.schedule.model import ScheduledTest, one_per_month, tests_for
from scheduler.station.site import Site
from scheduler.times import DAY, Span, stamp, within

if TYPE_CHECKING:
    from scheduler.logbook.book import Logbook

IMPORT_ADVICE = "Import a log that shows it."

NOTE_KINDS = (
    *("explanation", "signature", "outage", UNIT_DOWN, "amber", REMARK),
    *("pause", "resume", "lock", "unlock", "accept", SKIP, ANSWER),
)


@dataclass
class Log:
    """One station's events, in order of time, and the periods for which they are complete."""

    plan: Plan
    zone: tzinfo
    events: Sequence[Event]
    coverage: Sequence[Coverage]

    @cached_property
    def credible(self) -> list[Event]:
        """A record with no time of its own gives way to one of the same event that has."""
        good = [event for event in self.events if counts(event, self.plan)]
        if not any(UNTIMED in event.flags for event in good):
            return good
        timed = {_what(event) for event in good if UNTIMED not in event.flags}
        return [one for one in good if UNTIMED not in one.flags or _what(one) not in timed]

    def all_in(self, span: Span) -> Sequence[Event]:
        return within(self.events, span, attrgetter("at"))

    def credible_in(self, span: Span) -> Sequence[Event]:
        return within(self.credible, span, attrgetter("at"))

    def national_test_in(self, span: Span) -> Event | None:
        return next((one for one in self.credible_in(span) if one.event == "NPT"), None)

    @cached_property
    def covered(self) -> Covered:
        return Covered(self.coverage)

    def covers(self, span: Span, shown: Shown) -> bool:
        return self.covered.covers(span, shown)

    def shows_forwards(self, span: Span) -> bool:
        return self.covers(span, "forwarding")

    def when(self, instant: datetime) -> str:
        return stamp(instant, self.zone, seconds=bool(instant.second))


@dataclass
class Evidence:
    """A station's own record."""

    site: Site
    now: datetime
    log: Log
    tests: dict[str, ScheduledTest] = field(default_factory=dict)  # by month
    attempts: Sequence[Attempt] = ()
    notes: Sequence[Note] = ()
    strikes: Sequence[Strike] = ()
    struck_events: Sequence[Event] = ()  # shown on the sheets; they are evidence of nothing
    restored: Sequence[Restored] = ()
    periods: Periods = field(default_factory=Periods)  # what the log's coverage was made from
    sources_on_file: bool = False  # signed weeks too take their sources from the station file

    def notes_of(self, kind: str) -> list[Note]:
        return [note for note in self.notes if note.kind == kind]

    @cached_property
    def signatures(self) -> dict[date, Note]:
        """Each week's latest signature."""
        return {date.fromisoformat(note.key): note for note in self.notes_of("signature")}

    @cached_property
    def answers(self) -> dict[str, Answer]:
        return answers_in(self.notes_of(ANSWER))

    @cached_property
    def skips(self) -> dict[str, Skip]:
        return skips_in(self.notes_of(SKIP))

    @cached_property
    def explanations(self) -> dict[str, list[Note]]:
        """By the first date of a week, or by a month."""
        by_key: dict[str, list[Note]] = {}
        for note in self.notes_of("explanation"):
            by_key.setdefault(note.key, []).append(note)
        return by_key

    @cached_property
    def remarks(self) -> list[Note]:
        """In order of the times that they speak of, struck ones too."""
        return sorted(self.notes_of(REMARK), key=remark_time)

    def originates(self, test: ScheduledTest | None) -> bool:
        """Whether the schedule gives the test to this station alone."""
        return test is not None and test.names(self.site.station.rmt.originator)

    def may_originate(self, test: ScheduledTest | None) -> bool:
        return test is not None and test.allows(self.site.station.rmt.originator)

    def how_to_cover(self, span: Span) -> str:
        """What a person can do about a time that the log does not fully show."""
        if any(period.touches(span) for period in self.unjoined):
            return "The time between log files counts once you say that they follow one another."
        touching = [period for period in self.log.coverage if period.touches(span)]
        return how_to_export(touching) or IMPORT_ADVICE

    @cached_property
    def unjoined(self) -> list[Coverage]:
        """What would be covered too, if a person said that the files follow one another."""
        return awaiting_an_answer(self.site, self.periods)

    def pending(self, span: Span, shown: Shown) -> bool:
        """Whether the span's end is still to come. A log that covers a later span speaks for it."""
        return span.holds(self.now) or (self.now < span.start and not self.log.covers(span, shown))


def _what(event: Event) -> tuple[object, ...]:
    """What makes two records one event, when one of them has no time."""
    when = event.issued.replace(second=0) if event.issued else event.at.date()
    heard_from = sender_key(event.heard_from) if event.action == "received" else None
    return event.event, when, heard_from


def log_of(site: Site, events: Sequence[Event], periods: Periods) -> Log:
    """A station's files as one log. The events are in order of time."""
    events = as_one_log(events, site)
    return Log(site.plan, site.zone, events, covered_periods(site, periods))


def evidence_of(
    site: Site, book: "Logbook", tests: Iterable[ScheduledTest], span: Span
) -> Evidence:
    """It reaches a month beyond the span each way, for the tests of months that the span cuts."""
    wide = Span(span.start - 40 * DAY, span.end + 40 * DAY)
    strikes = book.strikes()
    events: list[Event] = []
    struck_events: list[Event] = []
    for event in book.events(wide, with_struck=True):
        if strikes and strike_of(event.id, strikes):
            struck_events.append(event)
        else:
            events.append(event)
    periods = book.periods(wide)
    our_tests = one_per_month(tests_for(tests, site.plan.area_name))
    return Evidence(
        site=site,
        now=book.clock.now(),
        log=log_of(site, events, periods),
        tests={test.month: test for test in our_tests},
        attempts=sorted(book.attempts(), key=lambda one: one.at),
        notes=book.notes(*NOTE_KINDS),
        strikes=strikes,
        struck_events=struck_events,
        restored=book.restored(),
        periods=periods,
    )
