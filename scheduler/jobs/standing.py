"""How far a year has come, from first draft to approved and published."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass
from enum import StrEnum
from pathlib import Path

from scheduler.errors import InputError
from scheduler.findings import errors_in
from scheduler.jobs.chair_folder import ScheduleFile
from scheduler.plan.model import Plan
from scheduler.publish.folder import read_folder
from scheduler.publish.record import Approval, year_of
from scheduler.schedule.check import check_schedule
from scheduler.schedule.followed_file import Standing
from scheduler.schedule.model import ScheduledTest, one_per_month_and_area
from scheduler.schedule.read import read_schedule


class Stage(StrEnum):
    UNREADABLE = "unreadable"
    HAS_ERRORS = "has-errors"
    UNPUBLISHED = "unpublished"
    CHANGED = "changed"  # since it was published
    PROPOSED = "proposed"  # published, and not known to be approved
    APPROVED = "approved"


@dataclass(frozen=True)
class YearStanding:
    file: ScheduleFile
    stage: Stage
    approval: Approval | None  # None if the year was never published
    tests: int = 0
    errors: int = 0
    problem: str = ""  # why it is unreadable


def standing_of(plan: Plan, file: ScheduleFile, site: Path) -> YearStanding:
    try:
        record = read_folder(plan, site).record
        schedule = read_schedule(plan, file.path, file.year)
    except InputError as error:
        return YearStanding(file, Stage.UNREADABLE, None, problem=str(error))
    tests = [test for test in schedule.tests if year_of(test) == file.year]
    errors = errors_in(check_schedule(plan, schedule))
    approval = record.years[file.year].approval if file.year in record.years else None
    if errors:
        stage = Stage.HAS_ERRORS
    elif approval is None:
        stage = Stage.UNPUBLISHED
    elif _as_told(tests) != _as_told(record.tests_in(file.year)):
        stage = Stage.CHANGED
    elif approval.standing is Standing.APPROVED:
        stage = Stage.APPROVED
    else:
        stage = Stage.PROPOSED
    return YearStanding(file, stage, approval, len(tests), len(errors))


def _as_told(tests: Iterable[ScheduledTest]) -> Counter[tuple[object, ...]]:
    """What a station is told of each test."""
    return Counter(
        (
            *(one.start, one.until, one.originator, one.area, one.cancelled),
            *(one.makeup, one.exception, one.note, one.path, one.relay),
        )
        for one in one_per_month_and_area(tests)
    )
