"""A schedule as the rows of its CSV, of a printed table, and as JSON."""

from collections.abc import Sequence
from datetime import datetime
from zoneinfo import ZoneInfo

from scheduler.plan.model import Plan
from scheduler.plan.windows import period_at, sunset_on
from scheduler.schedule.check import declared_by_plan
from scheduler.schedule.model import ScheduledTest
from scheduler.times import (
    MONTHS,
    WEEKDAYS,
    clock_change,
    clock_text,
    date_text,
    iso,
    local_date,
    stamp,
    time_of_day_text,
)

_ALWAYS = ("date", "time", "originator", "makeup", "exception", "note")


def csv_cells(plan: Plan, test: ScheduledTest) -> dict[str, str]:
    """The test's cells, by column."""
    day = local_date(test.start, plan.zone)
    until = ""
    if test.until:
        last = local_date(test.until, plan.zone)
        until = f"{last if last != day else ''} {_wall(test.until, plan)}".strip()
    return {
        "date": day.isoformat(),
        "time": test.unsettled or _wall(test.start, plan),
        "originator": test.originator,
        "makeup": test.makeup.isoformat() if test.makeup else "",
        "exception": test.exception,
        "note": test.note,
        "until": until,
        "status": "cancelled" if test.cancelled else "",
    }


def csv_rows(plan: Plan, tests: Sequence[ScheduledTest]) -> list[list[str]]:
    """The clean schedule. The last two columns appear only where they are used."""
    rows = [csv_cells(plan, test) for test in tests]
    names = [*_ALWAYS, *(name for name in ("until", "status") if any(row[name] for row in rows))]
    return [names, *([row[name] for name in names] for row in rows)]


def printed_cells(plan: Plan, test: ScheduledTest) -> dict[str, str]:
    """The test as people read it, under the headings of a published table."""
    day = local_date(test.start, plan.zone)
    sunset = sunset_on(plan, day)
    cells = {
        "D/N": period_at(plan, test.start)[0].upper(),
        "Month": MONTHS[day.month - 1],
        "Sunset": _sunset_text(sunset, plan.zone),
        "Date": date_text(day)[4:],
        "Day": WEEKDAYS[day.weekday()],
        "Time": time_text(test, plan.zone),
    }
    if plan.second_timezone:
        other = plan.zone_named(plan.second_timezone)
        other_day = local_date(test.start, other)
        shifted = f" ({date_text(other_day)[:3]})" if other_day != day else ""
        cells["Also"] = time_text(test, other) + shifted
    return cells | {
        "Originator": test.originator,
        "Make-up": date_text(test.makeup)[:-6] if test.makeup else "",
        "Status": "Cancelled" if test.cancelled else "",
        "Note": test.note,
    }


def printed_rows(plan: Plan, tests: Sequence[ScheduledTest]) -> list[list[str]]:
    """Headings and rows, without the columns that are empty."""
    rows = [printed_cells(plan, test) for test in tests]
    names = [name for name in (rows[0] if rows else ()) if any(row[name] for row in rows)]
    return [names, *([row[name] for name in names] for row in rows)]


def time_text(test: ScheduledTest, zone: ZoneInfo) -> str:
    """``10:15 PST``, or the two ends of a window."""
    start = clock_text(test.start, zone)
    if test.until is None:
        return start
    same_day = local_date(test.until, zone) == local_date(test.start, zone)
    return f"{start} to {(clock_text if same_day else stamp)(test.until, zone)}"


def when_text(test: ScheduledTest, zone: ZoneInfo) -> str:
    """``Tue Jan 5, 2027 10:15 PST``, with the end of its window if it has one."""
    return f"{date_text(local_date(test.start, zone))} {time_text(test, zone)}"


def json_of(plan: Plan, test: ScheduledTest) -> dict[str, object]:
    sunset = sunset_on(plan, local_date(test.start, plan.zone))
    return {
        "month": test.month,
        "start": iso(test.start, plan.zone),
        "period": period_at(plan, test.start),
        "sunset": iso(sunset, plan.zone) if sunset else None,
        "earliest": iso(test.earliest(plan), plan.zone),
        "latest": iso(test.latest(plan), plan.zone),
        "originator": test.originator or None,
        "makeup": test.makeup.isoformat() if test.makeup else None,
        "exception": test.exception or declared_by_plan(plan, test) or None,
        "note": test.note or None,
        "cancelled": test.cancelled,
        "line": test.line,
    }


def _sunset_text(sunset: datetime | None, zone: ZoneInfo) -> str:
    if sunset is None:
        return "none"
    return time_of_day_text(sunset.astimezone(zone).time(), zone)


def _wall(instant: datetime, plan: Plan) -> str:
    """Local time, with the offset only where the clocks show it twice."""
    local = instant.astimezone(plan.zone)
    text = local.isoformat(timespec="seconds" if local.second else "minutes")[11:]
    return text if clock_change(local.replace(tzinfo=None), plan.zone) else text[:-6]
