"""A schedule and its tests."""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date, datetime, timedelta

from scheduler.errors import InputError
from scheduler.findings import Finding
from scheduler.plan.model import Plan
from scheduler.times import month_text

# Our calendars carry a row's columns in these properties, so that they read back whole.
CALENDAR_PROPERTIES = {
    column: f"X-EASPLAN-{column.upper()}"
    for column in ("originator", "makeup", "exception", "note", "until")
}


@dataclass(frozen=True, slots=True)
class ScheduledTest:
    """One month's test. Instants are in UTC."""

    month: str  # 2027-03, from the local calendar date
    start: datetime
    until: datetime | None = None  # set where the committee gives a window in place of a time
    originator: str = ""
    makeup: date | None = None
    exception: str = ""
    note: str = ""
    cancelled: bool = False
    line: int | None = None
    unsettled: str = ""  # the time as typed, where daylight saving skips or repeats it
    area: str = ""  # the area of a state plan that the test is for; empty for all
    inferred: str = ""  # what the reader had to infer about the row; empty if nothing

    @property
    def length(self) -> timedelta:
        """How long its window is; nothing for a test with a set time."""
        return (self.until or self.start) - self.start

    @property
    def at_any_time(self) -> bool:
        """Whether its window is so long that it can only mean "whenever the rules permit"."""
        return self.length > timedelta(hours=8)

    def earliest(self, plan: Plan) -> datetime:
        """The first instant at which the test may start. A window has no tolerance."""
        return self.start if self.until else self.start - plan.rmt.tolerance

    def latest(self, plan: Plan) -> datetime:
        """The last instant at which the test may start."""
        return self.until or self.start + plan.rmt.tolerance

    def resend_until(self, plan: Plan) -> datetime:
        """The last instant at which a person may resend it."""
        return self.until or self.start + plan.rmt.resend_limit

    def names(self, originator: str) -> bool:
        """Whether the row assigns the test to that originator. Case and spacing are ignored."""
        ours = originator.casefold().split()
        return bool(ours) and self.originator.casefold().split() == ours


@dataclass(frozen=True, slots=True)
class Schedule:
    """Tests in order of time, with what was noticed while reading or generating them."""

    tests: tuple[ScheduledTest, ...]
    findings: tuple[Finding, ...] = ()
    file: str | None = None


def scheduled_for(tests: Iterable[ScheduledTest], month: str, file: object) -> ScheduledTest:
    """The month's test, or an error that says there is none."""
    for test in one_per_month(tests):
        if test.month == month:
            return test
    raise InputError(f"the schedule has no test in {month_text(month)}. Check the month.", file)


def one_per_month(tests: Iterable[ScheduledTest]) -> list[ScheduledTest]:
    """A cancelled row gives way to the row that replaces it."""
    by_month = {test.month: test for test in sorted(tests, key=lambda test: not test.cancelled)}
    return [by_month[month] for month in sorted(by_month)]
