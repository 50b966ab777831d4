"""The lines of a Sage's printer stream that carry a time. Its news feed uses the same words."""

import re
from collections.abc import Iterator
from datetime import datetime
from enum import StrEnum, auto
from functools import lru_cache
from typing import NamedTuple

from scheduler.encoders.feed import Direction
from scheduler.inputs.dates import check_year, full_year
from scheduler.same.header import HEADER, Header, find_header, header_of


class Says(StrEnum):
    RECEIVED = auto()
    ORIGINATED = auto()
    FORWARDED = auto()
    EOM = auto()
    NO_EOM = auto()
    REPRINT = auto()  # an old message, printed again
    STARTUP = auto()


DIRECTIONS: dict[Says, Direction] = {
    Says.RECEIVED: "received",
    Says.ORIGINATED: "originated",
    Says.FORWARDED: "forwarded",
}

_TIME = re.compile(
    r" at +(?P<day>\d\d?/\d\d?/(?:\d{4}|\d\d)),? +(?P<clock>\d\d?:\d\d:\d\d)(?: ?(?P<half>[AP]M))?"
    r"(?: +on (?P<monitor>[Mm]onitor # ?\d+)| +from (?P<source>[^\r\n]{1,40}))?"
)
# The words just before the time. Stray bytes, or a logging program's own stamp, may precede them.
_WORDS = [
    (re.compile(r"reprint log,? \w+$"), Says.REPRINT),
    (re.compile(r"(?:\bold )?local alert (?:re-?)?sent$"), Says.ORIGINATED),
    (re.compile(r"(?:\bold )?alert (?:re-?)?sent$"), Says.FORWARDED),
    (re.compile(r"(?:\bold )?alert received$"), Says.RECEIVED),
    (re.compile(r"eom received$"), Says.EOM),
    (re.compile(r"eom not heard,? timeout$"), Says.NO_EOM),
    (re.compile(r"system startup$"), Says.STARTUP),
]
_LONGEST_WORDS = 30
_REPLAY = re.compile(r"old |.*re-?sent")
RULE = "-" * 12  # the line that usually comes between two messages
ALREADY_HEARD = re.compile(r"[\r\n] *Already heard", re.I)


class TimedLine(NamedTuple):
    start: int  # where its words begin
    says: Says
    replay: bool
    time: re.Match[str]

    @property
    def input(self) -> str:
        """Like ``monitor #1``."""
        return (self.time["monitor"] or self.time["source"] or "").strip()

    def stamp(self) -> datetime:
        """The unit's own clock. It raises ``ValueError`` or ``InputError`` for no real time."""
        day, clock, half = self.time.group("day", "clock", "half")
        stamp = datetime.fromisoformat(f"{iso_day(day)}T{clock:0>8}")
        if half:
            return stamp.replace(hour=stamp.hour % 12 + (12 if half == "PM" else 0))
        return stamp


@lru_cache(maxsize=4096)
def iso_day(text: str) -> str:
    """``2027-01-05`` for ``01/05/27``."""
    month, day, year = map(int, text.split("/"))
    year = full_year(year) if year < 100 else check_year(year)
    return f"{year}-{month:02}-{day:02}"


def timed_lines(text: str) -> Iterator[TimedLine]:
    for time in _TIME.finditer(text):
        end = time.start()
        before = text[max(end - _LONGEST_WORDS, 0) : end]
        if meaning := _meaning(before.rpartition("\n")[2]):
            length, says, replay = meaning
            yield TimedLine(end - length, says, replay, time)


@lru_cache(maxsize=256)
def _meaning(before: str) -> tuple[int, Says, bool] | None:
    for pattern, says in _WORDS:
        if words := pattern.search(before.lower()):
            return len(words[0]), says, bool(_REPLAY.match(words[0]))
    return None


def printed_header(text: str) -> Header | None:
    """The printer cuts a header anywhere, so a space beside the cut is part of the sender."""
    match = HEADER.search(text.replace("\r", "").replace("\n", ""))
    return header_of(match) if match else find_header(text)
