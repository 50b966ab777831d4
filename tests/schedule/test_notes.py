"""Ordinary notes, and those that easplan writes itself, hold up nothing."""

import csv
from pathlib import Path

import pytest

from scheduler.plan.load import load_plan
from scheduler.schedule.read import read_schedule
from tests.rig import RMT_BYTES
from tests.support import rules_of

RELEASED = Path(__file__).parent / "released" / "notes"
REASON = "Moved from March 9, possible flooding"


def with_note(write, note):
    heading = "date,time,originator,makeup,exception,note"
    return write("s.csv", f'{heading}\n2027-03-09,10:15,BCEM,,,"{note}"\n')


def assert_checks_and_publishes(easplan, plan, file):
    checked = easplan("check", plan, file, "--format", "json")
    assert checked.status == 0 and "row-question" not in rules_of(checked)
    assert not any(test["inferred"] for test in checked.json["tests"])
    assert easplan("publish", plan, file, "--out", "site").status == 0
    for name in ("rmt-current.csv", "rmt-2027.csv", "rmt-2027.xlsx", "rmt.ics"):
        published = read_schedule(load_plan(str(plan)), Path("site", name))
        assert published.tests and not any(test.inferred for test in published.tests)


@pytest.mark.parametrize(
    "note",
    [
        "Daylight saving time begins March 14",
        "Great ShakeOut at 10:21",
        "Clocks change Sunday, March 14",
        "Tornado drill is March 24 at 9:50 AM",
        "Easter is 3/28",
        "Call Pat if you have questions",
        "Sirens may sound",
    ],
)
def test_an_ordinary_note_checks_and_publishes(easplan, write, note):
    assert_checks_and_publishes(easplan, "columbia-basin", with_note(write, note))


@pytest.mark.parametrize(
    "note",
    [
        *("March 16", "Tuesday, March 16", "at 10:21", "on Tuesday 3/16", "Actually 10:21"),
        *("Pushed back to March 16", "Slid to Tuesday, March 16", "Ice storm, 3/16"),
        *("Chair says 3/16", "Correct time is 10:21", "Start time 10:21", "Or March 16"),
        *("Send with the ShakeOut at 10:21", "Drill is March 24; test follows it"),
        *("Drill is March 24, may move", "Canceled if the drill is March 24", "Postponed 3/16"),
    ],
)
def test_a_note_that_may_move_the_test_is_not_published(easplan, write, note):
    result = easplan("publish", "columbia-basin", with_note(write, note), "--out", "site")
    assert result.status == 1 and "[row-question" in result.out


@pytest.mark.parametrize("ending", ["csv", "xlsx"])
def test_a_plans_note_and_a_reason_for_amending_check_and_publish(easplan, ending):
    plan, file = RELEASED / "plan.toml", f"s.{ending}"
    assert easplan("schedule", plan, 2027, "-o", file).status == 0
    for month, day in (("2027-01", "1/19"), ("2027-03", "3/16"), ("2027-03", "3/23")):
        assert easplan("amend", plan, file, month, "--date", day, "--reason", REASON).status == 0
    assert_checks_and_publishes(easplan, plan, file)


@pytest.mark.parametrize("name", ["amended.csv", "rmt-2027.csv", "rmt-2027.xlsx", "rmt.ics"])
def test_the_notes_that_the_first_release_wrote_check_and_publish(easplan, name):
    assert_checks_and_publishes(easplan, RELEASED / "plan.toml", RELEASED / name)


def test_words_added_to_a_plans_note_are_still_read(easplan, write):
    note = "Weather permitting, sirens follow on 3/11 at 11:00; suspended"
    result = easplan("publish", RELEASED / "plan.toml", with_note(write, note), "--out", "site")
    assert result.status == 1 and "[row-question" in result.out


@pytest.mark.parametrize("writer", ["the first release", "this version"])
def test_such_a_row_is_sent_unattended(commissioned, easplan, write, at, writer):
    rig = commissioned()
    plan = write("plan.toml", (RELEASED / "plan.toml").read_text())
    station = Path("station.toml")
    station.write_text(station.read_text().replace('"columbia-basin"', '"plan.toml"'))
    if writer == "the first release":
        write("rmt.csv", (RELEASED / "amended.csv").read_bytes())
    else:
        assert easplan("schedule", plan, 2027, "-o", "new.csv").status == 0
        move = ("2027-01", "--date", "1/12", "--time", "10:15", "--reason", REASON)
        assert easplan("amend", plan, "new.csv", *move).status == 0
        write("rmt.csv", Path("new.csv").read_bytes())
    january = next(csv.DictReader(Path("rmt.csv").read_text("utf-8-sig").splitlines()))
    assert january["note"] == f"May be called off; see 1/26; Amended: {REASON}"
    at("2027-01-12 10:15")
    easplan("tick")
    assert rig.sent() == RMT_BYTES


def test_a_saved_question_is_asked_once(easplan, write):
    easplan("check", "columbia-basin", with_note(write, "weather permitting"), "-o", "clean.csv")
    result = easplan("check", "columbia-basin", "clean.csv", "--format", "json")
    asked = [one for one in result.json["findings"] if one["rule"] == "row-question"]
    assert [one["severity"] for one in asked] == ["error"]
