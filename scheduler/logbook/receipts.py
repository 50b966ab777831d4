"""Which source did a receipt come from? Any that lists one of the sender IDs given here."""

from collections.abc import Sequence
from typing import Protocol

from scheduler.logbook.records import Event
from scheduler.plan.model import Plan
from scheduler.same.callsign import goes_by, station_key
from scheduler.same.header import sender_key
from scheduler.station.site import Site


class NamedSource(Protocol):
    @property
    def name(self) -> str: ...

    @property
    def senders(self) -> tuple[str, ...]: ...


def sender_ids_of(receipt: Event, site: Site, sources: Sequence[NamedSource]) -> set[str]:
    """As sender IDs are compared. ``sources`` are the station's, at the time in question."""
    if not receipt.originator:  # it has no header, so a person typed who it came from
        return sender_ids_meant(receipt.heard_from, site.plan, sources)
    sender_ids = {sender_key(receipt.heard_from)}
    if receipt.heard_from != receipt.sender and goes_by(receipt.sender, site.station.names):
        sender_ids.add(sender_key(receipt.sender))  # a station may list its own ID for IPAWS
    return sender_ids


def sender_ids_meant(typed: str, plan: Plan, sources: Sequence[NamedSource]) -> set[str]:
    """People write LP-1 for its call sign. The station's names come before the plan's."""
    if not any(sender_key(typed) in map(sender_key, source.senders) for source in sources):
        for candidates in (sources, plan.sources):
            named = [one for one in candidates if station_key(one.name) == station_key(typed)]
            if sender_ids := {sender_key(sender) for one in named for sender in one.senders}:
                return sender_ids
    return {sender_key(typed)}
