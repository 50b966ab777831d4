"""Local sunset and sunrise: astronomical, at sea level, at the plan's place."""

from datetime import UTC, date, datetime, time, timedelta, timezone, tzinfo
from functools import lru_cache

from astral import Observer, sun

from scheduler.times import DAY, HOUR


@lru_cache(maxsize=4096)
def sunset(day: date, latitude: float, longitude: float, zone: tzinfo) -> datetime | None:
    """The sunset that ends that date's daylight, even after midnight; none in polar day or night.

    astral is asked in the place's solar time. In the civil zone it would answer with the previous
    evening's sunset wherever the sun sets after midnight.
    """
    solar = _solar_time(day, longitude, zone)
    try:
        instant = sun.sunset(Observer(latitude, longitude, 0.0), day, solar)
    except ValueError:
        return None
    return instant.astimezone(UTC).replace(microsecond=0)


@lru_cache(maxsize=4096)
def sunrise(day: date, latitude: float, longitude: float, zone: tzinfo) -> datetime | None:
    """The sunrise that starts that date's daylight; none in polar day or night."""
    solar = _solar_time(day, longitude, zone)
    try:
        instant = sun.sunrise(Observer(latitude, longitude, 0.0), day, solar)
    except ValueError:
        return None
    return instant.astimezone(UTC).replace(microsecond=0)


def _solar_time(day: date, longitude: float, zone: tzinfo) -> timezone:
    solar = timedelta(minutes=4 * longitude)
    civil = datetime.combine(day, time(12), zone).utcoffset() or timedelta(0)
    if abs(solar - civil) > 12 * HOUR:  # the far Aleutians keep the date of the other hemisphere
        solar += DAY if solar < civil else -DAY
    return timezone(solar)
