"""The cells of an Excel workbook, as the text that a CSV of it would hold."""

import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from itertools import islice
from typing import Any

from openpyxl import load_workbook
from openpyxl.utils import column_index_from_string

from scheduler.errors import InputError
from scheduler.inputs.archives import check_unpacked
from scheduler.inputs.cells import cell_text, trimmed
from scheduler.inputs.limits import WORKBOOK_COLUMNS

_SHEET_ROWS = 1_048_576  # Excel's own limit
_MERGED = re.compile(rb'mergeCell ref="([A-Z]{1,2})(\d+):[A-Z]+(\d+)"')


def workbook_rows(data: bytes, file: object) -> Iterator[tuple[str, int, list[str]]]:
    """Sheet name, row number and cells of every row that holds anything, on visible sheets."""
    try:
        check_archive(data, file)
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about styles and extensions that we do not read
            book = load_workbook(io.BytesIO(data), read_only=True, data_only=True)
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


def _sheet_rows(sheet: Any) -> Iterator[tuple[str, int, list[str]]]:
    sheet.reset_dimensions()  # the stated size is often wrong
    merged = _merged_downward(sheet)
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
            yield sheet.title, number, cells


def _merged_downward(sheet: Any) -> dict[int, dict[int, int]]:
    """The last row of each merged cell, by its first row and its column.

    openpyxl gives these only for a sheet that it holds whole in memory.
    """
    with sheet._get_source() as source:
        found = _MERGED.findall(source.read())
    merged: dict[int, dict[int, int]] = {}
    for letters, first, last in found:
        column = column_index_from_string(letters.decode()) - 1
        merged.setdefault(int(first), {})[column] = int(last)
    return merged


def _text(cell: Any) -> str:
    if cell.value is None:
        return ""
    return cell_text(cell.value, cell.number_format, struck=bool(cell.font.strike))
