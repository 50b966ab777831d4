"""A spreadsheet's cell as text, whichever program saved it."""

from collections.abc import Mapping
from datetime import datetime, time, timedelta

from scheduler.times import MONTHS

# Added to text that is struck through, which must not pass for text that stands.
STRUCK = "(struck)"
_RAISED = str.maketrans("0123456789", "⁰¹²³⁴⁵⁶⁷⁸⁹")


def raised(text: str) -> str:
    """Superscript. A footnote's number must not join the date before it."""
    return text.translate(_RAISED)


def cell_text(value: object, number_format: str, *, struck: bool) -> str:
    text = _value_text(value, number_format)
    return f"{text} {STRUCK}" if struck else text


def trimmed(cells: list[str], merged: Mapping[int, str]) -> list[str]:
    """The row without its empty end. A merged cell's text stands in each row that it covers."""
    while cells and not cells[-1].strip():
        cells.pop()
    if not cells:
        return []
    texts = dict(enumerate(cells)) | dict(merged)
    return [texts.get(column, "") for column in range(max(texts) + 1)]


def _value_text(value: object, number_format: str) -> str:
    if isinstance(value, timedelta) and timedelta(0) <= value < timedelta(days=1):
        value = (datetime.min + value).time()
    if isinstance(value, time):
        value = datetime.combine(datetime.min, value)
    if isinstance(value, datetime):
        value = (value + timedelta(milliseconds=500)).replace(microsecond=0)
        if value.year <= 1900:  # a time with no date
            return value.time().isoformat()
        shown = number_format.lower()
        date_alone = value.time() == time() and "h" not in shown
        if date_alone and value.day == 1 and "y" in shown and "d" not in shown:
            return f"{MONTHS[value.month - 1]} {value.year}"  # Excel adds the day, and hides it
        return value.date().isoformat() if date_alone else value.isoformat(" ")
    if isinstance(value, float) and value.is_integer():
        return str(int(value))
    return str(value)
