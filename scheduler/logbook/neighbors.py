"""What only the records around a record can tell of it, whichever files they came in."""

from collections import defaultdict
from collections.abc import Sequence
from datetime import datetime

from scheduler.logbook.messages import same_message, saw_arrive
from scheduler.logbook.records import CAP_INPUT, Event, Format, format_of
from scheduler.same.header import sender_key

# These may say only that a message was sent. It is a forward if its receipt came before it.
_MAY_SAY_ONLY_SENT = (Format.SAGE_EXPORT, Format.RAW_CAPTURE, Format.DECODER_CAPTURE, Format.PLAIN)


def as_one_log(events: Sequence[Event], own_sender: str) -> list[Event]:
    """The events, which are in order of time, as they would read if they had come in one file."""
    by_issue: dict[datetime, list[Event]] = defaultdict(list)
    for event in events:
        if event.issued:
            by_issue[event.issued].append(event)
    return [
        _among(event, by_issue[event.issued], own_sender) if event.issued else event
        for event in events
    ]


def _among(event: Event, issued_with_it: Sequence[Event], own_sender: str) -> Event:
    if event.action == "originated" and format_of(event.origin) in _MAY_SAY_ONLY_SENT:
        earlier = (other for other in issued_with_it if other.at <= event.at)
        if saw_arrive(event, (one for one in earlier if not _same_file(one, event)), own_sender):
            return event._replace(action="forwarded")
    if event.action == "received" and format_of(event.origin) == Format.SAGE_EXPORT:
        if _came_by_cap(event, issued_with_it, own_sender):
            return event._replace(input=CAP_INPUT)
    return event


def _same_file(one: Event, other: Event) -> bool:
    return (one.origin, one.recorded) == (other.origin, other.recorded)


def _came_by_cap(receipt: Event, issued_with_it: Sequence[Event], own_sender: str) -> bool:
    """An export names no input. A Sage puts our ID on what comes by CAP, and on what we send."""
    if sender_key(receipt.sender) != own_sender or receipt.originator == "EAS":
        return False
    heard_ourselves = any(
        sent.aired and sent.at <= receipt.at and same_message(sent, receipt)
        for sent in issued_with_it
    )
    return not heard_ourselves
