"""The lines and tables of a PDF's pages, rebuilt from where their words are printed."""

import re
import threading
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any
from unicodedata import normalize

from scheduler.errors import InputError
from scheduler.inputs.cells import raised
from scheduler.inputs.grid import Run, row_lines, text_of
from scheduler.inputs.limits import PDF_CLOSE_CHARACTERS, PDF_PAGE_OBJECTS, PDF_PAGE_RULES
from scheduler.inputs.pdf import SCANNED, opened_pdf

Box = tuple[float, float, float, float]  # left, top, right, bottom

_SKIMMING = threading.Lock()  # PDFium may be used by one thread at a time
_CELL_GAP = 0.6  # of a line's height: a wider space parts two cells
_WRAP_GAP = 0.6  # of a line's height: a nearer line may go on with a cell
_LIGATURE = re.compile("[\ufb00-\ufb06]")
_RAISED = 0.2  # of a character's height
_HAS_A_DATE_OR_TIME = re.compile(r"\d[/:-]\d|[A-Za-z]{3}\.? \d\d?\b")


@dataclass
class Words:
    """A word, or several that belong together."""

    runs: list[Run]
    left: float
    top: float
    right: float
    bottom: float

    @property
    def height(self) -> float:
        return self.bottom - self.top

    def is_in(self, box: Box) -> bool:
        left, top, right, bottom = box
        across, down = (self.left + self.right) / 2, (self.top + self.bottom) / 2
        return left <= across < right and top <= down < bottom

    def overlaps(self, other: "Words") -> bool:
        return self.left < other.right and other.left < self.right

    def join(self, other: "Words") -> None:
        first, second = (other, self) if other.bottom <= self.top + 2 else (self, other)
        self.runs = [*first.runs, Run(" ", first.runs[-1].struck), *second.runs]
        self.left, self.right = min(self.left, other.left), max(self.right, other.right)


Line = list[Words]


def pdf_lines(
    data: bytes, file: object, wanted: Callable[[str], bool]
) -> list[tuple[str, list[str]]]:
    """Each line's page and cells. Pages are skimmed first, since a close look is slow."""
    lines = []
    with opened_pdf(data, file) as pdf:
        for index in _pages_to_read(data, file, wanted):
            page = pdf.pages[index]
            lines += [(f"page {index + 1}", cells) for cells in _page_lines(page)]
            page.close()
    return lines


def _pages_to_read(data: bytes, file: object, wanted: Callable[[str], bool]) -> list[int]:
    import pypdfium2  # of the pdf extra, which opened_pdf has found

    with _SKIMMING, pypdfium2.PdfDocument(data) as document:
        texts, objects = [], []
        for page in document:
            texts.append(page.get_textpage().get_text_bounded())
            objects.append(pypdfium2.raw.FPDFPage_CountObjects(page))
            page.close()
    if not any(text.strip() for text in texts):
        raise InputError(SCANNED, file)
    found = {index for index, text in enumerate(texts) if wanted(text)}
    # A table's title, or its last rows, may be on the page next to it.
    near = {index + step for index in found for step in (-1, 0, 1)} & set(range(len(texts)))
    for pages in (near or {0}, found):
        small = sum(len(texts[index]) for index in pages) <= PDF_CLOSE_CHARACTERS
        if small and sum(objects[index] for index in pages) <= PDF_PAGE_OBJECTS:
            return sorted(pages)
    raise InputError(
        "has too much on its pages with dates. Print just the schedule's pages to a new PDF.", file
    )


def _page_lines(page: Any) -> Iterator[list[str]]:
    is_plain = len(page.edges) <= PDF_PAGE_RULES  # and not a map
    rules = page.horizontal_edges if is_plain else []
    printed = page.extract_words(x_tolerance_ratio=0.15, return_chars=True)
    words = [_word(word, rules) for word in printed]
    found = page.find_tables() if is_plain else []
    tables = [table for table in found if len(table.rows) > 1 and len(table.columns) > 1]
    for table in sorted(tables, key=lambda table: table.bbox[1]):
        inside = [word for word in words if word.is_in(table.bbox)]
        words = [word for word in words if not word.is_in(table.bbox)]
        yield from _unruled([word for word in words if word.top < table.bbox[1]])
        words = [word for word in words if word.top >= table.bbox[1]]
        yield from _ruled(table, inside)
    yield from _unruled(words)


def _word(word: dict[str, Any], rules: list[dict[str, Any]]) -> Words:
    """A rule through its middle strikes it out."""
    left, top, right, bottom = word["x0"], word["top"], word["x1"], word["bottom"]
    margin = (bottom - top) * 0.3
    struck = any(
        top + margin < rule["top"] < bottom - margin
        and rule["x0"] < (left + right) / 2 < rule["x1"]
        for rule in rules
    )
    return Words([Run(_letters(word["chars"]), struck)], left, top, right, bottom)


def _letters(characters: list[dict[str, Any]]) -> str:
    """A character that ends well above the foot of its word is a superscript."""
    lowest = max(characters, key=lambda one: one["bottom"])
    line = lowest["bottom"] - lowest["height"] * _RAISED
    letters = (raised(one["text"]) if one["bottom"] < line else one["text"] for one in characters)
    return _LIGATURE.sub(lambda joined: normalize("NFKC", joined[0]), "".join(letters))


def _ruled(table: Any, words: list[Words]) -> Iterator[list[str]]:
    above: dict[int, tuple[Box, str]] = {}
    for row in table.rows:
        cells = []
        for index, box in enumerate(row.cells):
            if box is not None:
                lines = _lines([word for word in words if word.is_in(box)])
                above[index] = box, "\n".join(" ".join(_texts(line)) for line in lines)
            reaches_down = index in above and above[index][0][3] > row.bbox[1] + 1
            cells.append(above[index][1] if reaches_down else "")
        yield from row_lines(cells)


def _unruled(words: list[Words]) -> Iterator[list[str]]:
    """A row with an empty cell is lined up under the fullest row above it."""
    fullest: Line = []
    for line in _unwrapped(_lines(words)):
        places = [[n for n, column in enumerate(fullest) if column.overlaps(one)] for one in line]
        columns = [place[0] for place in places if len(place) == 1]
        if 1 < len(line) < len(fullest) and len(set(columns)) == len(line):
            cells = dict(zip(columns, _texts(line), strict=True))
            yield [cells.get(index, "") for index in range(len(fullest))]
        else:
            fullest = line if len(line) > 1 else fullest
            yield _texts(line)


def _lines(words: list[Words]) -> list[Line]:
    """Words at one height, joined where no more than a space parts them."""
    levels: list[Line] = []
    for word in sorted(words, key=lambda word: word.bottom):
        if levels and word.bottom - levels[-1][0].bottom < word.height * 0.35:
            levels[-1].append(word)
        else:
            levels.append([word])
    lines = []
    for level in levels:
        line: Line = []
        for word in sorted(level, key=lambda word: word.left):
            if line and word.left - line[-1].right < word.height * _CELL_GAP:
                line[-1].join(word)
            else:
                line.append(word)
        lines.append(line)
    return lines


def _unwrapped(lines: list[Line]) -> list[Line]:
    """Puts the further lines of a wrapped cell into the row that they are nearest to."""
    kept = []
    row_above: Line = []
    bottom = 0.0  # of that row, with what has joined it
    for line, below in zip(lines, [*lines[1:], []], strict=False):
        gaps = []
        if _could_go_on(line, row_above):
            gaps.append((line[0].top - bottom, row_above))
        if _could_go_on(line, below):
            gaps.append((below[0].top - line[0].bottom + 1, below))
        gap, row = min(gaps, key=lambda one: one[0], default=(0.0, []))
        if row and gap < line[0].height * _WRAP_GAP:
            _merge(line, row)
        else:
            kept.append(line)
            row_above = line
        bottom = line[0].bottom
    return kept


def _could_go_on(line: Line, row: Line) -> bool:
    if len(row) < 2 or len(line) >= len(row) or line[0].left < row[0].right:
        return False
    stays_in_a_column = all(sum(map(words.overlaps, row)) <= 1 for words in line)
    return stays_in_a_column and not _HAS_A_DATE_OR_TIME.search(" ".join(_texts(line)))


def _merge(line: Line, row: Line) -> None:
    for words in line:
        if cell := next(filter(words.overlaps, row), None):
            cell.join(words)
        else:
            row.append(words)
    row.sort(key=lambda words: words.left)


def _texts(line: Line) -> list[str]:
    return [text_of(words.runs) for words in line]
