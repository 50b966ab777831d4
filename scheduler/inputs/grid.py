"""What the tables of PDFs, Word files and web pages have in common."""

import re
from collections.abc import Iterable, Iterator
from itertools import groupby
from typing import NamedTuple

from scheduler.inputs.cells import STRUCK
from scheduler.inputs.limits import WORKBOOK_COLUMNS

_LINES_IN_A_LIST = 4  # a cell with so many is a list, and not one text that has wrapped


class Run(NamedTuple):
    text: str
    struck: bool = False


def text_of(runs: Iterable[Run]) -> str:
    """Text that is struck through must not pass for text that stands."""
    parts = []
    for struck, group in groupby(runs, lambda run: run.struck):
        text = "".join(run.text for run in group)
        if struck:
            text = re.sub(r"\S(?=\s*$| *[\t\n])", rf"\g<0> {STRUCK} ", text)
        parts.append(text)
    return "".join(parts)


def text_lines(text: str) -> Iterator[list[str]]:
    """Running text, with a cell wherever tabs or several spaces part it."""
    for line in text.split("\n"):
        if wording := line.replace("\xa0", " ").strip():
            yield re.split(r"\s{3,}|\s*\t\s*|(?<![.:,;])\s\s", wording)


def row_lines(cells: list[str]) -> Iterator[list[str]]:
    """A table's row. One that is only a frame around text or lists is taken apart."""
    filled = [cell.strip() for cell in cells if cell.strip()]
    lengths = {len(_lines_in(cell)) for cell in filled}
    if len(filled) == 1 and "\n" in filled[0]:
        yield from text_lines(filled[0])
    elif len(lengths) == 1 and (length := lengths.pop()) >= _LINES_IN_A_LIST:
        lists = [_lines_in(cell) or [""] * length for cell in cells]
        yield from map(list, zip(*lists, strict=True))
    else:
        yield cells[:WORKBOOK_COLUMNS]


def _lines_in(cell: str) -> list[str]:
    return [line for line in cell.split("\n") if line.strip()]
