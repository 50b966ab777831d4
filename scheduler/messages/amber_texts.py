"""The three AMBER texts, in a user's template, the plan's wording or easplan's."""

from collections.abc import Iterator
from enum import StrEnum
from pathlib import Path
from typing import NamedTuple

from scheduler.findings import Finding
from scheduler.messages.amber_case import CaseFile, Child
from scheduler.messages.timing import speaking_seconds
from scheduler.messages.wording import (
    CONFIRM_BEFORE_READING,
    Author,
    Wording,
    cite_for,
    no_emergency_findings,
    plans_wording,
)
from scheduler.outputs import one_line
from scheduler.plan.message_rules import BLANK
from scheduler.plan.model import Plan
from scheduler.rendering import render
from scheduler.words import counted


class Kind(StrEnum):
    INITIAL = "initial"
    FOLLOW_UP = "follow-up"
    TERMINATION = "termination"


_PLAN_KEYS = {
    Kind.INITIAL: "amber.initial_text",
    Kind.FOLLOW_UP: "amber.follow_up_text",
    Kind.TERMINATION: "amber.termination_text",
}
_NEEDED_AT_FIRST = ("last_seen", "contact")


class AmberText(NamedTuple):
    kind: Kind
    wording: Wording
    seconds: float
    missing: list[str]  # details that the text calls for, and the case file does not give


def text_for(plan: Plan, case: CaseFile, kind: Kind, templates: Path | None) -> AmberText:
    """A template that the user has changed comes first, then the plan's wording, then ours."""
    part, template = f"{kind} text", f"amber-{kind}.txt"
    ours = one_line(render(template, case=case))
    users = one_line(render(template, templates, case=case))
    plans = plans_wording(plan, part, _PLAN_KEYS[kind], "amber.cite")
    details = _details(case)
    wanted = list(_NEEDED_AT_FIRST) if kind is Kind.INITIAL else []
    if users != ours:
        wording = Wording(part, users, Author.TEMPLATE)
    elif plans:
        wanted += BLANK.findall(plans.text)
        shown = {name: value or _gap_for(name) for name, value in details.items()}
        wording = plans.filled(shown)
    else:
        wording = Wording(part, ours, Author.EASPLAN)
    missing = [name for name in wanted if not details[name]]
    return AmberText(kind, wording, speaking_seconds(plan, wording.text), missing)


def limit_cite(plan: Plan) -> str:
    return cite_for(plan, "amber.message_seconds", "amber.cite")


def text_findings(plan: Plan, texts: list[AmberText]) -> Iterator[Finding]:
    limit = plan.amber.message_seconds
    for text in texts:
        if text.seconds > limit:
            message = (
                f"The {text.kind} text takes about {text.seconds:.0f} s; "
                f"the limit is {limit:g} s. Shorten it."
            )
            yield Finding("speaking-time", "error", message, limit_cite(plan))
    missing = {name: text.wording for text in texts for name in text.missing}
    for name, wording in missing.items():
        message = f"The case file gives no {name}. Add it if known."
        yield Finding("amber-detail", "warning", message, wording.cite or "easplan's advice")
    yield from no_emergency_findings((text.wording for text in texts), CONFIRM_BEFORE_READING)


def _gap_for(name: str) -> str:
    """What stands in the plan's wording for a missing detail, for the reader to see."""
    return f"[{name.replace('_', ' ').upper()} NOT KNOWN]"


def _details(case: CaseFile) -> dict[str, str]:
    suspects = [_phrase(one.name, one.description) for one in case.suspects]
    details = {
        "agency": case.agency,
        "area": case.area,
        "contact": case.contact,
        "last_seen": case.last_seen,
        "vehicle": case.vehicle.rstrip("."),
        "direction": case.direction,
        "children": "; and ".join(_child_phrase(child) for child in case.children),
        "child_names": " and ".join(child.name for child in case.children),
        "suspects": "; and ".join(phrase for phrase in suspects if phrase),
    }
    return {name: one_line(value) for name, value in details.items()}


def _child_phrase(child: Child) -> str:
    age = f"{counted(child.age, 'year')} old" if child.age else "less than a year old"
    clothing = f"wearing {child.clothing}" if child.clothing else ""
    return _phrase(child.name, age, child.description.rstrip("."), clothing)


def _phrase(*parts: str) -> str:
    return ", ".join(part for part in parts if part).rstrip(".")
