"""The CAP 1.2 schema as tables: which elements there are, their order, and their values."""

import re
from collections import Counter
from collections.abc import Iterator
from datetime import datetime
from itertools import islice, pairwise
from typing import NamedTuple
from xml.etree.ElementTree import Element

from scheduler.findings import Finding
from scheduler.inputs.limits import FIRST_YEAR, LAST_YEAR
from scheduler.words import listed

NAMESPACE = "urn:oasis:names:tc:emergency:cap:1.2"
PROFILE = "IPAWSv1.0"
CITE = "CAP 1.2, IPAWS profile; 47 CFR 11.56"

_SIGNATURE_NAMESPACE = "http://www.w3.org/2000/09/xmldsig#"
_MOST_FINDINGS = 100


class Child(NamedTuple):
    name: str
    required: bool = False
    repeats: bool = False


_NAMED_VALUE = (Child("valueName", required=True), Child("value", required=True))

# What each element holds, in order. An element that is not a key here holds only text.
CHILDREN = {
    "alert": (
        Child("identifier", required=True),
        Child("sender", required=True),
        Child("sent", required=True),
        Child("status", required=True),
        Child("msgType", required=True),
        Child("source"),
        Child("scope", required=True),
        Child("restriction"),
        Child("addresses"),
        Child("code", repeats=True),
        Child("note"),
        Child("references"),
        Child("incidents"),
        Child("info", repeats=True),
        Child("Signature", repeats=True),
    ),
    "info": (
        Child("language"),
        Child("category", required=True, repeats=True),
        Child("event", required=True),
        Child("responseType", repeats=True),
        Child("urgency", required=True),
        Child("severity", required=True),
        Child("certainty", required=True),
        Child("audience"),
        Child("eventCode", repeats=True),
        Child("effective"),
        Child("onset"),
        Child("expires"),
        Child("senderName"),
        Child("headline"),
        Child("description"),
        Child("instruction"),
        Child("web"),
        Child("contact"),
        Child("parameter", repeats=True),
        Child("resource", repeats=True),
        Child("area", repeats=True),
    ),
    "resource": (
        Child("resourceDesc", required=True),
        Child("mimeType", required=True),
        Child("size"),
        Child("uri"),
        Child("derefUri"),
        Child("digest"),
    ),
    "area": (
        Child("areaDesc", required=True),
        Child("polygon", repeats=True),
        Child("circle", repeats=True),
        Child("geocode", repeats=True),
        Child("altitude"),
        Child("ceiling"),
    ),
    "eventCode": _NAMED_VALUE,
    "parameter": _NAMED_VALUE,
    "geocode": _NAMED_VALUE,
}

_PAIRS = {(parent, one.name): one for parent, children in CHILDREN.items() for one in children}

CHOICES = {
    "status": ("Actual", "Exercise", "System", "Test", "Draft"),
    "msgType": ("Alert", "Update", "Cancel", "Ack", "Error"),
    "scope": ("Public", "Restricted", "Private"),
    "category": (
        *("Geo", "Met", "Safety", "Security", "Rescue", "Fire"),
        *("Health", "Env", "Transport", "Infra", "CBRNE", "Other"),
    ),
    "responseType": (
        *("Shelter", "Evacuate", "Prepare", "Execute", "Avoid"),
        *("Monitor", "Assess", "AllClear", "None"),
    ),
    "urgency": ("Immediate", "Expected", "Future", "Past", "Unknown"),
    "severity": ("Extreme", "Severe", "Moderate", "Minor", "Unknown"),
    "certainty": ("Observed", "Likely", "Possible", "Unlikely", "Unknown"),
}

_TIME_ELEMENTS = ("sent", "effective", "onset", "expires")
_TIME = re.compile(r"\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d[+-]\d\d:\d\d", re.ASCII)
_FEET = (r"[+-]?(\d+(\.\d*)?|\.\d+)", "Write a number of feet.")
_PATTERNS = {
    "language": (r"([A-Za-z]{1,8}(-[A-Za-z0-9]{1,8})*)?", "Write it like en-US."),
    "size": (r"[+-]?\d+", "Write a whole number of bytes."),
    "altitude": _FEET,
    "ceiling": _FEET,
}


def name_of(element: Element) -> str:
    return element.tag.rpartition("}")[2]


def read_time(text: str) -> datetime | None:
    """The instant, if the text is a time as CAP writes one, in a believable year."""
    if not _TIME.fullmatch(text):
        return None
    try:
        instant = datetime.fromisoformat(text)
    except ValueError:
        return None
    return instant if FIRST_YEAR <= instant.year <= LAST_YEAR else None


def schema_findings(alert: Element) -> tuple[Finding, ...]:
    """Each way in which the alert departs from the schema."""
    findings = []
    namespace = _namespace_of(alert)
    if not namespace:
        findings.append(lacks(f'the namespace, xmlns="{NAMESPACE}"'))
    elif namespace != NAMESPACE:
        findings.append(wrong_value("The namespace", namespace, f"Use {NAMESPACE}."))
    findings += islice(_element_findings(alert), _MOST_FINDINGS)
    return tuple(findings)


def lacks(what: str, holder: str = "The message") -> Finding:
    return Finding("cap-required", "error", f"{holder} lacks {what}. Add it.", CITE)


def wrong_value(name: str, value: str, fix: str) -> Finding:
    return Finding("cap-value", "error", f'{name} is "{_excerpt(value)}". {fix}', CITE)


def _excerpt(text: str) -> str:
    return text[:60].replace("\n", " ")


def _namespace_of(element: Element) -> str:
    return element.tag.rpartition("}")[0].removeprefix("{")


def _element_findings(element: Element) -> Iterator[Finding]:
    name = name_of(element)
    known = []
    for child in element:
        if _belongs(child, element):
            known.append(child)
        else:
            text = f"CAP 1.2 has no <{_excerpt(name_of(child))}> in <{name}>. Move or remove it."
            yield Finding("cap-element", "error", text, CITE)
    if name not in CHILDREN:
        yield from _value_findings(name, element.text or "")
        return
    yield from _missing(name, known)
    yield from _repeated(name, known)
    yield from _out_of_order(name, known)
    for child in known:
        if name_of(child) != "Signature" and not _is_left_blank(name, child):
            yield from _element_findings(child)


def _belongs(child: Element, parent: Element) -> bool:
    name = name_of(child)
    namespace = _SIGNATURE_NAMESPACE if name == "Signature" else _namespace_of(parent)
    return _namespace_of(child) == namespace and (name_of(parent), name) in _PAIRS


def _is_left_blank(parent: str, child: Element) -> bool:
    """A required element with nothing in it counts as missing. Only a ``value`` may be empty."""
    name = name_of(child)
    if name == "value" or not _PAIRS[parent, name].required:
        return False
    return len(child) == 0 and not (child.text or "").strip()


def _missing(parent: str, children: list[Element]) -> Iterator[Finding]:
    filled = {name_of(child) for child in children if not _is_left_blank(parent, child)}
    for one in CHILDREN[parent]:
        if one.required and one.name not in filled:
            yield lacks(f"<{one.name}>", f"<{parent}>")


def _repeated(parent: str, children: list[Element]) -> Iterator[Finding]:
    counts = Counter(name_of(child) for child in children)
    for one in CHILDREN[parent]:
        if counts[one.name] > 1 and not one.repeats:
            text = f"<{parent}> has <{one.name}> {counts[one.name]} times. Keep one."
            yield Finding("cap-element", "error", text, CITE)


def _out_of_order(parent: str, children: list[Element]) -> Iterator[Finding]:
    order = [one.name for one in CHILDREN[parent]]
    for earlier, later in pairwise(name_of(child) for child in children):
        if order.index(later) < order.index(earlier):
            text = f"In <{parent}>, <{later}> comes after <{earlier}>. Put it before."
            yield Finding("cap-order", "error", text, CITE)


def _value_findings(name: str, text: str) -> Iterator[Finding]:
    value = text.strip()
    if name in CHOICES and value not in CHOICES[name]:
        yield wrong_value(name, value, f"Use {listed(CHOICES[name], 'or')}.")
    elif name in CHOICES and text != value:
        yield wrong_value(name, text, "Remove the spaces or line breaks around it.")
    elif name in _TIME_ELEMENTS and read_time(value) is None:
        yield wrong_value(name, value, "Write it like 2027-01-05T10:15:00-08:00, never with Z.")
    elif name in _PATTERNS:
        pattern, fix = _PATTERNS[name]
        if not re.fullmatch(pattern, value, re.ASCII):
            yield wrong_value(name, value, fix)
