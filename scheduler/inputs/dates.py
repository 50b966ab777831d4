"""Dates and times as Americans and Excel spell them. Numeric dates are month first.

Each parser raises ``InputError`` with the problem alone; its caller adds the file and line.
"""

import re
from datetime import UTC, date, datetime, time, timedelta, timezone, tzinfo
from functools import lru_cache

from scheduler.errors import InputError
from scheduler.inputs.limits import FIRST_YEAR, LAST_YEAR, RANGE_DAYS
from scheduler.times import MONTHS, WEEKDAYS, at_local, clock_change, date_text, time_of_day_text

_EXCEL_EPOCH = datetime(1899, 12, 30)
_ZONE_HOURS = {
    "Z": 0,
    "UTC": 0,
    "GMT": 0,
    "AST": -4,
    "EST": -5,
    "EDT": -4,
    "CST": -6,
    "CDT": -5,
    "MST": -7,
    "MDT": -6,
    "PST": -8,
    "PDT": -7,
    "AKST": -9,
    "AKDT": -8,
    "HST": -10,
    "HDT": -9,
    "SST": -11,
    "CHST": 10,
}
_ZONE = re.compile(
    rf"(?:(?<![a-z])({'|'.join(_ZONE_HOURS)})|(?:UTC|GMT)?([+-])(0\d|1[0-4]):?([03]0|45))$", re.I
)
_TIME = re.compile(
    r"(\d{1,2})(?:[:.h]?(\d\d)(?::(\d\d)(?:[.,]\d+)?)?)?\s*(?:([ap])\.?\s?(?:m\.?)?|hrs?\.?)?",
    re.I | re.A,
)
_NOON_OR_MIDNIGHT = re.compile(r"(?:12(?::([0-5]\d))? ?)?(noon|midnight)", re.A)
_PART_OF_A_DAY = re.compile(r"0[.,](\d|\d{3,})", re.A)
_DAY = r"(?P<d>\d{1,2})(?:st|nd|rd|th)?"
_NAME = r"(?P<m>[a-z]{3,9})\.?"
_YEAR = r"(?:[ ,/-]+(?P<y>\d{4}|\d\d))?"
_DATES = [
    re.compile(pattern, re.I | re.A)
    for pattern in (
        r"(?P<y>\d{4})[-/.](?P<m>\d{1,2})[-/.](?P<d>\d{1,2})",
        r"(?P<y>\d{4})(?P<m>\d\d)(?P<d>\d\d)",
        r"(?P<m>\d{1,2})[-/.](?P<d>\d{1,2})[-/.](?P<y>\d{4}|\d\d)",
        r"(?P<m>\d{1,2})/(?P<d>\d{1,2})(?P<y>)",
        rf"{_NAME}[ /-]*{_DAY}{_YEAR}",
        rf"{_DAY}[ /-]*{_NAME}{_YEAR}",
    )
]
_DATE_THEN_TIME = re.compile(r"(.+?)(?:T|,? (?:at )?)(\d{1,2}:\d\d.*|\d{1,4} ?[ap]\.?m.*)", re.I)


class DayFirstError(InputError):
    """The file's other dates would be misread without a sign, so none can be trusted."""


@lru_cache(maxsize=256)
def month_number(word: str) -> int | None:
    """1 to 12 for a month's name or its first three or more letters."""
    index = _named(word, MONTHS)
    return None if index is None else index + 1


def weekday_number(word: str) -> int | None:
    """0 (Monday) to 6 for a weekday's name or its first three or more letters."""
    return _named(word, WEEKDAYS)


def _named(word: str, names: tuple[str, ...]) -> int | None:
    word = word.strip(" .,").capitalize()
    if len(word) < 3:
        return None
    return next((index for index, name in enumerate(names) if name.startswith(word)), None)


@lru_cache(maxsize=4096)  # a log has the same date on row after row
def parse_date(text: str, year: int | None = None) -> date:
    """The date, which takes ``year`` if it names none. A weekday before it must be the true one."""
    words = " ".join(text.split())
    first, _, rest = words.partition(" ")
    weekday = weekday_number(first)
    day = _bare_date(words if weekday is None else rest, year, words)
    check_year(day.year)
    if weekday is not None and weekday != day.weekday():
        raise InputError(f'"{words}" is a {WEEKDAYS[day.weekday()]}. Correct the day or the date.')
    return day


def _bare_date(words: str, year: int | None, shown: str) -> date:
    if re.fullmatch(r"[3-9]\d{4}", words, re.A):  # an Excel date that lost its format
        return (_EXCEL_EPOCH + timedelta(days=int(words))).date()
    match = next(filter(None, (pattern.fullmatch(words) for pattern in _DATES)), None)
    month = _month_of(match["m"]) if match else None
    if match is None or month is None:
        raise InputError(f'"{shown[:60]}" is not a date. Write it like 2027-01-05.')
    if match["y"]:
        year = full_year(int(match["y"])) if len(match["y"]) == 2 else int(match["y"])
    if year is None:
        raise InputError(f'"{shown}" has no year. Write it like 2027-01-05.')
    try:
        return date(year, month, int(match["d"]))
    except (ValueError, OverflowError):
        if month > 12 >= int(match["d"]):
            raise DayFirstError(
                f'"{shown}" has the day first, and dates are read month first. '
                "Write them like 2027-01-05."
            ) from None
        raise InputError(f'"{shown}" is not in the calendar. Write it like 2027-01-05.') from None


def _month_of(word: str) -> int | None:
    return int(word) if word.isdecimal() else month_number(word)


def parse_time(text: str) -> time:
    """A time of day: ``22:15``, ``10:15 p.m.``, ``2215``, ``noon``, or Excel's part of a day."""
    words = " ".join(text.split())
    if named := _NOON_OR_MIDNIGHT.fullmatch(words.lower()):
        minute = int(named[1] or 0)
        if named[2] == "noon":
            return time(12, minute)
        if minute:  # "midnight" itself could be either end of a day
            return time(0, minute)
    if _PART_OF_A_DAY.fullmatch(words):
        seconds = min(round(float(words.replace(",", ".")) * 86400), 86399)
        return (_EXCEL_EPOCH + timedelta(seconds=seconds)).time()
    match = _TIME.fullmatch(words)
    if match and (match[2] or match[4]) and not words.startswith("0."):
        hour, minute, second = (int(part or 0) for part in match.groups()[:3])
        half = (match[4] or "").lower()
        if half and 1 <= hour <= 12:
            hour = hour % 12 + (12 if half == "p" else 0)
        if hour < 24 and minute < 60 and second < 60 and half in ("", "p" if hour > 11 else "a"):
            return time(hour, minute, second)
    raise InputError(f'"{words[:60]}" is not a time of day. Write it like 22:15 or 10:15 PM.')


@lru_cache(maxsize=64)
def named_offset(letters: str) -> tzinfo | None:
    """The fixed offset of a zone's letters, like ``PST``."""
    hours = _ZONE_HOURS.get(letters.upper())
    return None if hours is None else timezone(timedelta(hours=hours))


def split_zone(text: str) -> tuple[str, tzinfo | None]:
    """The text without a closing ``PST`` or ``-08:00``, and the fixed offset that stood there."""
    text = text.strip()
    if text.endswith(("AM", "PM")):  # the import's target needs the search left out of such rows
        return text, None
    match = _ZONE.search(text, max(0, len(text) - 12))
    if match is None or (match[2] and ":" not in text[: match.start()]):
        return text, None
    rest = text[: match.start()].rstrip()
    if match[1]:
        return rest, named_offset(match[1])
    offset = timedelta(hours=int(match[3]), minutes=int(match[4]))
    return rest, timezone(-offset if match[2] == "-" else offset)


def parse_wall_time(text: str) -> datetime:
    """A date with a time. It is naive unless the text gives an offset or a zone's letters."""
    words, offset = split_zone(" ".join(text.split())[:100])
    if re.fullmatch(r"[3-9]\d{4}[.,]\d+", words, re.A):
        seconds = round(float(words.replace(",", ".")) * 86400)
        return (_EXCEL_EPOCH + timedelta(seconds=seconds)).replace(tzinfo=offset)
    match = _DATE_THEN_TIME.fullmatch(words)
    if match is None:
        raise InputError(f'"{words}" is not a date and time. Write it like 2027-01-05 10:15.')
    return datetime.combine(parse_date(match[1]), parse_time(match[2]), offset)


def to_instant(wall: datetime, zone: tzinfo) -> datetime:
    """The instant in UTC. A local time that daylight saving skips or repeats is refused."""
    if wall.tzinfo is not None:
        return wall.astimezone(UTC)
    if change := clock_change(wall, zone):
        first, second = (
            wall.replace(tzinfo=zone, fold=fold).isoformat(timespec="minutes").partition("T")[2]
            for fold in (0, 1)
        )
        raise InputError(
            f"daylight saving {change} {time_of_day_text(wall.time(), zone)} on "
            f"{date_text(wall.date())}. Use another time, or add the offset: {first} or {second}."
        )
    return at_local(wall.date(), wall.time(), zone)


def parse_instant(text: str, zone: tzinfo) -> datetime:
    """A date with a time, local to ``zone`` unless it says otherwise, as an instant in UTC."""
    return to_instant(parse_wall_time(text), zone)


def parse_moment(text: str, zone: tzinfo, now: datetime) -> datetime:
    """As ``parse_instant``, or ``now``, or a time alone on the day that puts it nearest to now."""
    if text.strip().lower() == "now":
        return now
    try:
        clock = parse_time(text)
    except InputError:
        return parse_instant(text, zone)
    today = now.astimezone(zone).replace(tzinfo=None)
    walls = (datetime.combine(today.date() + timedelta(days), clock) for days in (-1, 0, 1))
    return to_instant(min(walls, key=lambda wall: abs(wall - today)), zone)


def month_as_excel_saves_it(text: str) -> str | None:
    """Excel turns a typed ``2027-01`` into a date, and saves it as ``Jan-27`` or ``2027-01-01``."""
    if first := re.fullmatch(r"(\d{4}-(?:0[1-9]|1[0-2]))(?:-01(?: 00:00:00)?)?", text, re.A):
        return first[1]
    short = re.fullmatch(r"([A-Za-z]{3})-(\d\d)", text, re.A)
    if short and (month := month_number(short[1])):
        return f"{full_year(int(short[2]))}-{month:02}"
    return None


def parse_month(text: str) -> str:
    """``2027-03``, from that, ``3/2027`` or ``March 2027``."""
    parts = re.split(r"[ ,/-]+", text.strip()[:40])
    if len(parts) == 2:
        name, year = parts
        if len(name) == 4 and name.isdecimal():
            year, name = parts
        month = _month_of(name)
        if year.isdecimal() and month and month <= 12:
            return f"{check_year(int(year))}-{month:02}"
    raise InputError(f'"{text[:40]}" is not a month. Write it like 2027-03.')


def full_year(two_digits: int) -> int:
    """1998 for 98, and 2027 for 27."""
    century = 1900 if two_digits >= FIRST_YEAR % 100 else 2000
    return century + two_digits


def check_year(year: int) -> int:
    if not FIRST_YEAR <= year <= LAST_YEAR:
        raise InputError(f"the year {year} is out of range. Use {FIRST_YEAR} to {LAST_YEAR}.")
    return year


def check_range(first: date, last: date) -> None:
    if last < first:
        raise InputError(f"the range ends ({last}) before it starts ({first}). Swap the dates.")
    if (last - first).days > RANGE_DAYS:
        raise InputError(
            f"{first} to {last} is more than {RANGE_DAYS // 366} years. Ask for a shorter range."
        )
