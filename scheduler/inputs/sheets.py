"""A small table that a person fills in, as rows of named cells."""

from collections.abc import Iterable, Iterator, Mapping
from typing import NamedTuple

from scheduler.errors import InputError
from scheduler.inputs.tables import Row, columns_in, heading_key

TITLE_ROWS = 30


class NamedRow(NamedTuple):
    line: int
    cells: dict[str, str]  # every known column, empty where the sheet has none


def heading_row(
    rows: Iterable[Row], headings: Mapping[str, str], needed: set[str], file: object
) -> Row | None:
    """The first row near the top that names all the needed columns."""
    for count, row in enumerate(rows):
        if count == TITLE_ROWS:
            break
        if needed <= columns_in(row, headings, file).keys():
            return row
    return None


def named_rows(
    rows: list[Row], heading: Row, headings: Mapping[str, str], file: object
) -> Iterator[NamedRow]:
    """The rows below the headings. A further sheet must have headings of its own."""
    columns = columns_in(heading, headings, file)
    for row in rows[rows.index(heading) + 1 :]:
        own = columns_in(row, headings, file) if _names_columns(row, headings) else {}
        if own:
            heading, columns = row, own
            continue
        if row.sheet != heading.sheet:
            raise InputError(
                f'the sheet "{row.sheet}" does not start with headings. Add them, or hide it.', file
            )
        if any(row.cells[len(heading.cells) :]):
            raise InputError(
                "there are more cells than headings. Add a heading, or put quotes around text "
                "with commas.",
                file,
                row.line,
            )
        cells = dict.fromkeys(headings.values(), "")
        for name, index in columns.items():
            if index < len(row.cells):
                cells[name] = row.cells[index]
        if any(cells.values()):
            yield NamedRow(row.line, cells)


def _names_columns(row: Row, headings: Mapping[str, str]) -> bool:
    named = {headings.get(heading_key(cell)) for cell in row.cells} - {None}
    return len(named) >= 2 and "station" in named
