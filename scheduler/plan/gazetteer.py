"""Where a town is and which clocks it keeps, from the ZIP codes in the ``zipcodes`` package.

Nothing here uses the network. A town's position is the middle of its ZIP codes. That can be a few
miles off, and sunset moves by a minute in about 13.
"""

from collections import Counter
from collections.abc import Sequence
from datetime import datetime, timedelta
from functools import cache
from statistics import median
from typing import NamedTuple
from zoneinfo import ZoneInfo

from scheduler.errors import InputError
from scheduler.inputs.settings import suggestion
from scheduler.plan.counties import plain_name
from scheduler.same.locations import known_name, state_code
from scheduler.words import listed

_WIDEST_TOWN = 1.5  # degrees; ZIP codes farther apart than this are two towns of one name


class Town(NamedTuple):
    name: str
    latitude: float
    longitude: float
    timezone: str | None  # None if its ZIP codes give no zone, or disagree
    elsewhere: bool  # whether it is known to lie outside the counties that were given


class _ZipCode(NamedTuple):
    town: str
    other_names: tuple[str, ...]
    county: str  # like "Benton County, WA"; empty if unknown
    latitude: float
    longitude: float
    timezone: str
    has_streets: bool  # the position of a code for post office boxes is less sure


def find_town(typed: str, state: str, counties: Sequence[str]) -> Town:
    """The town, given as ``Prosser`` or ``Prosser, WA``. One in the counties comes first."""
    name, comma, its_state = typed.rpartition(",")
    if comma and (code := state_code(its_state)):
        states = [code]
    else:
        name = typed
        states = [*filter(None, [state_code(state)]), *(county[1:3] for county in counties)]
    name = name.strip()
    known = [one for code in dict.fromkeys(states) for one in _zip_codes(code)]
    named = _named(name, known)
    if not named:
        hint = suggestion(name, {one.town for one in known})
        raise InputError(
            f'no town "{name}" was found in that state.{hint} '
            "Name a town with a post office, or give the latitude, longitude and time zone."
        )
    inside = _within(named, counties)
    found = inside or named
    found = [one for one in found if one.has_streets] or found
    if _spread(found) > _WIDEST_TOWN:
        places = listed(sorted({one.county for one in found}))
        raise InputError(
            f'"{name}" is more than one place, in {places}. '
            "Name another town, or give the latitude, longitude and time zone."
        )
    latitude = round(median(one.latitude for one in found), 4)
    longitude = round(median(one.longitude for one in found), 4)
    elsewhere = not inside and any(one.county for one in found)
    return Town(name, latitude, longitude, _agreed_zone(found), elsewhere)


def other_zones_in(counties: Sequence[str], timezone: str) -> list[str]:
    """The zones, with other clocks than that one's, that most of some county keeps."""
    by_county: dict[str, Counter[str]] = {}
    for state in dict.fromkeys(code[1:3] for code in counties):
        for one in _within(_zip_codes(state), counties):
            by_county.setdefault(one.county, Counter())[one.timezone] += 1
    zones = {counts.most_common(1)[0][0] for counts in by_county.values()}
    return sorted(zone for zone in zones if zone and not same_clocks(zone, timezone))


def same_clocks(one: str, other: str) -> bool:
    """Whether two zones show the same time, in winter and in summer."""
    return _offsets(one) == _offsets(other)


def _offsets(zone: str) -> list[timedelta | None]:
    return [ZoneInfo(zone).utcoffset(datetime(2027, month, 15)) for month in (1, 7)]


def _named(name: str, known: Sequence[_ZipCode]) -> list[_ZipCode]:
    """Those with that name; failing that, those whose post office also accepts it."""
    wanted = plain_name(name)
    own = [one for one in known if plain_name(one.town) == wanted]
    return own or [one for one in known if wanted in map(plain_name, one.other_names)]


def _within(zip_codes: Sequence[_ZipCode], counties: Sequence[str]) -> list[_ZipCode]:
    if any(code.endswith("000") for code in counties):  # a whole state
        return list(zip_codes)
    names = {plain_name(known_name(f"0{code[1:]}") or "") for code in counties}
    return [one for one in zip_codes if plain_name(one.county) in names]


def _spread(zip_codes: Sequence[_ZipCode]) -> float:
    """How far apart they typically are, in degrees. One misplaced ZIP code does not count."""
    reaches = []
    for degrees in ([one.latitude for one in zip_codes], [one.longitude for one in zip_codes]):
        middle = median(degrees)
        reaches.append(2 * median(abs(value - middle) for value in degrees))
    return max(reaches)


def _agreed_zone(zip_codes: Sequence[_ZipCode]) -> str | None:
    zones = Counter(one.timezone for one in zip_codes if one.timezone)
    if not zones:
        return None
    usual, _ = zones.most_common(1)[0]
    return usual if all(same_clocks(usual, zone) for zone in zones) else None


@cache
def _zip_codes(state: str) -> list[_ZipCode]:
    """A state's ZIP codes that have a position, given its two digits."""
    import us
    import zipcodes  # unpacks its whole table, which takes a second

    known = us.states.lookup(state)
    if known is None:
        return []
    rows = zipcodes.filter_by(state=known.abbr)  # type: ignore[no-untyped-call]
    return [
        _ZipCode(
            row["city"],
            tuple(row["acceptable_cities"]),
            f"{row['county']}, {row['state']}" if row["county"] else "",
            float(row["lat"]),
            float(row["long"]),
            row["timezone"] if "/" in row["timezone"] else "",
            row["zip_code_type"] == "STANDARD",
        )
        for row in rows
        if float(row["lat"] or 0) != 0
    ]
