"""What only the records around a record can tell of it, whichever files they came in."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from datetime import datetime

from scheduler.logbook.messages import same_message, saw_arrive, signature_of
from scheduler.logbook.records import CAP_INPUT, TOLD_BETTER, Event, Format, format_of
from scheduler.logbook.twins import Known
from scheduler.same.callsign import goes_by
from scheduler.same.header import sender_key
from scheduler.station.site import Site

_SAGES_WITH_NO_INPUTS = (Format.SAGE_EXPORT, Format.DECODER_CAPTURE)
# These say only that a message was sent. It is a forward if its receipt came before it.
_SAY_ONLY_SENT = (*_SAGES_WITH_NO_INPUTS, Format.RAW_CAPTURE)

_Reread = Callable[[Event, Sequence[Event], Site], Event]


def as_one_log(events: Sequence[Event], site: Site) -> list[Event]:
    """The events, which are in order of time, as they would read if they had come in one file."""
    with_inputs = _reread(_with_its_input, events, site)
    return _with_signatures(_reread(_with_its_direction, with_inputs, site), site)


def _reread(reread: _Reread, events: Sequence[Event], site: Site) -> list[Event]:
    """Each event that has an issue time is read beside the others that have the same."""
    by_issue: dict[datetime, list[Event]] = defaultdict(list)
    for event in events:
        if event.issued:
            by_issue[event.issued].append(event)
    return [
        reread(event, by_issue[event.issued], site) if event.issued else event for event in events
    ]


def _with_its_input(event: Event, alike: Sequence[Event], site: Site) -> Event:
    """A Sage puts our ID on what comes by CAP. What we did not send first must have come so."""
    if event.action != "received" or format_of(event.origin) not in _SAGES_WITH_NO_INPUTS:
        return event
    if event.originator == "EAS" or not _is_our_id(event.sender, site):
        return event
    if any(sent.aired and sent.at <= event.at and same_message(sent, event) for sent in alike):
        return event
    return event._replace(input=CAP_INPUT)


def _is_our_id(sender: str, site: Site) -> bool:
    """Not that of a sister station which this one monitors."""
    station = site.station
    return goes_by(sender, station.names) and sender_key(sender) not in station.monitored_ids


def _with_its_direction(event: Event, alike: Sequence[Event], site: Site) -> Event:
    format = format_of(event.origin)
    if event.action != "originated" or format not in (*_SAY_ONLY_SENT, Format.PLAIN):
        return event
    earlier = [other for other in alike if other.at <= event.at]
    if format == Format.PLAIN:  # beside its receipt, "originated" means just that
        earlier = [other for other in earlier if not _same_file(other, event)]
    if saw_arrive(event, earlier, site.station.sender):
        return event._replace(action="forwarded")
    return event


def _same_file(one: Event, other: Event) -> bool:
    return (one.origin, one.recorded) == (other.origin, other.recorded)


def _with_signatures(events: list[Event], site: Site) -> list[Event]:
    """A receipt is no better for being in a second log that says nothing of its signature."""
    bad = [event for event in events if signature_of(event).is_bad]
    if not bad:
        return events
    telling = {format_of(event.origin) for event in bad}
    others = [event for event in events if format_of(event.origin) not in telling]
    twins = set(others) - set(Known(bad, site).new_among(others))
    return [
        one._replace(flags=one.flags | {TOLD_BETTER}) if one in twins else one for one in events
    ]
