"""A user's table as rows of text: CSV with any common separator, or a workbook."""

import csv
import io
import re
from collections.abc import Callable, Iterator, Mapping
from itertools import islice
from typing import NamedTuple

from scheduler.errors import InputError
from scheduler.inputs.text import decode
from scheduler.outputs import FORMULA_STARTS

_SEPARATORS = ("\t", "|", ";", ",")
_SEPARATOR_LINE = re.compile(r'"?sep=(.)"?\n', re.IGNORECASE)
_HEADING_WITHIN = 30  # lines

IsHeading = Callable[[list[str]], bool]  # whether those cells are the headings that a reader wants


class Row(NamedTuple):
    line: int  # the line of a text file, or the row of a sheet
    cells: list[str]
    sheet: str = ""
    comments: tuple[str, ...] = ()  # attached to its cells, in a workbook
    hidden: bool = False


def is_workbook(data: bytes) -> bool:
    return data.startswith(b"PK\x03\x04")


def is_ods(data: bytes) -> bool:
    return is_workbook(data) and b"opendocument.spreadsheet" in data[:200]


def is_xls(data: bytes) -> bool:
    """An old Word file, or an Office file with a password, starts the same way."""
    return data.startswith(b"\xd0\xcf\x11\xe0")


def table_rows(data: bytes, file: object, is_heading: IsHeading | None = None) -> Iterator[Row]:
    """The rows that hold anything, their cells trimmed. A workbook's library is slow to load."""
    if is_xls(data):
        from scheduler.inputs.xls import xls_rows

        rows = xls_rows(data, file)
    elif is_ods(data):
        from scheduler.inputs.ods import ods_rows

        rows = ods_rows(data, file)
    elif is_workbook(data):
        from scheduler.inputs.workbook import workbook_rows

        rows = workbook_rows(data, file)
    else:
        text = decode(data, file)
        return text_rows(text, file, find_separator(text, is_heading))
    return (row._replace(cells=[clean_cell(cell) for cell in row.cells]) for row in rows)


def text_rows(text: str, file: object, separator: str) -> Iterator[Row]:
    """The rows of delimited text that hold anything, their cells trimmed."""
    if _SEPARATOR_LINE.match(text):
        text = text[text.index("\n") :]
    reader = csv.reader(_lines(text), delimiter=separator, skipinitialspace=True)
    line = 1
    try:
        for cells in reader:
            if cells and cells[-1].endswith(_END):
                if cells != [_END]:
                    raise csv.Error
                return
            cells = list(map(clean_cell, cells))
            if any(cells):
                yield Row(line, cells)
            line = reader.line_num + 1
    except csv.Error:
        raise InputError(
            'a quotation mark (") opens a cell and never closes it. Close it or remove it.',
            file,
            line,
        ) from None


_END = "\x00"  # follows the last line; it lands inside a cell only if a quote was left open


def _lines(text: str) -> Iterator[str]:
    yield from io.StringIO(text)
    yield _END


def find_separator(text: str, is_heading: IsHeading | None = None) -> str:
    """The one that Excel's ``sep=`` line names, or else the one between the headings.

    Other lines may have any mark in their cells. They decide only in a table with no headings.
    """
    if declared := _SEPARATOR_LINE.match(text):
        return declared[1]
    sample = text[:50_000]
    if is_heading and (separator := _between_headings(sample, is_heading)):
        return separator
    unquoted = re.sub(r'"[^"]*"', "", sample)
    lines = list(islice(filter(str.strip, unquoted.split("\n")), 200))
    counts = {mark: sum(mark in line for line in lines) for mark in _SEPARATORS}
    most = max(counts.values())
    # Commas also occur inside dates and names, so a rarer mark on nearly as many lines wins.
    return next(mark for mark in _SEPARATORS if counts[mark] >= most * 0.6) if most else ","


def _between_headings(sample: str, is_heading: IsHeading) -> str | None:
    """A title may read like headings too. It has fewer cells, or its mark does not go on below."""
    lines = list(islice(filter(str.strip, sample.split("\n")), _HEADING_WITHIN))
    separator, most_cells = None, 1
    for index, line in enumerate(lines):
        below = lines[index + 1 : index + 4]
        for mark in _SEPARATORS:
            cells = next(csv.reader([line], delimiter=mark, skipinitialspace=True))
            if len(cells) > most_cells and (not below or mark in "".join(below)):
                if is_heading([clean_cell(cell) for cell in cells]):
                    separator, most_cells = mark, len(cells)
    return separator


def clean_cell(cell: str) -> str:
    """The cell without padding, odd spaces, or the apostrophe that kept it from being a formula."""
    if not cell.isascii():
        cell = re.sub("[\u200b\u200e\u200f\ufeff]", "", re.sub("[\xa0\u2009\u202f]", " ", cell))
    cell = cell.strip()
    if cell[:1] == "'" and cell.lstrip("' ").startswith(FORMULA_STARTS):
        return cell[1:]
    return cell


def heading_key(cell: str) -> str:
    """``Make-up Date`` as ``makeupdate``: how headings are compared."""
    return re.sub(r"[^a-z0-9]", "", cell.casefold())


def columns_in(row: Row, names: Mapping[str, str], file: object) -> dict[str, int]:
    """Where each known column is, given a map from heading keys to column names."""
    columns: dict[str, int] = {}
    for index, cell in enumerate(row.cells):
        if name := names.get(heading_key(cell)):
            if name in columns:
                raise InputError(
                    f'two columns give the {name}: "{row.cells[columns[name]]}" and "{cell}". '
                    "Rename or remove one.",
                    file,
                    row.line,
                )
            columns[name] = index
    return columns
