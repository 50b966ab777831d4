"""What the IPAWS profile and the CAP-to-EAS guide ask of an alert, beyond the schema."""

import base64
import re
from collections.abc import Iterator

from scheduler.findings import Finding
from scheduler.messages.cap_schema import CHOICES, CITE, PROFILE, lacks, read_time, wrong_value
from scheduler.messages.delivery import WeaClass, wea_class
from scheduler.messages.model import Alert, Message, Resource
from scheduler.same.events import TEST_CODES
from scheduler.words import listed

BROADCAST_CONTENT = "EAS Broadcast Content"

_NOT_IN_AN_ID = re.compile(r"[\s,<&]")


def profile_findings(alert: Alert, messages: tuple[Message, ...]) -> Iterator[Finding]:
    for alert_rule in _ALERT_RULES:
        yield from alert_rule(alert)
    yield from one_event_code(messages)
    if not alert.carries_a_message:
        return
    if not messages:
        yield lacks("an <info> block")
    for message in messages:
        for info_rule in _INFO_RULES:
            yield from info_rule(message)


def is_valid_id(text: str) -> bool:
    """Whether the text can be an alert's identifier or sender."""
    return not _NOT_IN_AN_ID.search(text)


def is_audio(resource: Resource) -> bool:
    return "audio" in resource.mime_type.lower()


def profile_code(alert: Alert) -> Iterator[Finding]:
    if PROFILE not in alert.codes:
        yield lacks(f"code {PROFILE}")


def public_scope(alert: Alert) -> Iterator[Finding]:
    if alert.scope in ("Restricted", "Private"):
        yield wrong_value("scope", alert.scope, "Use Public.")


def plain_identifiers(alert: Alert) -> Iterator[Finding]:
    for name, value in (("identifier", alert.identifier), ("sender", alert.sender)):
        if not is_valid_id(value):
            yield wrong_value(name, value, "Remove every space, comma, < and &.")


def names_earlier_alerts(alert: Alert) -> Iterator[Finding]:
    if not alert.references and alert.message_type == "Cancel":
        text = "This Cancel does not say which alert it cancels. Add <references>."
        yield Finding("cap-required", "error", text, CITE)
    elif not alert.references and alert.message_type == "Update":
        text = "This Update does not say which alert it replaces. Add <references>."
        yield Finding("cap-required", "warning", text, CITE)
    elif not all(_is_reference(one) for one in alert.references.split()):
        fix = "Write each as sender,identifier,sent. Put a space between two."
        yield wrong_value("references", alert.references, fix)


def _is_reference(text: str) -> bool:
    parts = text.split(",")
    return len(parts) == 3 and all(parts) and read_time(parts[2]) is not None


def airing_status(alert: Alert) -> Iterator[Finding]:
    if alert.status in CHOICES["status"] and alert.status != "Actual":
        yield Finding("cap-status", "note", "Its status is not Actual, so it will not air.", CITE)


def one_event_code(messages: tuple[Message, ...]) -> Iterator[Finding]:
    codes = list(dict.fromkeys(message.event[:20] for message in messages if message.event))
    if len(codes) > 1:
        text = f"Its <info> blocks have different event codes: {listed(codes)}. Use one code."
        yield Finding("cap-value", "error", text, CITE)


def expiration(message: Message) -> Iterator[Finding]:
    if not message.has_expires:
        yield lacks("<expires>", "<info>")
    elif message.sent and message.expires and message.expires <= message.sent:
        yield Finding("duration", "error", "It expires before it is sent. Correct expires.", CITE)


def makes_a_header(message: Message) -> Iterator[Finding]:
    if not message.for_eas:
        return
    if not message.originator:
        yield lacks("the parameter EAS-ORG")
    if not message.locations:
        yield lacks("a geocode named SAME")
    if len(message.events) != 1:
        text = f"There must be exactly one eventCode named SAME, not {len(message.events)}."
        yield Finding("cap-required", "error", text, CITE)


def reaches_stations(message: Message) -> Iterator[Finding]:
    if message.for_eas or message.event not in TEST_CODES:
        return
    problem = "BLOCKCHANNEL is EAS, so no station will get this test."
    if message.for_phones and wea_class(message) is WeaClass.TEST:
        yield Finding("cap-blocked", "warning", f"{problem} It tests phones only.", CITE)
    else:
        yield Finding("cap-blocked", "error", f"{problem} Remove that parameter.", CITE)


def known_wea_handling(message: Message) -> Iterator[Finding]:
    if wea_class(message) is WeaClass.UNKNOWN:
        classes = listed([one for one in WeaClass if one is not WeaClass.UNKNOWN], "or")
        text = (
            f'WEAHandling is "{message.wea_handling[:40]}", a class that easplan does not know. '
            f"Check it, or use {classes}."
        )
        yield Finding("cap-value", "warning", text, "47 CFR 10.400")


def audio_will_air(message: Message) -> Iterator[Finding]:
    if not message.for_eas:
        return
    for_air = [one for one in message.resources if one.description == BROADCAST_CONTENT]
    audio = [one for one in message.resources if is_audio(one)]
    if audio and not for_air:
        text = (
            f'Its audio is described as "{audio[0].description[:40]}", so it will not air. '
            f'Set resourceDesc to "{BROADCAST_CONTENT}".'
        )
        yield Finding("cap-audio", "warning", text, CITE)
    for resource in for_air:
        if not resource.uri and not resource.embedded:
            text = f"Its {BROADCAST_CONTENT} is empty. Add uri or derefUri."
            yield Finding("cap-audio", "warning", text, CITE)
        elif not _is_base64(resource.embedded):
            text = "The audio in derefUri is damaged or cut short. Attach it again."
            yield Finding("cap-audio", "warning", text, CITE)


def _is_base64(text: str) -> bool:
    try:
        base64.b64decode("".join(text.split()), validate=True)
    except ValueError:
        return False
    return True


_ALERT_RULES = [profile_code, public_scope, plain_identifiers, names_earlier_alerts, airing_status]
_INFO_RULES = [expiration, makes_a_header, reaches_stations, known_wea_handling, audio_will_air]
