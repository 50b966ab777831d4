"""What a call sign is, and when two names mean one station. No other module reads one."""

import re
from collections.abc import Iterable
from functools import lru_cache
from typing import NamedTuple

from scheduler.same.header import sender_key

LETTERS = r"[KW][A-Z]{2,3}"
_LOCAL_PRIMARY = r"LP[-/]?[123](?!\d)"  # a role, and not the band of a low-power station
_BANDS = rf"AM|FM|TV|DT|LD|CD|(?!{_LOCAL_PRIMARY})LP"
_DIGITAL_BANDS = {"DT": "TV", "LD": "LP"}
# The fewest letters that fit, so that KOBFM is KOB-FM. A header has "/" for "-".
_CALL_SIGN = rf"({LETTERS}?)(?:[-/_. ]?\(?({_BANDS})\d?\)?)?"
_WHOLE = re.compile(rf"{_CALL_SIGN}/?")
_AMONG_WORDS = re.compile(rf"(?<![A-Za-z]){_CALL_SIGN}(?:(?![A-Za-z])|(?={_LOCAL_PRIMARY}))")
_ANOTHER_BAND = re.compile(rf"\W*(?:AND )?(?:{_BANDS})\b")
_WORDS_THAT_FIT = frozenset({"WEST", "WEEK", "WEB", "WAN", "WEA", "WXR"})
_WEATHER_SERVICE = "NWS"


class CallSign(NamedTuple):
    letters: str
    band: str  # empty where none is named

    def __str__(self) -> str:
        return f"{self.letters}-{self.band}" if self.band else self.letters

    def could_be(self, other: "CallSign") -> bool:
        """KXYZ-FM could be KXYZ. It is not KXYZ-AM, nor KXYZ-LP."""
        bands_differ = self.band and other.band and self.band != other.band
        return self.letters == other.letters and not bands_differ


class ShortNames:
    """Names senders by their call letters, and with the band where two stations share them."""

    def __init__(self, stations: Iterable[str]) -> None:
        self._bands: dict[str, set[str]] = {}
        for sign in map(leading_call_sign, stations):
            if sign and sign.band:
                self._bands.setdefault(sign.letters, set()).add(sign.band)

    def of(self, sender_id: str) -> str:
        sign = leading_call_sign(sender_id)
        if sign and self._bands.get(sign.letters, set()) - {sign.band}:
            return str(sign)
        return sign.letters if sign else sender_key(sender_id)


@lru_cache(maxsize=4096)
def call_sign_of(name: str) -> CallSign | None:
    """For a name that is a call sign and no more: ``KXYZ``, ``kxyz fm`` or ``KXYZ(FM)``."""
    match = _WHOLE.fullmatch(sender_key(name))
    return _call_sign(match) if match else None


def _call_sign(match: re.Match[str]) -> CallSign:
    band = match[2] or ""
    return CallSign(match[1], _DIGITAL_BANDS.get(band, band))


def leading_call_sign(name: str) -> CallSign | None:
    """As ``call_sign_of``, for one that goes on: ``KXYZ 102`` or ``KXYZ-FM logs``.

    The weather service's IDs, like ``KPDT/NWS``, have none. A broadcaster may have their letters.
    """
    name = name.strip()
    match = _AMONG_WORDS.match(name.upper())
    if match is None or sender_key(name).endswith(_WEATHER_SERVICE):
        return call_sign_of(name)
    sign, rest = _call_sign(match), name[match.end() :]
    if not sign.band and name[:4].istitle() and re.match(r" +[A-Za-z]{3}", rest):
        return None  # a word, as in King County
    if _ANOTHER_BAND.match(rest.upper()):
        return sign._replace(band="")  # KXYZ AM/FM could be either
    return sign


def call_signs_in(text: str) -> list[str]:
    """Those in capitals among other words, as in a report's title or a file's name, as written."""
    written = (match[0] for match in _AMONG_WORDS.finditer(text))
    signs = (sign if "(" in sign else sign.removesuffix(")") for sign in written)
    return list({station_key(sign): sign for sign in signs if sign not in _WORDS_THAT_FIT}.values())


def call_letters(name: str) -> str:
    """``KORD`` for ``kord/fm``, and ``KPDT`` for ``KPDT/NWS``. Any other ID stays whole.

    Two stations can share their letters. To tell who is meant, ask ``same_station``.
    """
    match = _AMONG_WORDS.match(name.strip().upper())
    return match[1] if match else sender_key(name)


def station_key(name: str) -> str:
    """Any station's name as it is compared: ``KORD-FM``, ``kord fm`` and ``KORD(FM)`` are one."""
    return re.sub(r"[\W_]+", "", name.casefold())


def same_station(one: str, other: str) -> bool:
    """Whether two names or sender IDs can mean one station."""
    if station_key(one) == station_key(other):
        return True
    if not (call_sign_of(one) or call_sign_of(other)):  # Waco Cable is not Waco Police
        return False
    first, second = leading_call_sign(one), leading_call_sign(other)
    return first is not None and second is not None and first.could_be(second)


def goes_by(sender_id: str, known_as: Iterable[str]) -> bool:
    """Whether the ID can be that of a station with those names.

    KXYZ-FM may send as plain KXYZ, and that does not make KXYZ-LP's tests its own.
    """
    names = list(known_as)
    if station_key(sender_id) in map(station_key, names):
        return True
    namesakes = [name for name in names if call_letters(name) == call_letters(sender_id)]
    return bool(namesakes) and all(same_station(sender_id, name) for name in namesakes)
