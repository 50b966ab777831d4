"""The reply sheet: one row for each station that tells of a test in words, and sends no log."""

import re
from contextlib import suppress
from datetime import UTC, datetime, timedelta, tzinfo
from enum import Enum
from itertools import islice
from typing import NamedTuple

from scheduler.errors import InputError
from scheduler.inputs.cells import STRUCK
from scheduler.inputs.dates import (
    month_as_excel_saves_it,
    parse_date,
    parse_instant,
    parse_moment,
    parse_month,
    parse_time,
    parse_wall_time,
    split_zone,
)
from scheduler.inputs.sheets import TITLE_ROWS, named_rows
from scheduler.inputs.tables import Row, heading_key, table_rows
from scheduler.inputs.zones import out_of_season, split_zone_name, zone_named
from scheduler.station.roster import ROSTER
from scheduler.times import HOUR

COLUMNS = ("station", "month", "received at", "from", "forwarded at", "remark")
HEADINGS = {
    **dict.fromkeys(("station", "callsign", "callletters"), "station"),
    "month": "month",
    **dict.fromkeys(("receivedat", "received", "timereceived", "receivedtime"), "received"),
    **dict.fromkeys(("from", "receivedfrom", "heardfrom", "source"), "from"),
    **dict.fromkeys(("forwardedat", "forwarded", "timeforwarded", "forwardedtime"), "forwarded"),
    **dict.fromkeys(("relayedat", "relayed", "sentat"), "forwarded"),
    **dict.fromkeys(("remark", "remarks", "note", "notes", "comment", "comments"), "remark"),
}
_ONLY_IN_A_LOG = frozenset({"event", "eventcode", "code", "type", "header"})
_NO = re.compile(r"no|n|none|never|missed|(not|didnot|didnt)(receive|forward|relay)(e?d)?")


class ReplyRow(NamedTuple):
    """A row as it was typed."""

    station: str
    month: str = ""
    received: str = ""
    heard_from: str = ""
    forwarded: str = ""
    remark: str = ""
    file: str = ""
    line: int | None = None

    @property
    def cells(self) -> list[str]:
        """In the order of ``COLUMNS``."""
        return [
            self.station,
            self.month,
            self.received,
            self.heard_from,
            self.forwarded,
            self.remark,
        ]

    @property
    def answers(self) -> tuple[str, ...]:
        return self.received, self.heard_from, self.forwarded, self.remark


class Said(Enum):
    """What a cell says when it gives no time."""

    NOTHING = "nothing"
    NO = "no"
    YES = "yes"


class Reply(NamedTuple):
    received: datetime | Said
    heard_from: str
    forwarded: datetime | Said


def reply_rows(data: bytes, file: str) -> list[ReplyRow] | None:
    """The sheet's rows, or None if the file is something else."""
    heading = _heading(data, file)
    if heading is None:
        return None
    rows = named_rows(list(table_rows(data, file, _is_heading)), heading, HEADINGS, file)
    names = ("station", "month", "received", "from", "forwarded", "remark")
    return [ReplyRow._make([*(cells[name] for name in names), file, line]) for line, cells in rows]


def other_columns(data: bytes, file: str) -> list[str]:
    """The headings of a reply sheet that easplan does not read."""
    heading = _heading(data, file)
    cells = heading.cells if heading else []
    return [cell for cell in cells if cell and heading_key(cell) not in HEADINGS]


def month_of_row(row: ReplyRow) -> str | None:
    """By its month cell, else a date among its times, else its file's name. None if by none."""
    if row.month:
        return month_in_cell(row.month)
    for cell in (row.received, row.forwarded):
        with suppress(InputError):
            return f"{parse_wall_time(split_zone_name(cell)[0]):%Y-%m}"
    in_name = re.findall(r"(?<!\d)20\d\d-(?:0[1-9]|1[0-2])(?![\d-])", row.file)
    return str(in_name[-1]) if in_name else None


def read_reply(row: ReplyRow, zone: tzinfo, start: datetime) -> Reply:
    """A time with no date is on the day that puts it nearest to the test's ``start``."""
    if any(cell.endswith(STRUCK) for cell in row.cells):
        raise InputError("a cell is struck through. Delete it, or remove the line through it.")
    return Reply(
        _answer(row.received, zone, start), row.heard_from, _answer(row.forwarded, zone, start)
    )


def _heading(data: bytes, file: str) -> Row | None:
    if len(data) > ROSTER.size:
        return None
    try:
        top = list(islice(table_rows(data, file, _is_heading), TITLE_ROWS))
    except InputError:  # it is then tried as a log, which reports the fault
        return None
    return next((row for row in top if _is_heading(row.cells)), None)


def _is_heading(cells: list[str]) -> bool:
    keys = {heading_key(cell) for cell in cells}
    named = {HEADINGS.get(key) for key in keys}
    return {"station", "received"} <= named and not keys & _ONLY_IN_A_LOG


def month_in_cell(text: str) -> str:
    if month := month_as_excel_saves_it(text):
        return parse_month(month)
    with suppress(InputError):
        return parse_month(text)
    with suppress(InputError):
        return f"{parse_date(text):%Y-%m}"
    raise InputError(f'"{text[:40]}" is not a month. Write it like 2027-03.')


def _answer(text: str, home: tzinfo, start: datetime) -> datetime | Said:
    word = heading_key(text)
    if word in ("", "na", "unknown"):
        return Said.NOTHING
    if _NO.fullmatch(word):
        return Said.NO
    if word in ("yes", "y"):
        return Said.YES
    words, zone = _without_zone(text, home, start)
    if _is_time_alone(words):
        instant = parse_moment(words, zone, start)
    elif re.search(r"\d[/-]\d|\d{5}|[A-Za-z]{3} \d", words):
        instant = parse_instant(words, zone)
    else:
        raise InputError(f'"{text[:40]}" is not a time. Write it like 10:17 AM, or write no.')
    if _could_be_pm(words, instant, zone, start):
        raise InputError(f'"{text[:40]}" is about 12 hours from the test. Add AM or PM.')
    return instant


def _without_zone(text: str, home: tzinfo, start: datetime) -> tuple[str, tzinfo]:
    """The rest of the cell, and the zone that it names. Letters mean what they do in a schedule."""
    words, name = split_zone_name(text.strip())
    if not name:
        words, offset = split_zone(text)
        return words, offset or home
    # UTC stands in for the zone until it is known, since it skips and repeats no hour.
    start_on_the_wall = start.astimezone(home).replace(tzinfo=UTC)
    wall = parse_moment(words, UTC, start_on_the_wall).replace(tzinfo=None)
    zone = zone_named(name, wall, home)
    if out_of_season(name, wall, zone, home):
        raise InputError(
            f"that zone is not on {name} on that day. Name the zone without standard or "
            "daylight time, like Mountain or America/Phoenix."
        )
    return words, zone


def _is_time_alone(text: str) -> bool:
    try:
        parse_time(text)
    except InputError:
        return False
    return True


def _could_be_pm(text: str, instant: datetime, zone: tzinfo, start: datetime) -> bool:
    """People leave out PM, and Excel then stores the time as morning."""
    if re.search(r"(?i)\d\s*[ap]\.?\s?m?\.?$", text) or instant.astimezone(zone).hour > 12:
        return False
    distance: timedelta = abs(instant - start)
    return 9 * HOUR < distance < 15 * HOUR
