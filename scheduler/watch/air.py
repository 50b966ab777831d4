"""Whether a message may be on the air, from the headers and ends of message that were heard.

Times are seconds on the counter that never steps. No I/O.
"""

from dataclasses import dataclass

from scheduler.logbook.records import Event
from scheduler.same.events import is_live

LONGEST_MESSAGE = 180.0  # headers, attention signal, two minutes of speech and the EOM
_QUIET_AFTER_ALERT = 45.0  # an encoder forwards an alert as soon as it has ended
_QUIET_AFTER_TEST = 5.0  # the EOM is sent three times
_TEST_SECONDS = {"RWT": 15.0, "RMT": 60.0}  # how long a test is taken to last where no EOM shows
_EOM_COPIES = 3
_BETWEEN_EOM_COPIES = 10.0


@dataclass
class OnAir:
    """One message. It holds the air until ``until``."""

    code: str
    until: float
    ended: bool = False
    stops_a_person: bool = True
    event: Event | None = None  # once it has been logged


class Air:
    def __init__(self, *, shows_eom: bool) -> None:
        self.shows_eom = shows_eom
        self.latest: OnAir | None = None
        self._messages: list[OnAir] = []
        self._last_eom = float("-inf")
        self._eom_copies = 0

    def clear_at(self, *, for_a_person: bool = False) -> float:
        holds = (one for one in self._messages if one.stops_a_person or not for_a_person)
        return max((one.until for one in holds), default=float("-inf"))

    def alert_in_progress(self, now: float) -> bool:
        return any(is_live(one.code) and one.until > now for one in self._open())

    def header(self, code: str, minutes: int, began: float, *, ours: bool) -> OnAir:
        """Any header makes the air busy, however it is dated."""
        self._messages = [one for one in self._messages if one.until > began]
        self._eom_copies = 0
        self.latest = OnAir(code, began + self._longest(code, minutes))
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
            self._messages.append(OnAir("", now + _QUIET_AFTER_ALERT, True, stops_a_person=False))
        return None

    def end(self, message: OnAir, at: float) -> None:
        message.ended = True
        if is_live(message.code):
            message.until = at + _QUIET_AFTER_ALERT
        else:
            message.until, message.stops_a_person = at + _QUIET_AFTER_TEST, False

    def _open(self) -> list[OnAir]:
        return [one for one in self._messages if not one.ended]

    def _longest(self, code: str, minutes: int) -> float:
        if code == "EAN":  # a national emergency message has no time limit
            return max(LONGEST_MESSAGE, 60.0 * minutes)
        if self.shows_eom:
            return LONGEST_MESSAGE
        return _TEST_SECONDS.get(code, LONGEST_MESSAGE)


def _gravity(message: OnAir) -> tuple[bool, bool, float]:
    """A test, then an alert, then a national emergency; of two alike, the one that holds less."""
    return is_live(message.code), message.code == "EAN", message.until
