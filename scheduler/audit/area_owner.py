"""Whose log or reply a file or a row is. What cannot be placed is a question, never a guess."""

import re
from collections import defaultdict
from dataclasses import replace
from pathlib import PurePosixPath

from scheduler.audit.area_station import StationLog
from scheduler.errors import InputError
from scheduler.inputs.dates import month_number
from scheduler.logbook.importers.common import INSIDE
from scheduler.logbook.importers.owner import Owner, same_station
from scheduler.plan.model import Plan
from scheduler.same.header import callsign
from scheduler.station.roster import Member, Roster, station_key
from scheduler.words import listed

_CALL_SIGN = re.compile(r"(?<![A-Za-z])[KW][A-Z]{2,3}(?:[-_ ]?(?:AM|FM|TV|DT|LP))?(?![A-Za-z])")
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
        return sorted(self._logs.values(), key=lambda one: one.member.name.casefold())

    def named(self, name: str) -> StationLog:
        """The station of that name. One that the roster lacks is added, in the area asked for."""
        matches = self.roster.matches(name) if self.roster else []
        return self._one_of(matches, name)

    def like(self, name: str) -> StationLog:
        """As ``named``. Without a roster, KONA can be the KONA-FM that has already reported."""
        if self.roster or station_key(name) in self._logs:
            return self.named(name)
        alike = [one for one in self._added[callsign(name)] if same_station(one.name, name)]
        return self._one_of(alike, name)

    def is_station_folder(self, name: str) -> bool:
        """Other folders only sort the files, as by month."""
        if self.roster:
            return bool(self.roster.matches(name)) or bool(_CALL_SIGN.fullmatch(name))
        return not is_a_period(name)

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
            station = self.named(by_name)
            if claimed and not self._could_be(station.member, claimed):
                raise UnplacedError(
                    f"whose log is this? Its name says {by_name}, but {by_content.evidence}. "
                    f"{_RENAME}"
                )
            return station
        if claimed:
            return self.like(claimed)
        if self.roster is None and stem and not _is_an_everyday_name(stem):
            return self.named(stem)
        raise UnplacedError(
            f"whose log is this? Its name does not identify one station, and "
            f"{by_content.evidence}. {_RENAME}"
        )

    def _could_be(self, member: Member, sender: str) -> bool:
        """An encoder's ID need not be a call sign, so only another station's is a contradiction."""
        if callsign(sender) in (callsign(member.name), callsign(member.sender)):
            return True
        if self.roster and self.roster.matches(sender):
            return False
        return not (_CALL_SIGN.match(sender.upper()) and _CALL_SIGN.match(member.name.upper()))

    def _names_in(self, text: str) -> list[str]:
        if self.roster and (members := self._members_in(self.roster, text)):
            return members
        if signs := [one for one in _CALL_SIGN.findall(text) if not _is_an_everyday_name(one)]:
            return list({station_key(sign): sign for sign in signs}.values())
        is_an_id = re.fullmatch(r"[A-Z][A-Z0-9]{1,7}|(?i:[kw][a-z]{2,3}(-[a-z]{2})?)", text)
        if self.roster is None and (is_an_id or self.plan.originator(text)):
            return [] if _is_an_everyday_name(text) else [text]
        return []

    def _members_in(self, roster: Roster, text: str) -> list[str]:
        """Longer names first, so that KORD-FM is not also taken for KORD."""
        words = re.findall(r"[^\W_]+", text)
        names, start = [], 0
        while start < len(words):
            for length in range(min(_NAME_WORDS, len(words) - start), 0, -1):
                name = " ".join(words[start : start + length])
                found = roster.exactly(name) if length > 1 else roster.matches(name)
                if found:
                    names.append(found[0].name if len(found) == 1 else name)
                    break
            start += length
        return list(dict.fromkeys(names))

    def _one_of(self, matches: list[Member], name: str) -> StationLog:
        if len(matches) > 1:
            choices = listed((one.name for one in matches), "or")
            raise UnplacedError(f'"{name}" could be {choices}. Use the full name.')
        member = matches[0] if matches else Member(name, self.plan.area_name)
        key = station_key(member.name) or name
        if key not in self._logs:
            self._logs[key] = StationLog(member)
            self._added[callsign(name)].append(member)
        return self._logs[key]


def with_station_file(station: StationLog, own: Member) -> Member:
    """The roster has the last word. A station file fills in what it leaves out."""
    member = station.member
    if not station.on_roster:
        return replace(own, name=member.name, area=own.area or member.area)
    return replace(
        member,
        timezone=member.timezone or own.timezone,
        sender_id=member.sender_id or own.sender_id,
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
