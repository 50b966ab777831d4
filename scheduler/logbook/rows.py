"""Turns the logbook's records into the database's rows, and back."""

from datetime import UTC, datetime
from functools import cache
from typing import Any

from scheduler.logbook.records import NO_EOM, Attempt, Cause, Event

EVENT_COLUMNS = tuple(name for name in Event._fields if name != "id")  # the database sets it

# Format 1 had no column for a cause, and kept these two as sentences.
_FORMAT_1_CAUSES = {
    "easplan was interrupted while sending, so it may or may not have aired.": Cause.INTERRUPTED,
    "The command was written. There is no read-back to confirm it.": Cause.NO_READBACK,
}


def seconds_of(instant: datetime | None) -> float | None:
    return instant.timestamp() if instant else None


def instant_of(seconds: float) -> datetime:
    return datetime.fromtimestamp(seconds, UTC)


def _instant_or_none(seconds: float | None) -> datetime | None:
    return None if seconds is None else instant_of(seconds)


def row_of_event(event: Event, recorded: float) -> tuple[Any, ...]:
    """In the order of ``EVENT_COLUMNS``."""
    return (
        event.at.timestamp(),
        event.action,
        event.event,
        event.sender,
        " ".join(event.locations),
        seconds_of(event.issued),
        event.originator,
        event.duration_minutes,
        seconds_of(event.ended),
        event.input,
        " ".join(sorted(event.flags)) if event.flags else "",
        event.remark,
        event.text,
        event.origin,
        recorded,
    )


def event_of_row(row: Any, endings: dict[int, float | None]) -> Event:
    at, action, code, sender, places, issued, originator, minutes, ended, input_, flags = row[:11]
    remark, text, origin, event_id, recorded = row[11:]
    if event_id in endings:
        ended = endings[event_id]
        if ended is None:
            flags += f" {NO_EOM}"
    return Event(
        instant_of(at),
        action,
        code,
        sender,
        tuple(places.split()),
        _instant_or_none(issued),
        originator,
        minutes,
        _instant_or_none(ended),
        input_,
        _flags(flags),
        remark,
        text,
        origin,
        event_id,
        instant_of(recorded),
    )


@cache
def _flags(text: str) -> frozenset[str]:
    return frozenset(text.split())


def attempt_of_row(row: Any) -> Attempt:
    attempt_id, started, event, purpose, slot, scheduled, settings = row[:7]
    _, changed, _, state, detail, header, cause = row[7:]
    return Attempt(
        event=event,
        purpose=purpose,
        slot=slot,
        scheduled=_instant_or_none(scheduled),
        started=instant_of(started),
        state=state,
        detail=detail,
        header=header,
        settings=settings,
        changed=instant_of(changed),
        id=attempt_id,
        cause=Cause(cause) if cause else _FORMAT_1_CAUSES.get(detail, Cause.UNKNOWN),
    )
