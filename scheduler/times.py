"""Instants, spans and how they are written.

Every instant inside the program is in UTC, because Python adds and compares two times of one zone
by the wall clock. A zone comes in only to read or print one.
"""

from bisect import bisect_left
from collections.abc import Callable, Iterable, Sequence
from datetime import UTC, date, datetime, time, timedelta, tzinfo
from functools import lru_cache
from typing import Literal, NamedTuple, TypeVar
from zoneinfo import ZoneInfo

Item = TypeVar("Item")

SECOND = timedelta(seconds=1)
MINUTE = timedelta(minutes=1)
HOUR = timedelta(hours=1)
DAY = timedelta(days=1)
WEEK = timedelta(days=7)

WEEKDAYS = ("Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday", "Sunday")
MONTHS = (
    *("January", "February", "March", "April", "May", "June"),
    *("July", "August", "September", "October", "November", "December"),
)


class TwentyFourHourZone(ZoneInfo):
    """The zone of a plan that asks for 24-hour times. In any other, people read AM and PM.

    The choice travels with the zone because every printed time is already given one, in users'
    own templates too.
    """


class Span(NamedTuple):
    """From ``start`` up to, but not including, ``end``."""

    start: datetime
    end: datetime

    def holds(self, instant: datetime) -> bool:
        return self.start <= instant < self.end


def merge(spans: Iterable[Span], slack: timedelta = timedelta(0)) -> list[Span]:
    """The spans in order, with those that overlap or lie within ``slack`` joined."""
    merged: list[Span] = []
    for span in sorted(spans):
        if merged and span.start <= merged[-1].end + slack:
            merged[-1] = Span(merged[-1].start, max(merged[-1].end, span.end))
        elif span.start < span.end:
            merged.append(span)
    return merged


def subtract(spans: Iterable[Span], holes: Iterable[Span]) -> list[Span]:
    """What is left of the spans once the holes are cut out."""
    left = list(spans)
    for hole in holes:
        pieces = (
            piece
            for start, end in left
            for piece in (Span(start, min(end, hole.start)), Span(max(start, hole.end), end))
        )
        left = [piece for piece in pieces if piece.start < piece.end]
    return left


def within(items: Sequence[Item], span: Span, when: Callable[[Item], datetime]) -> Sequence[Item]:
    """The items in the span, out of ones that are in order of time."""
    return items[bisect_left(items, span.start, key=when) : bisect_left(items, span.end, key=when)]


def at_local(day: date, clock: time, zone: tzinfo) -> datetime:
    """The instant at which the zone's clocks show that time (the first, if they do so twice)."""
    return datetime.combine(day, clock, zone).astimezone(UTC)


def days_span(first: date, count: int, zone: tzinfo) -> Span:
    """``count`` local days, from the midnight that starts ``first``."""
    return Span(at_local(first, time(), zone), at_local(first + count * DAY, time(), zone))


def month_span(month: str, zone: tzinfo) -> Span:
    """The local calendar month written ``2027-03``."""
    first = date.fromisoformat(f"{month}-01")
    return days_span(first, ((first + 31 * DAY).replace(day=1) - first).days, zone)


def clock_change(wall: datetime, zone: tzinfo) -> Literal["skips", "repeats"] | None:
    """What daylight saving does to this wall-clock time, if anything."""
    if not _clocks_change_on(wall.date(), zone):
        return None
    before, after = (zone.utcoffset(wall.replace(tzinfo=zone, fold=fold)) for fold in (0, 1))
    if before is None or after is None or before == after:
        return None
    return "skips" if before < after else "repeats"


@lru_cache(maxsize=4096)  # an import asks for each record, and needs this to meet its target
def _clocks_change_on(day: date, zone: tzinfo) -> bool:
    before, after = (datetime.combine(day + n * DAY, time(12), zone) for n in (-1, 1))
    return before.utcoffset() != after.utcoffset()


def local_date(instant: datetime, zone: tzinfo) -> date:
    return instant.astimezone(zone).date()


def month_of(instant: datetime, zone: tzinfo) -> str:
    """The local calendar month, as ``2027-03``."""
    return local_date(instant, zone).isoformat()[:7]


def week_of(day: date, first_weekday: int) -> date:
    """The first date of the week that holds ``day``. Monday is weekday 0."""
    return day - (day.weekday() - first_weekday) % 7 * DAY


def iso(instant: datetime, zone: tzinfo) -> str:
    """ISO 8601 with the local offset, as JSON output has it."""
    return instant.astimezone(zone).isoformat(timespec="seconds")


def time_of_day_text(clock: time, zone: tzinfo, *, seconds: bool = False) -> str:
    """``8:30 PM``, or ``20:30`` under a plan that asks for 24-hour times."""
    rest = f"{clock:%M:%S}" if seconds else f"{clock:%M}"
    if isinstance(zone, TwentyFourHourZone):
        return f"{clock.hour:02}:{rest}"
    half = "AM" if clock.hour < 12 else "PM"
    return f"{clock.hour % 12 or 12}:{rest} {half}"


def clock_text(instant: datetime, zone: tzinfo, *, seconds: bool = False) -> str:
    """``10:15 AM PST``."""
    local = instant.astimezone(zone)
    return f"{time_of_day_text(local.time(), zone, seconds=seconds)} {local.tzname()}"


def date_text(day: date) -> str:
    """``Tue Jan 5, 2027``, whatever the computer's language."""
    return f"{WEEKDAYS[day.weekday()][:3]} {MONTHS[day.month - 1][:3]} {day.day}, {day.year}"


def date_without_weekday(day: date) -> str:
    """``Jan 5, 2027``."""
    return f"{MONTHS[day.month - 1][:3]} {day.day}, {day.year}"


def duration_text(length: timedelta) -> str:
    """``61 min 5 s``."""
    minutes, seconds = divmod(round(abs(length).total_seconds()), 60)
    if minutes and seconds:
        return f"{minutes} min {seconds} s"
    return f"{minutes} min" if minutes else f"{seconds} s"


def month_text(month: str) -> str:
    """``March 2027`` for ``2027-03``."""
    return f"{MONTHS[int(month[5:]) - 1]} {month[:4]}"


def stamp(instant: datetime, zone: tzinfo, *, seconds: bool = False) -> str:
    """``Tue Jan 5, 2027 10:15 AM PST``."""
    return f"{date_text(local_date(instant, zone))} {clock_text(instant, zone, seconds=seconds)}"
