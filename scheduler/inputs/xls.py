"""The cells of an Excel 97-2003 workbook, as the text that a CSV of it would hold."""

import io
from collections.abc import Iterator
from typing import Any

import xlrd

from scheduler.errors import InputError
from scheduler.inputs.cells import cell_text, trimmed
from scheduler.inputs.limits import WORKBOOK_COLUMNS
from scheduler.inputs.tables import Row


def xls_rows(data: bytes, file: object) -> Iterator[Row]:
    """Every row that holds anything, on visible sheets."""
    try:
        book = xlrd.open_workbook(
            file_contents=data, formatting_info=True, ragged_rows=True, logfile=io.StringIO()
        )
        for sheet in book.sheets():
            if sheet.visibility == 0:
                yield from _sheet_rows(book, sheet)
    except MemoryError:
        raise
    except Exception:  # xlrd fails in many ways on what is not a workbook
        raise InputError(
            "is an old Word file, or an Office file that is damaged or has a password. "
            "Open it and save it as .docx, .xlsx or CSV, with no password.",
            file,
        ) from None


def _sheet_rows(book: Any, sheet: Any) -> Iterator[Row]:
    merged = {(top, left): bottom for top, bottom, left, _ in sheet.merged_cells}
    carried: dict[int, tuple[str, int]] = {}  # by column: a merged cell's text, and where it ends
    comments: dict[int, tuple[str, ...]] = {}
    for (number, _), note in sheet.cell_note_map.items():
        comments[number] = (*comments.get(number, ()), note.text)
    hidden = {number for number, info in sheet.rowinfo_map.items() if info.hidden}
    for number in range(sheet.nrows):
        cells = [_text(book, cell) for cell in sheet.row(number)[:WORKBOOK_COLUMNS]]
        for column, text in enumerate(cells):
            if (number, column) in merged:
                carried[column] = text, merged[number, column]
        if cells := trimmed(cells, {n: text for n, (text, end) in carried.items() if number < end}):
            yield Row(number + 1, cells, sheet.name, comments.get(number, ()), number in hidden)


def _text(book: Any, cell: Any) -> str:
    if cell.ctype in (xlrd.XL_CELL_EMPTY, xlrd.XL_CELL_BLANK):
        return ""
    style = book.xf_list[cell.xf_index]
    value = cell.value
    if cell.ctype == xlrd.XL_CELL_DATE:
        value = xlrd.xldate_as_datetime(value, book.datemode)
        value = value.time() if cell.value < 1 else value
    elif cell.ctype == xlrd.XL_CELL_ERROR:
        value = xlrd.error_text_from_code[value]
    shown_as = book.format_map[style.format_key].format_str
    return cell_text(value, shown_as, struck=bool(book.font_list[style.font_index].struck_out))
