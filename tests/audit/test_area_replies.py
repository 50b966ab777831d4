"""A reply is read as a schedule is, and judged as a log is."""

from datetime import datetime
from pathlib import Path

import pytest
from openpyxl import Workbook

from scheduler.audit.replies import ReplyRow
from scheduler.jobs import reports
from scheduler.jobs.replies import read_reply_sheet
from tests.audit.committee import BCEM, area, decoded_only, outcomes, questions, relayed, rmt, table
from tests.logs import plain

pytestmark = pytest.mark.usefixtures("in_august")


def test_a_reply_does_not_move_the_logged_receipt(easplan, write):
    write("in/KXYZ.txt", decoded_only())  # received at 10:17
    write("in/r.csv", "station,received at,forwarded at\nKXYZ,10:50 AM,11:40 AM\n")
    assert outcomes(easplan) == {"KXYZ": "received"} and "disagree" in questions(easplan)


def test_a_reply_does_not_move_the_logged_forward(easplan, write):
    write("in/KXYZ.csv", plain(rmt("13:50", "forwarded", "KXYZ")))
    write("in/r.csv", "station,received at,forwarded at\nKXYZ,10:17 AM,10:20 AM\n")
    assert outcomes(easplan) == {"KXYZ": "received"} and "disagree" in questions(easplan)


@pytest.mark.parametrize(
    "time",
    [
        "10:17 AM PST",
        "10:17 pst",
        "10:17 a.m. (PST)",
        "10:17 AM Pacific Standard Time",
        "10:17AM PT",
        "7/6/2027 10:17 AM PST",
        "2027-07-06 10:17 PST",
        "July 6, 2027 10:17 AM PST",
        "11:17 AM MDT",
        "17:17 UTC",
        "17:17Z",
        "2027-07-06T17:17:00Z",
        "1017 PST",
    ],
)
def test_zone_letters_in_july(easplan, write, time):
    write("in/r.csv", f'station;month;received at;forwarded at\nKAAA;Jul-27;"{time}";10:30 AM\n')
    [one] = area(easplan, when="2027-07").json["stations"]
    assert one["received"] == "2027-07-06T10:17:00-07:00", area(easplan, when="2027-07").out


@pytest.mark.parametrize("month", ["Jan-27", "JAN-27", "1/1/2027", "2027-01-01", "Jan 2027"])
@pytest.mark.parametrize("mark", [",", ";", "\t", "|"])
def test_months_and_separators(easplan, write, month, mark):
    rows = [["station", "month", "received at", "from", "forwarded at", "remark"]]
    rows += [["kaaa (fm)", month, "10:17", "lp 1", "10:20", '"low, hum; a|b, c, d, e, f, g, h"']]
    write("roster.csv", f"station{mark}address\nKAAA-FM{mark}\nKAAA-AM{mark}\n")
    write("in/r.csv", "\n".join(map(mark.join, rows)))
    assert table(easplan, "2027")["KAAA-FM"]["2027-01"] == "forwarded"


@pytest.mark.parametrize("shown_as", ["mmm-yy", "m/d/yyyy", "m/d/yyyy h:mm"])
def test_a_workbooks_month_cell_means_the_same_in_a_reply_and_a_schedule(easplan, shown_as):
    def save(path, headings, *cells):
        book = Workbook()
        book.active.append(["Month", *headings])
        book.active.append([datetime(2027, 7, 1), *cells])
        book.active["A2"].number_format = shown_as
        book.save(path)

    save("year.xlsx", ["Day", "Time", "Originator"], 6, "10:15 AM", BCEM)
    save("in/r.xlsx", ["Station", "Received at", "Forwarded at"], "KAAA", "10:17", "10:20")
    command = ("area", "columbia-basin", "in", "--schedule", "year.xlsx", "--month", "2027-07")
    [station] = easplan(*command, "--format", "json").json["stations"]
    assert (station["outcome"], station["received"]) == ("forwarded", "2027-07-06T10:17:00-07:00")


def test_a_reply_after_a_national_test_is_excused_as_a_log_is(easplan, write):
    npt = ["2027-01-04 11:20,received,NPT,KONA", "2027-01-04 11:21,forwarded,NPT,KAAA"]
    write("in/KAAA.csv", plain(*npt, rmt("10:17", "received", "KONA")))
    write("in/r.csv", "station,received at,forwarded at\nKBBB,10:17 AM,no\n")
    assert outcomes(easplan) == {"KAAA": "excused", "KBBB": "excused"}


def test_a_source_name_in_a_reply_hangs_it_from_that_station(easplan, write):
    write("roster.csv", "station\nKONA-FM\nKONA-AM\nKAAA\n")
    write("in/KONA-FM.csv", relayed("KONA/FM", "BCEM"))
    write("in/r.csv", "station,received at,from,forwarded at\nKAAA,10:21 AM,LP-1,10:25 AM\n")
    assert "\n      KAAA: forwarded" in area(easplan, format="table").out


def test_a_reply_from_lp_1_with_its_call_sign(easplan, write):
    write("roster.csv", "station\nKONA-FM\nKAAA\n")
    write("in/KONA-FM.csv", relayed("KONA/FM", "BCEM"))
    write("in/r.csv", "station,received at,from,forwarded at\nKAAA,10:21,KONA (LP-1),10:25\n")
    assert "\n      KAAA: forwarded" in area(easplan, format="table").out


def test_an_originators_reply_of_no_is_not_sent(easplan, write):
    write("roster.csv", f"station,class\n{BCEM},agency\n")
    write("in/r.csv", f"station,received at,forwarded at\n{BCEM},,no\n")
    out = area(easplan, format="table").out
    assert outcomes(easplan)[BCEM] == "not-received" and "did not send" in out


def test_a_reply_within_the_hour_is_no_failure_yet(easplan, write, at):
    at("2027-01-05 10:40")
    write("in/r.csv", "station,received at,forwarded at\nKAAA,10:17 AM,no\nKBBB,yes,no\n")
    assert outcomes(easplan) == {"KAAA": "pending", "KBBB": "pending"}


def test_another_zones_standard_time_in_july_is_a_question(easplan, write):
    write("in/r.csv", "station,received at,forwarded at\nKAAA,11:17 AM MST,11:20 AM MST\n")
    [finding] = area(easplan, when="2027-07").json["findings"]
    assert "not on MST on that day" in finding["message"]


def test_saving_a_months_replies_keeps_those_that_excel_saved_for_another(write):
    write("replies.csv", "station,month,received at,from,forwarded at,remark\nKAAA,Feb-27,no,,,\n")
    reports.save_replies(Path(), "2027-01", [ReplyRow("KBBB", "January 2027", "no")])
    assert [row.station for row in read_reply_sheet(Path("replies.csv"))] == ["KAAA", "KBBB"]
