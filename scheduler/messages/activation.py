"""The blank sheet for a real activation. easplan never fills one in."""

from dataclasses import dataclass
from pathlib import Path

from scheduler.findings import Finding
from scheduler.messages.run_sheet import attention_source
from scheduler.messages.wording import (
    CONFIRM_BEFORE_READING,
    Wording,
    cite_for,
    no_emergency_findings,
    wording_for,
)
from scheduler.plan.model import Plan
from scheduler.rendering import render

_ANNOUNCEMENT = "At the request of {agency}, this is a {alert} for {places}, until {until}."
_CLOSING = "That ends this message from the Emergency Alert System."
_LINES_TO_WRITE_ON = {
    "agency": "______________________ (agency)",
    "alert": "______________________ (type of alert)",
    "places": "______________________ (places)",
    "until": "__________ (time)",
}


@dataclass(frozen=True)
class ActivationSheet:
    text: str
    wordings: list[Wording]
    findings: list[Finding]


def blank_sheet(plan: Plan, templates: Path | None) -> ActivationSheet:
    announcement = wording_for(plan, "announcement", "activation_announcement", _ANNOUNCEMENT)
    announcement = announcement.filled(_LINES_TO_WRITE_ON)
    closing = wording_for(plan, "closing", "activation_closing", _CLOSING)
    closing = closing.filled(_LINES_TO_WRITE_ON)
    length_cite = cite_for(plan, "messages.message_seconds", "messages.activation_cite")
    sources = [
        announcement.source_line,
        closing.source_line,
        f"Longest message: {plan.messages.message_seconds:g} s [{length_cite}]",
        attention_source(plan),
    ]
    text = render(
        "activation-sheet.txt",
        templates,
        plan=plan,
        announcement=announcement,
        closing=closing,
        sources=sources,
    )
    wordings = [announcement, closing]
    return ActivationSheet(text, wordings, no_emergency_findings(wordings, CONFIRM_BEFORE_READING))
