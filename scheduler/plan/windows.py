"""When a monthly test may start (47 CFR 11.61(a)(1), less the hours that the plan closes)."""

from collections.abc import Sequence
from datetime import date, datetime, time, tzinfo
from functools import lru_cache
from typing import NamedTuple

from scheduler.plan.model import Blackout, Period, Plan, Sunset
from scheduler.plan.sun import sunrise, sunset
from scheduler.times import DAY, Span, at_local, days_span, local_date, merge, subtract

_DAYS_KEPT = 8192


class Windows(NamedTuple):
    """The permitted spans for tests dated one day."""

    date: date
    sunset: datetime | None
    day: list[Span]
    night: list[Span]


class _Hours(NamedTuple):
    """All of a plan that its windows depend on. Areas that agree in it share their answers."""

    zone: tzinfo
    place: Sunset
    blackout: Blackout | None
    day_starts: time
    night_starts: time | None
    night_ends: time | str | None


def _hours(plan: Plan) -> _Hours:
    rmt = plan.rmt
    return _Hours(
        plan.zone, plan.sunset, plan.blackout, rmt.day_starts, rmt.night_starts, rmt.night_ends
    )


def sunset_on(plan: Plan, day: date) -> datetime | None:
    return sunset(day, plan.sunset.latitude, plan.sunset.longitude, plan.zone)


def windows_on(plan: Plan, day: date) -> Windows:
    hours = _hours(plan)
    daytime, night = _permitted(hours, day, "day"), _permitted(hours, day, "night")
    return Windows(day, sunset_on(plan, day), list(daytime), list(night))


def period_at(plan: Plan, instant: datetime) -> Period:
    """Day or night. The minute at which day starts is day; the instant of sunset is night."""
    spans = _daytimes(_hours(plan), local_date(instant, plan.zone))
    return "day" if any(span.holds(instant) for span in spans) else "night"


def in_blackout(plan: Plan, instant: datetime) -> bool:
    return any(span.holds(instant) for span in plan.blackouts(local_date(instant, plan.zone)))


def outside_night_hours(plan: Plan, instant: datetime) -> bool:
    """Whether it is night by the federal rule, but outside the plan's own hours for night tests."""
    closed = _closed_to_night_tests(_hours(plan), local_date(instant, plan.zone))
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
    return list(_permitted_around(_hours(plan), day, period))


@lru_cache(maxsize=_DAYS_KEPT)
def _permitted_around(hours: _Hours, day: date, period: Period) -> Sequence[Span]:
    days = (day - DAY, day, day + DAY)
    return merge(span for one in days for span in _permitted(hours, one, period))


@lru_cache(maxsize=_DAYS_KEPT)
def _permitted(hours: _Hours, day: date, period: Period) -> Sequence[Span]:
    whole = [days_span(day, 1, hours.zone)]
    night = subtract(whole, _daytimes(hours, day))
    blackouts = hours.blackout.spans(day, hours.zone) if hours.blackout else []
    if period == "day":
        return subtract(whole, night + blackouts)
    return subtract(night, blackouts + _closed_to_night_tests(hours, day))


def _daytimes(hours: _Hours, day: date) -> list[Span]:
    """The day before counts too, since its sunset can fall after midnight."""
    return [_daytime(hours, day - DAY), _daytime(hours, day)]


@lru_cache(maxsize=_DAYS_KEPT)
def _daytime(hours: _Hours, day: date) -> Span:
    place, zone = hours.place, hours.zone
    dusk = sunset(day, place.latitude, place.longitude, zone) or at_local(day, place.fallback, zone)
    return Span(at_local(day, hours.day_starts, zone), dusk)


def _closed_to_night_tests(hours: _Hours, day: date) -> list[Span]:
    """From the end of the plan's night hours to their next start, on that day and the last."""
    place, zone = hours.place, hours.zone
    if hours.night_starts is None and hours.night_ends is None:
        return []
    spans = []
    for one in (day - DAY, day):
        morning = at_local(one, hours.day_starts, zone)
        closes = opens = morning
        if isinstance(hours.night_ends, time):
            closes = at_local(one, hours.night_ends, zone)
        elif hours.night_ends == "sunrise":
            closes = sunrise(one, place.latitude, place.longitude, zone) or morning
        if hours.night_starts is not None:
            after_midnight = hours.night_starts < hours.day_starts
            opens = at_local(one + DAY if after_midnight else one, hours.night_starts, zone)
        spans.append(Span(min(closes, morning), opens))
    return spans
