"""Reports, notices and reminders under a state plan with areas."""

from pathlib import Path

import pytest

from tests.logs import plain
from tests.support import assert_refused, rules_of

STATE = """\
name = "Example State"
timezone = "America/Boise"
locations = ["016000"]
sunset = { place = "Boise", latitude = 43.62, longitude = -116.20 }
rmt = { rotation = ["State EM"], local_months = ["May"] }
[[areas]]
name = "North"
timezone = "America/Los_Angeles"
locations = ["016055"]
originator = "KAAA"
[[areas]]
name = "South"
locations = ["016001"]
originator = "KSSS"
"""
IN_STATE = ("state.toml", "in", "--schedule", "rmt.csv", "--roster", "roster.csv")


def outcomes(report):
    return {one["name"]: one["outcome"] for one in report["stations"]}


@pytest.fixture
def state(write, at):
    at("2027-06-01 12:00")
    write("state.toml", STATE)
    write(
        "rmt.csv",
        "date,time,originator,area\n2027-01-05,10:15,State EM,\n"
        "2027-05-04,10:15,KAAA,North\n2027-05-05,11:15,KSSS,South\n",
    )
    write("roster.csv", "station,area,address\nKNNN,north,n@example.org\nKTTT,South,t@example.org")
    write(
        "in/KNNN.csv",
        plain(
            "2027-01-05 09:16,received,RMT,STATE,016000",
            "2027-01-05 09:20,forwarded,RMT,KNNN,016000",
            "2027-05-04 10:16,received,RMT,KAAA,016055",
            "2027-05-04 10:20,forwarded,RMT,KNNN,016055",
        ),
    )
    write(
        "in/KTTT.csv",
        plain("2027-01-04 09:00,received,RWT,KSSS", "2027-05-04 11:21,received,RMT,KNNN,016055"),
    )


@pytest.mark.parametrize("month", ["2027-01", "2027-05"])
def test_each_station_is_judged_in_its_own_area(easplan, state, month):
    result = easplan("area", *IN_STATE, "--month", month, "--format", "json")
    assert outcomes(result.json) == {"KNNN": "forwarded", "KTTT": "not-received"}
    assert set(rules_of(result)) - {"shared-fact"} == {"rmt-missing"}
    north = easplan("area", *IN_STATE, "--month", month, "--area", "north", "--format", "json")
    assert (north.status, outcomes(north.json)) == (0, {"KNNN": "forwarded"})
    easplan("area", *IN_STATE, "--month", month, "-o", "area.html")
    assert all(word in Path("area.html").read_text() for word in ("North", "South", "KTTT"))


def test_a_notice_knows_its_area_and_gives_both_zones(easplan, state):
    chair = ("--plan", "state.toml", "--schedule", "rmt.csv", "--what", "no-audio")
    assert "10:15 AM MST (9:15 AM PST)" in easplan("notice", "2027-01", *chair).out
    assert_refused(easplan("notice", "2027-05", *chair), "--area", "North or South")
    more = ("--area", "North", "--cause", "A cable", "--roster", "roster.csv", "--out", "n")
    for_the_log = easplan("notice", "2027-05", *chair, *more).out.partition("For your log")[2]
    assert "Example State (North) Required Monthly Test" in for_the_log
    assert "10:15 AM PDT (11:15 AM MDT)" in for_the_log
    draft = Path("n/notice-2027-05-north-final.eml").read_text()
    assert "Bcc: n@example.org" in draft and "t@example.org" not in draft


def test_reminders_go_to_the_tests_own_area(easplan, state, at):
    at("2027-04-27 08:00")
    command = ("remind", "state.toml", "rmt.csv", "--roster", "roster.csv", "--format", "json")
    [reminder] = easplan(*command).json["reminders"]
    assert reminder["to"] == [{"name": "KNNN", "state": "drafted"}]
    assert reminder["subject"] == "Upcoming RMT: Tue May 4, 2027 10:15 AM PDT"
