"""Whose log a file is, by what the file itself shows."""

from collections.abc import Iterable
from typing import NamedTuple

from scheduler.logbook.importers.common import LogFile
from scheduler.same.callsign import call_signs_in, same_station
from scheduler.same.header import sender_key
from scheduler.words import listed


class Owner(NamedTuple):
    """The IDs that mark a log as some station's own. There are none if the log does not say."""

    sender_ids: tuple[str, ...]
    evidence: str  # a clause for people, like 'its own tests carry the sender ID "KXYZ"'

    @property
    def call_sign(self) -> str | None:
        """The one station that all the IDs name, by its fullest ID. Else it is unknown."""
        ids = self.sender_ids
        if ids and all(same_station(one, other) for one in ids for other in ids):
            return max(ids, key=len)
        return None


def owner_of(log: LogFile) -> Owner:
    """What a station originates is the best evidence, then what it forwards, then the title."""
    if originated := _distinct(log.originated_as):
        return Owner(originated, f"its own tests carry {ids_text(originated)}")
    if forwarded := _distinct(log.forwarded_as - _sources(log)):
        return Owner(forwarded, f"what it forwards carries {ids_text(forwarded)}")
    if titled := _distinct(call_signs_in(log.unit)):
        return Owner(titled, f'the encoder calls itself "{log.unit[:60]}"')
    return Owner((), "nothing in it shows which station kept it")


def ids_text(sender_ids: tuple[str, ...]) -> str:
    noun = "the sender ID" if len(sender_ids) == 1 else "the sender IDs"
    shown = [f'"{one[:20]}"' for one in sender_ids[:5]]
    if len(sender_ids) > len(shown):
        shown.append("more")
    return f"{noun} {listed(shown)}"


def _sources(log: LogFile) -> set[str]:
    """Some logs list a forward under the ID of the station that it came from."""
    if not log.forwarded_as:
        return set()
    return {event.heard_from for event in log.events if event.action == "received"}


def _distinct(sender_ids: Iterable[str]) -> tuple[str, ...]:
    by_key = {sender_key(one): one for one in sorted(sender_ids, reverse=True) if one}
    return tuple(sorted(by_key.values()))
