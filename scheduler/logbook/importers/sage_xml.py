"""The XML export of a Sage. No real one has been seen, so whatever does not fit is refused."""

import re
from collections.abc import Callable, Iterator
from contextlib import suppress
from datetime import datetime
from functools import cache
from typing import cast
from xml.etree.ElementTree import Element, ParseError, XMLPullParser
from xml.parsers import expat

from scheduler.encoders.feed import Direction, Heard
from scheduler.encoders.sage_printer import iso_day, printed_header
from scheduler.errors import InputError
from scheduler.inputs.dates import DayFirstError, parse_wall_time
from scheduler.logbook.importers.common import LogFile, Reading, within_the_limit
from scheduler.logbook.importers.printed import Printed, add_exported
from scheduler.logbook.records import Format

_DIRECTIONS: dict[str, Direction] = {"sent": "sent", "received": "received"}
_FIELDS = frozenset({"date", "type", "details", "zczc"})
_DATE = re.compile(r"(\d\d/\d\d/\d\d) (\d\d:\d\d:\d\d)")
_PIECE = 500_000  # characters parsed at a time, so that a long file is never all in one tree
_NOT_AN_ENTRY = "this is not one entry with a date, a type and a header."


def read(text: str, name: str, reading: Reading) -> LogFile:
    if "<!DOCTYPE" in text:
        raise InputError("has a DOCTYPE, which a Sage export does not. Remove it.", name)
    log, messages = LogFile(name, Format.SAGE_EXPORT), []
    unknown: set[str] = set()  # the names of other elements in the entries
    lines = cache(lambda: _entry_lines(text))
    try:
        for number, entry in enumerate(within_the_limit(_entries(text, reading.progress), name)):
            try:
                messages.append(Printed(_heard(_fields_of(entry, unknown))))
            except DayFirstError as error:
                raise InputError(error.problem, name, lines()[number]) from None
            except InputError as error:
                log.problem(lines()[number], error.problem)
    except ParseError as error:
        damaged = "the XML is cut off or damaged here. Export the log again."
        raise InputError(damaged, name, error.position[0]) from None
    # The order is unknown, and a forward is told by the receipt that came before it.
    messages.sort(key=lambda one: (one.heard.stamp, one.heard.direction == "sent"))
    add_exported(log, messages, reading)
    if unknown:
        log.remarks.append(f"These parts were not read: {', '.join(sorted(unknown)[:10])}.")
    return log


def _entries(text: str, progress: Callable[[float], None]) -> Iterator[Element]:
    """The root's children, each once it is complete."""
    parser: XMLPullParser[Element] = XMLPullParser(["start"])
    root: Element | None = None
    for start in range(0, len(text), _PIECE):
        if start:
            progress(start / len(text))
        parser.feed(text[start : start + _PIECE])
        is_last = start + _PIECE >= len(text)
        if is_last:
            parser.close()
        begun = list(parser.read_events())
        if root is None and begun:
            root = cast(Element, begun[0][-1])
        if root is not None:
            complete = root[:] if is_last else root[:-1]
            del root[: len(complete)]
            yield from complete


def _entry_lines(text: str) -> list[int]:
    """Where each of the root's children begins. Only a file with a problem needs this."""
    parser = expat.ParserCreate()
    open_elements: list[str] = []
    lines = []

    def begin(name: str, attributes: dict[str, str]) -> None:
        if len(open_elements) == 1:
            lines.append(parser.CurrentLineNumber)
        open_elements.append(name)

    parser.StartElementHandler = begin
    parser.EndElementHandler = lambda name: open_elements.pop()
    with suppress(expat.ExpatError):  # the reader reports it
        parser.Parse(text, True)
    return lines


def _fields_of(entry: Element, unknown: set[str]) -> dict[str, str]:
    if entry.tag != "entry":
        raise InputError(_NOT_AN_ENTRY)
    fields = dict.fromkeys(_FIELDS, "")
    for part in entry:
        if part.tag not in _FIELDS:
            unknown.add(part.tag)
        elif fields[part.tag]:
            raise InputError(_NOT_AN_ENTRY)
        elif len(part):
            fields[part.tag] = "".join(part.itertext()).strip()
        else:
            fields[part.tag] = (part.text or "").strip()
    return fields


def _heard(fields: dict[str, str]) -> Heard:
    date, kind, zczc = fields["date"], fields["type"], fields["zczc"]
    direction = _DIRECTIONS.get(kind.lower())
    if direction is None:
        raise InputError(f'the entry\'s type is "{kind[:40]}". Only Sent and Received are known.')
    header = printed_header(zczc)
    if header is None:
        raise InputError("this entry has no header that can be read.")
    text = f"{date} {kind}\n{fields['details']}\n{zczc}"
    return Heard(header, text, direction, stamp=_stamp(date))


def _stamp(text: str) -> datetime:
    """The general reader alone is too slow for the import's target."""
    if usual := _DATE.fullmatch(text):
        with suppress(ValueError):
            return datetime.fromisoformat(f"{iso_day(usual[1])}T{usual[2]}")
    stamp = parse_wall_time(text)
    if stamp.tzinfo is not None:
        raise InputError(f'"{text[:40]}" is not a time as a Sage writes it.')
    return stamp
