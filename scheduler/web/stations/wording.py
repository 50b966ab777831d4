"""Fits the audit's and the importers' advice to these pages. It is the filter ``worded``."""

import re

from scheduler.web.wording import plain

_IN_A_PAGES_WORDS = [
    (r"set sender_id in the station file", "give it as the sender ID in the station's settings"),
    (r"; --year sets another\.", '. If that is wrong, strike it under "Logs" and give its year.'),
    (r"Give an earlier --year", "Give an earlier year"),
    (r"Withdraw that with: .*\. Then", 'Strike that one under "Logs". Then'),
    (r"add it to its senders", "add it to that source's sender IDs"),
    (r"Check each source's from and until in .*", "Check the dates of the station's sources."),
    (r"Start one with \"easplan .*", "Drop in a log first."),
    (r"Add it, like --year \d+", "Put the year in the file's name"),
    (r"list only that one under schedules", "check only that one in the station's settings"),
    (r"Import the encoder's log", "Drop in the encoder's log"),
    (r"Import (a log that shows it|the rest of it)", r"Drop in \1"),
]


def for_an_operator(message: object) -> str:
    text = str(message)
    for pattern, words in _IN_A_PAGES_WORDS:
        text = re.sub(pattern, words, text)
    return plain(text)
