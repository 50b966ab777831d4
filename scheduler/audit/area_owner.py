"""Whose log or reply a file or a row is. What cannot be placed is a question, never a guess."""

import re
from collections import defaultdict
from dataclasses import replace
from pathlib import PurePosixPath

from scheduler.audit.area_inbox import StationLog
from scheduler.errors import InputError
from scheduler.inputs.dates import month_number
from scheduler.logbook.importers.common import INSIDE, LogFile
from scheduler.logbook.importers.owner import Owner, owner_of
from scheduler.logbook.importers.routing import other_stations_in
from scheduler.plan.model import Plan
from scheduler.same.callsign import (
    call_letters,
    call_sign_of,
    call_signs_in,
    goes_by,
    same_station,
    station_key,
)
from scheduler.station.model import Station
from scheduler.station.roster import Member, Roster
from scheduler.words import listed

_NAME_WORDS = 6  # the longest station name that is looked for inside a file's name
_EVERYDAY_WORD = re.compile(
    "alerts?|attachment|capture|copy|dasdec|document|eas|easycap|endec|export|file|fwd?|history"
    "|logs?|monthly|new|of|re|reports?|rmt|sage|scan|station|test|untitled|week(ly)?|west"
)
_RENAME = "Put it in a folder named for its station."


class UnplacedError(InputError):
    """It is not clear which station is meant."""


class Stations:
    """The roster's stations, and any others that turn up."""

    def __init__(self, plan: Plan, roster: Roster | None) -> None:
        self.plan = plan
        self.roster = roster
        self._logs: dict[str, StationLog] = {}
        self._added: dict[str, list[Member]] = defaultdict(list)  # by call letters
        for member in roster.members if roster else ():
            self._logs[station_key(member.name)] = StationLog(member, on_roster=True)

    def all(self) -> list[StationLog]:
        for key, station in self._logs.items():
            letters = station_key(call_letters(station.member.name))
            station.has_namesake = letters != key and letters in self._logs
        return sorted(self._logs.values(), key=lambda one: one.member.name.casefold())

    def named(self, name: str) -> StationLog:
        """The station of that name. One that the roster lacks is added, in the area asked for."""
        matches = self.roster.matches(name) if self.roster else []
        return self._one_of(matches, name)

    def like(self, name: str) -> StationLog:
        """As ``named``. Without a roster, KONA can be the KONA-FM that has already reported."""
        if self.roster or station_key(name) in self._logs:
            return self.named(name)
        alike = [one for one in self._added[call_letters(name)] if same_station(one.name, name)]
        return self._one_of(alike, name)

    def is_station_folder(self, name: str) -> bool:
        """Other folders only sort the files, as by month."""
        if self.roster is None:
            return not is_a_period(name)
        sign = call_sign_of(name)
        return bool(self.roster.matches(name) or (sign and (sign.band or name.isupper())))

    def of_station_file(self, own: Station, folder: str) -> StationLog:
        """The station that a folder is, given the station file in it. The two must agree."""
        in_folder = self.roster.matches(folder) if self.roster else []
        in_file = self.roster.matches(own.call_sign) if self.roster else []
        if same_station(folder, own.call_sign):
            fuller = max(folder, own.call_sign, key=lambda name: len(station_key(name)))
            return self.named(fuller if self.roster else folder)
        if self.roster and not in_folder and not call_sign_of(folder):
            return self.named(own.call_sign)
        are_two_call_signs = call_sign_of(folder) and call_sign_of(own.call_sign)
        are_two_members = in_folder and in_file and in_folder != in_file
        if (are_two_call_signs or are_two_members) and not _shares_an_id(folder, own, in_folder):
            raise UnplacedError(
                f"whose folder is this? Its station file is for {own.call_sign}. "
                "Name the folder for that station, or take the file out."
            )
        return self.named(folder)

    def in_file_name(self, file: str) -> str | None:
        """The station that a file's name gives, or else the nearest folder or archive around it."""
        for part in reversed(re.split(r"[\\/]", file.replace(INSIDE, "/"))):
            names = self._names_in(PurePosixPath(part).stem if "." in part else part)
            if len(names) == 1:
                return names[0]
            if names:
                return None
        return None

    def owner(self, by_name: str | None, by_content: Owner, stem: str) -> StationLog:
        """The station of a loose log, by what its name says and what it says itself.

        With no roster and nothing else to go on, it is listed under ``stem``, its file's name.
        """
        claimed = by_content.call_sign
        if by_name:
            return self.named(by_name)
        if claimed:
            return self.like(claimed)
        if self.roster is None and stem and not _is_an_everyday_name(stem):
            return self.named(stem)
        raise UnplacedError(
            f"whose log is this? Its name does not identify one station, and "
            f"{by_content.evidence}. {_RENAME}"
        )

    def check_owner(self, log: LogFile, station: StationLog) -> None:
        """Ask, as an import does, about a log that carries another station's ID."""
        members = self.roster.members if self.roster else ()
        names = (name for member in members for name in member.names)
        if other_stations_in(log, station.site(self.plan), names):
            name = station.member.name
            raise UnplacedError(
                f"whose log is this? Its name says {name}, but {owner_of(log).evidence}. "
                f"If {name} uses that ID, give it in the roster's sender column. "
                "If not, put the log in a folder named for its station."
            )

    def _names_in(self, text: str) -> list[str]:
        if self.roster and (members := self._members_in(self.roster, text)):
            return members
        if signs := call_signs_in(text):
            return signs
        is_an_id = re.fullmatch(r"[A-Z][A-Z0-9]{1,7}", text) or call_sign_of(text)
        if self.roster is None and (is_an_id or self.plan.originator(text)):
            return [] if _is_an_everyday_name(text) else [text]
        return []

    def _members_in(self, roster: Roster, text: str) -> list[str]:
        """Longer names first, so that KORD-FM is not also taken for KORD."""
        words = re.findall(r"[^\W_]+", text)
        signs = set(map(station_key, call_signs_in(text.upper())))
        names, start = [], 0
        while start < len(words):
            for length in range(min(_NAME_WORDS, len(words) - start), 0, -1):
                name = " ".join(words[start : start + length])
                is_one_name = length == 1 or station_key(name) in signs
                found = roster.matches(name) if is_one_name else roster.exactly(name)
                if found:
                    names.append(found[0].name if len(found) == 1 else name)
                if found or is_one_name:  # KQQA LP is not also KQQA
                    break
            start += length
        return list(dict.fromkeys(names))

    def _one_of(self, matches: list[Member], name: str) -> StationLog:
        if len(matches) > 1:
            choices = listed((one.name for one in matches), "or")
            raise UnplacedError(f'"{name}" could be {choices}. Use the full name.')
        member = matches[0] if matches else self._new_member(name)
        key = station_key(member.name) or name
        if key not in self._logs:
            self._logs[key] = StationLog(member)
            self._added[call_letters(name)].append(member)
        return self._logs[key]

    def _new_member(self, name: str) -> Member:
        originator = self.plan.originator(name)
        return Member(name, self.plan.area_name, sender_id=originator.sender if originator else "")


def _shares_an_id(folder: str, own: Station, members: list[Member]) -> bool:
    """Whether the station file or the roster says that the two stations have one encoder."""
    on_the_roster = (name for member in members for name in member.names)
    return goes_by(folder, own.names) or goes_by(own.sender, on_the_roster)


def with_station_file(plan: Plan, station: StationLog, own: Station) -> Member:
    """The roster has the last word. A station file fills in what it leaves out."""
    member, area = station.member, plan.area_named(own.area)
    if not station.on_roster:
        area_name = area.name if area else member.area
        return Member(member.name, area_name, own.kind, own.timezone or "", sender_id=own.sender)
    return replace(
        member,
        kind=member.kind if member.class_is_given else own.kind,
        timezone=member.timezone or own.timezone or "",
        sender_id=member.sender_id or own.sender,
    )


def is_a_period(name: str) -> bool:
    """``2027``, ``2027-01``, ``January`` or ``Jan 2027``."""
    words = re.findall(r"[^\W_]+", name)
    dated = any(month_number(word) or re.fullmatch(r"20\d\d", word) for word in words)
    return dated and all(word.isdigit() or month_number(word) for word in words)


def _is_an_everyday_name(text: str) -> bool:
    """Names like "EAS log (2)" and "report-january" tell nothing of the station."""
    words = re.findall(r"[a-z]+", text.lower())
    return all(_EVERYDAY_WORD.fullmatch(word) or month_number(word) for word in words)
