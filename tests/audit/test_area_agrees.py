"""The area's month and year, the notices and the inspector say what a station's audit does."""

import re
from datetime import timedelta
from pathlib import Path

import pytest

from tests.audit.committee import (
    BCEM,
    QUIET,
    area,
    audited,
    decoded_only,
    notice,
    outcomes,
    questions,
    relayed,
    rmt,
    table,
)
from tests.audit.test_area_state import STATE
from tests.logs import dasdec, easycap, easycap_record, plain
from tests.support import pacific

pytestmark = pytest.mark.usefixtures("in_august")


def test_the_years_csv_does_not_give_a_silent_station_no_failures(easplan, write):
    write("roster.csv", "station\nKAAA\nKBBB\n")
    write("in/KAAA.csv", relayed("KAAA"))
    assert table(easplan, "2027")["KBBB"]["Failures"] == "?"


def test_forwarding_that_is_unknown_is_not_fine(easplan, write):
    easplan("log", "import", write("in/KXYZ.txt", decoded_only()))
    assert any("may or may not" in one["message"] for one in audited(easplan))
    assert "does not show what it sent" in questions(easplan)
    assert table(easplan, "2027")["KXYZ"]["Failures"] == "?"


def real_alert(day):
    return f"{day} 15:00,forwarded,TOR,KXYZ,053005,{day} 14:59"


def test_a_month_that_a_real_alert_may_excuse_is_no_failure_in_the_year(easplan, write):
    log = plain(*QUIET, real_alert("2027-01-20"), real_alert("2027-02-20"))
    easplan("log", "import", write("in/KXYZ.csv", log))
    assert {one["severity"] for one in audited(easplan, last="2027-02-27")} == {"warning"}
    assert area(easplan).status == area(easplan, when="2027-02").status == 0
    assert area(easplan, when="2027").json["repeats"] == []


def voiced_alert():
    more = "Voice Audio Transmitted: 03:00:20 PM"
    when = pacific("2027-01-20 15:00")
    return easycap(easycap_record(when, "TOR"), easycap_record(when, "TOR", "Transmit", more=more))


@pytest.mark.parametrize("when, format", [("2027-01", "csv"), ("2027", "table"), ("2027", "html")])
def test_a_real_alert_is_not_called_a_national_test(easplan, write, when, format):
    write("in/KXYZ.txt", voiced_alert())
    assert "replaced by a real alert" in area(easplan, format="table").out
    assert "by a national test" not in area(easplan, when=when, format=format).out


def test_a_month_that_a_real_alert_replaced_has_a_true_headline(easplan, write):
    write("in/KXYZ.txt", voiced_alert())
    assert "KXYZ aired a real alert in place of the test" in area(easplan, format="table").out


def test_the_notice_does_not_say_that_a_test_nobody_had_went_out(easplan, write):
    write("in/KXYZ.txt", voiced_alert())
    assert "was not received at 1 of" in notice(easplan)


def test_an_originator_that_did_not_send_is_told_so_everywhere(easplan, write):
    write("roster.csv", f"station,class\n{BCEM},agency\n")
    write("in/BCEM.csv", plain(*QUIET))
    assert "did not send" in area(easplan, format="table").out
    said = {
        "csv": table(easplan, "2027-01")[BCEM]["Outcome"],
        "year": area(easplan, when="2027").json["findings"][0]["message"],
        "notice": notice(easplan),
    }
    assert {key: text for key, text in said.items() if "not receive" in text} == {}


def test_the_notice_counts_low_power_stations_on_both_sides(easplan, write):
    write("roster.csv", "station,class\nKAAA,\nKBBB-LP,lpfm\nKCCC-LP,lpfm\n")
    write("in/KAAA.csv", relayed("KAAA"))
    write("in/r.csv", "station,received at\nKBBB-LP,no\nKCCC-LP,no\n")
    assert "2 of the 3" in notice(easplan)


def test_a_stations_notice_agrees_that_the_test_was_not_aired(easplan, write):
    start = pacific("2027-01-03 00:00")
    log = dasdec(start, start + timedelta(days=7), originated=[], forwarded=[])
    easplan("log", "import", write("in/KXYZ.txt", log))
    assert any("was not aired" in one["message"] for one in audited(easplan))
    assert "not aired" in notice(easplan)
    assert "not aired by KXYZ" in " ".join(easplan("notice", "2027-01").out.split())


def test_a_stations_notice_does_not_fail_a_test_that_is_still_to_come(easplan, write, at):
    at("2027-01-05 10:30")
    easplan("log", "import", write("in/KXYZ.csv", plain(QUIET[0])))
    assert any("still to come" in one["message"] for one in audited(easplan))
    assert "has not failed" in easplan("notice", "2027-01").err


def test_a_stations_notice_does_not_fail_a_test_that_is_unknown(easplan, write):
    start, end = pacific("2027-01-03 00:00"), pacific("2027-01-05 10:30")
    easplan("log", "import", write("in/KXYZ.txt", dasdec(start, end, decoded=[])))
    assert outcomes(easplan) == {"KXYZ": "not-covered"}
    assert "does not cover" in easplan("notice", "2027-01").err


def inspected(easplan):
    easplan("inspector", "--from", "2027-01-01", "--to", "2027-01-31", "-o", "i.html")
    return " ".join(re.sub("<[^>]*>", " ", Path("i.html").read_text()).split())


@pytest.mark.parametrize(
    "log, words, outcome",
    [
        (relayed("KXYZ"), "3:00 On time", "forwarded"),
        (
            plain(rmt("10:17", "received", "KONA"), rmt("11:17", "forwarded", "")),
            "On time",
            "forwarded",
        ),
        (plain(rmt("10:17", "received", "KONA"), rmt("11:17:01", "forwarded", "")), "Late", "late"),
        (plain(rmt("10:30", "forwarded", "KXYZ")), "On time", "forwarded"),
        (plain(*QUIET), "Missing", "not-received"),
        (decoded_only(), "Unknown: what was sent", "received"),
        (voiced_alert(), "Replaced", "excused"),
    ],
    ids=range(7),
)
def test_the_inspector_agrees(easplan, write, log, words, outcome):
    assert easplan("log", "import", write("in/KXYZ.txt", log)).status == 0
    assert words in inspected(easplan)
    assert outcomes(easplan) == {"KXYZ": outcome}


@pytest.mark.parametrize("roster", ["", "station,area\nKNNN,North\n"])
@pytest.mark.parametrize("month, outcome", [("2027-01", "forwarded"), ("2027-05", "not-received")])
def test_a_folder_under_a_state_plan(easplan, write, roster, month, outcome):
    write("state.toml", STATE)
    rows = "2027-01-05,10:15,State EM,\n2027-05-04,10:15,KAAA,North\n2027-05-05,11:15,KSSS,South\n"
    write("rmt.csv", f"date,time,originator,area\n{rows}")
    write("in/KNNN/station.toml", 'call_sign = "KNNN"\nplan = "../../state.toml"\narea = "North"')
    log = plain(
        "2027-01-05 09:16,received,RMT,STATE,016000",
        "2027-01-05 09:20,forwarded,RMT,KNNN,016000",
        "2027-05-05 10:16,received,RMT,KSSS,016001",
    )
    easplan("log", "import", "--station", "in/KNNN/station.toml", write("log.csv", log))
    more = ("--roster", write("roster.csv", roster)) if roster else ()
    command = ("area", "state.toml", "in", "--schedule", "rmt.csv", *more, "--format", "json")
    [one] = easplan(*command, "--month", month).json["stations"]
    year = easplan(*command, "--year", "2027").json["months"]
    assert one["outcome"] == outcome and year[int(month[5:]) - 1]["stations"] == [one]


def test_a_verdict_is_the_same_with_and_without_area(easplan, write):
    """The station's verdict must not hang on which other stations are in the report."""
    write("state.toml", STATE)
    write("rmt.csv", "date,time,originator,area\n2027-01-05,10:15,State EM,\n")
    write("roster.csv", "station,area\nKNNN,North\nKTTT,South\n")
    write("in/KNNN.csv", plain(QUIET[0], "2027-01-20 11:20,received,NPT,KONA"))
    write("in/KTTT.csv", plain(*QUIET))
    command = ("area", "state.toml", "in", "--schedule", "rmt.csv", "--roster", "roster.csv")
    command += ("--month", "2027-01", "--format", "json")
    whole, south = easplan(*command).json, easplan(*command, "--area", "South").json
    assert whole["stations"][-1]["outcome"] == south["stations"][-1]["outcome"]


def test_a_log_of_all_that_was_sent_shows_a_month_with_no_rmt_everywhere(easplan, write):
    start, end = pacific("2027-01-01 00:00"), pacific("2027-03-01 00:00")
    log = write("in/KXYZ.txt", dasdec(start, end, originated=[], forwarded=[]))
    assert "again, with its decoded and CAP decoded" in easplan("log", "import", log).out
    [finding] = audited(easplan)
    assert finding["severity"] == "error" and "not aired" in finding["message"]
    month = area(easplan, format="table")
    assert month.status == 1 and "KXYZ did not air the test" in month.out
    assert "Export the report again" in questions(easplan)
    repeats = area(easplan, when="2027").json["repeats"]
    assert repeats == [{"name": "KXYZ", "months": ["2027-01", "2027-02"]}]
    assert "January 2027 Unknown Not aired" in inspected(easplan)


def test_a_forward_with_no_receipt_is_unknown_once_its_hour_from_issue_is_over(easplan, write):
    easplan("log", "import", write("in/KXYZ.csv", plain(rmt("11:52", "forwarded", "KXYZ"))))
    assert "Aired 97 minutes after issue; its receipt is not logged" in inspected(easplan)
    assert outcomes(easplan) == {"KXYZ": "received"} and "no receipt time" in questions(easplan)
