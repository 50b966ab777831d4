"""What can be wrong with a plan whose keys each look right.

Most rules read the merged TOML, so that they run even when another key keeps the plan from being
built, and one run shows every problem.
"""

from collections.abc import Iterator
from datetime import datetime, timedelta
from typing import Any, NamedTuple
from zoneinfo import ZoneInfo

from scheduler.findings import Severity
from scheduler.inputs.settings import suggestion
from scheduler.inputs.toml import KeyPath
from scheduler.plan.model import Plan, Rmt
from scheduler.plan.origins import dotted_keys
from scheduler.same.locations import known_name, location_code
from scheduler.times import HOUR, MONTHS

Data = dict[str, Any]

_FARTHEST_FROM_ZONE = 3  # hours between sun and clock; western Alaska comes near it
_FAR_ALEUTIANS = 172  # east of this, American clocks do go with an eastern longitude


class Problem(NamedTuple):
    key: KeyPath
    rule: str
    message: str
    severity: Severity = "error"


def unknown_counties(data: Data, plan: Plan | None) -> Iterator[Problem]:
    for key, table in _places(data):
        for index, code in _locations(table):
            if known_name(code) is None:
                message = (
                    f'no county has the code "{code}". Write 0, then its five-digit FIPS code.'
                )
                yield Problem([*key, "locations", index], "county-unknown", message)


def repeated_counties(data: Data, plan: Plan | None) -> Iterator[Problem]:
    for key, table in _places(data):
        seen = set()
        for index, code in _locations(table):
            if code in seen:
                message = f'"{code}" is listed twice. Keep one.'
                yield Problem([*key, "locations", index], "plan-key", message)
            seen.add(code)


def longitude_against_zone(data: Data, plan: Plan | None) -> Iterator[Problem]:
    for key, table in _places(data):
        try:
            longitude = float(table["sunset"]["longitude"])
            zone = ZoneInfo(table.get("timezone") or data["timezone"])
        except (LookupError, TypeError, ValueError, OSError, OverflowError):
            continue  # it has no sunset of its own, or that is reported as a key's own problem
        yield from _misplaced_longitude([*key, "sunset", "longitude"], longitude, zone)


def _misplaced_longitude(key: KeyPath, longitude: float, zone: ZoneInfo) -> Iterator[Problem]:
    offset = zone.utcoffset(datetime(2027, 1, 15)) or timedelta(0)

    def hours_off(degrees: float) -> float:
        return abs((degrees / 15 - offset / HOUR + 12) % 24 - 12)

    far = hours_off(longitude) > _FARTHEST_FROM_ZONE
    eastern = offset < -HOUR and 0 < longitude < _FAR_ALEUTIANS
    if eastern or (far and hours_off(-longitude) <= _FARTHEST_FROM_ZONE):
        message = (
            f"{longitude} has the wrong sign for {zone}. West is negative: write {-longitude}."
        )
        yield Problem(key, "longitude-sign", message)
    elif far:
        message = f"{longitude} is far from the time zone {zone}. Check both."
        yield Problem(key, "longitude-sign", message, "warning")


def undeclared_exceptions(data: Data, plan: Plan | None) -> Iterator[Problem]:
    try:
        rmt = plan.rmt if plan else Rmt.model_validate(data["rmt"])
    except ValueError:
        return  # reported as a key's own problem
    for (year, month), _ in rmt.patterns():
        if month is None:
            continue
        pattern, federal = rmt.pattern_for(year or 0, month), rmt.federal_period(month)
        if pattern.period not in (None, federal) and not pattern.exception:
            name = MONTHS[month - 1]
            table = ["rmt", "years", str(year)] if year else ["rmt"]
            key = [*table, "months", name.lower(), "period"]
            message = f'{name} is a {federal} month by federal rule. Add exception = "the reason".'
            yield Problem(key, "exception-missing", message)


def empty_blackout(data: Data, plan: Plan | None) -> Iterator[Problem]:
    if plan and plan.blackout and plan.blackout.start == plan.blackout.end:
        message = "starts and ends at the same time, so it holds nothing back."
        yield Problem(["blackout"], "plan-key", message, "note")


def idle_proposals(data: Data, plan: Plan | None) -> Iterator[Problem]:
    """A misspelled key here would leave a proposal standing as the committee's word."""
    keys = list(dotted_keys(data))
    for index, key in enumerate(plan.proposals if plan else ()):
        if key not in keys:
            hint = suggestion(key, keys) or ' Write it like "rmt.date".'
            message = f'"{key}" is not a key that the plan sets.{hint}'
            yield Problem(["proposals", index], "plan-key", message, "warning")


RULES = (
    repeated_counties,
    longitude_against_zone,
    undeclared_exceptions,
    empty_blackout,
    idle_proposals,
)


def _places(data: Data) -> Iterator[tuple[KeyPath, Data]]:
    """The tables that describe a place, with their keys: the plan's own, then each area's."""
    yield [], data
    areas = data.get("areas")
    for index, area in enumerate(areas if isinstance(areas, list) else []):
        if isinstance(area, dict):
            yield ["areas", index], area


def _locations(data: Data) -> Iterator[tuple[int, str]]:
    """The well-formed codes, with their places in the list."""
    codes = data.get("locations")
    for index, code in enumerate(codes if isinstance(codes, list) else []):
        try:
            yield index, location_code(code if isinstance(code, str) else "")
        except ValueError:
            continue
