"""The header: ``ZCZC-ORG-EEE-PSSCCC+TTTT-JJJHHMM-LLLLLLLL-`` (47 CFR 11.31(c))."""

import calendar
import re
from datetime import UTC, datetime, timedelta
from functools import lru_cache
from typing import NamedTuple

MAX_LOCATIONS = 31
SENDER_LENGTH = 8
_UNDER_HALF_A_YEAR = timedelta(days=180)
IPAWS = "IPAWS"
_NAMES_OF_IPAWS = ("IPAWSCAP", "IPAWS/CAP", "IPAWSOPEN", "IPAWS/OPEN", "CAP", "CAP/IPAWS")

# Printouts lower-case the sender, drop its padding, and put spaces and parentheses in it.
HEADER = re.compile(
    r"ZCZC-([A-Z]{3})-([A-Z0-9]{3})((?:-\d{6}){1,31})\+(\d\d)([0-5]\d)"
    r"-((?:00[1-9]|0[1-9]\d|[12]\d\d|3[0-5]\d|36[0-6])(?:[01]\d|2[0-3])[0-5]\d)-([ -,.-~]{0,8})-",
    re.ASCII,
)


class Header(NamedTuple):
    originator: str
    event: str
    locations: tuple[str, ...]
    duration_minutes: int
    issue: str  # JJJHHMM in UTC, with no year
    sender: str

    def __str__(self) -> str:
        hours, minutes = divmod(self.duration_minutes, 60)
        return (
            f"ZCZC-{self.originator}-{self.event}-{'-'.join(self.locations)}"
            f"+{hours:02}{minutes:02}-{self.issue}-{self.sender:<{SENDER_LENGTH}}-"
        )

    def issued(self, near: datetime) -> datetime:
        """The issue time, in the year that puts it nearest to ``near``."""
        day = int(self.issue[:3])
        into_year = timedelta(day - 1, 3600 * int(self.issue[3:5]) + 60 * int(self.issue[5:]))
        same_year = datetime(near.year, 1, 1, tzinfo=UTC) + into_year
        if day < 366 and abs(same_year - near) < _UNDER_HALF_A_YEAR:
            return same_year
        candidates = (
            datetime(year, 1, 1, tzinfo=UTC) + into_year
            for year in range(near.year - 4, near.year + 5)
            if day < 366 or calendar.isleap(year)
        )
        return min(candidates, key=lambda instant: abs(instant - near))


@lru_cache(maxsize=1024)  # the headers of a large import share these
def _places(codes: str) -> tuple[str, ...]:
    return tuple(codes.removeprefix("-").split("-"))


def header_of(match: re.Match[str]) -> Header:
    """The header that a match of ``HEADER`` found."""
    originator, event, locations, hours, minutes, issue, sender = match.groups()
    duration = int(hours) * 60 + int(minutes)
    return Header(originator, event, _places(locations), duration, issue, sender.strip())


def find_header(text: str) -> Header | None:
    """The first header in the text, even one that is broken across lines."""
    match = HEADER.search(text) or HEADER.search("".join(map(str.strip, text.splitlines())))
    return header_of(match) if match else None


def issue_code(instant: datetime) -> str:
    """JJJHHMM for that instant."""
    return instant.astimezone(UTC).strftime("%j%H%M")


@lru_cache(maxsize=4096)
def sender_key(sender: str) -> str:
    """A sender ID as it is compared: case and padding ignored, ``/`` for ``-``."""
    key = sender.upper().replace(" ", "").replace("-", "/")
    return IPAWS if key in _NAMES_OF_IPAWS else key


def valid_duration(minutes: int) -> bool:
    """15-minute steps to one hour, then 30-minute steps, as far as four digits go."""
    return 0 < minutes < 6000 and minutes % (15 if minutes <= 60 else 30) == 0
