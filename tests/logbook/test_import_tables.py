"""A station's own spreadsheet."""

import io
import re
import tomllib
from datetime import date, time

import pytest
from openpyxl import Workbook

from tests.logs import header, plain
from tests.support import assert_refused, pacific

ISSUED, OWN = pacific("2027-01-05 10:15"), pacific("2027-01-12 14:02")
ROWS = (
    "1/5/2027,10:16 AM,Received,RMT,KONA\n"
    "1/5/2027,11:46 AM,Sent,Monthly Test,KONA\n"
    "1/12/2027,1:30 PM,Rec'd,Required Weekly Test (RWT),KORD\n"
    "1/12/2027,2:02 PM,SENT,RWT,\n"
)
EVENTS = [
    ("01-05T10:16", "received", "RMT", "KONA"),
    ("01-05T11:46", "forwarded", "RMT", "KXYZ"),
    ("01-12T13:30", "received", "RWT", "KORD"),
    ("01-12T14:02", "originated", "RWT", "KXYZ"),
]
TABLES = {
    "usual": "KXYZ EAS log\nWeek of,1/3/2027,by AB\n\nDate,Time,Sent/Received,Type,From\n" + ROWS,
    "type is the direction": "Date,Time,Type,Test,Source,Notes,Remarks\n" + ROWS,
    "a time for each way": (
        "Date;Type;From;Time Received;Time Sent\n"
        "1/5/27;RMT;KONA;10:16;11:46\n1/12/27;RWT;KORD;13:30;n/a\n1/12/27;RWT;;;14:02\n"
    ),
    "headers": (
        "Day,Clock,Way,SAME\n"
        f"2027-01-05,10:16:05,Received,{header('RMT', 'KONA', ISSUED)}\n"
        f"2027-01-05,11:46:30,Sent,{header('RMT', 'KXYZ', ISSUED)}\n"
        f"2027-01-12,13:30:00,Received,{header('RWT', 'KORD', pacific('2027-01-12 13:30'))}\n"
        f"2027-01-12,14:02:11,Sent,{header('RWT', 'KXYZ', OWN)}\n"
    ),
}
UNCLEAR = "Fecha,Hora,Mov,Prueba,Origen\n" + ROWS


@pytest.fixture
def events(listed):
    return lambda: [(at[5:16], *rest) for at, *rest in listed("at", "action", "event", "sender")]


@pytest.mark.parametrize("table", TABLES)
def test_headings_that_stations_use(load, events, table):
    assert [load(TABLES[table]).json["files"][0]["added"] for _ in range(2)] == [4, 0]
    assert events() == EVENTS


def test_each_sheet_has_its_own_order_of_columns(load, events):
    book = Workbook()
    book.active.append(["Instructions"])
    first, second = book.create_sheet("Week 1"), book.create_sheet("Week 2")
    first.append(["Date", "Time", "Sent/Received", "Type", "From", "Initials"])
    first.append([date(2027, 1, 5), time(10, 16), "Received", "RMT", "KONA", "AB"])
    second.append(["From", "Type", "Sent/Received", "Date", "Time", "Initials"])
    second.append(["KORD", "RWT", "Received", date(2027, 1, 12), time(13, 30)])
    book.save(saved := io.BytesIO())
    assert load(saved.getvalue(), name="log.xlsx").json["files"][0]["remarks"] == [
        "These sheets were not read: Sheet.",
        "These columns were not read: Initials.",
    ]
    assert events() == [EVENTS[0], EVENTS[2]]


def test_the_flag_that_the_question_offers_answers_it(load, events):
    asked = load(UNCLEAR)
    assert_refused(asked, "line 1", "Fecha, Hora, Mov, Prueba, Origen")
    assert events() == []
    offered = re.search(r'--columns "(.*)"', asked.err)[1]
    assert offered == "date=Fecha,time=Hora,action=Mov,event=Prueba,sender=Origen"
    load(UNCLEAR, "--columns", offered)
    assert events() == EVENTS


def test_the_station_file_remembers_columns_and_still_takes_a_plain_log(load, events, station):
    advice = load(UNCLEAR).err.partition("station file:\n")[2]
    assert tomllib.loads(advice)["logs"]["columns"]["time"] == "Hora"
    station(more=advice)
    load(UNCLEAR)
    assert events() == EVENTS
    assert load(plain("2027-01-20 09:00,received,RWT,KONA")).status == 0


@pytest.mark.parametrize(
    ("content", "flags", "words"),
    [
        (
            "Date,Time,Time,Way,Type,From\n1/5/27,10:15,10:16,Sent,RWT,",
            [],
            "two columns give the time",
        ),
        ("Date,Time,Sent/Received,Type,From,Source\n" + ROWS.replace("\n", ",L1\n"), [], "two"),
        ("Date,Time,Sent/Received,Type,From\n" + ROWS, ["--columns", "time=Hour"], '"Hour"'),
        (UNCLEAR, ["--columns", "tim=Hora"], 'Did you mean "time"'),
        (UNCLEAR, ["--columns", "Hora"], "names no heading"),
        ("Date,Sent/Received,Type,From\n1/5/2027,Sent,RWT,KXYZ\n", [], '"time" is missing'),
        (TABLES["usual"].replace("11:46 AM", ""), [], "line 6"),
        (TABLES["a time for each way"].replace("11:46", "09:00"), [], "before the time received"),
        (
            f"Date,Time,Way,Code,SAME\n1/5/27,10:16,Sent,RWT,{header('RMT', 'KXYZ', ISSUED)}",
            [],
            "says RWT and its header RMT",
        ),
    ],
    ids=range(9),
)
def test_what_is_unclear_is_not_guessed(load, events, content, flags, words):
    assert_refused(load(content, *flags), words)
    assert events() == []


def test_a_forward_after_midnight_is_on_the_next_day(load, events):
    load("Date,Type,From,Received,Sent\n1/5/27,RMT,KONA,11:58 PM,12:04 AM\n")
    assert [one[0] for one in events()] == ["01-05T23:58", "01-06T00:04"]
