"""Finds which column of a table is which, or asks."""

import json
import re
from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence
from typing import NamedTuple

from scheduler.errors import InputError
from scheduler.inputs.dates import DayFirstError, parse_date, parse_time, parse_wall_time
from scheduler.inputs.settings import suggestion
from scheduler.inputs.tables import Row, heading_key
from scheduler.logbook.importers.cells import ACTIONS, event_code, location_codes
from scheduler.logbook.importers.questions import WhichColumnsError
from scheduler.same.events import EVENTS
from scheduler.same.header import find_header
from scheduler.words import listed

# "received" and "sent" hold times, in a table that has one row for both.
COLUMNS = (
    *("date", "time", "action", "event", "sender", "locations"),
    *("issued", "ended", "remark", "header", "received", "sent"),
)
TITLE_ROWS = 30
SAMPLE_ROWS = 30

# Headings that can mean only one thing.
_PLAIN = {
    "date": "date",
    "time": "time datetime timestamp dateandtime",
    "action": "action sentreceived receivedsent sentorreceived receivedorsent sentrcvd rcvdsent "
    "sentrecd recdsent sentrec recsent sentrecv recvsent txrx rxtx",
    "event": "event eventcode",
    "sender": "sender senderid",
    "locations": "locations location counties fips",
    "issued": "issued issuetime",
    "ended": "ended",
    "remark": "remark remarks note notes",
}
# Headings that count only if the cells under them agree, and no plain heading has that meaning.
_LIKELY = {
    "date": "day logdate testdate",
    "time": "clock timeofday localtime logtime testtime when",
    "action": "type direction way inout sr rs status",
    "event": "type code test testtype typeoftest alert alerttype eventtype eascode messagetype",
    "sender": "from source receivedfrom rcvdfrom fromstation station stationid callsign",
    "locations": "county fipscodes areas",
    "remark": "comment comments",
    "received": "received timereceived receivedtime receivedat timercvd rcvd",
    "sent": "sent timesent senttime sentat forwarded timeforwarded forwardedat relayed aired",
}


def _reads_as(parse: Callable[[str], object]) -> Callable[[str], bool]:
    def fits(cell: str) -> bool:
        try:
            parse(cell)
        except DayFirstError:
            return True  # the row's reader refuses it, and says why
        except InputError:
            return False
        return True

    return fits


_is_date = _reads_as(lambda cell: parse_date(cell, 2000))
_is_date_and_time = _reads_as(parse_wall_time)


def is_time_of_day(cell: str) -> bool:
    return _reads_as(parse_time)(cell)


def _is_time(cell: str) -> bool:
    return is_time_of_day(cell) or _is_date_and_time(cell)


def _is_event(cell: str) -> bool:
    return event_code(cell) in EVENTS


_CELLS_FIT: dict[str, Callable[[str], bool]] = {
    "date": _is_date,
    "time": _is_time,
    "action": lambda cell: heading_key(cell) in ACTIONS,
    "event": _is_event,
    "header": lambda cell: find_header(cell) is not None,
    "sender": lambda cell: heading_key(cell) not in ACTIONS,
    "locations": _reads_as(location_codes),
    "remark": lambda cell: True,
    "received": _is_time,
    "sent": _is_time,
}


class Layout(NamedTuple):
    heading: Row
    columns: dict[str, int]

    @property
    def unread(self) -> list[str]:
        cells = enumerate(self.heading.cells)
        return [cell for index, cell in cells if cell and index not in self.columns.values()]

    @property
    def comments(self) -> list[tuple[int, str]]:
        """The places and headings of the remark and of the columns that are not read."""
        read = {index for name, index in self.columns.items() if name != "remark"}
        return [one for one in enumerate(self.heading.cells) if one[0] not in read]


def checked_columns(named: Mapping[str, str], file: object = None) -> dict[str, str]:
    """Headings by column name, as a flag or a station file gives them."""
    columns = {name.strip().lower(): heading for name, heading in named.items()}
    for name in columns:
        if name not in COLUMNS:
            raise InputError(
                f'"{name[:40]}" is not a column of a log.{suggestion(name, COLUMNS)} '
                f"The columns are {listed(COLUMNS)}.",
                file,
            )
    return columns


def parse_columns(text: str) -> dict[str, str]:
    """From ``date=Day,time=Clock``. A heading may hold a comma."""
    named = {}
    for pair in re.split(r",(?=\s*\w+\s*=)", text):
        name, _, heading = pair.partition("=")
        if not heading.strip():
            raise InputError(
                f'--columns: "{pair[:40]}" names no heading. Write it like "date=Day,time=Clock".'
            )
        named[name] = heading.strip()
    return checked_columns(named)


def could_be_headings(cells: list[str]) -> bool:
    """Headings may be in any words. A log has at least three, and a row of it has a date."""
    return sum(map(bool, cells)) >= 3 and not re.search(r"\d[/:.-]\d", " ".join(cells))


def find_layout(top: Sequence[Row], named: Mapping[str, str], file: str) -> Layout | None:
    """From a table's first rows. There is none if the table looks like no log at all."""
    unclear: _Table | None = None
    for index, row in enumerate(top[:TITLE_ROWS]):
        if any(_is_date(cell) or _is_date_and_time(cell) for cell in row.cells if cell):
            continue  # a record, or a title
        table = _Table(row, top[index + 1 : index + 1 + SAMPLE_ROWS], named)
        if not table.missing and not table.doubts:
            return Layout(row, table.columns)
        if table.could_be_log and (unclear is None or len(table.missing) <= len(unclear.missing)):
            unclear = table
    if unclear:
        raise unclear.question(file)
    return None


def _has_cell(row: Row, index: int) -> bool:
    return index < len(row.cells) and bool(row.cells[index])


class _Table:
    """One row tried as the headings of the rows under it."""

    def __init__(self, heading: Row, sample: Sequence[Row], named: Mapping[str, str]) -> None:
        self._heading, self._sample = heading, sample
        self._keys = [heading_key(cell) for cell in heading.cells]
        self.columns: dict[str, int] = {}
        self.doubts: dict[str, str] = {}  # what is unclear, by column name
        is_plain_log = {"time", "action", "event", "sender"} <= set(self._keys)
        if not is_plain_log or all(self._headed(one) for one in named.values()):
            self._take_named(named)
        self._take(lambda name, index: self._keys[index] in _PLAIN.get(name, "").split())
        self._take(lambda name, index: name == "header" and self._holds(name, index))
        if not is_plain_log:
            self._take(self._is_likely)
        self.missing = self._missing()

    def _headed(self, heading: str) -> list[int]:
        wanted = heading.casefold().split()
        cells = enumerate(self._heading.cells)
        return [index for index, cell in cells if cell.casefold().split() == wanted]

    def _take_named(self, named: Mapping[str, str]) -> None:
        for name, heading in named.items():
            indexes = self._headed(heading)
            if len(indexes) == 1:
                self.columns[name] = indexes[0]
            elif indexes:
                self.doubts[name] = f'two columns are headed "{heading}".'
            else:
                self.doubts[name] = f'no column is headed "{heading}".'

    def _take(self, means: Callable[[str, int], bool]) -> None:
        """Settle the columns that this test can. Two answers for one column are a doubt."""
        found = defaultdict(list)
        free = [index for index in range(len(self._keys)) if index not in self.columns.values()]
        for name in COLUMNS:
            if name not in self.columns and name not in self.doubts:
                found[name] = [index for index in free if means(name, index)]
        for name, indexes in found.items():
            if len(indexes) == 1 or (indexes and name == "remark"):  # nothing rests on a remark
                self.columns[name] = indexes[0]
            elif indexes:
                headings = listed(f'"{self._heading.cells[index]}"' for index in indexes)
                self.doubts[name] = f"two columns give the {name}: {headings}."

    def _is_likely(self, name: str, index: int) -> bool:
        if self._keys[index] not in _LIKELY.get(name, "").split():
            return False
        if name in ("received", "sent") and "action" in self.columns:
            return False
        if name == "sender":
            return self._is_likely_sender(index)
        return not self._sample or self._holds(name, index)  # a quiet week's sheet has no rows

    def _is_likely_sender(self, index: int) -> bool:
        if "header" in self.columns:
            return False
        senders = set(self._cells(index))
        if self._keys[index] in ("station", "stationid", "callsign") and len(senders) < 2:
            return False  # it may say whose log this is
        return not senders or self._holds("sender", index)

    def _cells(self, index: int) -> list[str]:
        return [row.cells[index] for row in self._sample if _has_cell(row, index)]

    def _holds(self, name: str, index: int) -> bool:
        return self._mostly(_CELLS_FIT[name], index)

    def _mostly(self, fits: Callable[[str], bool], index: int) -> bool:
        cells = self._cells(index)
        return sum(map(fits, cells)) > len(cells) / 2

    def _missing(self) -> list[str]:
        columns, missing = self.columns, []
        paired = "action" not in columns and ("received" in columns or "sent" in columns)
        times = [columns[name] for name in ("time", "received", "sent") if name in columns]
        if "date" not in columns and times and self._mostly(is_time_of_day, times[0]):
            missing.append("date")
        if not times and ("date" not in columns or self._mostly(_is_date, columns["date"])):
            missing.append("time")
        if "action" not in columns and (not paired or "time" in columns):
            missing.append("action")
        if "header" not in columns:
            missing += [name for name in ("event", "sender") if name not in columns]
        return missing

    @property
    def could_be_log(self) -> bool:
        if len(set(self.missing) - set(self.doubts)) <= 1 and len(self.columns) > 1:
            return True
        if sum(map(bool, self._heading.cells)) < 3:
            return False
        return any(self._candidates(name) for name in ("event", "header", "action"))

    def _candidates(self, name: str) -> list[int]:
        return [index for index in range(len(self._keys)) if self._holds(name, index)]

    def _suggested(self) -> dict[str, str]:
        """What is settled, and for the rest the one free column whose cells would fit."""
        taken = dict(self.columns)
        needed = {*self.missing, *self.doubts}
        if "time" in needed and "date" not in taken and self._candidates("date"):
            needed.add("date")
        for name in COLUMNS:
            if name in needed and name in _CELLS_FIT:
                free = [index for index in self._candidates(name) if index not in taken.values()]
                if len(free) == 1:
                    taken[name] = free[0]
        headings = {name: self._heading.cells[index] for name, index in taken.items()}
        return {name: headings.get(name, "") for name in COLUMNS if name in needed}

    def question(self, file: str) -> WhichColumnsError:
        problems = [*self.doubts.values()]
        absent = [name for name in self.missing if name not in self.doubts]
        if len(absent) == 1:
            problems.append(f'the column "{absent[0]}" is missing, or has another heading.')
        elif absent:
            problems.append(f"the headings do not say which columns give the {listed(absent)}.")
        suggested = self._suggested()
        shown = {name: heading or "HEADING" for name, heading in suggested.items()}
        flag = ",".join(f"{name}={heading}" for name, heading in shown.items())
        keys = (f"  {name} = {json.dumps(one, ensure_ascii=False)}" for name, one in shown.items())
        lines = [
            "; ".join(one.removesuffix(".") for one in problems) + ".",
            f"The headings are: {', '.join(filter(None, self._heading.cells))[:300]}.",
            f'Check which column is which, and give: --columns "{flag}"',
            "Or keep it in the station file:",
            "  [logs.columns]",
            *keys,
        ]
        heading = self._heading
        return WhichColumnsError("\n".join(lines), file, heading.line, heading.cells, suggested)
