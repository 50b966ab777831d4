"""When a monthly test may start (47 CFR 11.61(a)(1), less the hours that the plan closes)."""

from collections.abc import Sequence
from datetime import date, datetime, time
from typing import NamedTuple

from scheduler.plan.model import Period, Plan
from scheduler.plan.sun import sunrise, sunset
from scheduler.times import DAY, Span, at_local, days_span, local_date, merge, subtract


class Windows(NamedTuple):
    """The permitted spans for tests dated one day."""

    date: date
    sunset: datetime | None
    day: list[Span]
    night: list[Span]


def sunset_on(plan: Plan, day: date) -> datetime | None:
    return sunset(day, plan.sunset.latitude, plan.sunset.longitude, plan.zone)


def windows_on(plan: Plan, day: date) -> Windows:
    whole = [days_span(day, 1, plan.zone)]
    night = subtract(whole, _daytimes(plan, day))
    blackouts = plan.blackouts(day)
    daytime = subtract(whole, night + blackouts)
    closed = blackouts + _closed_to_night_tests(plan, day)
    return Windows(day, sunset_on(plan, day), daytime, subtract(night, closed))


def period_at(plan: Plan, instant: datetime) -> Period:
    """Day or night. The minute at which day starts is day; the instant of sunset is night."""
    spans = _daytimes(plan, local_date(instant, plan.zone))
    return "day" if any(span.holds(instant) for span in spans) else "night"


def in_blackout(plan: Plan, instant: datetime) -> bool:
    return any(span.holds(instant) for span in plan.blackouts(local_date(instant, plan.zone)))


def outside_night_hours(plan: Plan, instant: datetime) -> bool:
    """Whether it is night by the federal rule, but outside the plan's own hours for night tests."""
    closed = _closed_to_night_tests(plan, local_date(instant, plan.zone))
    return period_at(plan, instant) == "night" and any(span.holds(instant) for span in closed)


def places_of(plan: Plan) -> list[Plan]:
    """Wherever a test under this plan airs: in its own place, and in each area under it."""
    return [plan, *(plan.for_area(area.name) for area in plan.areas)]


def second_zone_of(plan: Plan) -> Plan | None:
    """The plan by the clocks of its second zone, unless an area speaks for that zone."""
    zones = {plan.timezone, *(area.timezone for area in plan.areas)}
    if plan.area_name or plan.second_timezone in (None, *zones):
        return None
    return plan.model_copy(update={"timezone": plan.second_timezone})


def permitted_everywhere(places: Sequence[Plan], day: date, period: Period) -> list[Span]:
    """What ``permitted_around`` gives in every one of the places."""
    spans = permitted_around(places[0], day, period)
    for place in places[1:]:
        forbidden = subtract(spans, permitted_around(place, day, period))
        spans = subtract(spans, forbidden)
    return spans


def permitted_around(plan: Plan, day: date, period: Period) -> list[Span]:
    """The period's spans on that date and its two neighbors, joined across midnight."""
    days = (windows_on(plan, day + offset * DAY) for offset in (-1, 0, 1))
    return merge(span for one in days for span in (one.day if period == "day" else one.night))


def _daytimes(plan: Plan, day: date) -> list[Span]:
    """The day before counts too, since its sunset can fall after midnight."""
    return [
        Span(
            at_local(one, plan.rmt.day_starts, plan.zone),
            sunset_on(plan, one) or at_local(one, plan.sunset.fallback, plan.zone),
        )
        for one in (day - DAY, day)
    ]


def _closed_to_night_tests(plan: Plan, day: date) -> list[Span]:
    """From the end of the plan's night hours to their next start, on that day and the last."""
    rmt, zone = plan.rmt, plan.zone
    if rmt.night_starts is None and rmt.night_ends is None:
        return []
    spans = []
    for one in (day - DAY, day):
        morning = at_local(one, rmt.day_starts, zone)
        closes = opens = morning
        if isinstance(rmt.night_ends, time):
            closes = at_local(one, rmt.night_ends, zone)
        elif rmt.night_ends == "sunrise":
            closes = sunrise(one, plan.sunset.latitude, plan.sunset.longitude, zone) or morning
        if rmt.night_starts is not None:
            after_midnight = rmt.night_starts < rmt.day_starts
            opens = at_local(one + DAY if after_midnight else one, rmt.night_starts, zone)
        spans.append(Span(min(closes, morning), opens))
    return spans
