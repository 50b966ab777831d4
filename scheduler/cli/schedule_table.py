"""A schedule's table, fitted to a width. What has no room goes under its row."""

from collections.abc import Iterator, Sequence
from itertools import zip_longest

from scheduler.cli.layout import fill, longest_word
from scheduler.outputs import one_line

Cells = dict[str, str]  # by heading

_GAP = "  "
_INDENT = "     "
# While the table is too wide, each of these in turn goes on a line under its row.
_DETAILS = ("Note", "Make-up", "Path", "Relay")
# Then these wrap, down to so many characters.
_NARROWEST = {"Originator": 14, "Also": 12, "Time": 12, "Area": 10}


def fitted_table(rows: Sequence[Cells], width: int) -> str:
    if not rows:
        return ""
    rows = [{name: one_line(cell) for name, cell in row.items()} for row in rows]
    widths = {name: max(len(name), *(len(row[name]) for row in rows)) for name in rows[0]}
    details = _fit(widths, _narrowest(rows), width)
    lines = [*_lines({name: name for name in widths}, widths), "-" * _total(widths)]
    for row in rows:
        lines += _lines(row, widths)
        below = ". ".join(f"{name}: {row[name]}" for name in row if name in details and row[name])
        if below:
            room = width - len(_INDENT)
            lines += [_INDENT + line for line in fill(below, room, room)]
    return "\n".join(lines)


def _narrowest(rows: Sequence[Cells]) -> dict[str, int]:
    """How far each column that wraps can be narrowed, without breaking a word."""
    return {
        name: max(least, *(longest_word(row.get(name, "")) for row in rows))
        for name, least in _NARROWEST.items()
    }


def _fit(widths: dict[str, int], narrowest: dict[str, int], width: int) -> list[str]:
    """Narrows ``widths``, and gives the columns that must go under their rows."""

    def cannot_wrap_enough() -> bool:
        least = {name: min(own, narrowest.get(name, own)) for name, own in widths.items()}
        return _total(least) > width

    details = []
    for name in _DETAILS:
        if _total(widths) > width and name in widths:
            del widths[name]
            details.append(name)
    if cannot_wrap_enough():
        del widths["Sunset"]  # the one column that says nothing about the test itself
    if cannot_wrap_enough() and "Status" in widths:
        del widths["Status"]
        details.append("Status")
    while _total(widths) > width:
        spare = {name: widths.get(name, 0) - least for name, least in narrowest.items()}
        roomiest = max(spare, key=lambda name: spare[name])
        if spare[roomiest] <= 0:
            break
        widths[roomiest] -= 1
    return details


def _total(widths: dict[str, int]) -> int:
    return sum(widths.values()) + len(_GAP) * (len(widths) - 1)


def _lines(row: Cells, widths: dict[str, int]) -> Iterator[str]:
    columns = [
        fill(row[name], width, width) if len(row[name]) > width else [row[name]]
        for name, width in widths.items()
    ]
    for cells in zip_longest(*columns, fillvalue=""):
        yield _GAP.join(map(str.ljust, cells, widths.values())).rstrip()
