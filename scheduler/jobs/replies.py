"""Reads and writes the reply sheet, as rows of what people typed."""

from collections.abc import Sequence
from pathlib import Path

from scheduler.audit.replies import COLUMNS, ReplyRow, other_columns, reply_rows
from scheduler.errors import InputError
from scheduler.inputs.dates import parse_month
from scheduler.inputs.tables import table_rows
from scheduler.inputs.text import read_bytes
from scheduler.outputs import csv_bytes, refuse_to_replace, write_file
from scheduler.plan.model import Plan
from scheduler.station.roster import ROSTER, read_roster
from scheduler.times import month_text
from scheduler.words import listed


def blank_rows(plan: Plan, roster: Path | None, month: str, area: str = "") -> list[ReplyRow]:
    """A row for each of the roster's stations, with the month filled in. It holds no address."""
    members = read_roster(plan, roster).in_area(plan.for_area(area).area_name) if roster else []
    named_month = month_text(parse_month(month)) if month else ""
    return [ReplyRow(member.name, named_month) for member in members]


def write_blank_sheet(
    plan: Plan, roster: Path | None, month: str, area: str, path: Path
) -> list[ReplyRow]:
    """It never replaces a file, which could hold replies."""
    refuse_to_replace(path)
    rows = blank_rows(plan, roster, month, area)
    write_reply_sheet(path, rows)
    return rows


def read_reply_sheet(path: Path) -> list[ReplyRow]:
    data = read_bytes(path, ROSTER)
    rows = reply_rows(data, str(path))
    if rows is None:
        list(table_rows(data, path))  # raises if the fault is in how the file was saved
        raise InputError(f"is not a reply sheet. Its headings must be {listed(COLUMNS)}.", path)
    return rows


def write_reply_sheet(path: Path, rows: Sequence[ReplyRow]) -> None:
    """Replace the sheet with these rows, unless that would lose a column of the user's own."""
    if path.suffix.lower() not in (".csv", ".xlsx"):
        raise InputError(
            "a reply sheet is written as .xlsx or .csv. Change the file extension.", path
        )
    if path.exists():
        read_reply_sheet(path)
        if own := other_columns(read_bytes(path, ROSTER), str(path)):
            raise InputError(
                f"has columns of your own ({listed(own)}), which would be lost. Edit it in Excel.",
                path,
            )
    cells = [list(COLUMNS), *(row.cells for row in rows)]
    if path.suffix.lower() == ".csv":
        write_file(path, csv_bytes(cells))
        return
    from scheduler.workbooks import workbook_bytes  # openpyxl is slow to load

    write_file(path, workbook_bytes("Replies", cells))
