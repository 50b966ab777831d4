"""Fits a message to a page. In a template this is the filter ``plain``.

Jobs word their advice for the terminal. A page has a control for the same thing, so a sentence
that names a flag or a command is left out. Files are named as they are within the folder.
"""

import os
import re

from scheduler.outputs import printable
from scheduler.web.folder import folder
from scheduler.web.uploads import UPLOAD_PREFIX

_FOR_THE_TERMINAL = re.compile(r'(?<![\w-])--[a-z]{2}|["`]easplan [a-z]')
_SENTENCE_END = re.compile(r"(?<=[.?]) +(?=[A-Z\"])")
_FILE_NAME_FIRST = re.compile(r"\S*[./\\_]\w|easplan")


def plain(message: object) -> str:
    lines = [_for_a_page(line) for line in _short_paths(str(message)).split("\n")]
    text = printable("\n".join(lines))
    if _FILE_NAME_FIRST.match(text):
        return text
    return text[:1].upper() + text[1:]


def _short_paths(text: str) -> str:
    separator = re.escape(os.sep)
    upload = f"{re.escape(str(folder().scratch))}{separator}{UPLOAD_PREFIX}\\w+{separator}"
    return re.sub(upload, "", text).replace(f"{folder().root}{os.sep}", "")


def _for_a_page(line: str) -> str:
    """A line with nothing else in it stays whole: odd advice is better than no word of a fault."""
    sentences = [one for one in _SENTENCE_END.split(line) if not _FOR_THE_TERMINAL.search(one)]
    return " ".join(sentences) or line
