"""Tells which events are the same message, and which deserve credit."""

import re
from collections.abc import Iterable
from datetime import datetime
from enum import Enum, auto
from typing import NamedTuple

from scheduler.logbook.records import (
    CUT_OFF,
    OFF_AIR,
    REJECTED,
    REPLAY,
    TOLD_BETTER,
    WEA_EVENTS,
    Event,
    Format,
    format_of,
)
from scheduler.plan.model import Plan
from scheduler.same.header import sender_key
from scheduler.same.locations import overlaps
from scheduler.times import HOUR, MINUTE

_NO_CREDIT = frozenset({REPLAY, REJECTED, OFF_AIR, CUT_OFF, TOLD_BETTER})
_RELAY_REACH = 6 * HOUR  # without issue times, a later event within this is taken for a relay
_RECENT_MESSAGES, _EVENTS_COMPARED = 20, 8  # these keep a flood of headers quick to sort out
_OF_A_SIGNATURE = re.compile(r"signature|verif|certificate|\bsigner\b|\bunsigned\b", re.I)
_VALID_SIGNATURE = re.compile(r"signature *-> *valid *(?:[;.]|$)", re.I)
_ACCEPTED_SIGNATURE = re.compile(r"invalid, *user accepted", re.I)


class Message(NamedTuple):
    """Events whose headers differ only in sender (47 CFR 11.33(a)(10)), in order of time."""

    events: list[Event]

    @property
    def first(self) -> Event:
        return self.events[0]

    @property
    def issued(self) -> datetime | None:
        return next((event.issued for event in self.events if event.issued), None)


class Signature(Enum):
    """What an encoder's log says of a CAP message's digital signature."""

    NOT_MENTIONED = auto()
    VALID = auto()
    REJECTED = auto()
    ACCEPTED_THOUGH_INVALID = auto()
    UNVERIFIED = auto()  # it says anything else

    @property
    def is_bad(self) -> bool:
        return self not in (Signature.NOT_MENTIONED, Signature.VALID)


def signature_of(event: Event) -> Signature:
    """Only the unit's own words for a valid signature make a good one."""
    if REJECTED in event.flags:
        return Signature.REJECTED
    is_the_units_remark = format_of(event.origin) in (Format.DASDEC, Format.EASYCAP)
    if not (event.remark and is_the_units_remark and event.action == "received"):
        return Signature.NOT_MENTIONED
    if not _OF_A_SIGNATURE.search(event.remark):
        return Signature.NOT_MENTIONED
    if _ACCEPTED_SIGNATURE.search(event.remark):
        return Signature.ACCEPTED_THOUGH_INVALID
    if _OF_A_SIGNATURE.search(_VALID_SIGNATURE.sub("", event.remark)):
        return Signature.UNVERIFIED
    return Signature.VALID


def is_our_own(event: Event, own_sender: str) -> bool:
    """Whether this station aired it. A station may log only that it heard itself."""
    return event.aired or sender_key(event.heard_from) == own_sender


def is_stale(event: Event, plan: Plan) -> bool:
    """Whether the header is so far from its receipt that it must be an old recording."""
    limit = plan.logs.stale_header_hours * HOUR
    return event.issued is not None and abs(event.at - event.issued) > limit


def counts(event: Event, plan: Plan) -> bool:
    """Whether the event is evidence that an EAS message was really heard or sent then."""
    if event.flags & _NO_CREDIT or event.event in WEA_EVENTS:
        return False
    return event.action == "originated" or not is_stale(event, plan)


def concerns(event: Event, area: Iterable[str]) -> bool:
    """Whether it names part of the area. A record that lists no places is taken to."""
    return not event.locations or overlaps(event.locations, area)


def same_message(one: Event, other: Event) -> bool:
    if one.event != other.event:
        return False
    if one.locations and other.locations and set(one.locations) != set(other.locations):
        return False
    if one.issued and other.issued:
        return one.issued.replace(second=0) == other.issued.replace(second=0)
    same_source = sender_key(one.heard_from) == sender_key(other.heard_from)
    repeated = one.action == other.action and same_source
    return abs(one.at - other.at) <= (MINUTE if repeated else _RELAY_REACH)


def saw_arrive(event: Event, earlier: Iterable[Event], our_sender: str) -> bool:
    """Whether the same message had come from another station, so that this is its forward."""
    return any(
        one.action == "received"
        and OFF_AIR not in one.flags
        and not is_our_own(one, our_sender)
        and same_message(one, event)
        for one in earlier
    )


def messages_in(events: Iterable[Event]) -> list[Message]:
    """The events, which are in order of time, gathered into messages."""
    messages: list[Message] = []
    for event in events:
        if message := _message_of(event, messages[-_RECENT_MESSAGES:]):
            message.events.append(event)
        else:
            messages.append(Message([event]))
    return messages


def _message_of(event: Event, recent: list[Message]) -> Message | None:
    for message in reversed(recent):
        if all(same_message(one, event) for one in message.events[:_EVENTS_COMPARED]):
            return message
    return None


def area_rmts(events: Iterable[Event], plan: Plan, area: Iterable[str]) -> list[Message]:
    """The monthly tests that name the area, or that the station itself originated."""
    places = tuple(area)
    return messages_in(
        event
        for event in events
        if event.event == "RMT"
        and counts(event, plan)
        and (event.action == "originated" or concerns(event, places))
    )
