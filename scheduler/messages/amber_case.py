"""An AMBER case file, and the five criteria. Its details go nowhere else."""

from enum import StrEnum
from typing import Annotated, NamedTuple

from pydantic import Field

from scheduler.findings import Finding
from scheduler.inputs.settings import Settings, Text
from scheduler.messages.wording import cite_for
from scheduler.plan.message_rules import Amber
from scheduler.plan.model import Plan
from scheduler.plan.origins import DEFAULT_CITE


class Child(Settings):
    name: Text
    age: Annotated[int, Field(ge=0, le=120, strict=True)]
    description: str = ""
    clothing: str = ""
    disability: bool = False


class Suspect(Settings):
    name: str = ""
    description: str = ""


class Criteria(Settings):
    """What law enforcement has established. An answer left out is not known."""

    abducted: bool | None = None
    in_danger: bool | None = None
    hours_since_qualifying: Annotated[float, Field(ge=0)] | None = None
    delay_justified: bool = False
    enough_description: bool | None = None
    investigated: bool | None = None


class CaseFile(Settings):
    agency: Text
    area: Text
    contact: str = ""
    last_seen: str = ""
    vehicle: str = ""
    direction: str = ""
    children: tuple[Child, ...] = Field(min_length=1, max_length=10)
    suspects: tuple[Suspect, ...] = Field(default=(), max_length=10)
    criteria: Criteria = Field(default_factory=Criteria)


class Answer(StrEnum):
    MET = "met"
    NOT_MET = "not-met"
    UNKNOWN = "unknown"


class Criterion(NamedTuple):
    name: str
    text: str
    answer: Answer

    @property
    def met(self) -> bool:
        return self.answer is Answer.MET


def criteria(rules: Amber, answers: Criteria, children: tuple[Child, ...]) -> list[Criterion]:
    who = f"A child under {rules.under_age}"
    if rules.disability_any_age:
        who += ", or a person of any age with a proven disability,"
    return [
        Criterion(
            "abduction",
            f"{who} has been abducted: not a runaway, a custody case, a manhunt, "
            "or a lost child unless abduction is presumed after a search",
            _abduction(rules, answers, children),
        ),
        Criterion(
            "danger",
            "The child is in danger of death or serious injury",
            _answer(answers.in_danger),
        ),
        Criterion(
            "time",
            f"The alert comes within {rules.activate_within_hours} hours of the case qualifying, "
            "or circumstances justify more",
            _timeliness(rules, answers),
        ),
        Criterion(
            "description",
            "There is enough description for the public to help",
            _answer(answers.enough_description),
        ),
        Criterion(
            "investigation",
            "It has been reported to law enforcement, and investigated",
            _answer(answers.investigated),
        ),
    ]


def criteria_cite(plan: Plan) -> str:
    """A plan that sets neither the age nor the hours has given no criteria."""
    for key in ("amber.under_age", "amber.activate_within_hours"):
        if plan.origin_of(key) == "plan":
            return cite_for(plan, key, "amber.cite")
    return f"{DEFAULT_CITE}; confirm against the state AMBER plan"


def unmet(results: list[Criterion], cite: str) -> list[Finding]:
    findings = []
    for one in results:
        if not one.met:
            state = "Not known" if one.answer is Answer.UNKNOWN else "Not met"
            findings.append(Finding(f"amber-{one.name}", "error", f"{state}: {one.text}.", cite))
    return findings


def _answer(established: bool | None) -> Answer:
    if established is None:
        return Answer.UNKNOWN
    return Answer.MET if established else Answer.NOT_MET


def _abduction(rules: Amber, answers: Criteria, children: tuple[Child, ...]) -> Answer:
    is_young = any(child.age < rules.under_age for child in children)
    has_disability = rules.disability_any_age and any(child.disability for child in children)
    if not is_young and not has_disability:
        return Answer.NOT_MET
    return _answer(answers.abducted)


def _timeliness(rules: Amber, answers: Criteria) -> Answer:
    hours = answers.hours_since_qualifying
    if hours is None:
        return Answer.UNKNOWN
    return _answer(hours <= rules.activate_within_hours or answers.delay_justified)
