"""A time as the people in each of several zones read it."""

from collections.abc import Callable, Sequence
from datetime import datetime
from zoneinfo import ZoneInfo

from scheduler.plan.model import Plan
from scheduler.schedule.model import ScheduledTest
from scheduler.schedule.write import hours_text, time_text, when_text
from scheduler.times import clock_text, date_text, local_date


def zones_of(plan: Plan) -> list[ZoneInfo]:
    """The plan's own zone first. Seen from one area, the state's follows."""
    return [plan.zone, *plan.other_zones, plan.state.zone]


def when_in_zones(plan: Plan, test: ScheduledTest, zones: Sequence[ZoneInfo]) -> str:
    """``Tue Jan 5, 2027 10:15 AM MST (9:15 AM PST)``. Another date is given if it differs."""
    day = local_date(test.start, zones[0])
    if test.at_any_time:  # its clock times would read as if any hour were allowed
        own_day = local_date(test.start, plan.for_area(test.area).zone)
        hours = hours_text(plan, test)
        return f"{date_text(own_day)}, {hours[0].lower()}{hours[1:]}"

    def elsewhere(zone: ZoneInfo) -> str:
        if local_date(test.start, zone) == day:
            return time_text(test, zone)
        return when_text(test, zone)

    return _with_others(when_text(test, zones[0]), elsewhere, zones)


def clock_in_zones(instant: datetime, zones: Sequence[ZoneInfo]) -> str:
    """``10:15 AM MST (9:15 AM PST)``."""
    return _with_others(
        clock_text(instant, zones[0]), lambda zone: clock_text(instant, zone), zones
    )


def _with_others(first: str, text_in: Callable[[ZoneInfo], str], zones: Sequence[ZoneInfo]) -> str:
    _, *others = dict.fromkeys(text_in(zone) for zone in zones)
    return f"{first} ({', '.join(others)})" if others else first
