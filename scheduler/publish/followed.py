"""Writes the one CSV that stations follow. ``schedule/followed_file.py`` describes it."""

from collections.abc import Iterable

from scheduler.outputs import csv_bytes, one_line
from scheduler.plan.model import Plan
from scheduler.publish.record import Entry
from scheduler.schedule.write import csv_cells

_COLUMNS = [
    "date",
    "time",
    "zone",
    "area",
    "originator",
    "makeup",
    "exception",
    "note",
    "until",
    "status",
    "path",
    "relay",
    "approval",
    "row",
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
