"""The two excuses for not distributing a wireless test (47 CFR 10.350), as a log states them.

A remark states one only if every word of it is known to mean that. Any other is for a person.
"""

import re
from typing import NamedTuple

from scheduler.same.events import EVENTS, is_live

_LIVE_EVENTS = [words.lower() for event in EVENTS.items() if is_live(event[0]) for words in event]
_AN_ALERT = "|".join([*map(re.escape, _LIVE_EVENTS), "alert", "amber alert", "warning", "traffic"])
_CODE = r"(?: (?:with )?(?:(?:cmac )?(?:response |error )?(?:code )?)(?P<code>\d{1,3}))?"
_PREEMPTED = re.compile(
    rf"(?:(?:test )?was )?pre ?empt(?:ed|ion)?"
    rf"(?: (?:by|for|due to)(?: an?)?(?: (?:real|actual|live))?(?: (?:wea|alert))?"
    rf" (?:{_AN_ALERT})s?)?{_CODE}"
)
_UNFORESEEN = re.compile(
    rf"(?:an )?unforeseen(?: (?:gateway|network|infrastructure|equipment))?"
    rf"(?: (?:condition|outage|failure|fault|circumstance)s?)?{_CODE}"
)


class Excuse(NamedTuple):
    preempted: bool  # by real alerts; otherwise an unforeseen condition prevented it
    response_code: str  # empty if none is given


def excuse_in(remark: str) -> Excuse | None:
    """From ``Pre-empted by real alerts`` or ``Unforeseen outage; code 106``."""
    words = " ".join(re.sub(r"[-–—,;:.()#]", " ", remark.lower()).split())
    if stated := _PREEMPTED.fullmatch(words):
        return Excuse(preempted=True, response_code=stated["code"] or "")
    if stated := _UNFORESEEN.fullmatch(words):
        return Excuse(preempted=False, response_code=stated["code"] or "")
    return None
