"""Whether a message may be on the air, from the headers and ends of message that were heard.

Times are seconds on the counter that never steps. No I/O.
"""

from dataclasses import dataclass

from scheduler.logbook.records import Event
from scheduler.same.events import is_live

LONGEST_MESSAGE = 180.0  # headers, attention signal, two minutes of speech and the EOM
_QUIET_AFTER_ALERT = 45.0  # an encoder forwards an alert as soon as it has ended
_QUIET_AFTER_TEST = 5.0  # the EOM is sent three times
_TEST_SECONDS = {"RWT": 15.0, "RMT": 60.0}  # how long a test usually lasts
_EOM_COPIES = 3
_BETWEEN_EOM_COPIES = 10.0


@dataclass
class OnAir:
    """One message. It may hold the air until ``until``, and most likely until ``likely_until``."""

    code: str
    until: float
    likely_until: float
    ended: bool = False
    stops_a_person: bool = True
    event: Event | None = None  # once it has been logged


class Air:
    """The service waits as long as a message could last. A person or a ``tick`` cannot."""

    def __init__(self, *, shows_eom: bool, all_the_time: bool) -> None:
        self.shows_eom, self._all_the_time = shows_eom, all_the_time
        self.latest: OnAir | None = None
        self._messages: list[OnAir] = []
        self._last_eom = float("-inf")
        self._eom_copies = 0

    def clear_at(self, *, for_a_person: bool = False) -> float:
        if for_a_person:
            ends = [one.likely_until for one in self._messages if one.stops_a_person]
        elif self._all_the_time:
            ends = [one.until for one in self._messages]
        else:
            ends = [one.likely_until for one in self._messages]
        return max(ends, default=float("-inf"))

    def alert_in_progress(self, now: float) -> bool:
        return any(is_live(one.code) and one.until > now for one in self._open())

    def header(self, code: str, minutes: int, began: float, *, ours: bool) -> OnAir:
        """Any header makes the air busy, however it is dated."""
        self._messages = [one for one in self._messages if one.until > began]
        self._eom_copies = 0
        longest = _longest(code, minutes)
        likely = longest if self.shows_eom else _TEST_SECONDS.get(code, longest)
        self.latest = OnAir(code, began + longest, began + likely)
        passed_through = ours and code == "EAN" and any(one.code == code for one in self._open())
        if not passed_through:  # an EAN is relayed live, and both have the one EOM
            self._messages.append(self.latest)
        return self.latest

    def end_of_message(self, now: float, *, expected_only: bool = False) -> OnAir | None:
        """The message that it ends. Its three copies end one message, and never a second."""
        another_copy = 0 < self._eom_copies < _EOM_COPIES
        if another_copy and now - self._last_eom < _BETWEEN_EOM_COPIES:
            self._eom_copies, self._last_eom = self._eom_copies + 1, now
            return None
        self._eom_copies, self._last_eom = 1, now
        if unended := self._open():
            message = min(unended, key=_gravity)  # which one ended is unknown
            self.end(message, now)
            return message
        if not expected_only:  # its header was not heard, so it may have been an alert
            quiet = now + _QUIET_AFTER_ALERT
            self._messages.append(OnAir("", quiet, quiet, ended=True, stops_a_person=False))
        return None

    def end(self, message: OnAir, at: float) -> None:
        message.ended = True
        quiet = _QUIET_AFTER_ALERT if is_live(message.code) else _QUIET_AFTER_TEST
        message.until = message.likely_until = at + quiet

    def _open(self) -> list[OnAir]:
        return [one for one in self._messages if not one.ended]


def _longest(code: str, minutes: int) -> float:
    if code == "EAN":  # a national emergency message has no time limit
        return max(LONGEST_MESSAGE, 60.0 * minutes)
    return LONGEST_MESSAGE


def _gravity(message: OnAir) -> tuple[bool, bool, float]:
    """A test, then an alert, then a national emergency; of two alike, the one that holds less."""
    return is_live(message.code), message.code == "EAN", message.until
