"""Adds, changes and removes a state plan's areas from a form, keeping the file's comments."""

from collections.abc import Sequence
from dataclasses import dataclass, fields, replace
from pathlib import Path
from typing import Any

import tomlkit

from scheduler.errors import InputError
from scheduler.findings import errors_in
from scheduler.inputs.limits import SETTINGS
from scheduler.inputs.text import read_bytes
from scheduler.inputs.toml import parse_toml, read_toml
from scheduler.jobs.plan_forms import PlanOutcome
from scheduler.outputs import one_line, write_file
from scheduler.plan.answers import PlanAnswers, Review, answers_of, review
from scheduler.plan.edit import with_settings
from scheduler.plan.load import build_plan, load_plan, plan_documents
from scheduler.plan.model import Plan
from scheduler.same.locations import location_name
from scheduler.times import MONTHS


@dataclass(frozen=True)
class AreaAnswers:
    name: str = ""
    counties: str = ""
    town: str = ""  # whose sunset counts
    timezone: str = ""  # looked up from the town, unless it is given
    originator: str = ""  # who sends its own tests


def area_answers(plan: Plan, name: str) -> AreaAnswers:
    area = plan.area_named(name)
    if area is None:
        raise InputError(plan.no_such_area(name))
    seen = answers_of(plan.for_area(name))
    counties = seen.counties if area.locations else ""
    return AreaAnswers(area.name, counties, seen.town, seen.timezone, area.originator)


def save_area(file: Path, answers: AreaAnswers, name: str = "") -> PlanOutcome:
    """Change the area called ``name``, or with no name add one. Nothing is written on a problem."""
    plan = load_plan(file.absolute())
    before = area_answers(plan, name) if name else AreaAnswers()
    reviewed = _review(plan, answers, before)
    if reviewed.problems:
        return PlanOutcome(None, _by_field(reviewed.problems))
    document = tomlkit.parse(read_toml(file).text)
    areas = _own_areas(document, plan, file)
    if not name:
        areas.append(tomlkit.table())
        areas[-1].trivia.indent = "\n"  # a blank line above it
    table = areas[plan.area_names.index(before.name)] if name else areas[-1]
    _fill(table, reviewed, answers, before)
    outcome = _written(file, tomlkit.dumps(document))
    return replace(outcome, notes=reviewed.notes, needs_a_look=reviewed.needs_a_look)


def remove_area(file: Path, name: str) -> PlanOutcome:
    plan = load_plan(file.absolute())
    document = tomlkit.parse(read_toml(file).text)
    areas = _own_areas(document, plan, file)
    del areas[plan.area_names.index(area_answers(plan, name).name)]
    if not areas:
        del document["areas"]
    return _written(file, tomlkit.dumps(document))


def set_local_months(file: Path, months: Sequence[int]) -> PlanOutcome:
    """In these months, 1 to 12, each area sends a test of its own."""
    names = [name for number, name in enumerate(MONTHS, 1) if number in months]
    return _written(file, with_settings(read_toml(file).text, {"rmt.local_months": names}))


def _review(plan: Plan, answers: AreaAnswers, before: AreaAnswers) -> Review:
    """An area's answers are checked as a plan's are."""
    asked = PlanAnswers(
        name=answers.name,
        state=_state_of(plan),
        counties=answers.counties,
        town=answers.town,
        timezone=answers.timezone,
    )
    if before.town and answers.town.strip() == before.town:
        sunset = plan.for_area(before.name).sunset
        asked = replace(asked, latitude=str(sunset.latitude), longitude=str(sunset.longitude))
    elif answers.timezone == before.timezone:  # a new town brings its own zone
        asked = replace(asked, timezone="")
    return review(asked)


def _state_of(plan: Plan) -> str:
    """Its two letters, or its name; empty if the plan crosses a state line."""
    states = {location_name(f"0{code[1:3]}000").removeprefix("all of ") for code in plan.locations}
    return states.pop() if len(states) == 1 else ""


def _by_field(problems: dict[str, str]) -> dict[str, str]:
    """This form has no field for the state, so that problem is the counties'."""
    names = [one.name for one in fields(AreaAnswers)]
    return {name if name in names else "counties": text for name, text in problems.items()}


def _own_areas(document: Any, plan: Plan, file: Path) -> Any:
    if "areas" not in document:
        if plan.areas:
            raise InputError("takes its areas from another plan. Change them there.", file)
        document["areas"] = tomlkit.aot()
    return document["areas"]


def _fill(table: Any, reviewed: Review, answers: AreaAnswers, before: AreaAnswers) -> None:
    """What was not changed keeps its line."""
    values = reviewed.values
    table["name"] = values["name"]
    if table.get("locations") != values["counties"]:
        table["locations"] = values["counties"]
    if values["timezone"] != before.timezone:
        table["timezone"] = values["timezone"]
    if one_line(answers.originator) != before.originator:
        table["originator"] = one_line(answers.originator)
    if values["town"] != before.town:
        sunset = tomlkit.inline_table()
        sunset.update(
            place=values["town"], latitude=values["latitude"], longitude=values["longitude"]
        )
        table["sunset"] = sunset


def _written(file: Path, text: str) -> PlanOutcome:
    plan, findings = build_plan(plan_documents(parse_toml(text, file)))
    if errors := errors_in(findings):
        raise InputError(f"the plan was not changed: {errors[0].message}")
    line_end = "\r\n" if b"\r" in read_bytes(file, SETTINGS) else "\n"
    write_file(file, text.replace("\n", line_end))
    return PlanOutcome(plan, text=text)
