import pytest
from cap_tools import Alert
from xsdata.formats.dataclass.parsers import XmlParser

from tests.support import assert_refused, rules_of

CAP = ("message", "cap", "columbia-basin", "--at", "2027-01-05 10:15", "--sender-name")
HEADER = "ZCZC-CIV-RMT-053005-053021-053071+0030-0051815-BCEM    -"


def sheet(easplan, plan, event, *more):
    return easplan(
        "message",
        "script",
        plan,
        "--event",
        event,
        "--at",
        "2027-01-05 10:15",
        "--format",
        "json",
        *more,
    ).json


def test_run_sheets_agree_with_the_plans_own_timings(easplan):
    monthly = sheet(easplan, "columbia-basin", "RMT")
    script = next(step["seconds"] for step in monthly["steps"] if step["step"].startswith("Say"))
    assert monthly["header"] == HEADER and "Benton County, WA" in monthly["reading"]
    assert (
        19 <= monthly["total_seconds"] - script <= 21
        and monthly["total_seconds"] <= monthly["budget_seconds"] == 30
    )
    assert sheet(easplan, "shenandoah-valley", "RWT", "--county", "051171")[
        "total_seconds"
    ] == pytest.approx(10.5, abs=0.2)
    assert 30 < sheet(easplan, "shenandoah-valley", "RMT")["total_seconds"] < 40


def test_more_counties_take_longer_and_can_break_the_budget(easplan):
    many = sheet(
        easplan,
        "columbia-basin",
        "RMT",
        "--county",
        " ".join(f"0530{n:02}" for n in range(1, 21, 2)),
    )
    extra = many["total_seconds"] - sheet(easplan, "columbia-basin", "RMT")["total_seconds"]
    assert extra == pytest.approx(7 * 7 * 8 * 3 / 520.83, abs=0.02)
    assert [one["rule"] for one in many["findings"]] == ["over-budget"]


def test_the_activation_sheet_is_blank(easplan):
    text = easplan("message", "script", "shenandoah-valley", "--activation").out
    assert "at most 90 s" in text and "Event code: ____" in text and "ZCZC" not in text


@pytest.mark.parametrize(
    ("event", "more", "status", "expires"),
    [("RMT", [], "Test", "10:45"), ("rwt", ["--actual"], "Actual", "11:15")],
)
def test_an_independent_library_reads_our_cap(easplan, event, more, status, expires):
    alert = XmlParser().from_string(
        easplan(*CAP, "Fire & <Rescue>", "--event", event, *more).out, Alert
    )
    (info,) = alert.infos
    assert (alert.status.value, alert.scope.value, alert.codes) == (status, "Public", ["IPAWSv1.0"])
    assert (str(info.expires), info.sender_name) == (
        f"2027-01-05T{expires}:00-08:00",
        "Fire & <Rescue>",
    )
    assert [code.value.value for code in info.event_codes] == [event.upper()]
    assert [code.value.value for code in info.areas[0].geocodes] == ["053005", "053021", "053071"]
    assert {one.value_name.value: one.value.value for one in info.parameters}[
        "BLOCKCHANNEL"
    ] == "CMAS"
    assert all("test" in text for text in (info.headline, info.description, info.instruction))


def test_a_practice_is_never_written_as_cap(easplan):
    assert_refused(easplan(*CAP, "County", "--event", "DMO"), "only tests")


@pytest.mark.parametrize("event", ["TOR", "CAE", "NPT"])
def test_any_other_event_is_refused(easplan, event):
    assert_refused(easplan(*CAP, "County", "--event", event), "only tests")
    assert_refused(easplan("message", "script", "columbia-basin", "--event", event), "only tests")


@pytest.fixture
def check(easplan, write):
    ours = easplan(*CAP, "County", "--event", "RMT", "--actual").out

    def check(edits):
        text = ours
        for old, new in edits.items():
            assert old in text
            text = text.replace(old, new)
        return easplan(
            "message", "check", "columbia-basin", write("m.xml", text), "--format", "json"
        )

    return check


PHONE = "<value>This is only a test. No action is needed."
REAL = {">RMT<": ">CEM<", "test": "matter", "Test": "Matter"}
IMMINENT = {
    "<urgency>Unknown": "<urgency>Immediate",
    "Minor": "Severe",
    "<certainty>Unknown": "<certainty>Likely",
}
NIGHT = {"T10:": "T23:"}


@pytest.mark.parametrize(
    ("edits", "expected"),
    [
        ({}, []),
        ({"<code>IPAWSv1.0</code>": ""}, ["cap-required"]),
        ({"EAS-ORG": "OTHER"}, ["cap-required"]),
        ({"T10:15:00-08:00": "T18:15:00Z"}, ["cap-value"]),
        ({"Public": "Private"}, ["cap-value"]),
        ({">RMT<": ">AVE<"}, ["event-unknown"]),
        ({">EAS<": ">NWS<"}, ["originator-code"]),
        ({"T10:45": "T10:00"}, ["duration"]),
        ({"T10:45": "T10:46"}, ["rmt-duration"]),
        ({"053071": "041059"}, ["county-outside"]),
        ({">RMT<": ">EVI<"}, ["live-code"]),
        (REAL | {"No action": "This is not a test. No action"}, []),
        (
            {"<headline>This is a test: Required Monthly Test": "<headline>Warning"},
            ["test-wording"],
        ),
        ({PHONE: "<value>test " + "x" * 85}, []),
        ({PHONE: "<value>test " + "x" * 86, "CMAMtext": "CMAStext"}, ["too-long"]),
        ({PHONE: "<value>A test. See example.org or call (509) 555-0100"}, ["phone-text"] * 2),
        (
            {"<description>": "<description>" + "a " * 320},
            ["too-long", "too-long", "speaking-time"],
        ),
        ({"<description>": "<description>" + "x" * 1500 + " "}, ["too-long", "too-long"]),
        (NIGHT, ["blackout-hold"]),
    ],
    ids=range(19),
)
def test_rules_for_cap(check, edits, expected):
    assert rules_of(check(edits)) == expected


@pytest.mark.parametrize(
    ("edits", "kind", "held"),
    [
        (REAL, "Public Safety", "2027-01-06T07:00:00-08:00"),
        (REAL | IMMINENT, "Imminent Threat", None),
        (REAL | {">RMT<": ">CAE<"}, "AMBER", None),
        (REAL | {">RMT<": ">EAN<"}, "Presidential", None),
    ],
)
def test_wea_class_and_blackout(check, edits, kind, held):
    report = check(edits | NIGHT).json
    assert (report["wea_class"], report["held_until"]) == (kind, held)
    assert (
        report["eas_text"].startswith("An EAS Participant has issued")
        and "request of County" in report["weather_radio_text"]
    )


@pytest.mark.parametrize(
    ("header", "expected"),
    [
        (HEADER, []),
        (HEADER.replace("+0030", "+0020"), ["duration"]),
        (HEADER.replace("053071", "053999"), ["county-unknown"]),
        (HEADER.replace("0051815", "4001815"), ["header-shape"]),
    ],
)
def test_rules_for_a_header(easplan, header, expected):
    assert (
        rules_of(easplan("message", "check", "columbia-basin", header, "--format", "json"))
        == expected
    )


@pytest.mark.parametrize(
    ("edits", "words"),
    [
        ({"<alert ": '<!DOCTYPE a [<!ENTITY x SYSTEM "file:///etc/hostname">]><alert '}, "DOCTYPE"),
        ({"</info>": ""}, "not well-formed"),
        ({"<info>": "<info>" + "<a>" * 5000 + "</a>" * 5000}, "nested too deeply"),
    ],
)
def test_xml_is_parsed_safely(check, edits, words):
    assert_refused(check(edits), "m.xml", words)
