"""Run sheets, CAP tests, and checks of anyone's message. Nothing here sends one."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime, tzinfo
from pathlib import Path

from scheduler.errors import InputError, RefusedError
from scheduler.findings import Finding, errors_in
from scheduler.inputs.dates import parse_moment
from scheduler.inputs.limits import MESSAGE
from scheduler.inputs.text import read_bytes
from scheduler.messages.activation import ActivationSheet, blank_sheet
from scheduler.messages.cap_profile import is_valid_id
from scheduler.messages.cap_write import CAP_EVENTS, cap_bytes, texts_for
from scheduler.messages.check import check_messages
from scheduler.messages.delivery import Preview, preview_of
from scheduler.messages.read import read_message
from scheduler.messages.run_sheet import (
    SHEET_EVENTS,
    RunSheet,
    event_among,
    header_for_test,
    sheet_for,
)
from scheduler.messages.wording import Wording
from scheduler.plan.counties import county_codes
from scheduler.plan.model import Plan
from scheduler.rendering import render
from scheduler.same.events import event_name
from scheduler.words import slug

_EXAMPLE_SENDER = "KXYZ"


@dataclass(frozen=True)
class PreparedSheet:
    sheet: RunSheet
    text: str  # the sheet as it is printed


@dataclass(frozen=True)
class CapTest:
    document: bytes
    wordings: list[Wording]
    findings: list[Finding]  # no errors: a message with one is refused


@dataclass(frozen=True)
class MessageReport:
    preview: Preview
    blackout_text: str
    zone: tzinfo
    findings: list[Finding]


def prepare_run_sheet(
    plan: Plan,
    event: str,
    now: datetime,
    *,
    area: str = "",
    sender: str = "",
    counties: Sequence[str] = (),
    at: str = "now",
    templates: Path | None = None,
) -> PreparedSheet:
    """The run sheet for an RWT, an RMT or a DMO practice."""
    plan = plan.for_area(area)
    event = event_among(event, SHEET_EVENTS)
    issued = parse_moment(at, plan.zone, now)
    sender = sender.strip() or _usual_sender(plan, event)
    header = header_for_test(plan, event, sender, issued, tuple(county_codes(counties, "")))
    known = plan.originator(sender)
    sheet = sheet_for(plan, header, issued, known.name if known else sender)
    text = render(
        "run-sheet.txt",
        templates,
        plan=plan,
        title=event_name(event),
        header=header,
        steps=sheet.steps,
        total=sheet.total_seconds,
        reading=sheet.reading,
        sources=sheet.sources,
    )
    return PreparedSheet(sheet, text)


def prepare_activation_sheet(
    plan: Plan, *, area: str = "", templates: Path | None = None
) -> ActivationSheet:
    """The blank sheet for a real activation."""
    return blank_sheet(plan.for_area(area), templates)


def prepare_cap_test(
    plan: Plan,
    event: str,
    sender_name: str,
    now: datetime,
    *,
    area: str = "",
    sender: str = "",
    counties: Sequence[str] = (),
    at: str = "now",
    actual: bool = False,
) -> CapTest:
    """An RWT or RMT as a CAP file. It has passed the checks that anyone's message gets."""
    plan = plan.for_area(area)
    event = event_among(event, CAP_EVENTS)
    if not slug(sender_name):
        raise InputError("--sender-name is not a name. Give your agency's name.")
    if not is_valid_id(sender):
        raise InputError("--sender may hold no space, comma, < or &. Remove them.")
    sent = parse_moment(at, plan.zone, now)
    header = header_for_test(plan, event, sender_name, sent, tuple(county_codes(counties, "")))
    texts, findings = texts_for(plan, header, sender_name)
    document = cap_bytes(
        plan,
        header,
        texts,
        sender=sender or slug(sender_name),
        sender_name=sender_name,
        sent=sent,
        actual=actual,
    )
    findings += check_messages(plan, read_message(document, "the message", sent))
    if errors := errors_in(findings):
        reasons = [f"{one.message} [{one.rule}; {one.cite}]" for one in errors]
        raise RefusedError("\n".join(["no message was written.", *reasons]))
    return CapTest(document, list(texts), findings)


def check_message(
    plan: Plan, message: Path | str, now: datetime, *, area: str = ""
) -> MessageReport:
    """Checks a file, or else the text of a header or a CAP alert as it was typed or pasted."""
    plan = plan.for_area(area)
    if isinstance(message, Path):
        submission = read_message(read_bytes(message, MESSAGE), str(message), now)
    else:
        submission = read_message(message.encode(errors="replace"), "the message", now)
    preview = preview_of(plan, submission)
    findings = check_messages(plan, submission)
    return MessageReport(preview, preview.blackout_text(plan), plan.zone, findings)


def _usual_sender(plan: Plan, event: str) -> str:
    """Whose sheet to show when no sender is given."""
    if event == "RWT":
        return _EXAMPLE_SENDER
    area = plan.state.area_named(plan.area_name)
    if area and area.originator:
        return area.originator
    if plan.originators:
        return plan.originators[0].name
    return _EXAMPLE_SENDER
