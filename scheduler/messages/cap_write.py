"""Writes a test as CAP 1.2, to the IPAWS profile (47 CFR 11.56)."""

from datetime import datetime
from typing import NamedTuple
from xml.etree.ElementTree import Element, SubElement, indent, tostring

from scheduler.findings import Finding
from scheduler.messages.cap_schema import NAMESPACE, PROFILE
from scheduler.messages.check import says_it_is_a_test
from scheduler.messages.run_sheet import blanks_of
from scheduler.messages.wording import Author, Wording, no_emergency_findings, plans_wording
from scheduler.outputs import one_line
from scheduler.plan.model import Plan
from scheduler.same.events import event_name
from scheduler.same.header import Header
from scheduler.same.locations import location_name
from scheduler.times import MINUTE, iso
from scheduler.words import slug

CAP_EVENTS = ("RWT", "RMT")

# An EAS text opens by naming the test, and a description follows that sentence on the air.
_HEADLINE = "This is a test: {event} of the Emergency Alert System"
_DESCRIPTION = "{sender} is sending this test to check its alerting equipment."
_INSTRUCTION = "This is only a test. No action is needed."


class CapTexts(NamedTuple):
    headline: Wording
    description: Wording
    instruction: Wording
    phone_text: Wording


def texts_for(plan: Plan, header: Header, sender_name: str) -> tuple[CapTexts, list[Finding]]:
    """Each text in the plan's wording where it has one, or else in easplan's.

    A file is posted later than it is written. So no wording that denies an emergency goes in.
    """
    choices = [
        (_from_plan(plan, "headline", "cap_headline"), "headline", _HEADLINE),
        (_plans_description(plan, header.event), "description", _DESCRIPTION),
        (_from_plan(plan, "instruction", "cap_instruction"), "instruction", _INSTRUCTION),
        (_from_plan(plan, "phone text", "cap_phone_text"), "phone text", _INSTRUCTION),
    ]
    blanks = blanks_of(header, sender_name)
    texts = []
    for plans, part, ours in choices:
        if plans and not plans.denies_an_emergency:
            texts.append(plans.filled(blanks))
        else:
            texts.append(Wording(part, ours, Author.EASPLAN).filled(blanks))
    offered = [plans for plans, _, _ in choices if plans]
    advice = "easplan used its own wording in place of the plan's."
    return CapTexts(*texts), no_emergency_findings(offered, advice)


def _from_plan(plan: Plan, part: str, key: str) -> Wording | None:
    return plans_wording(plan, part, f"messages.{key}", "messages.wording_cite")


def _plans_description(plan: Plan, event: str) -> Wording | None:
    if event == "RWT":
        return _from_plan(plan, "description", "cap_weekly_description")
    if own := _from_plan(plan, "description", "cap_monthly_description"):
        return own
    if says_it_is_a_test(plan.rmt.script):
        return plans_wording(plan, "description", "rmt.script", "rmt.script_cite")
    return None


def cap_bytes(
    plan: Plan,
    header: Header,
    texts: CapTexts,
    *,
    sender: str,
    sender_name: str,
    sent: datetime,
    actual: bool,
) -> bytes:
    """Only status ``Actual`` airs, even for a test. Elements stand in the schema's order."""
    alert = Element("alert", xmlns=NAMESPACE)
    _add(
        alert,
        identifier=f"{slug(sender)}-{header.event}-{sent:%Y%m%dT%H%M%S%f}",
        sender=sender,
        sent=_time(sent, plan),
        status="Actual" if actual else "Test",
        msgType="Alert",
        scope="Public",
        code=PROFILE,
    )
    info = SubElement(alert, "info")
    _add(info, language="en-US", category="Other", event=event_name(header.event))
    _add(info, responseType="None", urgency="Unknown", severity="Minor", certainty="Unknown")
    _add_named(info, "eventCode", "SAME", header.event)
    _add(
        info,
        expires=_time(sent + header.duration_minutes * MINUTE, plan),
        senderName=sender_name,
        headline=texts.headline.text,
        description=texts.description.text,
        instruction=texts.instruction.text,
    )
    _add_named(info, "parameter", "EAS-ORG", header.originator)
    _add_named(info, "parameter", "BLOCKCHANNEL", "CMAS")
    # The phone text is there in case a gateway ignores the block.
    _add_named(info, "parameter", "CMAMtext", texts.phone_text.text)
    area = SubElement(info, "area")
    _add(area, areaDesc="; ".join(location_name(code) for code in header.locations))
    for code in header.locations:
        _add_named(area, "geocode", "SAME", code)
    indent(alert)
    return bytes(tostring(alert, "UTF-8", xml_declaration=True)) + b"\n"


def _time(instant: datetime, plan: Plan) -> str:
    """CAP writes UTC as -00:00."""
    return iso(instant, plan.zone).replace("+00:00", "-00:00")


def _add(parent: Element, **children: str) -> None:
    for tag, text in children.items():
        SubElement(parent, tag).text = one_line(text)


def _add_named(parent: Element, tag: str, name: str, value: str) -> None:
    _add(SubElement(parent, tag), valueName=name, value=value)
