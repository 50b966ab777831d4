"""A plan's main settings as a person types them, in a form or at the terminal.

Each answer is checked by itself, so that a wrong one loses no other.
"""

import re
from collections.abc import Callable
from dataclasses import dataclass, field
from datetime import time

from scheduler.errors import InputError
from scheduler.inputs.dates import parse_time
from scheduler.inputs.settings import zone_name
from scheduler.outputs import one_line
from scheduler.plan.counties import StateNeededError, county_codes
from scheduler.plan.daterule import parse_date_rule, parse_makeup_rule
from scheduler.plan.gazetteer import Town, find_town, other_zones_in, same_clocks
from scheduler.plan.model import Plan
from scheduler.same.locations import known_name, state_code
from scheduler.times import time_of_day_text
from scheduler.words import listed

Value = str | int | float | list[str]

MISSING = "This is needed."


@dataclass(frozen=True)
class PlanAnswers:
    """Only the name, the counties with their state, and the town are needed."""

    name: str = ""
    state: str = ""
    counties: str = ""  # names or codes, between commas or on lines; "all" for the whole state
    town: str = ""  # whose sunset counts
    timezone: str = ""  # these three are looked up from the town, unless they are given
    latitude: str = ""
    longitude: str = ""
    date: str = ""
    day_time: str = ""
    night_time: str = ""
    originators: str = ""  # one on each line, in turn
    makeup: str = ""
    tolerance_minutes: str = ""
    duration_minutes: str = ""
    blackout_start: str = ""
    blackout_end: str = ""
    second_timezone: str = ""
    edition: str = ""
    contact: str = ""


# Where each answer goes in the plan file.
KEYS = {
    "name": "name",
    "counties": "locations",
    "town": "sunset.place",
    "timezone": "timezone",
    "latitude": "sunset.latitude",
    "longitude": "sunset.longitude",
    "date": "rmt.date",
    "day_time": "rmt.day_time",
    "night_time": "rmt.night_time",
    "originators": "rmt.rotation",
    "makeup": "rmt.makeup",
    "tolerance_minutes": "rmt.tolerance_minutes",
    "duration_minutes": "rmt.duration_minutes",
    "blackout_start": "blackout.start",
    "blackout_end": "blackout.end",
    "second_timezone": "second_timezone",
    "edition": "edition",
    "contact": "contact",
}


@dataclass
class Review:
    """What the answers come to. Both tables go by the names of the fields of ``PlanAnswers``."""

    values: dict[str, Value] = field(default_factory=dict)  # as the plan file will have them
    problems: dict[str, str] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)  # what was looked up, or is worth a second look
    needs_a_look: bool = False

    def caution(self, text: str) -> None:
        self.notes.append(text)
        self.needs_a_look = True


def review(answers: PlanAnswers) -> Review:
    """Each answer's value, or its problem. A blank one that is not needed has neither."""
    result = Review()
    for name, read in _READERS.items():
        if typed := getattr(answers, name).strip():
            try:
                result.values[name] = read(typed)
            except (InputError, ValueError) as error:
                result.problems[name] = _sentence(str(error))
    for name in ("name", "counties", "town"):
        if not getattr(answers, name).strip():
            result.problems[name] = MISSING
    counties = _review_counties(answers, result)
    _review_pair(answers, result, "latitude", "longitude")
    _review_pair(answers, result, "blackout_start", "blackout_end")
    if counties and "town" in result.values:
        _review_town(answers, counties, result)
    return result


def answers_of(plan: Plan) -> PlanAnswers:
    """The answers that give this plan's settings. easplan's defaults are left blank."""
    rmt, blackout = plan.rmt, plan.blackout

    def clock(value: time | None) -> str:
        return "" if value is None else time_of_day_text(value, plan.zone)

    def own(key: str, minutes: int) -> str:
        return str(minutes) if plan.origin_of(key) == "plan" else ""

    return PlanAnswers(
        name=plan.name,
        counties="\n".join(map(_county_text, plan.locations)),
        town=plan.sunset.place,
        timezone=plan.timezone,
        latitude=str(plan.sunset.latitude),
        longitude=str(plan.sunset.longitude),
        date=rmt.date.text if rmt.date else "",
        day_time=clock(rmt.day_time),
        night_time=clock(rmt.night_time),
        originators="\n".join(rmt.rotation or ()),
        makeup=rmt.makeup.text if rmt.makeup else "",
        tolerance_minutes=own("rmt.tolerance_minutes", rmt.tolerance_minutes),
        duration_minutes=own("rmt.duration_minutes", rmt.duration_minutes),
        blackout_start=clock(blackout.start) if blackout else "",
        blackout_end=clock(blackout.end) if blackout else "",
        second_timezone=plan.second_timezone or "",
        edition=plan.edition,
        contact=plan.contact,
    )


def _review_counties(answers: PlanAnswers, result: Review) -> list[str]:
    state = answers.state.strip()
    if state and state_code(state) is None:
        result.problems["state"] = f'"{state}" is not a state. Write its name, or its two letters.'
    if "state" in result.problems or "counties" in result.problems:
        return []
    try:
        codes = county_codes([answers.counties], state)
    except StateNeededError as error:
        result.problems["state"] = error.problem
        return []
    except InputError as error:
        result.problems["counties"] = error.problem
        return []
    if unknown := [code for code in codes if known_name(code) is None]:
        result.problems["counties"] = f'No county has the code "{unknown[0]}". Write its name.'
        return []
    if not codes:
        result.problems["counties"] = MISSING
        return []
    result.values["counties"] = codes
    return codes


def _review_pair(answers: PlanAnswers, result: Review, one: str, other: str) -> None:
    for given, blank in ((one, other), (other, one)):
        if getattr(answers, given).strip() and not getattr(answers, blank).strip():
            partner = given.replace("_", " ")
            result.problems[blank] = f"Give this too, or leave out the {partner}."


def _review_town(answers: PlanAnswers, counties: list[str], result: Review) -> None:
    """Look up whatever was not given."""
    has_position = bool(answers.latitude.strip() or answers.longitude.strip())
    has_zone = bool(answers.timezone.strip())
    if has_position and has_zone:
        return
    try:
        town = find_town(str(result.values["town"]), answers.state, counties)
    except InputError as error:
        if has_position:
            result.problems["timezone"] = "This is needed, because the town was not found."
        else:
            result.problems["town"] = _sentence(error.problem)
        return
    result.values["town"] = town.name
    if not has_position:
        result.values |= {"latitude": town.latitude, "longitude": town.longitude}
        result.notes.append(f"{town.name} is at {town.latitude}, {town.longitude}.")
    if town.elsewhere:
        result.caution(f"{town.name} is not in the plan's counties. Check that it is meant.")
    if not has_zone:
        _take_zone(town, result)
    if "timezone" in result.values:
        _compare_zones(town, counties, result)


def _take_zone(town: Town, result: Review) -> None:
    if town.timezone is None:
        result.problems["timezone"] = f"The time zone of {town.name} is not certain. Give it."
    else:
        result.values["timezone"] = town.timezone
        result.notes.append(f"Its time zone is {town.timezone}.")


def _compare_zones(town: Town, counties: list[str], result: Review) -> None:
    zone = str(result.values["timezone"])
    others = other_zones_in(counties, zone)
    if town.timezone and not same_clocks(town.timezone, zone):
        result.caution(f"{town.name} keeps {town.timezone} time, not {zone}. Check the zone.")
    elif others and "second_timezone" not in result.values:
        result.caution(
            f"Some of the counties keep {listed(others)} time. "
            "Give the plan a second time zone, or areas."
        )


def _county_text(code: str) -> str:
    """Its name, if that reads back as the same code."""
    name = known_name(code) or code
    try:
        return name if county_codes([name], "") == [code] else code
    except InputError:
        return code


def _degrees(text: str) -> float:
    if not re.fullmatch(r"[-−+]?[0-9]{1,3}(\.[0-9]+)?", text):
        raise ValueError(f'"{text[:40]}" is not in degrees. Write it like 35.47 or -97.52.')
    return float(text.replace("−", "-"))


def _minutes(text: str) -> int:
    if not re.fullmatch(r"[0-9]{1,4}", text):
        raise ValueError(f'"{text[:40]}" is not a number of minutes. Write it like 15.')
    return int(text)


def _clock(text: str) -> str:
    return f"{parse_time(text):%H:%M}"


def _lines(text: str) -> list[str]:
    return [one_line(line) for line in text.splitlines() if line.strip()]


def _sentence(problem: str) -> str:
    return problem[0].upper() + problem[1:]


_READERS: dict[str, Callable[[str], Value]] = {
    "name": one_line,
    "town": one_line,
    "timezone": zone_name,
    "latitude": _degrees,
    "longitude": _degrees,
    "date": lambda text: parse_date_rule(one_line(text)).text,
    "day_time": _clock,
    "night_time": _clock,
    "originators": _lines,
    "makeup": lambda text: parse_makeup_rule(one_line(text)).text,
    "tolerance_minutes": _minutes,
    "duration_minutes": _minutes,
    "blackout_start": _clock,
    "blackout_end": _clock,
    "second_timezone": zone_name,
    "edition": one_line,
    "contact": one_line,
}
