"""Tells which of a log's records are already known, from the same kind of log or another."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from operator import attrgetter
from typing import NamedTuple

from scheduler.logbook.messages import same_message, signature_of
from scheduler.logbook.receipts import sender_ids_of
from scheduler.logbook.records import REPLAY, UNTIMED, WEA_EVENTS, Event, Format, format_of
from scheduler.same.header import sender_key
from scheduler.station.site import Site
from scheduler.times import HOUR, MINUTE, Span, within

_CLOCKS_DIFFER = 2 * HOUR  # how far two logs' times for one header can be apart
TYPED_ROUGHLY = 2 * MINUTE  # the same, where there is no issue time to go by
_particulars = attrgetter("at", "action", "event", "sender", "locations", "issued", "input")


class Unlogged(NamedTuple):
    events: list[Event]
    left_struck: int  # how many more a person has struck from the logbook


def unlogged_among(
    incoming: Sequence[Event], standing: Iterable[Event], struck: Iterable[Event], site: Site
) -> Unlogged:
    """What an import adds to a logbook. ``struck`` are its entries that stay struck."""
    unknown = Known(standing, site).new_among(incoming)
    new = Known(struck, site, struck=True).new_among(unknown)
    return Unlogged(new, len(unknown) - len(new))


class Known:
    """Each known event stands for at most one incoming, so records seconds apart stay distinct.

    A record from the same kind of log must be identical. One from another kind, or one that the
    service heard, only has to be the same message near the same time.
    """

    def __init__(self, events: Iterable[Event], site: Site, *, struck: bool = False) -> None:
        """A record that tells more than a known one is new, unless that one is ``struck``."""
        self._site, self._struck = site, struck
        self._by_identity: dict[tuple[object, ...], list[Event]] = defaultdict(list)
        self._by_family: dict[tuple[str, str, str], list[Event]] = defaultdict(list)
        self._taken: set[int] = set()
        for event in sorted(events, key=attrgetter("at")):
            self._by_identity[_identity(event)].append(event)
            if REPLAY not in event.flags:
                for family in self._families(event):
                    self._by_family[family].append(event)

    def new_among(self, incoming: Sequence[Event]) -> list[Event]:
        if not self._by_identity:
            return list(incoming)
        inexact = [event for event in incoming if not self._take(self._identical_to(event))]
        return [event for event in inexact if not self._take(self.twin_of(event))]

    def twin_of(self, event: Event) -> Event | None:
        """The nearest record of the same event that stands for no other yet."""
        families = (self._by_family.get(family, []) for family in self._families(event))
        reach = reach_of([event])
        near = (one for family in families for one in within(family, reach, attrgetter("at")))
        twins = (one for one in near if id(one) not in self._taken and self._twins(event, one))
        return min(twins, key=lambda twin: abs(twin.at - event.at), default=None)

    def _families(self, event: Event) -> list[tuple[str, str, str]]:
        """Two logs may name one source differently."""
        if event.event in WEA_EVENTS:
            return [(event.event, event.action, sender_key(event.sender) + _excuse(event))]
        if event.action != "received":  # a raw feed cannot always tell originated from forwarded
            return [(event.event, "sent", "")]
        sender_ids = sender_ids_of(event, self._site, self._site.station.sources)
        return [(event.event, "received", sender_id) for sender_id in sorted(sender_ids)]

    def _identical_to(self, event: Event) -> Event | None:
        identical = self._by_identity.get(_identity(event))
        return identical.pop() if identical else None

    def _take(self, known: Event | None) -> bool:
        if known:
            self._taken.add(id(known))
        return known is not None

    def _twins(self, event: Event, known: Event) -> bool:
        if signature_of(event).is_bad and not (self._struck or signature_of(known).is_bad):
            return False  # this record tells more
        if UNTIMED in known.flags and UNTIMED not in event.flags:
            return self._struck and same_message(event, known)
        if UNTIMED in event.flags:
            return same_message(event, known)
        apart = abs(event.at - known.at)
        if format_of(event.origin) == format_of(known.origin):
            # Excel drops the seconds when it saves a plain log again.
            rounded = (
                apart < MINUTE
                and format_of(event.origin) == Format.PLAIN
                and 0 in (event.at.second, known.at.second)
            )
            return (rounded or not apart) and same_message(event, known)
        if event.issued and known.issued:
            return same_message(event, known)
        return apart <= TYPED_ROUGHLY and same_message(event, known._replace(at=event.at))


def reach_of(events: Sequence[Event]) -> Span:
    """Where another log's records of them could lie."""
    instants = [event.at for event in events]
    return Span(min(instants) - _CLOCKS_DIFFER, max(instants) + _CLOCKS_DIFFER)


def _identity(event: Event) -> tuple[object, ...]:
    return _particulars(event), UNTIMED in event.flags, _excuse(event)


def _excuse(event: Event) -> str:
    """An excuse in different words is a new record."""
    return event.remark if event.action == "excused" else ""
