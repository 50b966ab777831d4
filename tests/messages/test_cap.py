"""CAP as originators really write it, and the schema as an outside library has it."""

import base64
import dataclasses
from itertools import pairwise
from xml.etree import ElementTree

import pytest
from cap_tools import models
from xsdata.formats.dataclass.parsers import XmlParser

from scheduler.messages.cap_schema import CHILDREN, CHOICES, schema_findings
from tests.support import assert_refused, rules_of

CAP = "urn:oasis:names:tc:emergency:cap:1.2"
EARLIER = "ops@example.org,example-1,2027-01-05T10:00:00-08:00"


def named(tag, name, value):
    return f"<{tag}><valueName>{name}</valueName><value>{value}</value></{tag}>"


def parameter(name, value):
    return named("parameter", name, value)


def audio(name="EAS Broadcast Content", content="<derefUri>AAAA</derefUri>"):
    kind = "<mimeType>audio/x-ipaws-audio-mp3</mimeType>"
    return f"<resource><resourceDesc>{name}</resourceDesc>{kind}{content}</resource>"


def info(code="RMT", more="", words="This is only a test.", language="en-US", county="053005"):
    return (
        f"<info><language>{language}</language><category>Safety</category><event>Message</event>"
        "<urgency>Immediate</urgency><severity>Severe</severity><certainty>Observed</certainty>"
        f"{named('eventCode', 'SAME', code)}<expires>2027-01-05T10:45:00-08:00</expires>"
        f"<description>{words}</description>{parameter('EAS-ORG', 'CIV')}{more}"
        f"<area><areaDesc>Here</areaDesc>{named('geocode', 'SAME', county)}</area></info>"
    )


def alert(*parts, kind="Alert", references=""):
    return (
        f'<alert xmlns="{CAP}"><identifier>example-2</identifier><sender>ops@example.org</sender>'
        f"<sent>2027-01-05T10:15:00-08:00</sent><status>Actual</status><msgType>{kind}</msgType>"
        f"<scope>Public</scope><code>IPAWSv1.0</code>"
        f"{f'<references>{references}</references>' if references else ''}{''.join(parts)}</alert>"
    )


def edited(old, new):
    assert old in alert(info())
    return alert(info()).replace(old, new)


@pytest.fixture
def check(easplan, write):
    return lambda text, format="json": easplan(
        "message", "check", "columbia-basin", write("m.xml", text), "--format", format
    )


NOT_EAS = parameter("BLOCKCHANNEL", "EAS")
ROAD = "The road is closed."
SIGNATURE = '<Signature xmlns="http://www.w3.org/2000/09/xmldsig#"><SignedInfo/></Signature>'
CASES = {
    "plain": (alert(info()), []),
    "signed": (alert(info(), SIGNATURE), []),
    "in an envelope": (f"<alerts>{alert(info())}</alerts>", []),
    "no info": (alert(), ["cap-required"]),
    "cancel": (alert(kind="Cancel", references=f"{EARLIER} {EARLIER}"), []),
    "cancel with info": (alert(info("NWS"), kind="Cancel", references=EARLIER), []),
    "cancel of nothing": (alert(info(), kind="Cancel"), ["cap-required"]),
    "cancel by identifier alone": (alert(kind="Cancel", references="example-1"), ["cap-value"]),
    "acknowledgment": (alert(kind="Ack", references=EARLIER), []),
    "test blocked from EAS": (alert(info(more=NOT_EAS)), ["cap-blocked"]),
    "not for EAS": (alert(info("NWS", NOT_EAS, ROAD, county="041059")), []),
    "blocked in one language": (alert(info("NWS", NOT_EAS, ROAD), info("NWS", "", ROAD, "es")), []),
    "phone rules still hold": (
        alert(info("LAE", NOT_EAS + parameter("CMAMtext", "x" * 91), ROAD)),
        ["too-long"],
    ),
    "two codes": (alert(info(), info("RWT", language="es-US")), ["cap-value"]),
    "retired code": (alert(info("NIC", words=ROAD)), ["event-unknown"]),
    "newest code": (alert(info("MEP", words=ROAD)), []),
    "another state": (alert(info(county="041000")), ["county-outside"]),
    "Palau": (alert(info(county="070000")), ["county-outside"]),
    "no such state": (alert(info(county="071000")), ["county-unknown"]),
    "space in identifier": (edited("example-2", "example 2"), ["cap-value"]),
    "comma in sender": (edited("ops@", "ops,"), ["cap-value"]),
    "category": (edited("Safety", "Test"), ["cap-value"]),
    "second category": (edited("<event>", "<category>fire</category><event>"), ["cap-value"]),
    "padded value": (edited(">Actual<", "> Actual <"), ["cap-value"]),
    "language": (edited("en-US", "English (US)"), ["cap-value"]),
    "mistyped year": (edited("<sent>2027", "<sent>0027"), ["cap-value"]),
    "empty expires": (edited("2027-01-05T10:45:00-08:00", ""), ["cap-value"]),
    "empty event": (edited(">Message<", "><"), ["cap-required"]),
    "misspelled": (edited("description>", "Description>"), ["cap-element"]),
    "markup in a text": (edited("only", "<b>only</b> a test,"), ["cap-element", "test-wording"]),
    "twice": (edited("<scope>", "<scope>Public</scope><scope>"), ["cap-element"]),
    "CAP 1.1": (edited("cap:1.2", "cap:1.1"), ["cap-value"]),
    "no namespace": (edited(f' xmlns="{CAP}"', ""), ["cap-required"]),
    "signed too soon": (alert(SIGNATURE, info()), ["cap-order"]),
}


@pytest.mark.parametrize("name", CASES)
def test_errors(check, name):
    text, errors = CASES[name]
    result = check(text)
    assert (rules_of(result), result.status) == (errors, 1 if errors else 0)
    assert rules_of(result, "error") == errors


@pytest.mark.parametrize(
    ("text", "warnings"),
    [
        (alert(info(more=audio())), []),
        (alert(info(more=audio("Audio"))), ["cap-audio"]),
        (alert(info(more=audio("Audio") + audio())), []),
        (alert(info(more=audio(content=""))), ["cap-audio"]),
        (alert(info(more=audio(content="<derefUri>AAAAA</derefUri>"))), ["cap-audio"]),
        (alert(info(), kind="Update"), ["cap-required"]),
        (alert(info(county="053000")), ["county-statewide"]),
        (alert(info(more=NOT_EAS + parameter("WEAHandling", "WEA Test"))), ["cap-blocked"]),
    ],
    ids=range(8),
)
def test_warnings(check, text, warnings):
    result = check(text)
    assert (rules_of(result, "warning"), result.status) == (warnings, 0)


@pytest.mark.parametrize("references", [EARLIER, ""])
def test_a_cancellation_is_not_previewed_as_issued(check, references):
    text = alert(info(), kind="Cancel", references=references)
    report = check(text).json
    assert report["route"] == "cancellation"
    assert report["eas_text"] == report["weather_radio_text"] == ""
    assert "has issued" not in check(text, "table").out


def test_a_message_blocked_from_eas_says_so(check):
    shown = check(alert(info("LAE", NOT_EAS, ROAD)), "table").out
    assert "not for EAS" in shown and "EAS text" not in shown


def test_english_is_previewed_though_it_comes_second(check):
    report = check(alert(info(words="Es una prueba.", language="es-US"), info())).json
    assert report["eas_text"].endswith("This is only a test.")


@pytest.mark.parametrize(
    ("code", "handling", "kind", "blackout"),
    [
        ("LAE", "Public Safety", "Public Safety", "holds"),
        ("LAE", "Imminent Threat", "Imminent Threat", "clear"),
        ("CAE", "Amber", "AMBER", "clear"),
        ("LAE", "Urgent", "Unknown", "unknown"),
    ],
)
def test_wea_handling_outranks_urgency(check, code, handling, kind, blackout):
    text = alert(info(code, parameter("WEAHandling", handling), ROAD))
    report = check(text.replace("T10:", "T02:")).json
    assert (report["wea_class"], report["blackout"]) == (kind, blackout)


def test_a_real_alerts_header_does_not_say_whether_it_can_wait(easplan):
    header = "ZCZC-CIV-LAE-053005+0030-0051015-BCEM    -"  # 2:15 AM Pacific
    assert "Blackout: not known" in easplan("message", "check", "columbia-basin", header).out


def test_only_the_size_limits_embedded_audio(check):
    def with_audio(size):
        content = f"<derefUri>{base64.b64encode(bytes(size)).decode()}</derefUri>"
        return alert(info(more=audio(content=content)))

    result = check(with_audio(3_000_000))
    assert (result.status, rules_of(result, "warning")) == (0, [])
    assert_refused(check(with_audio(4_000_000)), "larger than 5 MB")


OUTSIDE = {
    "alert": models.Alert,
    "info": models.Info,
    "resource": models.Resource,
    "area": models.Area,
    "eventCode": models.EventCode,
    "parameter": models.Parameter,
    "geocode": models.Geocode,
}


@pytest.mark.parametrize("parent", OUTSIDE)
def test_the_elements_are_those_of_cap_tools(parent):
    theirs = [
        (
            field.metadata.get("name", field.name),
            bool(field.metadata.get("required") or field.metadata.get("min_occurs")),
            field.default_factory is list,
        )
        for field in dataclasses.fields(OUTSIDE[parent])
        if field.metadata["type"] == "Element"
    ]
    assert [tuple(one) for one in CHILDREN[parent] if one.name != "Signature"] == theirs


@pytest.mark.parametrize("name", CHOICES)
def test_the_enumerations_are_those_of_cap_tools(name):
    theirs = getattr(models, name[0].upper() + name[1:])
    assert list(CHOICES[name]) == [one.value for one in theirs]


def test_swapping_any_two_neighbors_is_an_error():
    text = alert(info(more=audio()))
    assert XmlParser().from_string(text, models.Alert).infos[0].resources
    root = ElementTree.fromstring(text)
    assert schema_findings(root) == ()
    swaps = 0
    for parent in list(root.iter()):
        for index, (first, second) in enumerate(pairwise(list(parent))):
            parent[index : index + 2] = [second, first]
            assert {one.rule for one in schema_findings(root)} == {"cap-order"}
            parent[index : index + 2] = [first, second]
            swaps += 1
    assert swaps > 20
