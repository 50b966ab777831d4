"""What a read-back printed, as an event for the log."""

from collections.abc import Iterable
from datetime import datetime
from functools import cache

from scheduler.encoders.feed import Heard
from scheduler.logbook.messages import saw_arrive
from scheduler.logbook.records import DUPLICATE, REPLAY, Action, Event
from scheduler.same.header import sender_key


def event_of(
    heard: Heard, at: datetime, our_sender: str, earlier: Iterable[Event], origin: str = ""
) -> Event:
    """Where the format gives no direction, our own sender ID means that we sent it."""
    header = heard.header
    action: Action = "received"
    if heard.direction is not None and heard.direction != "sent":
        action = heard.direction
    event = Event(
        at,
        action,
        header.event,
        header.sender,
        header.locations,
        header.issued(at),
        header.originator,
        header.duration_minutes,
        None,
        heard.input,
        _flags(heard.replay, heard.duplicate),
        "",
        _text(heard),
        origin,
    )
    ours = heard.direction is None and sender_key(header.sender) == our_sender
    if not ours and heard.direction != "sent":
        return event
    relayed = saw_arrive(event, earlier, our_sender)
    return event._replace(action="forwarded" if relayed else "originated")


@cache  # the events of a large import share these
def _flags(replay: bool, duplicate: bool) -> frozenset[str]:
    flags = []
    if replay:
        flags.append(REPLAY)
    if duplicate:
        flags.append(DUPLICATE)
    return frozenset(flags)


def _text(heard: Heard) -> str:
    """A CAE's words describe a child, and stay out of the logbook."""
    if heard.header.event == "CAE":
        return f"{heard.stamp or ''} {heard.header}".strip()
    return heard.text
