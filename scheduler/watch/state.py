"""Working state: what one process leaves in the logbook for the next. It is no part of the log."""

from dataclasses import dataclass
from datetime import datetime
from typing import Generic, TypeVar

from pydantic import TypeAdapter

from scheduler.logbook.book import Logbook
from scheduler.watch.decisions import Message, Reason

Value = TypeVar("Value")


class Stored(Generic[Value]):
    """One typed value in the logbook's scratch table. Until it is written, it is ``None``."""

    def __init__(self, key: str, kind: type[Value]) -> None:
        self._key, self._adapter = key, TypeAdapter(kind)

    def read(self, book: Logbook) -> Value | None:
        stored = book.scratch(self._key)
        return None if stored is None else self._adapter.validate_python(stored)

    def write(self, book: Logbook, value: Value | None) -> None:
        stored = None if value is None else self._adapter.dump_python(value, mode="json")
        book.set_scratch(self._key, stored)


@dataclass(frozen=True)
class LastPass:
    """What ``run`` or ``tick`` last found. Another process's PIN and ports prove nothing."""

    at: datetime
    listening: bool  # it was made by "run"
    heard_since: datetime | None
    settings: str  # the encoder settings' fingerprint, with the PIN that it had
    problems: tuple[Reason, ...]
    stopped: bool = False


@dataclass(frozen=True)
class InFlight:
    """What a kill at this moment would leave to be put right."""

    sequence: bool = False
    relay: bool = False


@dataclass(frozen=True)
class Queued:
    """A notification that has not reached everybody."""

    id: str
    title: str
    body: str
    alarm: bool
    reached: tuple[str | int, ...] = ()  # recipients; format 1 kept the indexes of whole URLs
    tries: int = 0
    tried: float = 0
    problem: str = ""


LAST_PASS = Stored("last-pass", LastPass)
IN_FLIGHT = Stored("in-flight", InFlight)
OUTBOX = Stored("outbox", list[Queued])
STANDING = Stored("alarms", list[Message])
OUR_MONTHS = Stored("our-months", list[str])
SWEPT = Stored("swept", datetime)  # all before this has been judged
CLOCK_HOLD = Stored("clock-hold", Reason)
BOOT = Stored("boot", str)  # which start of the computer the clock was last checked in
