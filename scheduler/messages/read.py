"""Reads anyone's CAP file or SAME header into one shape, however wrong its content."""

import math
import re
from contextlib import suppress
from dataclasses import replace
from datetime import UTC, datetime
from xml.etree.ElementTree import Element, ParseError

from defusedxml import DefusedXmlException
from defusedxml.ElementTree import fromstring

from scheduler.errors import InputError
from scheduler.inputs.limits import FIRST_YEAR, LAST_YEAR, NESTING
from scheduler.inputs.text import decode
from scheduler.messages.cap_schema import name_of, schema_findings
from scheduler.messages.model import Alert, Message, Resource, Submission
from scheduler.same.header import MAX_LOCATIONS, Header, find_header, issue_code
from scheduler.times import MINUTE

_LOOSE_HEADER = re.compile(r"ZCZC-(\w*)-(\w*)-([\w-]{0,400})\+\w*-\w*-")
_DECLARED_CODE_PAGE = re.compile(
    rb"""\s*<\?xml[^>]*encoding=["']((?:iso|windows|cp)[\w-]+)""", re.I
)
_PREAMBLE_BYTE = b"\xab"
_HEADER_SEARCH_CHARACTERS = 10_000
_MOST_INFOS = 20


def read_message(data: bytes, file: str, now: datetime) -> Submission:
    """``now`` gives a bare header its year."""
    text = _text(data, file).strip()
    if text.startswith("<") and not text.startswith("<ENDEC"):
        return _cap(_alert_element(text, file), file)
    return Submission(None, (_bare_header(text[:_HEADER_SEARCH_CHARACTERS], file, now),))


def _text(data: bytes, file: str) -> str:
    """An editor may save in UTF-8 and leave the declaration, so that counts only if UTF-8 fails."""
    try:
        data.decode()
    except UnicodeDecodeError:
        if declared := _DECLARED_CODE_PAGE.match(data):
            with suppress(LookupError, UnicodeError):
                name = declared[1].decode().lower()
                data = data.decode("cp1252" if name == "iso-8859-1" else name).encode()
        elif b"ZCZC" in data:
            data = data.replace(_PREAMBLE_BYTE, b"")
    return decode(data, file, long_lines=True)  # embedded audio is one line


def _bare_header(text: str, file: str, now: datetime) -> Message:
    if header := find_header(text):
        events = (header.event,)
        return Message(
            False, header.originator, events, header.locations, header, header.issued(now)
        )
    if loose := _LOOSE_HEADER.search("".join(text.upper().splitlines())):
        originator, event, locations = loose.groups()
        return Message(False, originator, (event,), tuple(locations.split("-")))
    raise InputError(
        "is neither CAP XML nor a header like ZCZC-CIV-RMT-053005+0030-0051815-BCEM    -.", file
    )


def _alert_element(text: str, file: str) -> Element:
    try:
        root = fromstring(text, forbid_dtd=True)
    except DefusedXmlException:
        problem = "has a DOCTYPE or entities, which CAP never needs. Remove them."
        raise InputError(problem, file) from None
    except ParseError as error:
        problem = "is not well-formed XML. It may be cut short or mistyped. Export it again."
        raise InputError(problem, file, error.position[0]) from None
    level = [root]
    for _ in range(NESTING):
        level = [child for element in level for child in element]
    if level:
        raise InputError("is nested too deeply. Check that this is the right file.", file)
    alerts = [element for element in root.iter() if name_of(element) == "alert"]
    if len(alerts) != 1:
        raise InputError(f"holds {len(alerts)} CAP alerts. Give a file with one.", file)
    return alerts[0]


def _cap(element: Element, file: str) -> Submission:
    infos = element.findall("{*}info")
    if len(infos) > _MOST_INFOS:
        problem = f"has more than {_MOST_INFOS} info blocks. Check that this is the right file."
        raise InputError(problem, file)
    alert = Alert(
        identifier=_child(element, "identifier"),
        sender=_child(element, "sender"),
        status=_child(element, "status"),
        message_type=_child(element, "msgType"),
        scope=_child(element, "scope"),
        codes=tuple((code.text or "").strip() for code in element.findall("{*}code")),
        references=_child(element, "references"),
        schema_findings=schema_findings(element),
    )
    sent = _instant(element, "sent")
    # A block in one language keeps the whole alert from that channel.
    channels = _named(element, "info/{*}parameter", "BLOCKCHANNEL")
    blocked = frozenset(channel.upper() for channel in channels)
    return Submission(alert, tuple(_message(alert, info, sent, blocked) for info in infos))


def _message(
    alert: Alert, info: Element, sent: datetime | None, blocked: frozenset[str]
) -> Message:
    message = Message(
        is_cap=True,
        originator=_parameter(info, "EAS-ORG"),
        events=tuple(_named(info, "eventCode", "SAME")),
        locations=tuple(dict.fromkeys(_named(info, "area/{*}geocode", "SAME"))),
        sent=sent,
        expires=_instant(info, "expires"),
        has_expires=info.find("{*}expires") is not None,
        status=alert.status,
        language=_child(info, "language") or "en-US",
        event_title=_child(info, "event"),
        urgency=_child(info, "urgency"),
        severity=_child(info, "severity"),
        certainty=_child(info, "certainty"),
        sender_name=_child(info, "senderName") or alert.sender,
        headline=_child(info, "headline"),
        description=_child(info, "description"),
        instruction=_child(info, "instruction"),
        phone_text=_parameter(info, "CMAMtext") or _parameter(info, "CMAStext"),
        long_phone_text=_parameter(info, "CMAMlongtext"),
        eas_text=_parameter(info, "EASText"),
        wea_handling=_parameter(info, "WEAHandling"),
        blocked_channels=blocked,
        resources=tuple(_resource(one) for one in info.findall("{*}resource")),
    )
    return replace(message, header=_as_header(message))


def _resource(element: Element) -> Resource:
    return Resource(
        description=_child(element, "resourceDesc"),
        mime_type=_child(element, "mimeType"),
        uri=_child(element, "uri"),
        embedded=_child(element, "derefUri"),
    )


def _as_header(message: Message) -> Header | None:
    """The header that a station would make: the first 31 counties, and the duration rounded up."""
    if not message.sent or not message.expires or message.expires <= message.sent:
        return None
    if not (message.originator and message.event and message.locations):
        return None
    minutes = (message.expires - message.sent) / MINUTE
    step = 15 if minutes <= 60 else 30
    return Header(
        message.originator,
        message.event,
        message.locations[:MAX_LOCATIONS],
        math.ceil(minutes / step) * step,
        issue_code(message.sent),
        message.sender_name,
    )


def _child(element: Element, path: str) -> str:
    return " ".join((element.findtext(f"{{*}}{path}") or "").split())


def _named(element: Element, path: str, name: str) -> list[str]:
    pairs = element.findall(f"{{*}}{path}")
    return [
        _child(pair, "value") for pair in pairs if _child(pair, "valueName").lower() == name.lower()
    ]


def _parameter(info: Element, name: str) -> str:
    return next(iter(_named(info, "parameter", name)), "")


def _instant(element: Element, name: str) -> datetime | None:
    """Any time with an offset is read. The schema's findings tell of one that CAP forbids."""
    try:
        instant = datetime.fromisoformat(_child(element, name))
    except ValueError:
        return None
    if not instant.tzinfo or not FIRST_YEAR <= instant.year <= LAST_YEAR:
        return None
    return instant.astimezone(UTC)
