"""The one CSV that stations follow by its address, from year to year.

It is a clean schedule with two more columns. ``approval`` is the standing of the row's year.
``row`` counts the rows, like ``3 of 24``, so that a file cut off anywhere is known for that.
"""

import csv
import io
from collections.abc import Iterable

from scheduler.errors import InputError
from scheduler.outputs import csv_bytes, one_line
from scheduler.plan.model import Plan
from scheduler.publish.record import Entry, Standing
from scheduler.schedule.write import csv_cells

FOLLOWED = "rmt-current.csv"

_COLUMNS = [
    *("date", "time", "zone", "area", "originator", "makeup", "exception", "note"),
    *("until", "status", "path", "relay", "approval", "row"),
]


def followed_bytes(plan: Plan, entries: Iterable[Entry]) -> bytes:
    """Each test is on one line, in the zone of its own area."""
    entries = list(entries)
    rows = [_COLUMNS]
    for number, entry in enumerate(entries, 1):
        cells = csv_cells(plan, entry.test)
        cells["approval"] = entry.standing
        cells["row"] = f"{number} of {len(entries)}"
        rows.append([one_line(cells[name]) for name in _COLUMNS])
    return csv_bytes(rows)


def standings_by_line(data: bytes, file: object) -> dict[int, Standing]:
    """The standing of the test on each line. Anything but a whole followed file is refused."""
    rows = {}
    try:
        reader = csv.DictReader(io.StringIO(data.decode("utf-8-sig"), newline=""), strict=True)
        for row in reader:
            rows[reader.line_num] = row
    except (UnicodeDecodeError, csv.Error):
        raise InputError("is cut off, or is not a schedule. Check the address.", file) from None
    if not {"approval", "row"} <= set(reader.fieldnames or ()):
        raise InputError(f"is not a published {FOLLOWED}. Check the address.", file)
    counts = [row["row"] for row in rows.values()]
    expected = [f"{number} of {len(rows)}" for number in range(1, len(rows) + 1)]
    if not rows or counts != expected or not data.endswith(b"\n"):
        raise InputError("is cut off, or has lost rows. Download it again.", file)
    standings = {}
    for line, row in rows.items():
        if row["approval"] not in list(Standing):
            raise InputError("does not say whether this test is approved.", file, line)
        standings[line] = Standing(row["approval"])
    return standings
