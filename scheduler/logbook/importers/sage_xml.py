"""The XML export of a Sage. No real one has been seen, so whatever does not fit is refused."""

import re
from datetime import datetime
from operator import itemgetter
from typing import NoReturn
from xml.parsers import expat

from scheduler.encoders.feed import Direction, Heard
from scheduler.encoders.sage_printer import iso_day, printed_header
from scheduler.errors import InputError
from scheduler.inputs.dates import DayFirstError, parse_wall_time
from scheduler.logbook.importers.common import PROGRESS_EVERY, LogFile, Reading
from scheduler.logbook.importers.printed import Printed, add_printed

_DIRECTIONS: dict[str, Direction] = {"sent": "sent", "received": "received"}
_FIELDS = ("date", "type", "details", "zczc")
_in_order = itemgetter(*_FIELDS)
_DATE = re.compile(r"(\d\d/\d\d/\d\d) (\d\d:\d\d:\d\d)")
_ENTRY, _FIELD = 2, 3  # depths, where the root is 1


def read(text: str, name: str, reading: Reading) -> LogFile:
    log = LogFile(name, "Sage export")
    entries = _Entries(log, reading, len(text))
    try:
        entries.parser.Parse(text, True)
    except expat.ExpatError as error:
        raise InputError(
            "the XML is cut off or damaged here. Export the log again.", name, error.lineno
        ) from None
    # The order is unknown, and a forward is told by the receipt that came before it.
    entries.messages.sort(key=lambda one: (one.heard.stamp, one.heard.direction == "sent"))
    add_printed(log, entries.messages, reading)
    if entries.unknown:
        log.remarks.append(f"These parts were not read: {', '.join(sorted(entries.unknown)[:10])}.")
    return log


class _Entries:
    """Collects the ``entry`` elements as the parser meets them."""

    def __init__(self, log: LogFile, reading: Reading, size: int) -> None:
        self.messages: list[Printed] = []
        self.unknown: set[str] = set()  # the names of other elements in the entries
        self._log, self._reading, self._size = log, reading, size
        self._depth = self._line = 0
        self._fields: dict[str, str] = {}
        self._repeats = False
        self._text: list[str] = []
        self.parser = expat.ParserCreate()
        self.parser.buffer_text = True
        self.parser.StartDoctypeDeclHandler = self._refuse_doctype
        self.parser.StartElementHandler = self._start
        self.parser.EndElementHandler = self._end
        self.parser.CharacterDataHandler = self._text.append

    def _refuse_doctype(self, *_: object) -> NoReturn:
        raise InputError("has a DOCTYPE, which a Sage export does not. Remove it.", self._log.name)

    def _start(self, name: str, attributes: dict[str, str]) -> None:
        self._depth += 1
        if self._depth == _ENTRY:
            self._fields, self._repeats = dict.fromkeys(_FIELDS, ""), False
            self._line = self.parser.CurrentLineNumber
        elif self._depth == _FIELD:
            self._text.clear()

    def _end(self, name: str) -> None:
        if self._depth == _FIELD:
            if name not in _FIELDS:
                self.unknown.add(name)
            elif self._fields[name]:
                self._repeats = True
            self._fields[name] = "".join(self._text).strip()
        elif self._depth == _ENTRY:
            self._take(name)
        self._depth -= 1

    def _take(self, name: str) -> None:
        try:
            if name != "entry" or self._repeats:
                raise InputError("this is not one entry with a date, a type and a header.")
            self.messages.append(Printed(_heard(self._fields)))
        except DayFirstError as error:
            raise InputError(error.problem, self._log.name, self._line) from None
        except InputError as error:
            self._log.problem(self._line, error.problem)
        else:
            if not len(self.messages) % PROGRESS_EVERY:
                self._reading.progress(min(self.parser.CurrentByteIndex / self._size, 1))


def _heard(fields: dict[str, str]) -> Heard:
    date, kind, details, zczc = _in_order(fields)
    direction = _DIRECTIONS.get(kind.lower())
    if direction is None:
        raise InputError(f'the entry\'s type is "{kind[:40]}". Only Sent and Received are known.')
    header = printed_header(zczc)
    if header is None:
        raise InputError("this entry has no header that can be read.")
    return Heard(header, f"{date} {kind}\n{details}\n{zczc}", direction, stamp=_stamp(date))


def _stamp(text: str) -> datetime:
    if usual := _DATE.fullmatch(text):
        try:
            return datetime.fromisoformat(f"{iso_day(usual[1])}T{usual[2]}")
        except ValueError:
            pass  # the general reader words the problem
    stamp = parse_wall_time(text)
    if stamp.tzinfo is not None:
        raise InputError(f'"{text[:40]}" is not a time as a Sage writes it.')
    return stamp
