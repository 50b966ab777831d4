"""Sets up a station from a form, and changes it later. A wrong answer loses no other."""

import re
from dataclasses import dataclass, field
from pathlib import Path
from typing import get_args

from scheduler.errors import InputError
from scheduler.inputs.dates import weekday_number
from scheduler.inputs.settings import load_settings, zone_name
from scheduler.inputs.toml import read_toml
from scheduler.jobs.new_station import NewStation, write_station
from scheduler.jobs.station_file import is_set_to_send, save_station
from scheduler.jobs.station_folder import (
    STATIONS,
    PlanChoice,
    plan_choices,
    plan_of,
    schedule_choices,
    seen_from,
    stations_in,
)
from scheduler.outputs import one_line
from scheduler.plan.model import StationClass
from scheduler.same.header import SENDER_LENGTH, sender_key
from scheduler.station.cluster import STATION_FILE_NAME
from scheduler.station.edit import Value, with_log_keys, with_top_keys
from scheduler.station.model import Station
from scheduler.station.site import Site, load_site
from scheduler.times import WEEKDAYS
from scheduler.words import slug

_NO_PLAN = "Choose the plan that the station is under."
_LONGEST_CALL_SIGN = 40
_WINDOWS_DEVICE = re.compile(r"CON|PRN|AUX|NUL|COM\d|LPT\d")


@dataclass(frozen=True)
class StationAnswers:
    """As typed. Where one is blank, the plan's is used."""

    call_sign: str = ""
    plan: str = ""  # the key of a ``PlanChoice``
    kind: str = "broadcast"
    sender_id: str = ""
    also_sends_as: str = ""  # with commas between
    timezone: str = ""
    week_starts: str = ""
    contact: str = ""
    licensee: str = ""
    facility_id: str = ""
    continuous: str = ""  # "yes" or "no": whether its log files follow one another


@dataclass(frozen=True)
class StationOutcome:
    site: Site | None  # none if nothing was written
    problems: dict[str, str] = field(default_factory=dict)  # by the answer's name


def answers_of(site: Site) -> StationAnswers:
    station = site.station
    return StationAnswers(
        call_sign=station.call_sign,
        plan=plan_of(site).key,
        kind=station.kind,
        sender_id=station.sender_id,
        also_sends_as=", ".join(station.logs.also_sends_as),
        timezone=station.timezone or "",
        week_starts="" if station.week_starts is None else WEEKDAYS[station.week_starts],
        contact=station.contact,
        licensee=station.licensee,
        facility_id=station.facility_id,
        continuous={True: "yes", False: "no", None: ""}[station.logs.continuous],
    )


def add_station(folder: Path, answers: StationAnswers) -> StationOutcome:
    """In a folder of its own. It takes the schedules of a station under the same plan."""
    plan = _chosen_plan(folder, answers)
    problems = _problems(folder, answers, plan, None)
    if problems or plan is None:
        return StationOutcome(None, problems)
    call_sign = one_line(answers.call_sign).upper()
    path = folder / STATIONS / _folder_name(call_sign) / STATION_FILE_NAME
    from_here = Path(STATION_FILE_NAME)  # write_station takes names as a command line gives them
    schedules = tuple(Path(seen_from(from_here, one)) for one in _schedules_under(folder, plan))
    write_station(path, NewStation(call_sign, plan.name_from(from_here), plan.area, schedules))
    written = StationAnswers(call_sign=answers.call_sign, plan=answers.plan)
    save_station(path, _with_answers(read_toml(path).text, written, answers))
    return StationOutcome(load_site(path))


def edit_station(folder: Path, site: Site, answers: StationAnswers) -> StationOutcome:
    """Write the answers that have changed, unless one has a problem."""
    plan = _chosen_plan(folder, answers)
    problems = _problems(folder, answers, plan, site)
    if problems or plan is None:
        return StationOutcome(None, problems)
    text = _with_answers(read_toml(site.path).text, answers_of(site), answers)
    if plan.file != plan_of(site).file:
        text = with_top_keys(text, {"plan": plan.name_from(site.path)})
    if plan.area != site.plan.area_name:
        text = with_top_keys(text, {"area": plan.area or None})
    save_station(site.path, text)
    return StationOutcome(load_site(site.path))


def lacks_only_a_plan(path: Path) -> Station | None:
    """The station, if choosing its plan or area would make it usable and a form may do that."""
    try:
        station = load_settings(Station, path)
    except InputError:
        return None
    try:
        load_site(path)
    except InputError:
        return None if is_set_to_send(station) else station
    return None


def choose_plan(folder: Path, path: Path, key: str) -> Site:
    """For a station whose plan has moved, or has been divided into areas."""
    plan = _chosen_plan(folder, StationAnswers(plan=key))
    if plan is None:
        raise InputError(_NO_PLAN)
    changes = {"area": plan.area or None, "plan": plan.name_from(path)}
    save_station(path, with_top_keys(read_toml(path).text, changes))
    return load_site(path)


def choose_schedules(folder: Path, site: Site, names: list[str]) -> None:
    """``names`` are among ``schedule_choices``. A web address that it follows stays."""
    chosen = [name for name in schedule_choices(folder, site) if name in names]
    if chosen != site.schedule_files:
        chosen += [address.url for address in site.addresses]
        save_station(site.path, with_top_keys(read_toml(site.path).text, {"schedules": chosen}))


def sender_ids_in(text: str) -> list[str]:
    """An ID may hold a space, so only commas part them."""
    ids = (one_line(one) for one in re.split(r"[,;]", text))
    return list(dict.fromkeys(one for one in ids if one))


def _chosen_plan(folder: Path, answers: StationAnswers) -> PlanChoice | None:
    return next((one for one in plan_choices(folder) if one.key == answers.plan), None)


def _problems(
    folder: Path, answers: StationAnswers, plan: PlanChoice | None, site: Site | None
) -> dict[str, str]:
    problems = {}
    if site is None or answers.call_sign != site.station.call_sign:
        if problem := _call_sign_problem(folder, answers.call_sign, site):
            problems["call_sign"] = problem
    if plan is None:
        problems["plan"] = _NO_PLAN
    if answers.kind not in get_args(StationClass):
        problems["kind"] = "Choose the kind of station."
    if len(answers.sender_id.strip()) > SENDER_LENGTH:
        problems["sender_id"] = f"A sender ID has at most {SENDER_LENGTH} characters."
    if answers.timezone and not _is_a_zone(answers.timezone):
        problems["timezone"] = "Choose a time zone from the list."
    if answers.week_starts and weekday_number(answers.week_starts) is None:
        problems["week_starts"] = "Choose a day from the list."
    return problems


def _call_sign_problem(folder: Path, call_sign: str, site: Site | None) -> str:
    if not slug(call_sign):
        return "Type the call sign, like KXYZ or KXYZ-FM."
    if len(call_sign) > _LONGEST_CALL_SIGN or "," in call_sign:
        return "Type one call sign. Add each other station by itself."
    for other in stations_in(folder).sites:
        is_another = site is None or other.path != site.path
        if is_another and sender_key(other.station.call_sign) == sender_key(call_sign):
            return f"{other.station.call_sign} is already set up."
    home = folder / STATIONS / _folder_name(call_sign)
    if site is None and (home / STATION_FILE_NAME).exists():
        return f"The folder {home.name} already holds a station. Rename that folder first."
    return ""


def _is_a_zone(name: str) -> bool:
    try:
        zone_name(name)
    except ValueError:
        return False
    return True


def _folder_name(call_sign: str) -> str:
    name = slug(call_sign).upper()
    return f"{name}-STATION" if _WINDOWS_DEVICE.fullmatch(name) else name


def _schedules_under(folder: Path, plan: PlanChoice) -> list[Path]:
    for site in stations_in(folder).sites:
        if plan_of(site).key == plan.key:
            return [file for file in site.schedule_paths if file.is_file()]
    return []


def _with_answers(text: str, before: StationAnswers, after: StationAnswers) -> str:
    """All but the plan."""
    pairs = {
        "contact": (before.contact, after.contact),
        "facility_id": (before.facility_id, after.facility_id),
        "licensee": (before.licensee, after.licensee),
        "week_starts": (before.week_starts, after.week_starts),
        "timezone": (before.timezone, after.timezone),
        "class": (before.kind, after.kind),
        "sender_id": (before.sender_id, after.sender_id),
        "call_sign": (before.call_sign, after.call_sign),
    }
    changes: dict[str, Value | None] = {
        key: one_line(new) or None for key, (old, new) in pairs.items() if new != old
    }
    text = with_top_keys(text, changes)
    if after.also_sends_as != before.also_sends_as:
        text = with_log_keys(text, {"also_sends_as": sender_ids_in(after.also_sends_as) or None})
    if after.continuous != before.continuous:
        text = with_log_keys(text, {"continuous": {"yes": True, "no": False}.get(after.continuous)})
    return text
