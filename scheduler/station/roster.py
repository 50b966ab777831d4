"""A committee's roster: its stations, with area, class, zone and mail address. Never published."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import cache, cached_property
from pathlib import Path
from zoneinfo import ZoneInfo, available_timezones

from scheduler.errors import InputError
from scheduler.inputs.cells import STRUCK
from scheduler.inputs.limits import MB, Limit
from scheduler.inputs.sheets import NamedRow, heading_row, named_rows
from scheduler.inputs.tables import heading_key, table_rows
from scheduler.inputs.text import read_bytes
from scheduler.plan.model import Plan, StationClass
from scheduler.same.callsign import call_letters, goes_by, station_key
from scheduler.same.header import sender_key
from scheduler.words import listed

ROSTER = Limit("a roster or a reply sheet", 2 * MB)
HEADINGS = {
    **dict.fromkeys(("station", "callsign", "callletters", "call", "stationname"), "station"),
    **dict.fromkeys(("area", "localarea", "operationalarea", "easarea"), "area"),
    **dict.fromkeys(("class", "stationclass"), "class"),
    **dict.fromkeys(("zone", "timezone"), "zone"),
    **dict.fromkeys(("address", "email", "emails", "emailaddress", "mail"), "address"),
    **dict.fromkeys(("sender", "senderid"), "sender"),
}
_CLASSES: dict[str, StationClass] = {
    **dict.fromkeys(("", "broadcast", "am", "fm", "tv", "amfm", "radio"), "broadcast"),
    "cable": "cable",
    "agency": "agency",
    "classd": "class-d",
    "lpfm": "lpfm",
    "lptv": "lptv",
}
_EVERYDAY_ZONES = {
    **dict.fromkeys(("eastern", "et", "est", "edt"), "America/New_York"),
    **dict.fromkeys(("central", "ct", "cst", "cdt"), "America/Chicago"),
    **dict.fromkeys(("mountain", "mt", "mdt"), "America/Denver"),  # MST could be Arizona
    **dict.fromkeys(("pacific", "pt", "pst", "pdt"), "America/Los_Angeles"),
    "arizona": "America/Phoenix",
    "alaska": "America/Anchorage",
    "hawaii": "Pacific/Honolulu",
}
_ADDRESS = r"[\w.!#$%&'*+/=?^`{|}~-]+@[a-z0-9-]+(?:\.[a-z0-9-]+)+"


@dataclass(frozen=True)
class Member:
    """A station, cable system or agency on the roster."""

    name: str
    area: str = ""  # as the plan spells it; empty if it belongs to no one area
    kind: StationClass = "broadcast"
    timezone: str = ""  # empty for its area's
    addresses: tuple[str, ...] = field(default=(), repr=False)
    sender_id: str = ""
    class_is_given: bool = field(default=True, compare=False)

    @property
    def sender(self) -> str:
        return sender_key(self.sender_id or self.name)

    @property
    def names(self) -> list[str]:
        return [name for name in (self.name, self.sender_id) if name]

    def zone(self, plan: Plan) -> ZoneInfo:
        return plan.zone_named(self.timezone or plan.for_area(self.area).timezone)


@dataclass(frozen=True)
class Roster:
    members: tuple[Member, ...] = ()

    def in_area(self, area: str) -> list[Member]:
        """Those whom a test for that area concerns. An empty name stands for the whole plan."""
        return [one for one in self.members if not area or one.area in (area, "")]

    def addresses(self, area: str = "") -> list[str]:
        return addresses_of(self.in_area(area))

    def exactly(self, name: str) -> list[Member]:
        """Who has that name, or else that sender ID."""
        key = station_key(name)
        return self._by_name.get(key) or self._by_sender.get(key, [])

    def matches(self, name: str) -> list[Member]:
        """Who could be meant: by name, else by sender ID, else by the call letters alone."""
        if exact := self.exactly(name):
            return exact
        alike = self._by_call_letters.get(call_letters(name), [])
        return [one for one in alike if goes_by(name, one.names)]

    def member(self, name: str) -> Member | None:
        """The one member that is meant, if there is just one."""
        matches = self.matches(name)
        return matches[0] if len(matches) == 1 else None

    @cached_property
    def _by_name(self) -> dict[str, list[Member]]:
        return _index((station_key(one.name), one) for one in self.members)

    @cached_property
    def _by_sender(self) -> dict[str, list[Member]]:
        return _index((station_key(one.sender_id), one) for one in self.members if one.sender_id)

    @cached_property
    def _by_call_letters(self) -> dict[str, list[Member]]:
        return _index((call_letters(one.name), one) for one in self.members)


def addresses_of(members: Iterable[Member]) -> list[str]:
    """Each address once, since one engineer often has several stations."""
    by_key = {address.lower(): address for one in members for address in one.addresses}
    return list(by_key.values())


def without_addresses(text: str) -> str:
    """For a report that may be published: a mail's name or a remark can hold an address."""
    return re.sub(r"[\w.+'-]+@[\w-]+(?:\.[\w-]+)+", "(address)", text)


def read_roster(plan: Plan, path: Path) -> Roster:
    return parse_roster(plan, read_bytes(path, ROSTER), path)


def parse_roster(plan: Plan, data: bytes, file: object) -> Roster:
    rows = list(table_rows(data, file, _is_heading))
    heading = heading_row(rows, HEADINGS, {"station"}, file)
    if heading is None:
        raise InputError(
            "is not a roster. Its headings must be station, area, class, zone and address.", file
        )
    members: dict[str, Member] = {}
    lines: dict[str, int] = {}
    for row in named_rows(rows, heading, HEADINGS, file):
        try:
            member = _member(plan, row)
        except InputError as error:
            raise InputError(error.problem, file, row.line) from None
        key = station_key(member.name)
        if key in members:
            raise InputError(
                f"{member.name} is also on line {lines[key]}. Keep one row. "
                "Several addresses can share a cell.",
                file,
                row.line,
            )
        members[key], lines[key] = member, row.line
    if not members:
        raise InputError("lists no station. Add a row for each station.", file)
    return Roster(tuple(members.values()))


def _is_heading(cells: list[str]) -> bool:
    return any(HEADINGS.get(heading_key(cell)) == "station" for cell in cells)


def _member(plan: Plan, row: NamedRow) -> Member:
    cells = row.cells
    if any(cell.endswith(STRUCK) for cell in cells.values()):
        raise InputError("a cell is struck through. Delete it, or remove the line through it.")
    if not station_key(cells["station"]):
        raise InputError("the station's name is missing. Fill it in.")
    kind, originator = _station_class(cells["class"]), plan.originator(cells["station"])
    return Member(
        name=" ".join(cells["station"].split()),
        area=_area(plan, cells["area"], kind),
        kind=kind,
        timezone=_zone(cells["zone"]),
        addresses=addresses_in(cells["address"]),
        sender_id=cells["sender"] or (originator.sender if originator else ""),
        class_is_given=bool(cells["class"]),
    )


def _area(plan: Plan, text: str, kind: StationClass) -> str:
    """Under a plan without areas, the column is only the committee's own note."""
    if not plan.area_names:
        return ""
    if area := plan.area_named(text):
        return area.name
    if heading_key(text) in ("all", "state", "statewide") or (not text and kind == "agency"):
        return ""
    if not text:
        choices = listed([*plan.area_names, "statewide"], "or")
        raise InputError(f"the area is missing. Write {choices}.")
    raise InputError(plan.no_such_area(text[:40]))


def _station_class(text: str) -> StationClass:
    kind = _CLASSES.get(heading_key(text))
    if kind is None:
        raise InputError(
            f'"{text[:40]}" is not a class. Write broadcast, cable, agency, class-d, lpfm or lptv.'
        )
    return kind


def _zone(text: str) -> str:
    if not text:
        return ""
    if everyday := _EVERYDAY_ZONES.get(heading_key(text).removesuffix("time")):
        return everyday
    if name := _zone_names().get(text.casefold().replace(" ", "_")):
        return name
    raise InputError(
        f'"{text[:40]}" does not name one time zone. '
        "Write Eastern, Central, Mountain, Arizona or Pacific, or a name like America/Boise."
    )


@cache
def _zone_names() -> dict[str, str]:
    return {name.casefold(): name for name in available_timezones() if "/" in name}


def addresses_in(text: str) -> tuple[str, ...]:
    """``a@example.org; Pat <b@example.org>``, as mail programs copy them."""
    bare = re.sub(r'(?:"[^"]*"\s*|[^<>;,@"]*)<([^<>]*)>', r" \1 ", text)
    addresses = [word.removeprefix("mailto:") for word in re.split(r"[\s,;]+", bare) if word]
    if not all(re.fullmatch(_ADDRESS, one, re.I | re.A) for one in addresses):
        raise InputError(
            "the address is not an email address. Write it like engineer@example.org, "
            "with a semicolon between several."
        )
    return tuple(addresses)


def _index(pairs: Iterable[tuple[str, Member]]) -> dict[str, list[Member]]:
    index: dict[str, list[Member]] = {}
    for key, member in pairs:
        index.setdefault(key, []).append(member)
    return index
