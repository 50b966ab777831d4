"""The operator's run sheet for a test or a practice: each step with its seconds.

A sheet is paper. Nothing made here goes to an encoder.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import datetime
from typing import NamedTuple

from scheduler.errors import InputError, RefusedError
from scheduler.findings import Finding
from scheduler.messages.timing import burst_seconds, speaking_seconds
from scheduler.messages.wording import (
    CONFIRM_BEFORE_READING,
    Wording,
    cite_for,
    no_emergency_findings,
    plans_wording,
    wording_for,
)
from scheduler.plan.model import Plan
from scheduler.same.events import event_name
from scheduler.same.header import MAX_LOCATIONS, SENDER_LENGTH, Header, issue_code, sender_key
from scheduler.same.locations import location_name
from scheduler.same.translate import opening_sentence
from scheduler.words import listed

SHEET_EVENTS = ("RWT", "RMT", "DMO")

_PRACTICE_SCRIPT = "This is a practice message of the Emergency Alert System. This is only a test."


class Step(NamedTuple):
    what: str
    seconds: float = 0  # 0 for a step that is not timed


@dataclass(frozen=True)
class RunSheet:
    header: Header
    reading: str  # the header in plain English
    steps: list[Step]
    total_seconds: float
    budget_seconds: float | None
    wordings: list[Wording]
    sources: list[str]  # whose each script and each number is
    findings: list[Finding]


def event_among(event: str, allowed: tuple[str, ...]) -> str:
    """The event's code. Any other than those allowed is refused."""
    code = event.strip().upper()
    if code not in allowed:
        choices = listed(allowed, "or")
        raise RefusedError(f'easplan writes only tests, not "{code[:20]}". Give --event {choices}.')
    return code


def header_for_test(
    plan: Plan, event: str, sender: str, issued: datetime, locations: tuple[str, ...] = ()
) -> Header:
    """``sender`` may be a sender ID or an originator's name. A practice rehearses the RMT."""
    event = event_among(event, SHEET_EVENTS)
    if len(locations) > MAX_LOCATIONS:
        raise InputError(f"a header holds at most {MAX_LOCATIONS} counties. Give fewer.")
    known = plan.originator(sender)
    if known and known.sender:
        sender = known.sender
    code = known.code if known and event != "RWT" else "EAS"
    minutes = plan.rwt.duration_minutes if event == "RWT" else plan.rmt.duration_minutes
    sender_id = sender_key(sender)[:SENDER_LENGTH]
    return Header(code, event, locations or plan.locations, minutes, issue_code(issued), sender_id)


def blanks_of(header: Header, sender: str) -> dict[str, str]:
    """What fills the blanks in a test's wording."""
    places = "; ".join(location_name(code) for code in header.locations)
    return {"sender": sender, "event": event_name(header.event), "places": places}


def sheet_for(plan: Plan, header: Header, issued: datetime, sender: str) -> RunSheet:
    intro, script = _spoken_parts(plan, header, sender)
    wordings = [one for one in (intro, script) if one]
    steps = [
        *_checks_beforehand(header, wordings),
        Step("Leave normal programming"),
        *_steps_on_air(plan, header, intro, script),
        Step("Resume normal programming"),
        Step("Log it"),
    ]
    total = sum(step.seconds for step in steps)
    budget = plan.messages.rmt_budget_seconds if header.event == "RMT" else None
    return RunSheet(
        header=header,
        reading=opening_sentence(header, issued, plan.zone),
        steps=steps,
        total_seconds=total,
        budget_seconds=budget,
        wordings=wordings,
        sources=[*(one.source_line for one in wordings), *_sources_of_numbers(plan, header)],
        findings=[
            *_over_budget(plan, total, budget),
            *_practice_findings(plan, header),
            *no_emergency_findings(wordings, CONFIRM_BEFORE_READING),
        ],
    )


def attention_source(plan: Plan) -> str:
    cite = cite_for(plan, "messages.attention_seconds", "messages.timing_cite")
    return f"Attention signal: {plan.messages.attention_seconds:g} s [{cite}]"


def _spoken_parts(plan: Plan, header: Header, sender: str) -> tuple[Wording | None, Wording | None]:
    """The introduction and the script."""
    if header.event == "RWT":
        return None, None
    if header.event == "DMO":
        script = wording_for(plan, "script", "practice_script", _PRACTICE_SCRIPT)
        return None, script.filled(blanks_of(header, sender))
    return (
        plans_wording(plan, "introduction", "rmt.intro", "rmt.script_cite"),
        plans_wording(plan, "script", "rmt.script", "rmt.script_cite"),
    )


def _checks_beforehand(header: Header, wordings: list[Wording]) -> Iterator[Step]:
    if header.event == "DMO":
        yield Step("Check that no monthly test or alert is on the air, or about to be")
    if any(one.denies_an_emergency for one in wordings):
        yield Step("Confirm that the script is true. If there is an emergency, stop")


def _steps_on_air(
    plan: Plan, header: Header, intro: Wording | None, script: Wording | None
) -> Iterator[Step]:
    pause = Step("Pause", plan.messages.pause_seconds)
    if header.event == "RWT":
        yield Step("Announce the test if you wish; it has no script")
    if intro:
        yield Step(f'Say: "{intro.text}"', speaking_seconds(plan, intro.text))
    yield pause
    yield Step("Header, three times", burst_seconds(plan, str(header)))
    yield pause
    if header.event != "RWT":
        yield Step("Attention signal", plan.messages.attention_seconds)
        yield _script_step(plan, header, script)
        yield pause
    yield Step("End of message, three times", burst_seconds(plan, "NNNN"))
    yield pause


def _script_step(plan: Plan, header: Header, script: Wording | None) -> Step:
    allotted = plan.messages.rmt_script_seconds if header.event == "RMT" else None
    if script is None:
        return Step("Say your test script (the plan gives none)", allotted or 0)
    return Step(f'Say: "{script.text}"', allotted or speaking_seconds(plan, script.text))


def _sources_of_numbers(plan: Plan, header: Header) -> Iterator[str]:
    rules = plan.messages
    if header.event == "DMO" and rules.practice_allowed:
        yield f"Practice is allowed [{_practice_cite(plan)}]"
    if header.event == "DMO":
        yield "The order of the steps and the duration: easplan's, copied from the monthly test"
    if header.event == "RMT" and rules.rmt_budget_seconds:
        yield f"Time allowed: {rules.rmt_budget_seconds:g} s [{_budget_cite(plan)}]"
    if header.event == "RMT" and rules.rmt_script_seconds:
        cite = cite_for(plan, "messages.rmt_script_seconds", "messages.timing_cite")
        yield f"Time for the script: {rules.rmt_script_seconds:g} s [{cite}]"
    if header.event == "RWT" and rules.rwt_seconds:
        cite = cite_for(plan, "messages.rwt_seconds", "messages.timing_cite")
        yield f"Time expected with one county: about {rules.rwt_seconds:g} s [{cite}]"
    if header.event != "RWT":
        yield attention_source(plan)
    yield "Header and end of message: timed from the bit rate [47 CFR 11.31]"


def _budget_cite(plan: Plan) -> str:
    return cite_for(plan, "messages.rmt_budget_seconds", "messages.timing_cite")


def _practice_cite(plan: Plan) -> str:
    return cite_for(plan, "messages.practice_allowed", "messages.practice_cite")


def _over_budget(plan: Plan, total: float, budget: float | None) -> Iterator[Finding]:
    if budget is not None and total > budget:
        text = (
            f"The test takes {total:.1f} s; the plan allows {budget:g} s. "
            "Shorten the signal or the script."
        )
        yield Finding("over-budget", "warning", text, _budget_cite(plan))


def _practice_findings(plan: Plan, header: Header) -> Iterator[Finding]:
    allowed = plan.messages.practice_allowed
    if header.event != "DMO" or allowed:
        return
    if allowed is None:
        text = "The plan file does not say whether practice is allowed. Ask your committee first."
        yield Finding("practice", "warning", text, "47 CFR 11.45")
    else:
        text = "The plan does not allow practice messages. Keep this one off the air."
        yield Finding("practice", "warning", text, _practice_cite(plan))
