"""Was a message forwarded in time? The audit, the area's report and the service all ask here."""

from collections.abc import Callable, Iterable
from datetime import datetime, timedelta
from enum import Enum, auto
from typing import NamedTuple

from scheduler.logbook.messages import Message, is_our_own
from scheduler.logbook.records import EXPIRED, UNTIMED, Event
from scheduler.same.header import sender_key
from scheduler.times import HOUR, MINUTE, Span

_CLOCK_AHEAD = HOUR  # an encoder's clock may date a receipt this far after now


class Relay(NamedTuple):
    """When a station first had a message from another, and when it next put it on air."""

    received: Event | None
    aired: Event | None
    expired: bool = False  # the unit found every copy expired on arrival

    @property
    def untimed(self) -> bool:
        """Whether the log gave no time for one of the two. Such a relay proves nothing."""
        return any(event and UNTIMED in event.flags for event in (self.received, self.aired))

    @property
    def took(self) -> timedelta | None:
        if self.received is None or self.aired is None or self.untimed:
            return None
        return self.aired.at - self.received.at


class Forwarding(Enum):
    ORIGINATED = auto()  # it began here, so there was nothing to forward
    NOT_REQUIRED = auto()  # this class of station need not forward it, and is not shown on time
    ON_TIME = auto()
    LATE = auto()
    PENDING = auto()  # the time to forward it has not run out
    NOT_FORWARDED = auto()
    EXPIRED = auto()  # it was not forwarded, since it came too late to be
    # These three are unknown.
    NO_TIMES = auto()  # the log does not say when it came or went
    NO_RECEIPT = auto()  # it aired, perhaps late, and no log shows when it came
    NOT_SHOWN = auto()  # no log shows what was sent then


def forwarding_of(
    relay: Relay,
    limit: timedelta,
    now: datetime,
    shows_forwards: Callable[[Span], bool],
    *,
    required: bool = True,
    may_originate: bool = False,
    not_before: datetime | None = None,
) -> Forwarding | None:
    """Nothing, if the message neither came nor aired.

    ``shows_forwards`` says whether a forward in that span would be known. ``not_before`` is the
    earliest that the message can have gone out, for a record that has no issue time.
    """
    received, aired, expired = relay
    if aired and _began_here(aired, received, may_originate=may_originate):
        return Forwarding.ORIGINATED
    if aired and not relay.untimed and _is_in_time(aired, received, limit, not_before):
        return Forwarding.ON_TIME
    if received is None and aired is None:
        return None
    if not required:
        return Forwarding.NOT_REQUIRED
    if relay.untimed:
        return Forwarding.NO_TIMES
    if received is None:
        return Forwarding.NO_RECEIPT
    if aired:
        return Forwarding.LATE
    deadline = received.at + limit
    if not expired and received.at - _CLOCK_AHEAD <= now <= deadline:
        return Forwarding.PENDING
    if not shows_forwards(Span(received.at, deadline)):
        return Forwarding.NOT_SHOWN
    return Forwarding.EXPIRED if expired else Forwarding.NOT_FORWARDED


def _began_here(aired: Event, received: Event | None, *, may_originate: bool) -> bool:
    if aired.action != "originated":
        return False
    if UNTIMED in aired.flags:  # a capture with no times shows a forward just the same
        return may_originate
    return received is None


def _is_in_time(
    aired: Event, received: Event | None, limit: timedelta, not_before: datetime | None
) -> bool:
    """With no receipt, a forward within the limit of the message's very start is surely in time."""
    if received:
        return aired.at <= received.at + limit
    if aired.issued:
        return aired.at <= aired.issued + limit
    return not_before is not None and not_before <= aired.at <= not_before + limit


def relay_of(messages: Iterable[Message], own_sender: str) -> Relay:
    """The two headers need not agree. A station that hears itself has aired the test."""
    events = sorted((event for message in messages for event in message.events), key=lambda e: e.at)
    ours = [event for event in events if is_our_own(event, own_sender)]
    receipts = [event for event in events if event.action == "received" and event not in ours]
    received = _first_receipt(receipts)
    if received is None:
        return Relay(None, next(iter(ours), None))
    if ours and ours[0].action == "originated" and _came_first(ours[0], received):
        return Relay(None, ours[0])
    timed = [one for one in ours if UNTIMED not in one.flags and one.at >= received.at - MINUTE]
    untimed = [one for one in ours if UNTIMED in one.flags]
    expired = all(EXPIRED in receipt.flags for receipt in receipts)
    return Relay(received, next(iter(timed + untimed), None), expired)


def _first_receipt(receipts: list[Event]) -> Event | None:
    """A record with no time gives way to one from the same sender that has a time."""
    timed_senders = {sender_key(one.heard_from) for one in receipts if UNTIMED not in one.flags}
    for receipt in receipts:
        if UNTIMED not in receipt.flags or sender_key(receipt.heard_from) not in timed_senders:
            return receipt
    return None


def _came_first(sent: Event, received: Event) -> bool:
    """Where a time is missing, the order is unknown."""
    if UNTIMED in sent.flags | received.flags:
        return False
    return sent.at <= received.at
