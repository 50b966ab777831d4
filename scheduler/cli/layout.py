"""Fits paragraphs and tables to the screen. No word is broken, nor anything that people copy."""

import os
import re
import shutil
import sys
import unicodedata
from collections.abc import Iterable, Sequence

from scheduler.cli.commands import COMMANDS
from scheduler.outputs import one_line

_USUAL_WIDTH = 80
_WIDEST_TERMINAL = 100
_COLUMN_GAP = "  "

_OUR_COMMAND = f"easplan (?:{'|'.join(COMMANDS)})"
_COMMAND = rf"(?:{_OUR_COMMAND}|sudo|systemctl|journalctl|schtasks|crontab|chmod|pipx?)(?=[ \"])"
# Each of these stays on one line, though it has spaces in it.
_KEPT_WHOLE = [
    r"ZCZC-\S+-\d{7}-[^-]{1,8}-",  # a header
    rf'"{_COMMAND}[^"]*"',  # a command in a sentence
    rf"(?<=: ){_COMMAND}.*",  # a command that ends a line
    r"[/\\](?:[^\s/\\,:;.]+ ){1,4}[^\s/\\]+?(?=[/\\]|\.[a-z]{2,4}\b)",  # a name in a path
    r"\d:\d\d [AP]M",
    r"47 CFR \d",
]
_WORD = re.compile(rf"( *)((?:{'|'.join(_KEPT_WHOLE)}|[^ ])+)")
# A command on a line of its own, a line for cron, or a line of a settings file.
_LINE_TO_COPY = re.compile(
    rf" *(?:{_COMMAND}|\S+ \* \* \* \* |[a-z_]+ = |--[a-z-]+ \S+$|--[a-z-]+ \")"
)
_LIST_MARK = re.compile(r" *(?:[-*]|\d+\.) +")


def screen_width() -> int:
    """The terminal's width, or 80 for a pipe."""
    if sys.stdout.isatty():
        return min(shutil.get_terminal_size().columns, _WIDEST_TERMINAL)
    return _USUAL_WIDTH


def _longest_line() -> int:
    """A script that reads our sentences can ask for each on one line."""
    return sys.maxsize if os.environ.get("EASPLAN_NO_WRAP") else screen_width()


def folded(text: str) -> str:
    """The text, with each line that is too long continued on indented lines."""
    width = _longest_line()
    return "\n".join(_folded_line(line, width) for line in text.split("\n"))


def _folded_line(line: str, width: int) -> str:
    if _length(line) <= width or _LINE_TO_COPY.match(line):
        return line
    indent = " " * _hanging_indent(line, width)
    return f"\n{indent}".join(fill(line, width, width - len(indent)))


def _hanging_indent(line: str, width: int) -> int:
    """A line goes on under its last column, under its list item's text, or two spaces in."""
    words = list(_WORD.finditer(line))
    columns = [word.start(2) for word in words[1:] if len(word[1]) >= len(_COLUMN_GAP)]
    if columns and columns[-1] <= width // 2:
        return columns[-1]
    if mark := _LIST_MARK.match(line):
        return mark.end()
    return len(line) - len(line.lstrip(" ")) + 2


def fill(text: str, first_width: int, later_width: int) -> list[str]:
    """The text as lines. What cannot be broken and does not fit gets a line to itself."""
    lines, room = [""], first_width
    for spaces, word in _WORD.findall(text):
        if lines[-1] and _length(lines[-1] + spaces + word) > room:
            lines.append(word)
            room = later_width
        else:
            lines[-1] += spaces + word
    return lines


def indented(text: str, indent: str) -> list[str]:
    """The text as indented lines that fit the screen. No text gives no lines."""
    room = screen_width() - len(indent)
    return [indent + line for line in fill(text, room, room) if line]


def labeled(label: str, text: str) -> str:
    """The label, and the text in a column beside it."""
    room = _longest_line() - len(label)
    return label + ("\n" + " " * len(label)).join(fill(text, room, room))


def command_text(words: Iterable[object]) -> str:
    """A command to paste. Double quotes work in every shell that a chair may have."""
    texts = map(str, words)
    return " ".join(text if re.fullmatch(r"[\w./:-]+", text) else f'"{text}"' for text in texts)


def table_text(headings: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    """Aligned columns under a rule. A cell that does not fit goes on below."""
    cells = [[one_line(cell) for cell in row] for row in (headings, *rows)]
    widths = _column_widths(cells)
    rule = "-" * (sum(widths) + len(_COLUMN_GAP) * (len(widths) - 1))
    body = [line for row in cells[1:] for line in _row_lines(row, widths)]
    return "\n".join([*_row_lines(cells[0], widths), rule[: _longest_line()], *body])


def _column_widths(rows: Sequence[Sequence[str]]) -> list[int]:
    """Narrow the widest column until the table fits, but never below its longest word."""
    columns = [[row[n] for row in rows if n < len(row)] for n in range(len(rows[0]))]
    widths = [max(map(_length, column)) for column in columns]
    room = _longest_line() - len(_COLUMN_GAP) * (len(widths) - 1)
    if sum(widths) <= room:
        return widths
    least = [max(map(longest_word, column)) for column in columns]
    while sum(widths) > room:
        can_narrow = [n for n, width in enumerate(widths) if width > least[n]]
        if not can_narrow:
            break
        widths[max(can_narrow, key=lambda n: widths[n])] -= 1
    return widths


def _row_lines(row: Sequence[str], widths: Sequence[int]) -> list[str]:
    cells = [fill(cell, width, width) for cell, width in zip(row, widths, strict=False)]
    lines = []
    for number in range(max(map(len, cells), default=1)):
        parts = [cell[number] if number < len(cell) else "" for cell in cells]
        padded = [part + " " * (widths[n] - _length(part)) for n, part in enumerate(parts)]
        lines.append(_COLUMN_GAP.join(padded).rstrip())
    return lines


def longest_word(text: str) -> int:
    return max((_length(word) for _, word in _WORD.findall(text)), default=0)


def _length(text: str) -> int:
    """How many columns the text takes on a screen."""
    if text.isascii():
        return len(text)
    return sum(map(_character_width, text))


def _character_width(character: str) -> int:
    if unicodedata.combining(character):
        return 0
    return 2 if unicodedata.east_asian_width(character) in ("W", "F") else 1
