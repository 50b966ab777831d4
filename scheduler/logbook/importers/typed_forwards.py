"""Tells which of a typed log's "sent" rows are forwards of what it received."""

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Sequence
from operator import attrgetter

from scheduler.errors import InputError
from scheduler.logbook.importers.common import Reading
from scheduler.logbook.messages import same_message
from scheduler.logbook.records import WEA_EVENTS, Event
from scheduler.same.header import sender_key
from scheduler.times import DAY, HOUR, MINUTE, Span, month_of, within

_FORWARDED_WITHIN = 6 * HOUR
_TYPED_ROUGHLY = 2 * MINUTE
_MUST_BE_FORWARDED = ("RMT", "NPT")

_time_of = attrgetter("at")


def forward_on_same_row(received: Event, sent: Event) -> Event:
    """For a row that has one date, a time received and a time sent."""
    at = sent.at
    if at < received.at - _TYPED_ROUGHLY:
        at += DAY  # it went out after midnight
        if at > received.at + _FORWARDED_WITHIN:
            raise InputError("the time sent is before the time received. Correct one.")
    return sent._replace(at=at, action="forwarded", sender="")


def mark_forwards(events: list[Event], only_sent: Sequence[int], reading: Reading) -> None:
    """``only_sent`` has the indexes of the events whose rows say no more than "sent"."""
    if not only_sent:
        return
    receipts, aired = defaultdict(list), defaultdict(list)  # by event code
    for event in sorted(events, key=_time_of):
        if event.action == "received":
            receipts[event.event].append(event)
        else:
            aired[event.event].append(event)
    for index in only_sent:
        sent = events[index]
        forwarded = _receipts_just_before(sent, receipts[sent.event])
        if not forwarded and sent.event in _MUST_BE_FORWARDED:
            forwarded = _receipt_still_waiting(
                sent, receipts[sent.event], aired[sent.event], reading
            )
        sources = {sender_key(one.sender) for one in forwarded}
        if sources - {reading.sender}:
            # A "From" column names the station that it came from, on this row too.
            sender = "" if sender_key(sent.sender) in sources else sent.sender
            events[index] = sent._replace(action="forwarded", sender=sender)


def _receipts_just_before(sent: Event, receipts: Sequence[Event]) -> list[Event]:
    before = Span(sent.at - _FORWARDED_WITHIN, sent.at + _TYPED_ROUGHLY)
    return [one for one in within(receipts, before, _time_of) if _is_forward(sent, one)]


def _receipt_still_waiting(
    sent: Event, receipts: Sequence[Event], aired: Sequence[Event], reading: Reading
) -> list[Event]:
    """The last receipt of this month's test, if nothing has aired it since. The forward is late."""
    earlier = bisect_right(receipts, sent.at, key=_time_of)
    if not earlier:
        return []
    received = receipts[earlier - 1]
    same_month = month_of(received.at, reading.zone) == month_of(sent.at, reading.zone)
    if not same_month and sent.at - received.at > DAY:
        return []
    if within(aired, Span(received.at - _FORWARDED_WITHIN, sent.at), _time_of):
        return []
    if not same_message(sent._replace(at=received.at), received):
        return []
    return [received]


def _is_forward(sent: Event, received: Event) -> bool:
    """Weekly tests all look alike, and are not forwarded. Only the header could show one to be."""
    if sent.event in WEA_EVENTS:
        return False
    if sent.event == "RWT" and not (sent.issued and received.issued):
        return False
    return same_message(sent, received)
