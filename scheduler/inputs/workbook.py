"""The cells of an Excel workbook, as the text that a CSV of it would hold."""

import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from itertools import islice
from typing import Any

from defusedxml.ElementTree import fromstring
from openpyxl import load_workbook
from openpyxl.cell.rich_text import CellRichText, TextBlock
from openpyxl.packaging.relationship import get_dependents
from openpyxl.utils import column_index_from_string

from scheduler.errors import InputError
from scheduler.inputs.archives import check_unpacked
from scheduler.inputs.cells import cell_text, raised, trimmed
from scheduler.inputs.grid import Run, text_of
from scheduler.inputs.limits import WORKBOOK_COLUMNS
from scheduler.inputs.tables import Row

_SHEET_ROWS = 1_048_576  # Excel's own limit
_MERGED = re.compile(rb'mergeCell ref="([A-Z]{1,2})(\d+):[A-Z]+(\d+)"')
_HIDDEN = re.compile(rb'<(?:\w+:)?row(?=[^<>]* hidden="(?:1|true)")[^<>]*? r="(\d+)"')


def workbook_rows(data: bytes, file: object) -> Iterator[Row]:
    """Every row that holds anything, on visible sheets."""
    try:
        check_archive(data, file)
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about styles and extensions that we do not read
            book = load_workbook(io.BytesIO(data), read_only=True, data_only=True, rich_text=True)
        for sheet in book.worksheets:
            if sheet.sheet_state == "visible":
                yield from _sheet_rows(sheet)
    except InputError:
        raise
    except Exception:  # openpyxl lets through whatever its zip and XML parsers raise
        raise InputError(
            "is not an Excel workbook that can be read. Open it and save it as .xlsx or CSV.", file
        ) from None


def check_archive(data: bytes, file: object) -> None:
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        if "word/document.xml" in archive.namelist():
            raise InputError("is a Word file. Copy the table into a text file or Excel.", file)
    check_unpacked(data, file)


def _sheet_rows(sheet: Any) -> Iterator[Row]:
    sheet.reset_dimensions()  # the stated size is often wrong
    # openpyxl gives merged cells, hidden rows and comments only for a sheet that it holds whole.
    with sheet._get_source() as source:
        markup = source.read()
    merged, comments = _merged_downward(markup), _comments(sheet)
    hidden = set(map(int, _HIDDEN.findall(markup)))
    carried: dict[int, tuple[str, int]] = {}  # by column: a merged cell's text, and its last row
    for number, row in enumerate(islice(sheet.iter_rows(), _SHEET_ROWS), 1):
        if not row:
            continue
        cells = [_text(cell) for cell in row[:WORKBOOK_COLUMNS]]
        for column, last in merged.get(number, {}).items():
            if column < len(cells):
                carried[column] = cells[column], last
        covered = {column: text for column, (text, last) in carried.items() if number <= last}
        if cells := trimmed(cells, covered):
            yield Row(number, cells, sheet.title, comments.get(number, ()), number in hidden)


def _comments(sheet: Any) -> dict[int, tuple[str, ...]]:
    """By row. Excel keeps a plain copy of a threaded comment too, after a notice of its own."""
    folder, _, name = sheet._worksheet_path.rpartition("/")
    archive, links = sheet.parent._archive, f"{folder}/_rels/{name}.rels"
    comments: dict[int, tuple[str, ...]] = {}
    if links not in archive.namelist():
        return comments
    for link in get_dependents(archive, links):
        if link.Type.endswith("/comments"):
            for comment in fromstring(archive.read(link.target)).iterfind(".//{*}comment"):
                number = int(re.sub(r"\D", "", comment.get("ref", "0")))
                text = "".join(part.text or "" for part in comment.iterfind(".//{*}t"))
                if text.startswith("[Threaded comment]"):
                    text = text.partition("Comment:")[2] or text
                comments[number] = (*comments.get(number, ()), " ".join(text.split()))
    return comments


def _merged_downward(markup: bytes) -> dict[int, dict[int, int]]:
    """The last row of each merged cell, by its first row and its column."""
    merged: dict[int, dict[int, int]] = {}
    for letters, first, last in _MERGED.findall(markup):
        column = column_index_from_string(letters.decode()) - 1
        merged.setdefault(int(first), {})[column] = int(last)
    return merged


def _text(cell: Any) -> str:
    if cell.value is None:
        return ""
    if isinstance(cell.value, CellRichText):
        return text_of(_run(part, cell.font) for part in cell.value)
    return cell_text(cell.value, cell.number_format, struck=bool(cell.font.strike))


def _run(part: Any, cell_font: Any) -> Run:
    """A part of a cell whose text is in several styles."""
    font = part.font if isinstance(part, TextBlock) else cell_font
    text = raised(str(part)) if font.vertAlign == "superscript" else str(part)
    return Run(text, bool(font.strike))
