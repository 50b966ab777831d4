"""Whose words are whose. A plan is cited only for what it says."""

import re
from collections.abc import Iterable, Mapping
from enum import StrEnum
from operator import attrgetter
from typing import NamedTuple

from scheduler.findings import Finding
from scheduler.plan.message_rules import BLANK
from scheduler.plan.model import Plan
from scheduler.plan.origins import DEFAULT_CITE, PLAN_CITE

CONFIRM_BEFORE_READING = "Confirm it before you read those words."

_NO_EMERGENCY = re.compile(
    r"\b(?:no|not an?|isn.t an?) (?:(?:real|actual|current) )?emergency\b", re.I
)
_OWNERS = {"plan": "the plan's", "federal": "the federal", "default": "easplan's default"}


class Author(StrEnum):
    PLAN = "plan"
    EASPLAN = "easplan"
    TEMPLATE = "template"  # from the user's own folder of templates


class Wording(NamedTuple):
    """Words for the air. ``part`` says what they are, like "script" or "headline"."""

    part: str
    text: str
    author: Author
    cite: str = ""

    @property
    def credit(self) -> str:
        if self.author is Author.PLAN:
            return f"the plan's wording [{self.cite}]"
        if self.author is Author.TEMPLATE:
            return "wording from your template"
        return "easplan's wording, not the plan's"

    @property
    def source_line(self) -> str:
        return f"The {self.part}: {self.credit}"

    @property
    def denies_an_emergency(self) -> bool:
        return bool(_NO_EMERGENCY.search(self.text))

    def filled(self, details: Mapping[str, str]) -> "Wording":
        """With each blank, like {agency}, filled in."""
        text = BLANK.sub(lambda blank: details.get(blank[1], blank[0]), self.text)
        return self._replace(text=text)


def plans_wording(plan: Plan, part: str, key: str, cite_key: str) -> Wording | None:
    """The wording that the plan file has under a dotted key, if it has any."""
    text: str = attrgetter(key)(plan)
    if not text:
        return None
    if plan.origin_of(key) != "plan":
        return Wording(part, text, Author.EASPLAN)
    return Wording(part, text, Author.PLAN, cite_for(plan, key, cite_key))


def wording_for(plan: Plan, part: str, key: str, ours: str) -> Wording:
    """The plan's wording for a key under [messages], or else easplan's."""
    own = plans_wording(plan, part, f"messages.{key}", "messages.wording_cite")
    return own or Wording(part, ours, Author.EASPLAN)


def cite_for(plan: Plan, key: str, cite_key: str) -> str:
    """The citation for one setting: the one under ``cite_key``, if both have the same source."""
    cite: str = attrgetter(cite_key)(plan)
    cite_is_the_plans = plan.origin_of(cite_key) == "plan" and bool(cite)
    origin = plan.origin_of(key)
    if origin == "plan":
        return cite if cite_is_the_plans else PLAN_CITE
    if origin == "federal":
        return "47 CFR Part 11" if cite_is_the_plans else cite
    return DEFAULT_CITE


def owner_of(plan: Plan, key: str) -> str:
    """``the plan's``, ``the federal`` or ``easplan's default``, to stand before a setting."""
    return _OWNERS[plan.origin_of(key)]


def no_emergency_findings(wordings: Iterable[Wording], advice: str) -> list[Finding]:
    """easplan never says that there is no emergency. Only a person can know that."""
    findings = []
    for wording in wordings:
        if wording.denies_an_emergency:
            text = (
                f"The {wording.part} says that there is no emergency. "
                f"Only a person can know that. {advice}"
            )
            findings.append(Finding("no-emergency", "warning", text, "easplan's safety rules"))
    return findings
