"""A duty that no log settles takes a reason."""

import re

import pytest

from tests.audit.sage import BY, CONTINUOUS, WEEK, around, good_week, message_at, pdf_text, printer
from tests.audit.weeks import GOOD, findings, grave, statuses
from tests.logs import dasdec, header, plain
from tests.support import pacific


@pytest.mark.parametrize("flags", [(), ("--rule", "log-gap"), ("--all",)])
def test_a_week_with_no_log_takes_a_reason(load, check, easplan, flags):
    load("log.csv", plain(*GOOD))
    assert easplan("log", "explain", WEEK[0], *flags, "--reason", "Log lost", *BY).status == 0
    assert statuses(check()) == ["explained"]


@pytest.mark.parametrize("flags", [(), ("--rule", "log-gap"), ("--all",)])
def test_the_rmt_week_with_no_log_takes_a_reason(load, check, easplan, flags):
    load("log.csv", plain("2027-01-12 13:00,received,RWT,KORD"))
    assert easplan("log", "explain", "2027-01-05", *flags, "--reason", "Log lost", *BY).status == 0
    assert statuses(check("2027-01-03", "2027-01-09")) == ["explained"]


def test_the_pdfs_rmt_line_says_that_an_unlogged_month_is_explained(load, easplan):
    load("log.csv", plain("2027-01-12 13:00,received,RWT,KORD"))
    assert easplan("log", "explain", "2027-01-05", "--reason", "Log lost", *BY).status == 0
    row = re.search(r"January 2027.*", pdf_text(easplan, "2027-01-03", "2027-01-09"))[0]
    assert "explained" in row


def test_log_lost_does_not_explain_what_the_log_shows_once_it_is_found(load, check, easplan):
    load("log.csv", plain(*GOOD))
    assert easplan("log", "explain", WEEK[0], "--reason", "Log lost", *BY).status == 0
    load("found", printer([one for one in around() if one[1] != "out"]))
    assert statuses(check()) == ["failed"]


def test_a_weeks_reason_is_not_given_to_a_wireless_test(load, check, easplan):
    """The week's one open duty is LP-2. A WEA test of another week was not distributed."""
    load("sage", printer([one for one in good_week("01-24") if one[2] != "KORD"]))
    load("wea.csv", plain("2027-01-06 10:00,received,WEA-MONTHLY,"))
    load("rmt.csv.log", plain(*GOOD))
    result = easplan("log", "explain", "2027-01-25", "--reason", "KORD was off air", *BY)
    january = check("2027-01-03", "2027-01-30")
    assert [one["severity"] for one in findings(january, "wea-missing")] == ["error"], result


def test_an_unknown_forward_takes_a_reason(load, check, easplan):
    load("sage", printer([*good_week("01-10"), message_at("01-15 10:00", code="NPT")]))
    assert statuses(check()) == ["unknown"]
    assert easplan("log", "explain", WEEK[0], "--reason", "Printer jam", *BY).status == 0
    assert statuses(check()) == ["explained"]


def test_rule_log_gap_gives_one_reason_for_all_that_is_unknown(load, check, easplan):
    load("sage", printer(good_week("01-10")[2:]))  # both sources are unknown
    result = easplan("log", "explain", WEEK[0], "--rule", "log-gap", "--reason", "Jam", *BY)
    assert (result.status, statuses(check())) == (0, ["explained"]), result


def test_a_week_left_incomplete_by_a_strike_takes_a_reason(load, check, easplan):
    load("a.log", printer(around()[:3]))
    load("b.log", printer(around()))
    assert easplan("log", "strike", "--import", "a.log", "--reason", "Misread", *BY).status == 0
    assert statuses(check()) == ["unknown"]
    flags = ("--all", "--rule", "log-gap", "--reason", "File lost")
    result = easplan("log", "explain", WEEK[0], *flags, *BY)
    assert statuses(check()) == ["explained"], (result.out, grave(check()))


def test_a_forward_with_no_times_takes_a_reason(load, check, easplan):
    issued = pacific("2027-01-13 11:20")
    load("sage", printer(around()))
    load("raw", "".join(f"{header('NPT', one, issued)}\nNNNN\n" for one in ("KONA", "KXYZ")))
    assert statuses(check()) == ["unknown"]
    assert easplan("log", "explain", WEEK[0], "--reason", "No clock", *BY).status == 0
    assert statuses(check()) == ["explained"]


def test_a_station_with_no_logbook_takes_a_reason(station, check, easplan):
    assert easplan("log", "explain", WEEK[0], "--reason", "Log lost", *BY).status == 0
    assert statuses(check()) == ["explained"]


def test_a_reason_for_an_unknown_duty_stands_when_it_proves_undone(station, load, check, easplan):
    station(more=CONTINUOUS)
    load("a", printer(around()[:3]))  # as far as Tuesday
    assert easplan("log", "explain", WEEK[0], "--reason", "Nobody was in", *BY).status == 0
    load("b", printer(around()[4:]))
    [finding] = findings(check(), "test-not-sent")
    assert statuses(check()) == ["explained"] and "Nobody was in" in finding["message"]


def test_a_reason_for_what_failed_is_not_taken_for_what_is_unknown(load, check, easplan):
    start, end = pacific("2027-01-10 00:00"), pacific("2027-01-17 00:00")
    load("sent", dasdec(start, end, originated=[], forwarded=[]))
    assert easplan("log", "explain", WEEK[0], "--reason", "Nobody was in", *BY).status == 0
    assert statuses(check()) == ["unknown"]


def test_one_duty_of_a_week_with_no_log_takes_its_own_reason(station, check, easplan):
    flags = ("--source", "KORD", "--reason", "Off the air", *BY)
    assert easplan("log", "explain", WEEK[0], *flags).status == 0
    [explained] = [one for one in findings(check(), "log-gap") if one["severity"] == "note"]
    assert explained["source"] == "LP-2" and statuses(check()) == ["unknown"]
    assert easplan("log", "explain", "2027-03-20", *flags).status == 2  # it is not over
