"""Which monitoring sources a station had to hear in a given week."""

from collections.abc import Iterable, Sequence
from datetime import date
from typing import NamedTuple

from scheduler.logbook.records import Note
from scheduler.same.callsign import call_letters
from scheduler.same.header import IPAWS, sender_key
from scheduler.station.model import Source
from scheduler.times import DAY


class Assignment(NamedTuple):
    name: str
    senders: tuple[str, ...]  # as sender IDs are compared
    relay_network: bool = False
    all_week: bool = True  # one that began or ended midweek may have tested on the other days

    @property
    def is_ipaws(self) -> bool:
        return set(self.senders) == {IPAWS}

    def answers_to(self, word: str) -> bool:
        """Whether a person could mean it by that name, sender ID or call sign."""
        if word.strip().casefold() == self.name.casefold():
            return True
        return sender_key(word) in (*self.senders, *map(call_letters, self.senders))


def assigned_in(week: date, sources: Sequence[Source]) -> list[Assignment]:
    """What the station file assigns. Entries of one name that hand over midweek are one source."""
    days = {week + number * DAY for number in range(7)}
    assignments = []
    part_time: dict[str, list[Source]] = {}
    for source in sources:
        if source.assigned_on(week) and source.assigned_on(week + 6 * DAY):
            assignments.append(_assignment([source], all_week=True))
        elif any(map(source.assigned_on, days)):
            part_time.setdefault(source.name, []).append(source)
    for entries in part_time.values():
        all_week = all(any(entry.assigned_on(day) for entry in entries) for day in days)
        assignments.append(_assignment(entries, all_week=all_week))
    return assignments


def _assignment(entries: Sequence[Source], *, all_week: bool) -> Assignment:
    senders = dict.fromkeys(sender_key(sender) for entry in entries for sender in entry.senders)
    return Assignment(entries[0].name, tuple(senders), entries[0].relay_network, all_week)


def for_signature(assignments: Iterable[Assignment]) -> list[dict[str, object]]:
    return [assignment._asdict() for assignment in assignments]


def signed_under(signature: Note | None) -> list[Assignment] | None:
    """Nothing for an unsigned week, or for a signature of version 0.1, which kept no sources."""
    if signature is None or "sources" not in signature.data:
        return None
    return [
        Assignment(
            kept["name"],
            tuple(dict.fromkeys(map(sender_key, kept["senders"]))),
            kept["relay_network"],
            kept["all_week"],
        )
        for kept in signature.data["sources"]
    ]
