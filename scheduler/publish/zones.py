"""A time as the people in each of several zones read it."""

from collections.abc import Sequence
from datetime import datetime
from zoneinfo import ZoneInfo

from scheduler.plan.model import Plan
from scheduler.schedule.model import ScheduledTest
from scheduler.schedule.write import hours_text, seen_from, time_text, when_text
from scheduler.times import clock_text, date_text, local_date


def zones_of(plan: Plan) -> list[ZoneInfo]:
    """The plan's own zone first. Seen from one area, the state's follows."""
    return [plan.zone, *plan.other_zones, plan.state.zone]


def when_in_zones(plan: Plan, test: ScheduledTest, zones: Sequence[ZoneInfo]) -> str:
    """``Tue Jan 5, 2027 10:15 AM MST (9:15 AM PST)``."""
    if test.at_any_time:  # its clock times would read as if any hour were allowed
        own_day = local_date(test.start, seen_from(plan, test).zone)
        hours = hours_text(plan, test)
        return f"{date_text(own_day)}, {hours[0].lower()}{hours[1:]}"
    return _with_others(when_text(test, zones[0]), _elsewhere(test, zones))


def when_in_own_zone(plan: Plan, test: ScheduledTest) -> str:
    """``Tue Jan 5, 2027 10:15 AM MST``, or ``Sun Feb 7, 2027, any time in night hours``."""
    return when_in_zones(plan, test, _zones_where_it_airs(plan, test)[:1])


def when_in_every_zone(plan: Plan, test: ScheduledTest) -> str:
    return when_in_zones(plan, test, _zones_where_it_airs(plan, test))


def in_other_zones(plan: Plan, test: ScheduledTest) -> list[str]:
    return [] if test.at_any_time else _elsewhere(test, _zones_where_it_airs(plan, test))


def clock_in_zones(instant: datetime, zones: Sequence[ZoneInfo]) -> str:
    """``10:15 AM MST (9:15 AM PST)``."""
    first, *others = dict.fromkeys(clock_text(instant, zone) for zone in zones)
    return _with_others(first, others)


def _zones_where_it_airs(plan: Plan, test: ScheduledTest) -> list[ZoneInfo]:
    place = seen_from(plan, test)
    return [place.zone, *place.other_zones]


def _elsewhere(test: ScheduledTest, zones: Sequence[ZoneInfo]) -> list[str]:
    """Its time in each zone after the first, with the date where that differs."""
    day = local_date(test.start, zones[0])
    _, *others = dict.fromkeys(
        time_text(test, zone) if local_date(test.start, zone) == day else when_text(test, zone)
        for zone in zones
    )
    return others


def _with_others(first: str, others: Sequence[str]) -> str:
    return f"{first} ({'; '.join(others)})" if others else first
