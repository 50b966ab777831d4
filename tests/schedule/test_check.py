import pytest

from tests.support import SMALLEST_PLAN


@pytest.fixture
def findings(easplan, write):
    def findings(rows, plan="columbia-basin"):
        write("s.csv", f"date,time,originator,makeup,exception\n{rows}\n")
        result = easplan("check", plan, "s.csv", "--format", "json")
        found = [one for one in result.json["findings"] if one["rule"] != "month-missing"]
        assert result.status == any(one["severity"] == "error" for one in found)
        assert all(one["cite"] and one["line"] and one["month"] for one in found)
        return found

    return findings


@pytest.mark.parametrize(
    ("rows", "expected"),
    [
        ("2027-01-05,10:15", []),
        ("2027-01-05,08:29", ["error rmt-window"]),
        ("2027-01-05,08:30", ["warning rmt-margin"]),
        ("2027-01-05,15:30", ["warning rmt-margin"]),
        ("2027-06-08,20:40", ["error rmt-window"]),
        ("2027-06-08,21:50", []),
        ("2027-06-08,21:51", ["warning rmt-margin"]),
        ("2027-06-08,23:00", ["error rmt-blackout"]),
        ("2027-06-08,23:00,,,Drill", ["note rmt-blackout"]),
        ("2027-06-08,12:00,,,Drill", ["note rmt-window"]),
        ("2027-06-08,12:00,,,No", ["error rmt-window"]),
        ("2027-09-07,10:15", ["error rmt-window", "note plan-exception"]),
        ("2027-01-05,10:15,,2027-01-04", ["error makeup-date"]),
        ("2027-01-05,10:15,,2027-02-01", ["error makeup-date"]),
        ("Wed 2027-01-05,10:15", ["error weekday-mismatch"]),
        ("2027-01-05,10:15\n2027-01-05,11:15", ["error rmt-twice"]),
        ("2027-01-18,10:15", ["warning holiday", "warning date-pattern"]),
        ("2028-11-07,10:15", ["warning holiday"]),
        ("2027-01-07,10:15,EMD", []),  # the plan gives the week, and no weekday
        ("2027-01-05,10:15,Bentin County", ["warning originator-unknown"]),
        ("2027-01-05,10:15\n2027-03-09,10:15\n2026-05-05,10:15", ["warning year-stray"]),
    ],
)
def test_rules(findings, rows, expected):
    assert [f"{one['severity']} {one['rule']}" for one in findings(rows)] == expected


def test_the_nearest_time_is_one_that_passes(findings):
    assert "nearest time that passes is 9:00 PM PDT" in findings("2027-06-08,20:40")[0]["message"]
    assert findings("2027-06-08,21:00") == []


@pytest.mark.parametrize(
    ("row", "errors"),
    [
        ("2027-03-14,02:30", ["clock-change"]),
        ("2027-11-07,01:30", ["clock-change"]),
        ("2027-11-07,01:30-06:00", []),
        ("2027-11-07,1:30 AM CDT", []),
        ("2027-03-14,02:30-06:00", []),
    ],
)
def test_a_time_that_daylight_saving_skips_or_repeats_needs_an_offset(findings, write, row, errors):
    found = findings(f"{row},,,Drill", write("p.toml", SMALLEST_PLAN))
    assert [one["rule"] for one in found if one["severity"] == "error"] == errors


def test_writing_back_does_not_settle_a_doubtful_time(easplan, write):
    write("s.csv", "date,time\n2027-03-14,02:30\n2027-11-07,01:30-08:00\n")
    rows = easplan("check", "columbia-basin", "s.csv", "--format", "csv").out.splitlines()
    assert [row.split(",")[1] for row in rows[1:]] == ["02:30", "01:30-08:00"]


def test_missing_months_are_warnings(easplan, write):
    result = easplan(
        "check", "columbia-basin", write("s.csv", "date,time\n2027-01-05,10:15"), "--format", "json"
    )
    assert result.status == 0
    assert [one["month"] for one in result.json["findings"]] == [
        f"2027-{n:02}" for n in range(2, 13)
    ]
