"""The cells of an OpenDocument spreadsheet, as the text that a CSV of it would hold."""

import io
import re
import zipfile
from collections.abc import Iterator
from datetime import datetime, timedelta
from xml.etree.ElementTree import Element

from defusedxml.ElementTree import fromstring

from scheduler.errors import InputError
from scheduler.inputs.archives import check_unpacked
from scheduler.inputs.cells import cell_text, trimmed
from scheduler.inputs.limits import DOCUMENT_MARKUP, WORKBOOK_COLUMNS
from scheduler.inputs.tables import Row

_TABLE, _OFFICE, _STYLE, _TEXT = (
    f"{{urn:oasis:names:tc:opendocument:xmlns:{name}:1.0}}"
    for name in ("table", "office", "style", "text")
)
_MOST_REPEATS = 10_000  # of one row that holds anything


def ods_rows(data: bytes, file: object) -> Iterator[Row]:
    """Every row that holds anything, on visible sheets."""
    try:
        check_unpacked(data, file, DOCUMENT_MARKUP)
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            content = fromstring(archive.read("content.xml"))
        struck = _styles_with(content, f"{_STYLE}text-line-through-style", but="none")
        hidden = _styles_with(content, f"{_TABLE}display", but="true")
        for sheet in content.iter(f"{_TABLE}table"):
            if sheet.get(f"{_TABLE}style-name") not in hidden:
                yield from _sheet_rows(sheet, struck)
    except (InputError, MemoryError):
        raise
    except Exception:  # whatever the zip and XML parsers raise
        raise InputError(
            "is not a spreadsheet that can be read. Open it and save it as .xlsx or CSV.", file
        ) from None


def _styles_with(content: Element, setting: str, *, but: str) -> set[str | None]:
    return {
        style.get(f"{_STYLE}name")
        for style in content.iter(f"{_STYLE}style")
        if any(properties.get(setting, but) != but for properties in style)
    }


def _sheet_rows(sheet: Element, struck: set[str | None]) -> Iterator[Row]:
    number = 1
    carried: dict[int, tuple[str, int]] = {}  # by column: a merged cell's text, and where it ends
    for row in sheet.iter(f"{_TABLE}table-row"):
        cells: list[str] = []
        for cell in row:
            text = _text(cell, struck)
            if (rows := _count(cell, "number-rows-spanned")) > 1:
                carried[len(cells)] = text, number + rows
            room = WORKBOOK_COLUMNS - len(cells)
            cells += [text] * min(_count(cell, "number-columns-repeated"), room)
        repeats = _count(row, "number-rows-repeated")
        if cells := trimmed(cells, {n: text for n, (text, end) in carried.items() if number < end}):
            notes = row.iterfind(f".//{_OFFICE}annotation/{_TEXT}p")
            comments = tuple(map(_words, notes))
            hidden = row.get(f"{_TABLE}visibility", "visible") != "visible"
            for repeat in range(min(repeats, _MOST_REPEATS)):
                yield Row(number + repeat, cells, sheet.get(f"{_TABLE}name", ""), comments, hidden)
        number += repeats


def _count(element: Element, name: str) -> int:
    return int(element.get(f"{_TABLE}{name}", "1"))


def _text(cell: Element, struck: set[str | None]) -> str:
    paragraphs = cell.findall(f"{_TEXT}p")  # and not those of a comment
    styles = [span.get(f"{_TEXT}style-name") for one in paragraphs for span in one.iter()]
    is_struck = bool(struck & {cell.get(f"{_TABLE}style-name"), *styles})
    value: object = "\n".join(map(_words, paragraphs))
    if day := cell.get(f"{_OFFICE}date-value"):
        value = datetime.fromisoformat(day)
    elif clock := re.fullmatch(r"PT(\d+)H(\d+)M([\d.]+)S", cell.get(f"{_OFFICE}time-value", "")):
        value = timedelta(hours=int(clock[1]), minutes=int(clock[2]), seconds=float(clock[3]))
    return cell_text(value, "", struck=is_struck) if value != "" else ""


def _words(element: Element) -> str:
    if element.tag in (f"{_TEXT}s", f"{_TEXT}tab", f"{_TEXT}line-break"):
        return " "
    return (element.text or "") + "".join(_words(one) + (one.tail or "") for one in element)
