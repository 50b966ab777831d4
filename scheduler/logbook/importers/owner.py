"""Whose log a file is, by what the file itself shows."""

import re
from collections.abc import Iterable
from typing import NamedTuple

from scheduler.logbook.importers.common import LogFile
from scheduler.same.header import sender_key
from scheduler.words import listed

_BAND = "AM|FM|TV|DT|LP|LD|CD"
# The weather service's IDs, like KPDT/NWS, do not fit: a broadcaster may have the same letters.
_CALL_SIGN = re.compile(rf"([KW][A-Z]{{2,3}}?)(?:[/(_.]?({_BAND})\d?\)?)?/?")
_IN_A_TITLE = re.compile(rf"(?<![A-Z])[KW][A-Z]{{2,3}}(?:[- /(]?(?:{_BAND}))?(?![A-Za-z])")
_NOT_CALL_SIGNS = frozenset({"WEST", "WEEK", "WEB", "WAN", "WEA", "WXR"})


class CallSign(NamedTuple):
    letters: str
    band: str  # empty where the ID names none


def call_sign_in(sender_id: str) -> CallSign | None:
    """For ``KXYZ``, ``kxyz fm`` and ``KXYZ(FM)``. Nothing for ``BCEM`` or ``KPDT/NWS``."""
    match = _CALL_SIGN.fullmatch(sender_key(sender_id))
    return CallSign(match[1], match[2] or "") if match else None


def same_station(one: str, other: str) -> bool:
    """``KXYZ FM`` is ``KXYZ``, and is not ``KXYZ AM``."""
    first, second = call_sign_in(one), call_sign_in(other)
    if first is None or second is None:
        return sender_key(one) == sender_key(other)
    bands_differ = first.band and second.band and first.band != second.band
    return first.letters == second.letters and not bands_differ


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
    if titled := _distinct(set(_IN_A_TITLE.findall(log.unit)) - _NOT_CALL_SIGNS):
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
    return {event.sender for event in log.events if event.action == "received"}


def _distinct(sender_ids: Iterable[str]) -> tuple[str, ...]:
    by_key = {sender_key(one): one for one in sorted(sender_ids, reverse=True) if one}
    return tuple(sorted(by_key.values()))
