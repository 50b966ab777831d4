"""Writes a plan from a form's answers, starts one from a shipped plan, and edits one.

A wrong answer is no error here. It comes back as that field's problem, and nothing is written.
"""

import hashlib
from collections.abc import Iterator
from dataclasses import dataclass, field, fields, replace
from pathlib import Path

from scheduler.errors import InputError, RefusedError
from scheduler.findings import errors_in
from scheduler.inputs.limits import SETTINGS
from scheduler.inputs.settings import unusable
from scheduler.inputs.text import read_bytes
from scheduler.inputs.toml import parse_toml, read_toml
from scheduler.outputs import refuse_to_replace, write_file
from scheduler.plan.answers import KEYS, PlanAnswers, Review, Value, answers_of, review
from scheduler.plan.daterule import ANY_DAY
from scheduler.plan.edit import with_settings
from scheduler.plan.load import build_plan, load_plan, plan_documents, shipped_plan, shipped_plans
from scheduler.plan.model import Plan
from scheduler.rendering import render
from scheduler.resources import shipped
from scheduler.schedule.check import binding_findings
from scheduler.schedule.generate import generate_schedule
from scheduler.times import MONTHS
from scheduler.words import listed, slug

__all__ = [
    "PlanAnswers",
    "PlanForm",
    "PlanOutcome",
    "copy_shipped_plan",
    "edit_plan",
    "file_name_for",
    "new_plan",
    "open_plan_form",
    "try_answers",
]

_SAMPLE_YEAR = 2027  # sunsets are much the same in any other

# These fill in for a missing or wrong answer, so that the plan's checks can judge the others.
_STAND_INS: dict[str, Value] = {
    "name": "Area",
    "counties": ["000000"],
    "town": "Town",
    "timezone": "UTC",
    "latitude": 0,
    "longitude": 0,
}

# What to write for a blank answer, where the plan that this one extends would fill the gap.
_NOTHING: dict[str, Value] = {"date": ANY_DAY.text, "originators": [], "edition": "", "contact": ""}


@dataclass(frozen=True)
class PlanOutcome:
    """``plan`` is None while there are problems. They go by the field's name, in form order."""

    plan: Plan | None
    problems: dict[str, str] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)  # what was looked up, or is worth a second look
    text: str = ""  # the plan file
    needs_a_look: bool = False  # whether any note is a caution


@dataclass(frozen=True)
class PlanForm:
    """A plan's settings as answers. ``edit_plan`` tells by ``version`` if the file has changed."""

    answers: PlanAnswers
    version: str


def file_name_for(answers: PlanAnswers) -> str:
    """A name for the plan's file. It is never a shipped plan's, so that neither hides the other."""
    stem = slug(answers.name) or "plan"
    return f"{stem}-plan.toml" if stem in shipped_plans() else f"{stem}.toml"


def try_answers(answers: PlanAnswers) -> PlanOutcome:
    """The plan that the answers would give, or each field's problem. Nothing is written."""
    reviewed = review(answers)
    values = dict.fromkeys(KEYS, "") | _STAND_INS | reviewed.values
    if not (values["blackout_start"] and values["blackout_end"]):
        values["blackout_start"] = values["blackout_end"] = ""
    return _checked(render("plan.toml", **values), Path("plan.toml"), reviewed)


def new_plan(file: Path, answers: PlanAnswers) -> PlanOutcome:
    """Write a commented plan, unless an answer has a problem."""
    refuse_to_replace(file)
    outcome = try_answers(answers)
    if outcome.plan:
        write_file(file, outcome.text)
    return outcome


def copy_shipped_plan(name: str, file: Path) -> Plan:
    """Start a committee's own plan from one that comes with easplan, comments and all."""
    if name.casefold() not in shipped_plans():
        raise InputError(f'no plan "{name}" comes with easplan. See "easplan plan list".')
    plan = load_plan(shipped_plan(name))
    refuse_to_replace(file)
    write_file(file, shipped_plan(name).read_bytes())
    return plan


def open_plan_form(file: Path) -> PlanForm:
    version = _version(read_bytes(file, SETTINGS))
    return PlanForm(answers_of(load_plan(file.absolute())), version)


def edit_plan(file: Path, answers: PlanAnswers, version: str) -> PlanOutcome:
    """Write the answers that have changed into the file, unless one has a problem."""
    if file.resolve().parent == shipped("plans").resolve():
        raise RefusedError(f"{file.name} comes with easplan. Start your own plan from it.")
    data = read_bytes(file, SETTINGS)
    if _version(data) != version:
        raise RefusedError(
            f"{file.name} was changed after this form was opened, and has been left as it is. "
            "Open the form again."
        )
    plan = load_plan(file.absolute())
    before = answers_of(plan)
    reviewed = review(_following_the_town(answers, before))
    settings = _changed_settings(plan, review(before), reviewed)
    text = with_settings(read_toml(file).text, settings)
    outcome = _checked(text, file, reviewed)
    if outcome.plan and (inherited := _still_set(outcome.plan, reviewed)):
        outcome = _without_inherited(outcome, file, inherited, reviewed)
    if outcome.plan and settings:
        line_end = "\r\n" if b"\r" in data else "\n"
        write_file(file, outcome.text.replace("\n", line_end))
    return outcome


def _following_the_town(answers: PlanAnswers, before: PlanAnswers) -> PlanAnswers:
    """A new town is looked up again, unless its position was typed too."""
    position_kept = (answers.latitude, answers.longitude) == (before.latitude, before.longitude)
    if answers.town.strip() != before.town and position_kept:
        return replace(answers, latitude="", longitude="")
    return answers


def _changed_settings(plan: Plan, old: Review, new: Review) -> dict[str, Value | None]:
    settings = {
        key: new.values.get(name)
        for name, key in KEYS.items()
        if name not in new.problems and new.values.get(name) != old.values.get(name)
    }
    if "name" in settings and not plan.id:
        settings["id"] = plan.area_id  # stations' calendars must not take it for another area
    if "sunset.place" in settings and plan.sunset.cite:
        settings["sunset.cite"] = ""  # it spoke for the old place
    if "blackout.start" in settings and settings["blackout.start"] is None:
        settings["blackout"] = None
    return settings


def _still_set(plan: Plan, reviewed: Review) -> list[str]:
    """The fields that were left blank, but that the plan which this one extends fills in."""
    now = answers_of(plan)
    return [name for name in KEYS if name not in reviewed.values and getattr(now, name)]


def _without_inherited(
    outcome: PlanOutcome, file: Path, inherited: list[str], reviewed: Review
) -> PlanOutcome:
    for name in inherited:
        if name not in _NOTHING:
            reviewed.problems[name] = "This comes from the plan that this one extends. Fill it in."
    settings = {KEYS[name]: _NOTHING[name] for name in inherited if name in _NOTHING}
    return _checked(with_settings(outcome.text, settings), file, reviewed)


def _checked(text: str, file: Path, reviewed: Review) -> PlanOutcome:
    """The outcome, once the plan's own checks have added their problems to the fields."""
    plan, findings = build_plan(plan_documents(parse_toml(text, file)))
    problems = dict(reviewed.problems)
    names = {key: name for name, key in KEYS.items()}
    unplaced = []
    for error in errors_in(findings):
        name = names.get((error.key or "").partition("[")[0])
        if name:
            problems.setdefault(name, _about_this(error.message))
        else:
            unplaced.append(error)
    if problems:
        order = [one.name for one in fields(PlanAnswers)]
        return PlanOutcome(None, {name: problems[name] for name in order if name in problems})
    if plan is None or unplaced:
        raise unusable(unplaced)
    cautions = [_about_this(one.message) for one in findings if one.key in names]
    cautions += _misfits(plan)
    needs_a_look = reviewed.needs_a_look or bool(cautions)
    return PlanOutcome(plan, {}, [*reviewed.notes, *cautions], text, needs_a_look)


def _misfits(plan: Plan) -> Iterator[str]:
    """Whether the plan's times can be kept all year. "9:15" for a night test is in the morning."""
    findings = binding_findings(plan, generate_schedule(plan, _SAMPLE_YEAR))
    numbers = sorted({int(one.month.partition("-")[2]) for one in errors_in(findings) if one.month})
    if numbers:
        months = listed(MONTHS[number - 1] for number in numbers)
        yield (
            f"The plan has no permitted time for the test in {months}. "
            "Check its times, and that each has the right AM or PM."
        )


def _about_this(message: str) -> str:
    """A plan check's message goes on from its key, which a form shows as the field itself."""
    return f"This {message}" if message.startswith(("is ", "must ")) else message


def _version(data: bytes) -> str:
    return hashlib.sha256(data).hexdigest()
