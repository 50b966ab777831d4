"""Wireless tests: their excuses, and which answer goes with which."""

import pytest

from tests.audit.sage import BY
from tests.audit.weeks import GOOD


def wea(time, action, places="", remark="", code="WEA-LOCAL", sender=""):
    return f'2027-01-06 {time},{action},{code},{sender},{places},,,"{remark}"'


def wea_errors(result):
    return [
        one["message"]
        for one in result.json["findings"]
        if one["rule"].startswith("wea") and one["severity"] == "error"
    ]


@pytest.mark.parametrize(
    ("remark", "holds"),
    [
        ("PRE-EMPTED", True),
        ("Pre-empted by real alerts.", True),
        ("Pre-empted by actual alert traffic", True),
        ("Unforeseen condition, response code 106", True),
        ("Unforeseen (106)", True),
        ("Not preempted", False),
        ("It was not pre-empted; we forgot", False),
        ("Pre-empted, or so we first thought", False),
        ("Preempted?", False),
        ("Preempted by lunch", False),
        ("Preempted by a test", False),
        ("Unforeseen outage on 1/6", False),
        ("Unforeseen outage 2027", False),
        ("Unforeseen", False),
    ],
)
def test_wea_excuses(audit, remark, holds):
    rows = [
        wea("10:00", "received", code="WEA-MONTHLY"),
        wea("11:00", "excused", remark=remark, code="WEA-MONTHLY"),
    ]
    assert bool(wea_errors(audit([*GOOD, *rows], last="2027-01-31"))) != holds


def test_two_counties_answered_out_of_order(audit):
    rows = [
        wea("10:00:00", "received", "053005"),
        wea("10:00:20", "received", "053021"),
        wea("10:00:25", "distributed", "053021"),
        wea("10:30", "excused", "053005", "Preempted"),
    ]
    (error,) = wea_errors(audit([*GOOD, *rows], last="2027-01-31"))
    assert "Benton" in error and "code" in error


def test_one_senders_excuse_does_not_go_to_anothers_test(audit):
    rows = [
        wea("10:00", "received", sender="Benton"),
        wea("10:30", "received", sender="Franklin"),
        wea("11:00", "excused", remark="Preempted; code 106", sender="Benton"),
    ]
    (error,) = wea_errors(audit([*GOOD, *rows], last="2027-01-31"))
    assert "10:30" in error


def test_one_countys_reason_does_not_explain_anothers_later_test(audit, easplan):
    audit([*GOOD, wea("10:00", "received", "053005")], last="2027-01-31")
    explained = easplan(
        "log", "explain", "2027-01", "--rule", "wea-missing", "--reason", "Gateway down", *BY
    )
    assert explained.status == 0
    later = audit(["2027-01-27 10:00,received,WEA-LOCAL,,053021"], last="2027-01-31")
    assert len(wea_errors(later)) == 1


@pytest.mark.parametrize(("remark", "errors"), [("Pre-empted", 1), ("Pre-empted; code 107", 0)])
def test_a_state_or_local_test_needs_its_response_code(audit, remark, errors):
    rows = [wea("10:00", "received"), wea("10:01", "excused", remark=remark)]
    assert len(wea_errors(audit([*GOOD, *rows], last="2027-01-31"))) == errors


@pytest.mark.parametrize("places", [("053005", "053021"), ("", "")], ids=["counties", "order"])
def test_two_tests_seconds_apart_are_each_distributed(audit, places):
    times = ("10:00:00", "10:00:20", "10:00:40", "10:01:00")
    actions = ("received", "received", "distributed", "distributed")
    rows = list(map(wea, times, actions, places * 2))
    assert len(wea_errors(audit([*GOOD, *rows[:3]], last="2027-01-31"))) == 1
    assert wea_errors(audit(rows, last="2027-01-31")) == []
