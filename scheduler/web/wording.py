"""Fits a message to a page. In a template this is the filter ``plain``.

Jobs word their advice for the terminal. A page has a control for the same thing, so a sentence
that names a flag or a command is reworded or left out. Files lose the folder's path.
"""

import os
import re

from scheduler.outputs import printable
from scheduler.web.folder import folder
from scheduler.web.uploads import UPLOAD_PREFIX

# Advice that would be lost with its sentence, and how a page words it.
_IN_A_PAGES_WORDS = [
    (r"--columns needs a date or a month, .*", "One column must be the date, or the month."),
    (r"--columns gives (\w+) twice\. .*", r"Two columns are the \1. Leave one of them out."),
    (r"Add headings, or use --columns", "Choose what each column is"),
    (r"use --columns", "choose what it is"),
    (r"Add it, like --year \d+", "Type the year"),
    (r'Make a clean copy with "easplan .*', 'Open "The year" and save it there. Then try again.'),
    (r"in the plan, each under \[\[areas]]", 'under "The plan"'),
    (r' Then empty its cell under "question"\.', ""),
    (r"Add it to the plan under \[\[areas]]", 'Add it under "The plan"'),
    (r"A standing rule belongs in a plan: .*", 'Type the rule under "The plan".'),
    (r"If any time will do, set any_time .*", ""),
    (r"Put it in a folder named for its station", "Say whose it is in the list of files below"),
    (r" \(sunset\.fallback in the plan\)", ""),
    (r"--reason is empty", "Give a reason"),
    (r"give either --cancel, or what .*", "Either cancel the test, or say what changes."),
    (r"--approved (\S+) is after", r"The approval date, \1, is after"),
    (r"with --approved DATE( or --proposed)?", "again, and say whether it is approved"),
    (r"--at does not", "The time at which it went out does not"),
    (r'--code (".*") does not fit [\w-]+', r"The code \1 does not fit what you checked"),
    (r"Use --cause to tell of one", "Tell of one in the final notice"),
    (r"say what happened with --words", "Say what happened in your own words"),
    (r"([Ss]ay what happened) with --what[^.]*", r"\1"),
    (r"--fix belongs .*", "The final notice needs the cause."),
    (r" \[[a-z-]+; ([^]]*)\]", r" (\1)"),
]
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
    for pattern, words in _IN_A_PAGES_WORDS:
        line = re.sub(pattern, words, line)
    sentences = [one for one in _SENTENCE_END.split(line) if not _FOR_THE_TERMINAL.search(one)]
    return " ".join(sentences) or line
