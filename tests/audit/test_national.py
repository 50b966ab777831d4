"""National tests and emergency messages, and what a low-power station must air."""

from pathlib import Path

import pytest

from tests.audit.sage import BY, around, export, message_at, pdf_text, printer
from tests.audit.weeks import GOOD, RWT, SOURCES, findings, grave, rmt, statuses
from tests.logs import easycap, easycap_record, plain
from tests.support import pacific


@pytest.mark.parametrize("code", ["NPT", "EAN"])
@pytest.mark.parametrize(
    ("sent", "status"), [("11:25:00", "ok"), ("11:25:01", "failed"), ("", "failed")]
)
@pytest.mark.parametrize("form", ["printer", "export", "pair", "easycap"])
def test_national_messages_in_each_format(load, check, code, sent, status, form):
    load("rest", printer(around()))
    log = [message_at("01-13 11:20", code=code)]
    log += [message_at(f"01-13 {sent}", "fwd", "KXYZ", code, "01-13 11:20")] if sent else []
    tones = f"TRANSMIT TIME INFORMATION:\n    Header Tones Transmitted: {sent} AM" if sent else ""
    kind = "Receive and Transmit" if sent else "Receive"
    texts = {
        "printer": printer(log),
        "export": export(log),
        "pair": f"Date,Type,From,Time Received,Time Sent\n1/13/2027,{code},KONA,11:20:00,{sent}\n",
        "easycap": easycap(easycap_record(pacific("2027-01-13 11:20"), code, kind, more=tones)),
    }
    load("national", texts[form])
    assert statuses(check()) == [status]


def test_a_typed_emergency_message_heard_again_from_a_slow_source_is_one_message(audit):
    rows = [
        "2027-01-07 10:00,received,EAN,KONA",
        "2027-01-07 10:01,forwarded,EAN,KXYZ",
        "2027-01-07 10:07,received,EAN,KORD",
    ]
    assert statuses(audit([*GOOD, *rows])) == ["ok"]


def test_a_second_emergency_message_soon_after_the_first_is_checked(load, check):
    first = [
        message_at("01-13 10:00", code="EAN"),
        message_at("01-13 10:00:20", "fwd", "KXYZ", "EAN", "01-13 10:00"),
    ]
    load("log", printer(around(*first, message_at("01-13 10:04", code="EAN"))))
    assert statuses(check()) == ["failed"]


def test_the_reason_for_an_rmt_does_not_explain_an_emergency_message(audit, easplan):
    assert statuses(audit([*SOURCES, RWT, rmt("10:15:20")])) == ["failed"]
    assert (
        easplan("log", "explain", "2027-01-05", "--reason", "RMT filter was off", *BY).status == 0
    )
    result = audit(["2027-01-08 10:00,received,EAN,KONA,000000,2027-01-08 10:00"])
    assert statuses(result) == ["failed"], findings(result, "relay-missing")


@pytest.mark.parametrize("kind", ["lpfm", "lptv", "class-d"])
@pytest.mark.parametrize("code", ["RMT", "NPT", "EAN"])
def test_a_low_power_station_is_reminded(station, load, easplan, kind, code):
    station(top=f'class = "{kind}"')
    load("log.csv", plain(*SOURCES, rmt("10:15:20", code=code)))
    assert "script" in easplan("audit", "--from", "2027-01-03", "--to", "2027-01-09").out


@pytest.mark.parametrize("code", ["RMT", "EAN"])
def test_a_low_power_station_that_aired_it_hours_late_is_told(station, audit, code):
    station(top='class = "lpfm"')
    rows = [*SOURCES, rmt("10:15:20", code=code), rmt("13:30", "forwarded", "KXYZ", code=code)]
    result = audit(rows if code == "RMT" else [*GOOD, *rows[2:]])
    assert "warning script-to-air" in grave(result) and not findings(result, "relay-late")


def test_the_pdf_of_a_low_power_station_does_not_excuse_the_script(station, load, easplan):
    station(top='class = "lpfm"')
    load("log.csv", plain(*SOURCES, rmt("10:15:20")))
    assert "script" in pdf_text(easplan, "2027-01-03", "2027-01-09")


@pytest.mark.parametrize(("day", "severity"), [("01-04", "warning"), ("01-07", "error")])
@pytest.mark.parametrize(
    "forward", [[], [rmt("11:45", "forwarded", "KXYZ")]], ids=["never", "late"]
)
def test_an_rmt_after_the_months_national_test_need_not_be_forwarded(audit, day, severity, forward):
    national = [f"2027-{day} 11:20,received,NPT,KONA", f"2027-{day} 11:21,forwarded,NPT,KXYZ"]
    result = audit([*SOURCES, *national, rmt("10:15:20"), *forward])
    assert grave(result) == [f"{severity} relay-{'late' if forward else 'missing'}"]
    assert statuses(result) == ["ok" if severity == "warning" else "failed"]


def test_a_plan_sets_how_soon_is_immediately(audit, write):
    write("ours.toml", 'extends = "columbia-basin"\n[logs]\nnational_forward_minutes = 2\n')
    write("station.toml", Path("station.toml").read_text().replace("columbia-basin", "ours.toml"))
    national = ["2027-01-07 11:20,received,NPT,KONA", "2027-01-07 11:23,forwarded,NPT,KXYZ"]
    assert grave(audit([*GOOD, *national])) == ["error relay-late"]
