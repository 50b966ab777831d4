"""A row that a person typed is not always an event, and not always as it first reads."""

import pytest

from tests.logs import weekly_report
from tests.support import assert_refused, rules_of

HEADINGS = "Date,Time,Sent/Received,Type,From"


def table(*rows, more=""):
    return "\n".join([HEADINGS + more, *rows, ""])


@pytest.mark.parametrize(
    ("action", "heading", "cell"),
    [
        ("Received", "Notes", "NOT RECEIVED - called them"),
        ("Received", "Status", "Missed"),
        ("Received", "OK?", "N"),
        ("Received", "Comments", "Test was not heard"),
        ("Sent", "Result", "FAILED (no audio)"),
        ("Sent", "Notes", "did not air"),
        ("Sent", "Notes", "Failed to send"),
    ],
)
def test_a_row_for_a_test_that_did_not_happen_is_no_event(load, listed, action, heading, cell):
    sender = "KORD" if action == "Received" else ""
    rows = ("1/4/27,9:00 AM,Received,RWT,KONA,", f"1/5/27,9:12 AM,{action},RWT,{sender},{cell}")
    text = table(*rows, more=f",{heading}")
    assert_refused(load(text), "line 3", cell)
    assert load(text, "--skip-unreadable").status == 0
    assert listed("sender") == [("KONA",)]


@pytest.mark.parametrize(
    ("heading", "cell"),
    [
        ("Notes", "Not forwarded"),
        ("Notes", "LP-2 not received this week"),
        ("Notes", "Missed last week's"),
        ("Notes", "None"),
        ("Forwarded?", "No"),
    ],
)
def test_other_remarks_stop_nothing(load, heading, cell):
    assert load(table(f"1/4/27,9:00 AM,Received,RWT,KONA,{cell}", more=f",{heading}")).status == 0


def test_an_hour_that_may_be_afternoon_is_asked_about(load):
    text = table("1/5/27,12:50,Received,RMT,KONA", "1/5/27,1:05,Sent,RMT,")
    assert_refused(load(text, "--skip-unreadable"), "line 3", "AM or PM")


@pytest.mark.parametrize(
    ("times", "right"),
    [
        (("1:05", "14:00"), ("01:05", "14:00")),
        (("0912", "1400"), ("09:12", "14:00")),
        (("912", "1400"), ("09:12", "14:00")),
        (("9:12", "11:30"), ("09:12", "11:30")),
    ],
)
def test_the_24_hour_clock(load, listed, times, right):
    assert load(table(*(f"1/5/27,{one},Received,RWT,KONA" for one in times))).status == 0
    assert [time[11:16] for (time,) in listed("at")] == list(right)


def test_a_column_headed_utc_is_read_in_utc(load, listed):
    text = table("1/5/27,18:15,Received,RMT,KONA").replace("Time", "Time (UTC)")
    assert load(text, "--columns", "time=Time (UTC)").status == 0
    assert listed("at") == [("2027-01-05T10:15:00-08:00",)]


def test_a_blank_date_is_named(load):
    text = table("1/4/27,9:00 AM,Received,RWT,KONA", ",1:12 PM,Received,RWT,KORD")
    assert_refused(load(text), "line 3", "the date is missing")


def test_a_mistyped_year_does_not_fail_the_weeks_between(easplan, write, station):
    text = table("1/4/26,9:00 AM,Received,RWT,KONA", "1/5/27,9:00 AM,Received,RWT,KORD")
    assert "It leaves out Sun Jan 11, 2026" in easplan("log", "import", write("a.csv", text)).out
    audit = easplan("audit", "--from", "2026-06-01", "--to", "2026-06-01", "--format", "json")
    assert [week["status"] for week in audit.json["weeks"]] == ["unknown"]


def test_a_report_cut_off_under_a_heading_does_not_show_that_nothing_came(load):
    report = weekly_report("KXYZ")
    assert_refused(load(report[: report.index("2:\tRWT")]), "ends before its count")


RMT_RECEIVED = "1/5/27,10:15 AM,Received,RMT,KONA"


def errors_and_warnings(easplan):
    audit = easplan("audit", "--from", "2027-01-03", "--to", "2027-01-09", "--format", "json")
    return rules_of(audit, "error") + rules_of(audit, "warning")


@pytest.mark.parametrize("sent", ["1/5/27,5:30 PM", "1/6/27,8:00 AM", "1/8/27,9:00 AM"])
@pytest.mark.parametrize("action", ["Sent", "Forwarded"])
def test_a_very_late_forward_is_no_second_test(load, listed, easplan, sent, action):
    load(table(RMT_RECEIVED, f"{sent},{action},RMT,"))
    assert listed("action") == [("received",), ("forwarded",)]
    rules = errors_and_warnings(easplan)
    assert "relay-late" in rules and "rmt-twice" not in rules


def test_an_rmt_sent_again_after_its_forward_is_a_second_test(load, easplan):
    load(table(RMT_RECEIVED, "1/5/27,10:20 AM,Sent,RMT,", "1/5/27,5:30 PM,Sent,RMT,"))
    assert "rmt-twice" in errors_and_warnings(easplan)


def test_next_months_rmt_is_no_forward_of_this_months(load, listed):
    load(table("1/28/27,10:15 AM,Received,RMT,KONA", "2/2/27,11:15 PM,Sent,RMT,"))
    assert listed("action") == [("received",), ("originated",)]
