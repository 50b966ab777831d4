import csv
from pathlib import Path

import pytest

from scheduler import load_plan, read_schedule
from scheduler.errors import InputError
from scheduler.schedule.followed_file import standings_by_line

FILE = Path("site/rmt-current.csv")


@pytest.fixture
def publish(easplan, at):
    def publish(year, today, *more):
        at(f"{today} 09:00")
        easplan("schedule", "columbia-basin", year, "-o", f"{year}.csv")
        assert (
            easplan("publish", "columbia-basin", f"{year}.csv", "--out", "site", *more).status == 0
        )

    publish(2027, "2026-11-20", "--approved", "2026-11-12")
    publish(2028, "2027-10-20")
    return publish


def years():
    rows = list(csv.DictReader(FILE.read_text().splitlines()))
    assert {(row["zone"], row["area"]) for row in rows} == {("America/Los_Angeles", "")}
    return [(row["date"][:4], row["approval"]) for row in rows]


def test_one_file_holds_the_year_in_progress_and_later_ones(publish):
    assert years() == [("2027", "approved")] * 12 + [("2028", "proposed")] * 12
    publish(2028, "2028-01-02", "--approved", "2027-11-11")
    assert years() == [("2028", "approved")] * 12
    publish(2027, "2030-01-02")
    assert years() == [("2028", "approved")] * 12


def test_a_follower_gets_each_tests_standing(publish):
    standings = standings_by_line(FILE.read_bytes(), FILE)
    schedule = read_schedule(load_plan("columbia-basin"), FILE)
    assert [standings[test.line] for test in schedule.tests] == ["approved"] * 12 + [
        "proposed"
    ] * 12
    assert not schedule.findings and not any(test.inferred for test in schedule.tests)


def test_anything_but_the_whole_file_is_refused(publish):
    data = FILE.read_bytes()
    lines = data.splitlines(keepends=True)
    damaged = [data[:length] for length in range(len(data))]
    damaged += [b"".join(lines[:gone] + lines[gone + 1 :]) for gone in range(len(lines))]
    damaged += [b"<html>Not found</html>\n", Path("2027.csv").read_bytes(), data + b"<p>Ad</p>\n"]
    for one in damaged:
        with pytest.raises(InputError):
            standings_by_line(one, FILE)
    assert len(standings_by_line(data.replace(b"\r\n", b"\n"), FILE)) == 24
