"""Fits the audit's and the importers' advice to these pages. It is the filter ``worded``."""

from scheduler.web.wording import Rewording, plain, reworded

REWORDINGS = [
    Rewording(
        r"set sender_id in the station file", "give it as the sender ID in the station's settings"
    ),
    Rewording(r"is wrong, give --year", 'is wrong, strike it under "Logs" and give its year'),
    Rewording(r"add it to its senders", "add it to that source's sender IDs"),
    Rewording(
        r"Check each source's from and until in .*", "Check the dates of the station's sources."
    ),
    Rewording(r"Add it, like --year \d+", "Put the year in the file's name"),
    Rewording(
        r"list only that one under schedules", "check only that one in the station's settings"
    ),
    Rewording(r"Import the encoder's log", "Drop in the encoder's log"),
    Rewording(r"Import (a log that shows it|the rest of it)", r"Drop in \1"),
]


def for_an_operator(message: object) -> str:
    return plain(reworded(str(message), REWORDINGS))
