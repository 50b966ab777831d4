"""Finds a committee's files in one folder, under the names that the manual gives them."""

import re
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path

from scheduler.errors import InputError
from scheduler.inputs.limits import SETTINGS
from scheduler.inputs.text import read_text
from scheduler.jobs.plan_forms import copy_shipped_plan
from scheduler.jobs.publishing import published_years
from scheduler.outputs import write_file
from scheduler.plan.load import BASE, load_plan, shipped_plans
from scheduler.plan.model import Plan
from scheduler.schedule.model import ScheduledTest
from scheduler.schedule.read import read_schedule

SITE = "site"
REPORTS = "reports"
ANNOUNCEMENTS = "announcements"
CHOICE = ".easplan-plan"  # names the plan in use, since a folder may hold several

_TABLES = (".csv", ".xlsx")
_DOCUMENTS = (*_TABLES, ".xls", ".ods", ".pdf", ".docx", ".ics", ".txt", ".tsv", ".html")
_ONLY_A_PLAN_HAS = re.compile(r"(?m)^\s*(extends\s*=|\[sunset\]|sunset\s*[=.])")
_KEPT_COPY = re.compile(r"\.old\d+$")


@dataclass(frozen=True)
class ScheduleFile:
    path: Path
    year: int


def plan_files(folder: Path) -> list[Path]:
    """A plan with a typing slip is still listed, so that its problem gets shown."""
    return [path for path in _files(folder, (".toml",)) if _looks_like_a_plan(path)]


def plan_in_use(folder: Path) -> str | None:
    """A file's name, or a shipped plan's. None means that a person must say."""
    choice = folder / CHOICE
    files = [path.name for path in plan_files(folder)]
    if choice.is_file():
        name = read_text(choice, SETTINGS).strip()
        if name in files or name in shipped_plans():
            return name
    if len(files) == 1:
        return files[0]
    return None if files else _shipped_plan_of_site(folder / SITE)


def use_plan(folder: Path, name: str) -> None:
    """Remember the choice, once the plan is known to load."""
    load_plan(name, folder)
    write_file(folder / CHOICE, f"{name}\n")


def own_copy_of(name: str, folder: Path) -> str:
    """Use the folder's copy of a shipped plan, making it if there is none. Gives its name."""
    file = folder / f"{name}-plan.toml"
    if not file.exists():
        copy_shipped_plan(name, file)
    use_plan(folder, file.name)
    return file.name


def schedule_files(plan: Plan, folder: Path) -> list[ScheduleFile]:
    """Tables with "rmt" or "schedule" in their names, in order of year."""
    found = []
    for path in _files(folder, _TABLES):
        if re.search(r"(?i)rmt|schedule", path.stem) and not _KEPT_COPY.search(path.stem):
            if year := _year_in_name(path.name) or _year_of_file(plan, path):
                found.append(ScheduleFile(path, year))
    return sorted(found, key=lambda one: one.year)


def file_for_year(plan: Plan, folder: Path, year: int) -> Path:
    """The year's schedule if it has one, or else the name for a new one."""
    existing = [one.path for one in schedule_files(plan, folder) if one.year == year]
    usual = folder / f"rmt-{year}.csv"
    return usual if usual in existing or not existing else existing[0]


def other_documents(plan: Plan, folder: Path) -> list[Path]:
    """Files that could be a committee's own schedule."""
    schedules = [one.path for one in schedule_files(plan, folder)]
    others = (path for path in _files(folder, _DOCUMENTS) if path not in schedules)
    return [path for path in others if path.stem not in ("roster", "replies")]


def roster_file(folder: Path) -> Path | None:
    names = ("roster.xlsx", "roster.csv")
    rosters = [folder / name for name in names if (folder / name).is_file()]
    if len(rosters) > 1:
        raise InputError("roster.xlsx and roster.csv are both in the folder. Move one out.")
    return rosters[0] if rosters else None


def reply_sheet(folder: Path) -> Path:
    """The sheet that typed replies go in. It may not exist yet."""
    places = (folder / REPORTS, folder)
    sheets = [place / f"replies{ending}" for place in places for ending in _TABLES]
    return next((path for path in sheets if path.is_file()), sheets[0])


def _year_in_name(name: str) -> int | None:
    years = set(re.findall(r"(?<!\d)20\d\d(?!\d)", name))
    return int(years.pop()) if len(years) == 1 else None


def main_year(tests: Iterable[ScheduledTest]) -> int | None:
    """The year that most of the tests are in."""
    years = Counter(test.year_and_month[0] for test in tests)
    return max(years, key=years.__getitem__, default=None)


def _files(folder: Path, endings: tuple[str, ...]) -> list[Path]:
    """Without hidden files, or the markers that Excel leaves beside an open one."""
    paths = (path for path in folder.iterdir() if not path.name.startswith((".", "~$")))
    return sorted(path for path in paths if path.suffix.lower() in endings and path.is_file())


def _looks_like_a_plan(path: Path) -> bool:
    try:
        return bool(_ONLY_A_PLAN_HAS.search(read_text(path, SETTINGS)))
    except InputError:
        return False


def _shipped_plan_of_site(site: Path) -> str | None:
    """A published folder refuses every plan but its own."""
    if not site.is_dir():
        return None
    names = [name for name in shipped_plans() if name != BASE and _was_published(name, site)]
    return names[0] if len(names) == 1 else None


def _was_published(name: str, site: Path) -> bool:
    try:
        return bool(published_years(load_plan(name, counties=False), site))
    except InputError:
        return False


def _year_of_file(plan: Plan, path: Path) -> int | None:
    try:
        return main_year(read_schedule(plan, path).tests)
    except InputError:
        return None
