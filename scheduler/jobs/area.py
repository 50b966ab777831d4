"""Follows a month's test, or a year's, across the stations' logs and replies."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from datetime import datetime
from pathlib import Path

from scheduler.audit.area import CITE, AreaReport, area_report, relay_share
from scheduler.audit.area_inbox import StationLog
from scheduler.audit.area_logs import Gathering
from scheduler.audit.area_station import StationResult
from scheduler.audit.area_year import AreaYear, area_year
from scheduler.audit.replies import ReplyRow
from scheduler.errors import InputError
from scheduler.findings import Finding, errors_in
from scheduler.inputs.dates import check_year, parse_month
from scheduler.jobs.replies import read_reply_sheet
from scheduler.plan.model import Plan
from scheduler.publish.reminder_record import drafts_beside, record_beside
from scheduler.schedule.model import Schedule, ScheduledTest, one_per_month_and_area, tests_for
from scheduler.schedule.read import read_schedule
from scheduler.station.roster import read_roster
from scheduler.times import month_text
from scheduler.words import listed

Progress = Callable[[float], None]


@dataclass(frozen=True)
class AreaSources:
    """What there is to go on."""

    schedule: Path
    logs: Path | None = None  # a folder of loose logs, stations' folders and reply sheets
    roster: Path | None = None
    reply_sheets: Sequence[Path] = ()
    replies: Sequence[ReplyRow] = ()  # as typed into a form
    area: str = ""  # one area of a state plan; empty for all
    ignored: Sequence[Path] = ()  # files among the logs that are none, like the report itself
    columns: str | None = None  # the role of each of the schedule's columns


@dataclass
class AreaFollowed:
    plan: Plan
    month: str
    reports: list[AreaReport]  # one, or one for each area in a month when each has its own test
    file_findings: list[Finding]  # what could not be read or placed

    @property
    def stations(self) -> list[StationResult]:
        return [station for report in self.reports for station in report.stations]

    @property
    def relay_rate(self) -> float | None:
        return relay_share(self.stations)

    @property
    def findings(self) -> list[Finding]:
        return [one for report in self.reports for one in report.findings] + self.file_findings

    @property
    def simulated(self) -> bool:
        return any(report.simulated for report in self.reports)


def follow_month(
    plan: Plan,
    sources: AreaSources,
    month: str,
    now: datetime,
    progress: Progress = lambda fraction: None,
) -> AreaFollowed:
    """``month`` is as typed."""
    plan, month = plan.for_area(sources.area), parse_month(month)
    tests = month_tests(plan, sources.schedule, month, sources.columns)
    reports, findings = _reports(plan, sources, tests, now, progress)
    return AreaFollowed(plan, month, reports, [replace(one, month=month) for one in findings])


def follow_year(
    plan: Plan,
    sources: AreaSources,
    year: int,
    now: datetime,
    progress: Progress = lambda fraction: None,
) -> AreaYear:
    plan = plan.for_area(sources.area)
    schedule = read_schedule(plan.state, sources.schedule, check_year(year), sources.columns)
    tests = [test for test in _tests(plan, schedule) if test.month.startswith(f"{year}-")]
    if not tests:
        raise InputError(f"the schedule has no test in {year}. Check the year.", sources.schedule)
    reports, findings = _reports(plan, sources, tests, now, progress)
    result = area_year(plan, year, reports, now)
    result.findings += [
        Finding("schedule", "warning", one.placed, one.cite) for one in errors_in(schedule.findings)
    ]
    result.findings += findings
    return result


def month_tests(
    plan: Plan, schedule: Path, month: str, columns: str | None = None
) -> list[ScheduledTest]:
    """The month's test, or each area's. A plan that is seen in one area gives that area's."""
    read = read_schedule(plan.state, schedule, int(month[:4]), columns)
    tests = [test for test in _tests(plan, read) if test.month == month]
    if not tests:
        raise InputError(
            f"the schedule has no test in {month_text(month)}. Check the month.", schedule
        )
    return tests


def _tests(plan: Plan, schedule: Schedule) -> list[ScheduledTest]:
    tests = one_per_month_and_area(schedule.tests)
    replaced = {test.month for test in tests if not test.cancelled}
    tests = [one for one in tests if one.area or not one.cancelled or one.month not in replaced]
    return tests_for(tests, plan.area_name) if plan.area_name else tests


def _reports(
    plan: Plan, sources: AreaSources, tests: list[ScheduledTest], now: datetime, progress: Progress
) -> tuple[list[AreaReport], list[Finding]]:
    roster = read_roster(plan.state, sources.roster) if sources.roster else None
    gathering = Gathering(plan, tests, roster, now)
    for sheet in sources.reply_sheets:
        gathering.add_replies(read_reply_sheet(sheet))
    gathering.add_replies(sources.replies)
    if sources.logs:
        ignored = [sources.schedule, *sources.reply_sheets, *sources.ignored]
        if sources.roster:
            ignored += [
                sources.roster,
                record_beside(sources.roster),
                drafts_beside(sources.roster),
            ]
        gathering.add_folder(sources.logs, ignored, progress)
    stations = gathering.stations()
    if not stations and not gathering.findings:
        raise InputError(
            "there is no log or reply yet. Put the stations' logs in the folder.", sources.logs
        )
    reports = [area_report(plan, test, stations, now) for test in tests]
    return reports, gathering.findings + _without_area(plan, tests, stations)


def _without_area(
    plan: Plan, tests: list[ScheduledTest], stations: list[StationLog]
) -> list[Finding]:
    """Under a state plan, a station's area decides its zone, and which tests it must report on."""
    if not plan.area_names:
        return []
    names = [
        one.member.name
        for one in stations
        if not one.on_roster
        and not one.member.area
        and not any(one.originator_of(plan, test) for test in tests)
    ]
    if not names:
        return []
    message = (
        f"The area of {listed(names)} is not known. The time zone may be wrong, and no local "
        "test is checked. Give the area in the roster."
    )
    return [Finding("area-question", "warning", message, CITE)]
