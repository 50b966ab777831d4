"""Logs the times of a live AMBER case: the alert, each follow-up, and the end."""

from dataclasses import dataclass
from datetime import datetime, tzinfo
from pathlib import Path

from scheduler.clock import Clock
from scheduler.errors import RefusedError
from scheduler.inputs.dates import parse_moment
from scheduler.logbook.book import open_logbook
from scheduler.messages.amber import Case, Step, cases_in, step_note
from scheduler.station.site import Site, load_site
from scheduler.times import stamp


@dataclass(frozen=True)
class LoggedStep:
    step: Step
    at: datetime
    next_due: datetime | None  # None once the plan asks for no more follow-ups
    zone: tzinfo


def log_step(
    station: Path, step: Step, clock: Clock, *, at: str | None = None, author: str = ""
) -> LoggedStep:
    site = load_site(station)
    instant = parse_moment(at or "now", site.zone, clock.now())
    with open_logbook(site, clock) as book, book.transaction():
        case = _case_not_ended(cases_in(book.notes("amber")), instant)
        note = step_note(step, _case_start(site, step, case, instant), instant, author)
        book.add_note(note)
        (logged,) = cases_in(book.notes("amber", key=note.key))
    return LoggedStep(step, instant, next(logged.coming(site.plan.amber), None), site.zone)


def _case_not_ended(cases: list[Case], instant: datetime) -> Case | None:
    """The last case begun by then, unless it has been ended."""
    begun = [case for case in cases if case.start <= instant]
    if begun and begun[-1].ended is None:
        return begun[-1]
    return None


def _case_start(site: Site, step: Step, case: Case | None, instant: datetime) -> datetime:
    """The start of the case that the step belongs to."""
    if step != "start":
        if case is None:
            raise RefusedError('no AMBER case was open then. Check --at, or see "easplan status".')
        return case.start
    if case and case.is_open(site.plan.amber, instant):
        raise RefusedError(
            f"a case has been open since {stamp(case.start, site.zone)}. "
            'End it first: "easplan amber end".'
        )
    return instant
