"""The year as a picture: dates across, hours of the day down."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from datetime import date, datetime, time
from functools import lru_cache
from itertools import groupby
from pathlib import Path
from typing import NamedTuple

from scheduler.plan.model import Plan
from scheduler.plan.windows import Windows, period_at, windows_on
from scheduler.rendering import render
from scheduler.schedule.model import ScheduledTest
from scheduler.schedule.write import when_text
from scheduler.times import (
    DAY,
    MONTHS,
    Span,
    date_text,
    days_span,
    local_date,
    subtract,
    time_of_day_text,
)

LEFT, TOP, DAY_WIDTH, HOUR_HEIGHT = 76, 14, 2, 15


@dataclass(frozen=True)
class _PlanKey:
    """A plan cannot be hashed, so its settings as text stand for it in a cache."""

    settings: str
    plan: Plan = field(compare=False)


class _Background(NamedTuple):
    days: list[Windows]
    daytime: str  # this and the rest are SVG paths
    blackout: str
    sunset: str


def year_chart(
    plan: Plan, year: int, tests: Sequence[ScheduledTest], templates: Path | None = None
) -> str:
    """An SVG. Its parts differ in shape, pattern and lightness, never in hue alone.

    An area's own tests are drawn only against that area's sunset.
    """
    days, daytime, blackout, sunset = _background(_PlanKey(repr(plan), plan), year)
    drawn = [
        test
        for test in tests
        if test.area in ("", plan.area_name) and local_date(test.start, plan.zone).year == year
    ]
    return render(
        "chart.svg",
        templates,
        plan=plan,
        year=year,
        box={"x": LEFT, "y": TOP, "width": len(days) * DAY_WIDTH, "height": 24 * HOUR_HEIGHT},
        daytime=daytime,
        blackout=blackout,
        sunset=sunset,
        months=[(name[:3], _x(date(year, n, 1))) for n, name in enumerate(MONTHS, 1)],
        hours=[(_hour_label(plan, hour), TOP + hour * HOUR_HEIGHT) for hour in range(0, 25, 3)],
        tests=[_mark(plan, test, days) for test in drawn],
    )


@lru_cache(maxsize=64)
def _background(key: _PlanKey, year: int) -> _Background:
    """Nearly all the work, and the same while a schedule is being edited."""
    plan, first = key.plan, date(year, 1, 1)
    length = (date(year + 1, 1, 1) - first).days
    days = [windows_on(plan, first + number * DAY) for number in range(length)]
    return _Background(
        days,
        daytime=_area(plan, ((one.date, one.day) for one in days)),
        blackout=_area(plan, ((one.date, _barred(plan, one)) for one in days)),
        sunset=_curve(plan, days),
    )


def _hour_label(plan: Plan, hour: int) -> str:
    if plan.clock == "24-hour":
        return f"{hour:02}:00"
    return time_of_day_text(time(hour % 24), plan.zone).replace(":00", "")


def _mark(plan: Plan, test: ScheduledTest, days: Sequence[Windows]) -> dict[str, object]:
    """A test at any time has its permitted hours shaded, and its mark in the last of them."""
    period = period_at(plan, test.start)
    day = local_date(test.start, plan.zone)
    mark: dict[str, object] = {
        "x": _x(day) + DAY_WIDTH / 2,
        "y": _y(plan, test.start),
        "kind": "cancelled" if test.cancelled else period,
        "label": when_text(test, plan.zone),
        "hours": "",
    }
    if test.at_any_time:
        last = local_date(test.latest(plan), plan.zone)
        own = [one for one in days if day <= one.date <= last]
        spans = [(one.date, one.day if period == "day" else one.night) for one in own]
        mark["label"] = f"From {date_text(day)}, in {period} hours"
        mark["hours"] = _area(plan, spans)
        mark["x"] = _x(day) + len(own) * DAY_WIDTH / 2
        for start, end in spans[0][1]:
            mark["y"] = _y(plan, start + (end - start) / 2)
    return mark


def _x(day: date) -> int:
    return LEFT + (day.timetuple().tm_yday - 1) * DAY_WIDTH


def _y(plan: Plan, instant: datetime, day: date | None = None) -> float:
    """By the wall clock. The midnight that ends ``day`` is at the bottom."""
    local = instant.astimezone(plan.zone)
    hours = local.hour + local.minute / 60
    if day and local.date() > day:
        hours = 24
    return round(TOP + hours * HOUR_HEIGHT, 1)


def _barred(plan: Plan, windows: Windows) -> list[Span]:
    return subtract([days_span(windows.date, 1, plan.zone)], windows.day + windows.night)


def _area(plan: Plan, days: Iterable[tuple[date, list[Span]]]) -> str:
    """A path of one thin bar for each span, with runs of like days drawn as one."""
    columns = ((day, [(_y(plan, a), _y(plan, b, day)) for a, b in spans]) for day, spans in days)
    parts = []
    for bars, run in groupby(columns, key=lambda column: column[1]):
        dates = [day for day, _ in run]
        width = len(dates) * DAY_WIDTH
        parts += [f"M{_x(dates[0])} {top}h{width}V{bottom}h-{width}z" for top, bottom in bars]
    return "".join(parts)


def _curve(plan: Plan, days: Iterable[Windows]) -> str:
    """The pen lifts where there is no sunset, and where it passes midnight."""
    parts, previous = [], None
    for day in days:
        y = _y(plan, day.sunset) if day.sunset else None
        if y is not None:
            joined = previous is not None and abs(y - previous) < 3 * HOUR_HEIGHT
            parts.append(f"{'L' if joined else 'M'}{_x(day.date) + DAY_WIDTH / 2} {y}")
        previous = y
    return "".join(parts)
