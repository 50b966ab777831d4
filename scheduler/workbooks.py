"""Writes Excel cells: dates and times as real ones, so that they sort, and never a formula."""

import io
import re
from collections.abc import Sequence
from contextlib import suppress
from datetime import date, time
from typing import Any

from openpyxl import Workbook
from openpyxl.styles import Font
from openpyxl.utils import get_column_letter

from scheduler.outputs import printable


def put_cell(cell: Any, text: str) -> None:
    """A cell that already shows a date or a time keeps its format."""
    has_format = cell.is_date
    value = _typed(text)
    cell.value = value
    if isinstance(value, str):
        cell.data_type = "s"
    elif value is not None and not has_format:
        cell.number_format = "hh:mm" if isinstance(value, time) else "ddd mmm d, yyyy"


def workbook_bytes(title: str, rows: Sequence[Sequence[str]]) -> bytes:
    """One sheet, whose first row is its headings."""
    book = Workbook()
    sheet = book.worksheets[0]
    sheet.title, sheet.freeze_panes = title, "A2"
    for column, texts in enumerate(zip(*rows, strict=True), 1):
        sheet.column_dimensions[get_column_letter(column)].width = min(
            60, max(16, *map(len, texts)) + 2
        )
        for line, text in enumerate(texts, 1):
            put_cell(sheet.cell(line, column), text)
        sheet.cell(1, column).font = Font(bold=True)
    out = io.BytesIO()
    book.save(out)
    return out.getvalue()


def _typed(text: str) -> date | time | str | None:
    with suppress(ValueError):
        if re.fullmatch(r"\d{4}-\d\d-\d\d", text):
            return date.fromisoformat(text)
        if re.fullmatch(r"\d\d:\d\d", text):
            return time.fromisoformat(text)
    return printable(text) or None
