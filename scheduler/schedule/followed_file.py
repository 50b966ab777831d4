"""How a station knows that what it fetched is a whole schedule, and which years are approved.

``publish`` writes a clean schedule with two more columns. ``approval`` is the standing of the row's
year. ``row`` counts the rows, like ``3 of 24``, so that a file cut off anywhere is known for that.
"""

import csv
import io
import re
from enum import StrEnum

from scheduler.errors import InputError

FOLLOWED = "rmt-current.csv"


class Standing(StrEnum):
    APPROVED = "approved"
    PROPOSED = "proposed"
    UNKNOWN = "unknown"  # nothing that was published says


def was_saved_again(text: str) -> bool:
    """Whether a spreadsheet has rewritten a whole file's dates, day first for all we know."""
    rows = csv.DictReader(io.StringIO(text, newline=""))
    return any(re.match(r"\s*\d\d?[/.-]\d", row.get("date") or "") for row in rows)


def standings_by_line(data: bytes, file: object) -> dict[int, Standing]:
    """The standing of the test on each line. Anything but a whole followed file is refused."""
    rows = {}
    advice = f"Use the address of the committee's {FOLLOWED}."
    try:
        reader = csv.DictReader(io.StringIO(data.decode("utf-8-sig"), newline=""), strict=True)
        for row in reader:
            rows[reader.line_num] = row
    except (UnicodeDecodeError, csv.Error):
        raise InputError(f"is cut off, or is not a schedule. {advice}", file) from None
    if not {"approval", "row"} <= set(reader.fieldnames or ()):
        raise InputError(f"is not a schedule that can be followed. {advice}", file)
    counts = [row["row"] for row in rows.values()]
    expected = [f"{number} of {len(rows)}" for number in range(1, len(rows) + 1)]
    if not rows or counts != expected or not data.endswith(b"\n"):
        raise InputError("is cut off, or has lost rows. Ask the chair to upload it again.", file)
    standings = {}
    for line, row in rows.items():
        if row["approval"] not in list(Standing):
            raise InputError("does not say whether each test is approved.", file, line)
        standings[line] = Standing(row["approval"])
    return standings
