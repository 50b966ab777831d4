"""A strike withdraws entries from the log. It is itself an entry, so nothing is deleted."""

from collections.abc import Iterable
from datetime import UTC, datetime
from typing import NamedTuple, Self

from scheduler.logbook.records import UNTIMED, Coverage, Event, Format, Note, format_of
from scheduler.times import MINUTE

STRIKE = "strike"  # a note's kind
RESTORE = "restore"  # another, which undoes the strike of one entry; its key is that note's id
REMARK = "remark"  # another; its key is the instant that it speaks of, in UTC

_HAVE_NO_TIMES = (Format.RAW_CAPTURE, Format.DECODER_CAPTURE)
_TIMES_DIFFER = 2 * MINUTE  # between two logs of one event


class Strike(NamedTuple):
    reason: str
    author: str
    events: range = range(0)  # one event's id, or an import's, which are consecutive
    coverage: tuple[int, ...] = ()
    remarks: tuple[int, ...] = ()  # the ids of notes
    origin: str = ""  # set when a whole import is withdrawn
    incomplete: tuple[int, ...] = ()  # later imports' covered periods, which may lack these events
    id: int = 0  # this and the next are set by the logbook
    recorded: datetime = datetime.min

    def as_note(self) -> Note:
        data = {
            "events": [self.events.start, self.events.stop],
            "coverage": self.coverage,
            "remarks": self.remarks,
            "incomplete": self.incomplete,
        }
        return Note(STRIKE, self.origin, self.reason, self.author, data)

    @classmethod
    def from_note(cls, note: Note) -> Self:
        return cls(
            reason=note.text,
            author=note.author,
            events=range(*note.data["events"]),
            coverage=tuple(note.data["coverage"]),
            remarks=tuple(note.data["remarks"]),
            origin=note.key,
            incomplete=tuple(note.data.get("incomplete", ())),
            id=note.id,
            recorded=note.recorded,
        )


class Restored(NamedTuple):
    """A strike that no longer holds, and the note that undid it."""

    strike: Strike
    note: Note


def stays_struck(event: Event, strikes: Iterable[Strike]) -> bool:
    """Whether no import may bring it back. That is so if it was struck by itself.

    A struck import can be imported again, and a typed entry hides no encoder's record.
    """
    if format_of(event.origin) == Format.BY_HAND:
        return False
    return strike_of(event.id, (strike for strike in strikes if not strike.origin)) is not None


def strike_of(event_id: int, strikes: Iterable[Strike]) -> Strike | None:
    """The strike that withdrew the event, if one did."""
    return next((strike for strike in strikes if event_id in strike.events), None)


def would_hold(period: Coverage, event: Event) -> bool:
    """Whether the file that covered that period could have had the same record."""
    if not period.start - _TIMES_DIFFER <= event.at <= period.end + _TIMES_DIFFER:
        return False
    if UNTIMED in event.flags and format_of(period.origin) not in _HAVE_NO_TIMES:
        return False  # a record with a time is never skipped for one with none
    if event.action == "received":
        return period.reception or period.ipaws
    return period.origination or period.forwarding


def strike_of_remark(remark_id: int, strikes: Iterable[Strike]) -> Strike | None:
    return next((strike for strike in strikes if remark_id in strike.remarks), None)


def remark_key(instant: datetime) -> str:
    """Keys of this one shape sort in order of time."""
    return instant.astimezone(UTC).isoformat(timespec="seconds")


def remark_time(remark: Note) -> datetime:
    """The instant that a remark speaks of."""
    return datetime.fromisoformat(remark.key)
