"""Logs as they arrive, the reply sheet, and the year."""

import io
import zipfile
from datetime import time
from email.message import EmailMessage
from pathlib import Path

import openpyxl
import pytest

from scheduler.audit.replies import ReplyRow
from scheduler.errors import InputError
from scheduler.jobs.replies import read_reply_sheet, write_reply_sheet
from tests.logs import AREA, plain
from tests.support import assert_refused, rules_of

COUNTY = "Benton County Emergency Management"
AREA_OF = ("area", "columbia-basin", "in", "--schedule", "rmt.csv", "--roster", "roster.csv")
JANUARY = (*AREA_OF, "--month", "2027-01")
SHEET = "station,received at,from,forwarded at,remark\n"
ROSTER = """\
station,class,zone,address
KONA-FM,,,kona@example.org
KONA-AM,,,kona@example.org
KORD,,,kord@example.org
KEEE,,Mountain,keee@example.org
Basin Cable,cable,,cable@example.org
Franklin County,agency,,franklin@example.org
"""


@pytest.fixture(autouse=True)
def committee(write, at):
    at("2027-04-20 12:00")
    write("roster.csv", ROSTER)
    rows = ("01-05,10:15", "02-02,22:15", "03-02,10:15", "04-06,22:15", "05-04,10:15")
    write("rmt.csv", "date,time,originator\n" + "".join(f"2027-{r},{COUNTY}\n" for r in rows))


def relay(sign, heard="10:16", aired="10:20", source="BCEM", day="2027-01-05"):
    rows = [f"{day} {heard},received,RMT,{source},{AREA}"]
    if aired:
        rows.append(f"{day} {aired},forwarded,RMT,{sign},{AREA}")
    return rows


def outcomes(report):
    return {one["name"]: one["outcome"] for one in report["stations"]}


def questions(result):
    return [one["message"] for one in result.json["findings"] if one["rule"] == "area-question"]


def test_loose_logs_are_placed_by_name_or_content_and_the_rest_are_named(easplan, write):
    write("in/January log kona fm.csv", plain(*relay("KONA")))
    with zipfile.ZipFile(packed := io.BytesIO(), "w") as archive:
        archive.writestr("export.csv", plain(*relay("KORD", aired="11:30")))
    write("in/logs.zip", packed.getvalue())
    mail = EmailMessage()
    mail["From"], mail["To"], mail["Subject"] = "cable@example.org", "chair@example.org", "Our log"
    mail.set_content("Attached.")
    mail.add_attachment(plain(*relay("", aired="")), filename="Basin Cable.csv")
    write("in/2027-01/cable@example.org.eml", mail.as_bytes())
    result = easplan(*JANUARY, "--format", "json")
    assert outcomes(result.json) == {
        "Basin Cable": "not-forwarded",
        "KEEE": "not-reported",
        "KONA-AM": "not-reported",
        "KONA-FM": "forwarded",
        "KORD": "late",
    }
    assert result.json["not_reported"] == ["KEEE", "KONA-AM"] and questions(result) == []
    assert result.json["relay_rate"] == 1 / 3


@pytest.mark.parametrize(
    ("name", "sign", "words"),
    [
        ("report.csv", "", "whose log is this?"),
        ("KONA.csv", "KONA", "could be KONA-FM or KONA-AM"),
        ("KEEE.csv", "KORD", "Its name says KEEE"),
        ("from kord@example.org and KEEE.csv", "", "whose log is this?"),
    ],
)
def test_a_log_that_cannot_be_placed_is_a_question(easplan, write, name, sign, words):
    write(f"in/{name}", plain(*relay(sign, aired="10:20" if sign else "")))
    result = easplan(*JANUARY, "--format", "json")
    assert set(outcomes(result.json).values()) == {"not-reported"}
    assert words in questions(result)[0] and "@" not in result.out


def test_a_loose_log_is_read_in_its_stations_zone(easplan, write):
    write("in/export.csv", plain(*relay("KEEE", "11:16", "11:20")))
    result = easplan(*JANUARY, "--format", "json")
    keee = next(one for one in result.json["stations"] if one["name"] == "KEEE")
    assert keee["received"] == "2027-01-05T10:16:00-08:00" and "rmt-late" not in rules_of(result)


def test_a_header_with_no_time_proves_no_forwarding(easplan, write):
    header = "ZCZC-CIV-RMT-053005-053021-053071+0100-0051815-{:<8}-\n"
    write("in/KORD.txt", header.format("BCEM") + header.format("KORD"))
    assert outcomes(easplan(*JANUARY, "--format", "json").json)["KORD"] == "received"


@pytest.mark.parametrize(
    ("row", "outcome", "asked"),
    [
        ("10:16,BCEM,10:20 am", "forwarded", ""),
        ("1/5/2027 10:16 AM,BCEM,11:16", "forwarded", ""),
        ("11:16 MST,BCEM,11:17", "late", ""),
        ("10:16,BCEM,No", "not-forwarded", ""),
        ("Not received,,", "not-received", ""),
        (",,", "not-reported", ""),
        ("10:16,BCEM,", "received", "does not say when it forwarded"),
        ("yes,BCEM,yes", "received", "does not say when it forwarded"),
        (",,,On vacation", "not-covered", "does not say whether"),
        ("9:16,BCEM,9:20", "forwarded", "59 minutes before the test"),
        ("10:20,BCEM,10:16", "unreadable", "before receiving"),
        ("no,,10:20", "unreadable", "did not receive"),
        ("about ten,BCEM,10:20", "unreadable", "line 2"),
        ("1/15/2027 10:16,BCEM,", "unreadable", "more than a day from the test"),
        ("2/2/2027 10:16 PM,BCEM,", "not-reported", "dated February 2027"),
        ("no,,\nKORD,10:16,BCEM,10:20", "unreadable", "another reply"),
    ],
)
def test_what_a_reply_says(easplan, write, row, outcome, asked):
    write("in/replies.csv", f"{SHEET}kord,{row}\n")
    result = easplan(*JANUARY, "--format", "json")
    assert outcomes(result.json)["KORD"] == outcome
    assert [asked in one for one in questions(result)] == ([True] if asked else [])


def test_the_relay_rate_leaves_out_a_station_that_need_not_forward(easplan, write):
    write("roster.csv", f"{ROSTER}KLOW-LP,lpfm,,\n")
    write("in/replies.csv", f"{SHEET}KORD,10:16,BCEM,10:20\nKLOW-LP,no,,\n")
    report = easplan(*JANUARY).out
    assert "KLOW-LP did not receive" in report and "1 of 1 forwarded on time" in report


def test_an_early_receipt_is_quoted_by_the_stations_own_clock(easplan, write):
    write("in/replies.csv", f"{SHEET}KEEE,10:16 AM,BCEM,10:20 AM\n")
    assert "10:16 AM MST" in questions(easplan(*JANUARY, "--format", "json"))[0]


def test_a_sheet_with_a_column_twice_says_so(easplan, write):
    write("in/replies.csv", "station,received at,remark,notes\nKORD,no,,\n")
    assert "two columns give the remark" in easplan(*JANUARY).out


def test_an_originators_log_is_known_by_its_sender_id_in_the_plan(easplan, write):
    write("roster.csv", f"{ROSTER}{COUNTY},agency,,\n")
    Path("in").mkdir()
    assert COUNTY in easplan(*JANUARY, "--format", "json").json["not_reported"]
    write("in/export.csv", plain(f"2027-01-05 10:15,originated,RMT,BCEM,{AREA}"))
    assert outcomes(easplan(*JANUARY, "--format", "json").json)[COUNTY] == "originated"


def test_a_night_time_without_pm_is_a_question(easplan, write):
    write("in/replies.csv", f"{SHEET}KORD,10:14,BCEM,10:20\nKONA-FM,10:16 PM,BCEM,22:20\n")
    result = easplan(*AREA_OF, "--month", "2027-02", "--format", "json")
    assert "Add AM or PM" in questions(result)[0] and result.json["relay_rate"] == 1
    assert outcomes(result.json)["KORD"] == "unreadable"


def test_one_early_receipt_is_a_question_and_no_early_test(easplan, write):
    write("in/KORD.csv", plain(*relay("KORD", "09:16", "09:20")))
    write("in/KONA-FM.csv", plain(*relay("KONA")))
    result = easplan(*JANUARY, "--format", "json")
    assert set(rules_of(result)) == {"area-question", "not-reported"}
    assert "KORD shows a receipt on Tue Jan 5, 2027 9:16 AM PST" in questions(result)[0]


def test_a_log_outranks_a_reply_that_differs(easplan, write):
    write("in/KORD.csv", plain(*relay("KORD", aired="")))
    write("in/replies.csv", f"{SHEET}KORD,10:16,BCEM,10:20\nKZZZ,no,,\n")
    result = easplan(*JANUARY, "--format", "json")
    assert outcomes(result.json)["KORD"] == "not-forwarded"
    assert (
        "disagree" in questions(result)[0] and "KZZZ is not on the roster" in questions(result)[1]
    )


def test_a_blank_sheet_is_filled_in_excel_and_serves_only_its_month(easplan):
    blank = (*JANUARY, "--blank-sheet", "in/replies.xlsx")
    assert easplan(*blank).status == 0
    book = openpyxl.load_workbook("in/replies.xlsx")
    cells = [[cell.value for cell in row] for row in book.active]
    assert cells[0] == ["station", "month", "received at", "from", "forwarded at", "remark"]
    assert cells[3][:2] == ["KORD", "January 2027"] and "@" not in str(cells)
    book.active["C4"], book.active["E4"] = time(10, 16), "10:25 AM"
    book.save("in/replies.xlsx")
    assert_refused(easplan(*blank), "already exists")
    assert outcomes(easplan(*JANUARY, "--format", "json").json)["KORD"] == "forwarded"
    march = easplan(*AREA_OF, "--month", "2027-03", "--format", "json")
    assert outcomes(march.json)["KORD"] == "not-reported"


def test_typed_rows_are_written_and_read_back_and_no_column_is_lost(write):
    rows = [ReplyRow("KORD", "2027-01", "10:16 AM", "BCEM", "no", '=1+1, "Señal"')]
    for path in (Path("r.csv"), Path("r.xlsx")):
        write_reply_sheet(path, rows)
        assert [one.cells for one in read_reply_sheet(path)] == [rows[0].cells]
    with pytest.raises(InputError, match="phone"):
        write_reply_sheet(write("own.csv", "station,received at,phone\n"), rows)


def test_the_finding_leads_and_the_page_fits_a_phone(easplan, write, page):
    write("in/a photo.jpg", b"\xff\xd8\xff\x00\x10JFIF")
    write("in/replies.csv", f"{SHEET}KORD,no,,,<i>Ask</i> kord@example.org {'x' * 80}\n")
    text = easplan(*JANUARY).out
    assert text.index("KORD did not receive the test") < text.index("photo.jpg")
    for command in (JANUARY, (*AREA_OF, "--year", "2027")):
        easplan(*command, "-o", "area.html")
        page.set_viewport_size({"width": 360, "height": 700})
        page.goto(Path("area.html").resolve().as_uri())
        assert page.evaluate("document.documentElement.scrollWidth") <= 360
        words = page.inner_text("body")
        assert words.index("Relay rate") < words.index("photo.jpg") and "@" not in words
        assert page.locator("i").count() == 0


def test_a_year_shows_the_rate_and_what_fails_repeatedly(easplan, write, monkeypatch):
    nights = [("2027-02-02", "22:16", "22:20"), ("2027-04-06", "22:16", "22:20")]
    days = [("2027-01-05", "10:16", "10:20"), ("2027-03-02", "10:16", "10:20")]
    every = [row for day, *at in days + nights for row in relay("KONA", *at, day=day)]
    write("in/KONA-FM.csv", plain(*every))
    by_day = [row for day, *at in days for row in relay("KORD", *at, "KONA", day)]
    write("in/KORD/log.csv", plain(*by_day, "2027-04-10 09:00,received,RWT,KONA"))
    write("in/replies.csv", "station,month,received,forwarded\nBasin Cable,Mar-27,10:16,no\n")
    write("in/undated.csv", f"{SHEET}KEEE,11:16,BCEM,11:20\n")
    result = easplan(*AREA_OF, "--year", "2027", "--format", "json")
    months = result.json["months"]
    assert [one["month"] for one in months] == [f"2027-{n:02}" for n in range(1, 13)]
    assert [one["relay_rate"] for one in months[:5]] == [1, 1 / 2, 2 / 3, 1 / 2, None]
    assert outcomes(months[1])["KORD"] == "not-received" and months[4]["stations"] == []
    missed = ["2027-02", "2027-04"]
    assert result.json["repeats"] == [{"name": "KORD", "months": missed}]
    assert result.json["links"] == [{"source": "KONA", "station": "KORD", "months": missed}]
    assert "which month" in questions(result)[0]
    monkeypatch.delenv("EASPLAN_NO_WRAP")
    text = easplan(*AREA_OF, "--year", "2027").out
    assert "KONA aired it each time" in " ".join(text.split())
    assert max(map(len, text.splitlines())) <= 80
