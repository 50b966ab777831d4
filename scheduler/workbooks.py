"""Writes Excel cells: dates and times as real ones, so that they sort, and never a formula."""

import re
from contextlib import suppress
from datetime import date, time
from typing import Any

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


def _typed(text: str) -> date | time | str | None:
    with suppress(ValueError):
        if re.fullmatch(r"\d{4}-\d\d-\d\d", text):
            return date.fromisoformat(text)
        if re.fullmatch(r"\d\d:\d\d", text):
            return time.fromisoformat(text)
    return printable(text) or None
