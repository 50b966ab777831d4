from pathlib import Path

import pytest

from tests.logs import AREA, plain
from tests.support import assert_refused

COMMAND = ("area", "columbia-basin", "logs", "--schedule", "rmt.csv", "--month", "2027-01")


def rmt(time, action, sender):
    return f"2027-01-05 {time},{action},RMT,{sender},{AREA},2027-01-05 10:15"


@pytest.fixture(autouse=True)
def logs(write, station):
    logs = {
        "BCEM": [rmt("10:15", "originated", "BCEM")],
        "KONA-FM": [rmt("10:15:10", "received", "BCEM"), rmt("10:17", "forwarded", "KONA")],
        "KORD": [rmt("10:15:10", "received", "BCEM")],
        "KAAA": [rmt("10:17:10", "received", "KONA/FM"), rmt("11:30", "forwarded", "KAAA")],
        "KBBB": ["2027-01-04 09:00,received,RWT,KORD"],
        "KCCC": ["2027-01-04 09:00,received,RWT,kord(fm)"],
        "KDDD": ["2027-01-20 09:00,received,RWT,KORD"],
        "KLOW": [rmt("10:17:10", "received", "KONA")],
    }
    for name, rows in logs.items():
        write(f"logs/{name}/log.csv", plain(*rows))
    write("logs/KLOW/station.toml", 'call_sign = "KLOW"\nplan = "columbia-basin"\nclass = "lpfm"')
    write("logs/KONA-FM/photo.jpg", b"\xff\xd8\xff\x00\x10JFIF")
    write("logs/<b>KEEE/log.csv", b"%PDF")


def test_each_stations_outcome_and_the_shared_fact(easplan):
    result = easplan(*COMMAND, "--format", "json")
    assert {one["name"]: one["outcome"] for one in result.json["stations"]} == {
        "<b>KEEE": "unreadable",
        "BCEM": "originated",
        "KAAA": "late",
        "KBBB": "not-received",
        "KCCC": "not-received",
        "KDDD": "not-covered",
        "KLOW": "received",
        "KONA-FM": "forwarded",
        "KORD": "not-forwarded",
    }
    assert (result.status, result.json["relay_rate"]) == (1, 1 / 5)
    assert (
        "2 stations missed the test. Each of them monitors KORD. KORD did not forward it."
        in result.out
    )
    assert "photo.jpg" in result.out


def test_the_picture_hangs_each_station_from_its_source(easplan, page):
    easplan(*COMMAND, "-o", "area.html")
    page.goto(Path("area.html").resolve().as_uri())
    left = {
        one.locator("b").first.text_content(): one.bounding_box()["x"]
        for one in page.locator(".station").all()
    }
    assert left["BCEM"] < left["KONA-FM"] == left["KORD"] < left["KAAA"] and "<b>KEEE" in left


def test_it_feeds_the_notice(easplan):
    command = (
        "notice",
        "2027-01",
        "--plan",
        "columbia-basin",
        "--schedule",
        "rmt.csv",
        "--logs",
        "logs",
    )
    assert "was not received at 2 of the 5 stations" in easplan(*command).out
    assert "Each of them monitors KORD" in easplan(*command, "--cause", "A relay was off").out


def test_a_month_with_no_test_is_refused(easplan):
    assert_refused(easplan(*COMMAND[:-1], "2027-02"), "rmt.csv", "no test in February 2027")


def test_clocks_that_differ_do_not_make_two_tests(easplan, write):
    for name, time in (("KFFF", "10:17"), ("KGGG", "10:22")):
        write(f"other/{name}.csv", plain(f"2027-01-05 {time},received,RMT,KONA"))
    assert "rmt-twice" not in easplan(*(word.replace("logs", "other") for word in COMMAND)).out


def test_a_national_test_excuses_the_month(easplan, write):
    write("other/KFFF.csv", plain("2027-01-06 11:20,received,NPT,KONA"))
    write("other/KGGG.csv", plain("2027-01-04 11:20,received,RWT,KONA"))
    result = easplan(*(word.replace("logs", "other") for word in COMMAND), "--format", "json")
    assert (result.status, [one["outcome"] for one in result.json["stations"]]) == (
        0,
        ["excused"] * 2,
    )
