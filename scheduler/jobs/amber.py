"""The AMBER timetable, criteria and texts. Nothing here sends an alert or opens a logbook."""

from dataclasses import dataclass
from datetime import datetime
from pathlib import Path

from scheduler.errors import InputError
from scheduler.findings import Finding
from scheduler.inputs.dates import parse_moment
from scheduler.inputs.settings import load_settings
from scheduler.messages.amber import follow_ups
from scheduler.messages.amber_case import (
    CaseFile,
    Child,
    Criteria,
    Criterion,
    criteria,
    criteria_cite,
    unmet,
)
from scheduler.messages.amber_texts import AmberText, Kind, limit_cite, text_findings, text_for
from scheduler.messages.wording import cite_for
from scheduler.outputs import refuse_to_replace, write_file
from scheduler.plan.model import Plan
from scheduler.rendering import render
from scheduler.times import DAY

_LONGEST_ALERT = 31 * DAY


@dataclass(frozen=True)
class Timetable:
    plan: Plan
    start: datetime
    due: list[datetime]
    cite: str
    findings: list[Finding]

    def calendar(self) -> bytes:
        """The follow-ups as an iCalendar file, with a reminder for each."""
        from scheduler.publish.ical import follow_up_calendar  # icalendar is slow to load

        return follow_up_calendar(self.plan, self.start, self.due)


@dataclass(frozen=True)
class CriteriaReport:
    criteria: list[Criterion]
    decided_by: str
    cite: str
    findings: list[Finding]


@dataclass(frozen=True)
class CaseTexts:
    texts: list[AmberText]
    limit_seconds: float
    limit_cite: str
    findings: list[Finding]


def timetable(plan: Plan, start: str, now: datetime, ended: str | None = None) -> Timetable:
    """The follow-ups that are due after the station broadcast an alert at ``start``."""
    first = parse_moment(start, plan.zone, now)
    last = None
    if ended:
        # A time with no date is the one nearest to 12 hours on, so it falls after the start.
        last = parse_moment(ended, plan.zone, first + DAY / 2)
        if not first <= last <= first + _LONGEST_ALERT:
            raise InputError("--ended must come after --start, and within 31 days of it.")
    findings = []
    if not plan.amber.follow_ups:
        text = "The plan gives no cadence for follow-ups."
        findings.append(Finding("amber-cadence", "note", text, plan.amber.cite))
    due = list(follow_ups(plan.amber, first, last))
    return Timetable(plan, first, due, cite_for(plan, "amber.follow_ups", "amber.cite"), findings)


def new_case_file(file: Path) -> None:
    """Writes a blank case file that only its owner can read."""
    refuse_to_replace(file)
    write_file(file, render("amber-case.toml"), private=True)


def check_case(plan: Plan, case: Path | CaseFile) -> CriteriaReport:
    """The five criteria, as a case answers them."""
    filed = _case(case)
    return check_answers(plan, filed.criteria, filed.children)


def check_answers(plan: Plan, answers: Criteria, children: tuple[Child, ...]) -> CriteriaReport:
    """The five criteria, as a person has answered them."""
    results, cite = criteria(plan.amber, answers, children), criteria_cite(plan)
    return CriteriaReport(results, plan.amber.agency, cite, unmet(results, cite))


def fill_texts(
    plan: Plan, case: Path | CaseFile, kind: Kind | None = None, templates: Path | None = None
) -> CaseTexts:
    """The initial, follow-up and termination texts, or just one of them."""
    filed = _case(case)
    kinds = [kind] if kind else list(Kind)
    texts = [text_for(plan, filed, one, templates) for one in kinds]
    findings = list(text_findings(plan, texts))
    return CaseTexts(texts, plan.amber.message_seconds, limit_cite(plan), findings)


def _case(case: Path | CaseFile) -> CaseFile:
    return load_settings(CaseFile, case) if isinstance(case, Path) else case
