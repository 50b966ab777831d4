"""The plan and the schedule that a chair's page is about.

A schedule is named by ``?file=`` in the address, so two tabs can show two years.
"""

from pathlib import Path
from typing import Any

from flask import abort, request

from scheduler.jobs.chair_folder import SITE, ScheduleFile, plan_in_use, schedule_files
from scheduler.plan.load import load_plan
from scheduler.plan.model import Plan
from scheduler.times import month_of
from scheduler.web.folder import folder


class NoPlanError(Exception):
    """The chair is taken to the page that asks for one."""


def plan_name() -> str:
    name = plan_in_use(folder().root)
    if name is None:
        raise NoPlanError
    return name


def the_plan() -> Plan:
    return load_plan(plan_name(), folder().root)


def site() -> Path:
    return folder().path(SITE)


def own_templates() -> Path | None:
    """A committee's own copies of templates, which are used before ours."""
    templates = folder().path("templates")
    return templates if templates.is_dir() else None


def this_month(plan: Plan) -> str:
    return month_of(folder().clock.now(), plan.zone)


def the_schedule(plan: Plan, *, under_way: bool = False) -> ScheduleFile | None:
    """The one that the address names. Otherwise the latest, or this year's if ``under_way``."""
    files = schedule_files(plan, folder().root)
    if name := request.args.get("file"):
        return next((one for one in files if one.path.name == name), None) or abort(404)
    if under_way:
        this_year = int(this_month(plan)[:4])
        return min(files, key=lambda one: abs(one.year - this_year), default=None)
    return max(files, key=lambda one: one.year, default=None)


def named_schedule(plan: Plan) -> ScheduleFile:
    return the_schedule(plan) or abort(404)


def about(plan: Plan, file: ScheduleFile) -> dict[str, Any]:
    """What the layout needs for a page about one year."""
    return {"plan": plan, "file": file, "files": schedule_files(plan, folder().root)}
