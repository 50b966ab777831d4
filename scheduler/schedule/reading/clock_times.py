"""A row's times and zones, as a start and the end of its window if it has one."""

import re
from collections.abc import Iterable
from contextlib import suppress
from datetime import date, datetime, time, timedelta, tzinfo
from functools import lru_cache
from typing import NamedTuple
from zoneinfo import ZoneInfo

from scheduler.errors import InputError
from scheduler.inputs.dates import named_offset, parse_time, split_zone
from scheduler.schedule.reading.tokens import REGION, TO, ZONE
from scheduler.times import DAY, clock_change

_REGIONS = {
    "E": "America/New_York",
    "C": "America/Chicago",
    "M": "America/Denver",
    "P": "America/Los_Angeles",
    "A": "America/Anchorage",
    "H": "Pacific/Honolulu",
}
_CLOSING_ZONE = re.compile(rf"\s?\(?(?<![a-z])({ZONE})\)?$", re.I)
_OFFSET = re.compile(r"(.*:\d\d)\s?([+-](?:0\d|1[0-4]):?(?:[03]0|45))")
_LONGEST_WINDOW = timedelta(hours=8)


class WallTimes(NamedTuple):
    """What the clocks show, and where."""

    start: datetime
    until: datetime | None
    zone: tzinfo
    zone_name: str  # as the time itself gives it; empty if it gives none


def split_zone_name(text: str) -> tuple[str, str]:
    match = _CLOSING_ZONE.search(text)
    return (text[: match.start()], match[1]) if match else (text, "")


def same_clock(times: Iterable[str], others: Iterable[str]) -> bool:
    """Whether any of the times is among the others, however each is written."""
    return bool(set(map(_clock, times)) & set(map(_clock, others)))


@lru_cache(maxsize=1024)
def _clock(text: str) -> str:
    with suppress(InputError):
        return parse_time(split_zone_name(text)[0]).isoformat()
    return text


def wall_times(text: str, day: date, home: tzinfo) -> WallTimes:
    """One time or window, in the zone that it names, or else in ``home``."""
    text, name = split_zone_name(text)
    if offset := _offset(text, day, home):
        start = datetime.combine(day, parse_time(offset[1].removeprefix("T")))
        return WallTimes(start, None, split_zone(f"0:00{offset[2]}")[1] or home, offset[2])
    bare = re.sub(r"(?i)^(?:T(?=\d)|between )", "", text)
    first, *rest = re.split(rf"(?i)\s?(?:{TO}|and)\s?", bare, maxsplit=1)
    first, first_name = split_zone_name(first)
    name = first_name or name
    end = parse_time(rest[0]) if rest else None
    start = datetime.combine(day, _start(first, "".join(rest), end))
    zone = zone_named(name, start, home) if name else home
    return WallTimes(start, None if end is None else next_at(start, end), zone, name)


def next_at(start: datetime, clock: time) -> datetime:
    """When the clocks next show that time."""
    same_day = datetime.combine(start.date(), clock)
    return same_day if same_day >= start else same_day + DAY


def zone_named(name: str, wall: datetime, home: tzinfo) -> tzinfo:
    """Committees write "PST" all year, and mean the time on their clocks."""
    if "/" in name:
        try:
            return ZoneInfo(name)
        except (LookupError, ValueError, OSError):
            raise _no_such_zone(name) from None
    if not re.fullmatch(ZONE, name, re.I):
        raise _no_such_zone(name)
    letters, own = name.upper(), _letters(home, wall.year)
    if not re.fullmatch(rf"(?i){REGION}.*|(?:[ECMP]|AK)[SD]?T|HT", name):
        return named_offset(letters) or home
    region = ZoneInfo(_REGIONS[letters[0]])
    zone = home if own & _letters(region, wall.year) else region
    fixed = named_offset(letters)
    if fixed and (clock_change(wall, zone) or letters not in _letters(zone, wall.year)):
        return fixed
    return zone


def out_of_season(times: WallTimes, home: tzinfo) -> bool:
    """Whether it is another zone's "MST" in July, which may or may not mean daylight time."""
    stated = named_offset(times.zone_name)
    if stated is None or times.zone is home:
        return False
    return stated.utcoffset(None) != times.zone.utcoffset(times.start)


def _letters(zone: tzinfo, year: int) -> set[str | None]:
    return {zone.tzname(datetime(year, month, 15)) for month in (1, 7)}


def _no_such_zone(name: str) -> InputError:
    return InputError(f'"{name[:40]}" is not a time zone. Use a name like America/Chicago.')


def _offset(text: str, day: date, home: tzinfo) -> re.Match[str] | None:
    """The end of "01:30-07:00" is an offset from UTC. That of "09:00-11:00" closes a window."""
    match = _OFFSET.fullmatch(text)
    if match is None:
        return None
    clock, offset = match[1], match[2]
    if clock.startswith("T") or clock.count(":") > 1 or not re.fullmatch(r"-\d\d:\d\d", offset):
        return match
    start = datetime.combine(day, parse_time(clock))
    end = parse_time(offset[1:])
    local = {home.utcoffset(start + days * DAY) for days in (-1, 1)}
    is_local = -timedelta(hours=end.hour, minutes=end.minute) in local
    if next_at(start, end) - start > _LONGEST_WINDOW or (is_local and clock_change(start, home)):
        return match
    if is_local:
        raise InputError(
            f'"{text}" may be a window, or a time with its offset from UTC. '
            f'Write "{clock} to {offset[1:]}", or just "{clock}".'
        )
    return None


def _start(text: str, end_text: str, end: time | None) -> time:
    """The start of "10:00-11:00 PM" borrows the PM."""
    if end is None or re.search("[a-z]", text, re.I) or not re.search("[apn]", end_text, re.I):
        return parse_time(text)
    clock = parse_time(text if len(text) > 2 else f"{text}:00")
    halves = (clock.replace(hour=clock.hour % 12 + shift) for shift in (0, 12))
    return min(halves, key=lambda one: (end.hour - one.hour) % 24)
