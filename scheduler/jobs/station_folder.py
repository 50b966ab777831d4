"""A chief operator's folder: its stations, and the plans and schedules that they can use."""

import os
from collections.abc import Iterator
from contextlib import suppress
from itertools import count
from pathlib import Path
from typing import NamedTuple

from scheduler.errors import InputError, RefusedError
from scheduler.findings import errors_in
from scheduler.inputs.toml import read_toml
from scheduler.jobs.chair_folder import plan_files, schedule_files
from scheduler.jobs.plan_forms import PlanAnswers, PlanOutcome, file_name_for, new_plan
from scheduler.jobs.station_file import is_set_to_send, save_station
from scheduler.outputs import write_file
from scheduler.plan.load import BASE, find_plan, load_plan, shipped_plan, shipped_plans
from scheduler.schedule.model import tests_for
from scheduler.schedule.read import parse_schedule, read_schedule
from scheduler.station.cluster import Cluster, NoStationsError, load_cluster
from scheduler.station.edit import with_top_keys
from scheduler.station.site import Site

STATIONS = "stations"
PLANS = "plans"  # apart from the stations, where a file could outrank a shipped plan of its name
SCHEDULES = "schedules"


class PlanChoice(NamedTuple):
    """A plan, or one area of a state's."""

    file: Path
    area: str
    label: str

    @property
    def key(self) -> str:
        return f"{self.file.parent.name}/{self.file.name}#{self.area}"

    def name_from(self, station: Path) -> str:
        """What a station file calls it."""
        name = self.file.stem
        if self.file == shipped_plan(name).resolve():
            if find_plan(name, station.parent).resolve() == self.file:
                return name
        return seen_from(station, self.file)


class ScheduleAdded(NamedTuple):
    file: Path
    tests: int
    sites: list[Site]
    replaced: list[str]  # files that are no longer listed, since the new one has all their months


def stations_in(folder: Path) -> Cluster:
    """There may be none yet."""
    try:
        return load_cluster(folder)
    except NoStationsError:
        return Cluster([], [])


def seen_from(station: Path, path: Path) -> str:
    return Path(os.path.relpath(path, station.parent)).as_posix()


def plan_of(site: Site) -> PlanChoice:
    file = find_plan(site.station.plan, site.path.parent).resolve()
    return PlanChoice(file, site.plan.area_name, site.plan.name)


def plan_choices(folder: Path) -> list[PlanChoice]:
    """The folder's own plans, those that its stations use, and the shipped ones."""
    own = plan_files(folder)
    if (folder / PLANS).is_dir():
        own += plan_files(folder / PLANS)
    in_use = [plan_of(site).file for site in stations_in(folder).sites]
    ours = [shipped_plan(name).resolve() for name in shipped_plans() if name != BASE]
    choices = []
    for file in dict.fromkeys(path.resolve() for path in (*own, *in_use, *ours)):
        with suppress(InputError):  # a plan that does not load cannot be chosen
            for plan in load_plan(file, counties=False).area_plans():
                label = plan.name if file in ours else f"{plan.name}, from {file.name}"
                choices.append(PlanChoice(file, plan.area_name, label))
    return choices


def describe_own_area(folder: Path, answers: PlanAnswers) -> tuple[Path, PlanOutcome]:
    """A plan with the federal rules, for a station whose committee has no plan file."""
    file = folder / PLANS / file_name_for(answers)
    if file.exists():
        return file, PlanOutcome(None, {"name": "That name is taken. Choose another."})
    return file, new_plan(file, answers)


def schedule_choices(folder: Path, site: Site) -> list[str]:
    """The files that it lists, then the folder's others. A web address may hold a login."""
    files = [one.path for one in schedule_files(site.plan.state, folder)]
    files += sorted((folder / SCHEDULES).glob("[!.~]*"))
    listed = {os.path.realpath(site.path.parent / name) for name in site.schedule_files}
    others = [seen_from(site.path, one) for one in files if os.path.realpath(one) not in listed]
    return [*site.schedule_files, *others]


def under_the_same_plan(cluster: Cluster, site: Site) -> list[Site]:
    """The other stations that a form may give this one's schedule to."""
    return [
        other
        for other in cluster.sites
        if other.path != site.path
        and plan_of(other) == plan_of(site)
        and not is_set_to_send(other.station)
    ]


def add_schedule(folder: Path, sites: list[Site], name: str, data: bytes) -> ScheduleAdded:
    """Keep the committee's file, and list it at each of these stations, which share a plan."""
    for site in sites:
        if is_set_to_send(site.station):
            raise RefusedError(
                f"{site.station.call_sign} sends tests by itself, so its schedule cannot be "
                "changed here. Ask the engineer who set it up."
            )
    plan = sites[0].plan
    schedule = parse_schedule(plan.state, data, name)
    if unread := next((one for one in errors_in(schedule.findings) if not one.month), None):
        raise InputError(f"{unread.message} Ask the chair for a corrected file.", name, unread.line)
    tests = tests_for(schedule.tests, plan.area_name)
    if not tests:
        raise InputError(f"has no test for {plan.name}. Check that it is the right file.", name)
    file = _place_for(folder, name, data)
    write_file(file, data)
    replaced = []
    for site in sites:
        outdated = list(_covered_by(site, {test.month for test in tests}))
        kept = [one for one in site.station.schedules if one not in outdated]
        listed = list(dict.fromkeys([*kept, seen_from(site.path, file)]))
        save_station(site.path, with_top_keys(read_toml(site.path).text, {"schedules": listed}))
        replaced += [Path(one).name for one in outdated if one not in listed]
    return ScheduleAdded(file, len(tests), sites, list(dict.fromkeys(replaced)))


def _place_for(folder: Path, name: str, data: bytes) -> Path:
    """Over no other file, and never where a station is already waiting for one."""
    awaited = {
        os.path.realpath(site.path.parent / one)
        for site in stations_in(folder).sites
        for one in site.schedule_files
    }
    path = first = folder / SCHEDULES / name
    for number in count(2):
        if path.is_file() and path.read_bytes() == data:
            break
        if not path.exists() and os.path.realpath(path) not in awaited:
            break
        path = first.with_stem(f"{first.stem} ({number})")
    return path


def _covered_by(site: Site, months: set[str]) -> Iterator[str]:
    for name in site.schedule_files:
        with suppress(InputError):  # what cannot be read is not known to be outdated
            tests = read_schedule(site.plan.state, site.path.parent / name).tests
            if tests and {test.month for test in tests} <= months:
                yield name
