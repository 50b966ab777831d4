"""Fits a message to a page. In a template this is the filter ``plain``.

Jobs word their advice for the terminal. On a page, a sentence that names a flag or a command
gives way to the page's own advice for it. That goes by the flag's name, which is released and
cannot change, so it holds however the sentence is worded. A sentence with an unknown flag stays
whole: odd advice is better than none. tests/web/test_wording.py holds the tables to the source.
"""

import os
import re
from typing import NamedTuple

from scheduler.outputs import printable
from scheduler.web.folder import folder
from scheduler.web.uploads import UPLOAD_PREFIX


class Rewording(NamedTuple):
    """For a sentence that says more than its flag's advice, or that names a key in a file."""

    pattern: str
    words: str


# By flag or command. Empty means that the page has a control for it in plain view.
ADVICE = {
    "--all": "",
    "--approved": "Check whether it is approved, and on what date.",
    "--area": "Choose the area.",
    "--at": "Check the time at which it went out.",
    "--back": "Log first that it is back in service.",
    "--cancel": "Either cancel the test, or say what changes.",
    "--cause": "Give the cause in the final notice.",
    "--code": "Check the code that went out.",
    "--columns": "Choose what each column is.",
    "--date": "Type a date and a time.",
    "--fix": "The final notice needs the cause.",
    "--number": "",
    "--ours": "",
    "--reason": "Give a reason.",
    "--roster": "Add a roster with addresses.",
    "--rule": "",
    "--skip-unreadable": "",
    "--source": "",
    "--station": "",
    "--to": "Add a roster with addresses.",
    "--what": "Say what happened.",
    "--words": "Say what happened in your own words.",
    "--year": "Check the year.",
    "easplan accept": "Ask the engineer who set up the station to fetch it.",
    "easplan check": 'Open "The year", and save it there. Then try again.',
    "easplan init": 'Add a station under "Stations".',
    "easplan log import": "Drop in a log first.",
    "easplan log list": "Open the week again.",
    "easplan log strike": 'Strike that one under "Logs".',
    "easplan message": "",
    "easplan plan": "Choose a plan, or write your own.",
    "easplan schedule": 'Type the rule under "The plan", and let easplan propose the year.',
}

REWORDINGS = [
    Rewording(r"--columns needs a date or a month, .*", "One column must be the date or month."),
    Rewording(r"--columns gives (\w+) twice\. .*", r"Two columns are the \1. Leave one out."),
    Rewording(r"Add it, like --year \d+", "Type the year"),
    Rewording(r"in the plan, each under \[\[areas]]", 'under "The plan"'),
    Rewording(r' Then empty its cell under "question"\.', ""),
    Rewording(r"Add it to the plan under \[\[areas]]", 'Add it under "The plan"'),
    Rewording(r"If any time will do, set any_time .*", ""),
    Rewording(r"Put it in a folder named for its station", "Say whose it is in the list below"),
    Rewording(r" \(sunset\.fallback in the plan\)", ""),
    Rewording(r"--approved (\S+) is after", r"The approval date, \1, is after"),
    Rewording(r"with --approved DATE( or --proposed)?", "again, and say whether it is approved"),
    Rewording(r"--at does not", "The time at which it went out does not"),
    Rewording(r'--code (".*") does not fit [\w-]+', r"The code \1 does not fit what you checked"),
    Rewording(r"has no test in (\S+)\. Check --year\.", r'has no test in \1. Open "The year".'),
]

FLAG_OR_COMMAND = re.compile(
    r'(?<![\w-])--[a-z][a-z-]+|(?:(?<=["`])|(?<=run )|(?<=: ))easplan (?:log )?[a-z]+'
)

# Names of US time zones. Any other goes by its name in the time zone tables.
ZONES = {
    "America/New_York": "Eastern",
    "America/Chicago": "Central",
    "America/Denver": "Mountain",
    "America/Phoenix": "Arizona",
    "America/Los_Angeles": "Pacific",
    "America/Anchorage": "Alaska",
    "America/Adak": "Aleutian",
    "Pacific/Honolulu": "Hawaii",
    "America/Puerto_Rico": "Atlantic",
    "Pacific/Guam": "Chamorro",
    "Pacific/Pago_Pago": "Samoa",
}

_RULE_AND_CITATION = re.compile(r" \[[a-z-]+; ([^]]*)\]")
_SENTENCE_END = re.compile(r"(?<=[.?]) +(?=[A-Z\"])")
_FILE_NAME_FIRST = re.compile(r"\S*[./\\_]\w|easplan")


def plain(message: object) -> str:
    lines = [for_a_page(line) for line in _short_paths(str(message)).split("\n")]
    text = printable("\n".join(lines))
    if _FILE_NAME_FIRST.match(text):
        return text
    return text[:1].upper() + text[1:]


def with_zone_names(text: str) -> str:
    """In a template this is the filter ``zones``."""
    for key, name in ZONES.items():
        text = text.replace(key, name)
    return text


def reworded(text: str, rewordings: list[Rewording]) -> str:
    for pattern, words in rewordings:
        text = re.sub(pattern, words, text)
    return text


def for_a_page(line: str) -> str:
    """A line with nothing else in it stays whole, so that no fault goes unsaid."""
    line = _RULE_AND_CITATION.sub(r" (\1)", reworded(line, REWORDINGS))
    sentences = [_advised(one) for one in _SENTENCE_END.split(line)]
    return " ".join(one for one in sentences if one) or line


def _advised(sentence: str) -> str:
    """The first flag or command in a sentence is the one that it is about."""
    named = FLAG_OR_COMMAND.search(sentence)
    if named is None:
        return sentence
    return ADVICE.get(named[0], sentence)


def _short_paths(text: str) -> str:
    separator = re.escape(os.sep)
    upload = f"{re.escape(str(folder().scratch))}{separator}{UPLOAD_PREFIX}\\w+{separator}"
    return re.sub(upload, "", text).replace(f"{folder().root}{os.sep}", "")
