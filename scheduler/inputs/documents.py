"""A PDF, a Word file or a saved web page, as rows: one for each line, or row of a table."""

import re
from collections.abc import Callable, Iterable
from enum import Enum, auto

from scheduler.errors import InputError
from scheduler.inputs.limits import DOCUMENT_CHARACTERS, DOCUMENT_ROWS
from scheduler.inputs.pdf import is_pdf
from scheduler.inputs.tables import Row, clean_cell, is_ods, is_workbook, is_xls


class Format(Enum):
    TEXT = auto()
    CALENDAR = auto()  # text, until it has been decoded
    XLSX = auto()
    XLS = auto()
    ODS = auto()
    WORD = auto()
    HTML = auto()
    PDF = auto()


_MARKUP = re.compile(
    rb"(?is)\s*(?:<\?xml.*?\?>\s*|<!--.*?-->\s*){0,5}"
    rb"<(?:!doctype|html|head|body|table|meta|title|div|h[1-3]|p|script|style|link|section|error)\b"
)


def format_of(data: bytes) -> Format:
    """By what the file holds, since its name may be wrong or missing."""
    if is_pdf(data[:1024]):
        return Format.PDF
    if is_xls(data):
        return Format.XLS
    if is_ods(data):
        return Format.ODS
    if is_workbook(data):
        return Format.WORD if b"word/document.xml" in data else Format.XLSX
    start = data[:2000].replace(b"\x00", b"").lstrip(b"\xef\xbb\xbf\xff\xfe")
    return Format.HTML if _MARKUP.match(start) else Format.TEXT


def document_rows(data: bytes, file: object, wanted: Callable[[str], bool]) -> list[Row]:
    """Of a PDF, only the pages whose text is ``wanted`` are read, and a row's sheet is its page.

    Each reader is imported here because its library is slow to load.
    """
    format = format_of(data)
    if format is Format.PDF:
        from scheduler.inputs.pdf_tables import pdf_lines

        return _rows(pdf_lines(data, file, wanted), file)
    if format is Format.WORD:
        from scheduler.inputs.word import word_lines

        return _rows((("", cells) for cells in word_lines(data, file)), file)
    from scheduler.inputs.webpage import page_lines

    return _rows((("", cells) for cells in page_lines(data, file)), file)


def _rows(lines: Iterable[tuple[str, list[str]]], file: object) -> list[Row]:
    rows: list[Row] = []
    characters = 0
    for page, cells in lines:
        characters += sum(map(len, cells))
        if len(rows) >= DOCUMENT_ROWS or characters > DOCUMENT_CHARACTERS:
            raise InputError(
                f"has more than {DOCUMENT_ROWS:,} lines or {DOCUMENT_CHARACTERS:,} characters, "
                "the limit for a document. Save just the schedule in a new one.",
                file,
            )
        cleaned = [clean_cell(" ".join(cell.split())) for cell in cells]
        if any(cleaned):
            rows.append(Row(len(rows) + 1, cleaned, page))
    return rows
