"""The audit says what the log shows: no more, no less, and each cause once."""

import re
import tomllib
from datetime import timedelta
from pathlib import Path

import pytest

from tests.audit.weeks import (
    GOOD,
    SOURCES,
    findings,
    grave,
    message,
    ordinary_week,
    relay,
    rmt,
    statuses,
    sundays,
    varied_weeks,
)
from tests.logs import dasdec, dasdec_record
from tests.support import SMALLEST_PLAN, assert_refused, pacific

BARE = 'call_sign = "KXYZ"\nplan = "columbia-basin"\n'
BAD_SIGNATURE = "Digital Signature -> Invalid, Rejected;"


def rejections(count):
    """A report of weeks in which IPAWS's test was rejected."""
    mondays = [pacific(f"{day} 11:00") + timedelta(1) for day in sundays("2027-01-10", count)]
    records = [dasdec_record(1, "RWT", "IPAWSCAP", at, log=BAD_SIGNATURE) for at in mondays]
    start = pacific("2027-01-10 00:00")
    return dasdec(start, start + timedelta(weeks=count), cap_eas_decoded=records)


def news(*messages):
    return "".join(
        f"<ENDECSTART>\nAlert Received at {at} on monitor #1\nWords.\n{header}\n<ENDECEND>\n"
        for at, header in messages
    )


def test_rejected_alerts_fail_their_weeks_and_are_said_once(audit, easplan):
    audit(varied_weeks("2027-01-10", 3))
    result = audit(rejections(3), "2027-01-10", "2027-01-30")
    assert statuses(result) == ["failed"] * 3
    (found,) = findings(result, "alert-rejected")
    assert (found["source"], found["weeks"]) == ("IPAWS", sundays("2027-01-10", 3))
    assert 'senders = ["IPAWS"]' in message(result, "ipaws-unset")
    why = ("--source", "IPAWS", "--reason", "Old certificate", "--by", "Chief")
    assert easplan("log", "explain", "2027-01-10", "--to", "2027-01-30", *why).status == 0
    assert statuses(audit((), "2027-01-10", "2027-01-30")) == ["explained"] * 3


def test_a_rejection_beside_an_accepted_test_is_a_warning(audit):
    audit([*ordinary_week("2027-01-10"), "2027-01-12 11:00,received,RWT,IPAWS"])
    result = audit(rejections(1), "2027-01-10", "2027-01-16")
    assert (statuses(result), grave(result)) == (["ok"], ["warning alert-rejected"])


def test_suggested_sources_can_be_pasted_from_the_terminal(audit, easplan, write):
    write("station.toml", BARE)
    agencies = [f"2027-01-12 09:00,received,RWT,{name}" for name in ("BCEM", "FCEM", "K\\X")]
    audit([*ordinary_week("2027-01-10"), *agencies, "2027-01-13 09:00,received,SVR,KONA(FM)"])
    audit(rejections(1))
    out = easplan("audit", "--from", "2027-01-10", "--to", "2027-01-16").out
    pasted = out[out.index("[[sources]]") : out.rindex("\n\n")]
    sources = {one["name"]: one for one in tomllib.loads(pasted)["sources"]}
    assert sources["LP-1"]["senders"] == ["KONA", "KONA(FM)"]
    assert sources["LRN"] == {"name": "LRN", "senders": ["BCEM", "FCEM"], "relay_network": True}
    assert sources["IPAWS"]["senders"] == ["IPAWS"]
    write("station.toml", BARE + pasted)
    assert grave(audit((), "2027-01-10", "2027-01-16")) == ["error source-missing"]
    heard = easplan("log", "senders", "--format", "json").json["senders"]
    assert {one["id"]: one["rejected"] for one in heard if one["rejected"]} == {"IPAWS": 1}


@pytest.mark.parametrize(("more", "status"), [("", "unknown"), ('class = "agency"\n', "ok")])
def test_until_sources_are_set_a_week_is_not_fine(audit, write, more, status):
    write("station.toml", BARE + more)
    assert statuses(audit(GOOD)) == [status]


@pytest.mark.parametrize(
    ("top", "sections", "expected"),
    [
        ("", {"forwarded": []}, [("rmt-missing", "error")]),
        ("", {}, [("log-gap", "note")]),
        ('class = "lpfm"', {"forwarded": []}, [("log-gap", "warning")]),
    ],
)
def test_a_month_is_checked_on_what_the_log_covers(audit, station, top, sections, expected):
    station(top=top)
    report = dasdec(
        pacific("2027-01-31 00:00"), pacific("2027-03-07 00:00"), originated=[], **sections
    )
    result = audit(report, "2027-02-01", "2027-02-28")
    february = [one for one in result.json["findings"] if one.get("month") == "2027-02"]
    assert [(one["rule"], one["severity"]) for one in february] == expected


def test_a_mostly_logged_month_with_no_rmt_is_not_passed_in_silence(audit):
    result = audit(varied_weeks("2027-02-07", 4), "2027-02-07", "2027-03-06")
    assert "No RMT is in the part of February 2027" in message(result, "log-gap")


def test_a_national_test_whose_forward_is_not_shown_leaves_the_week_unknown(audit):
    week = pacific("2027-01-10 00:00"), pacific("2027-01-17 00:00")
    at = pacific("2027-01-12 11:20")
    heard = [dasdec_record(1, "NPT", sender, at) for sender in ("KONA", "KORD")]
    assert statuses(audit(dasdec(*week, decoded=heard), "2027-01-10", "2027-01-16")) == ["unknown"]


@pytest.mark.parametrize(
    ("kind", "drifts"), [("WXR-SVR", False), ("WXR-RWT", False), ("EAS-RWT", True)]
)
def test_only_tests_heard_directly_speak_to_the_clock(audit, kind, drifts):
    log = news(
        ("01/11/27 09:09:05", f"ZCZC-{kind}-053005+0045-0111700-KONA    -"),
        ("01/12/27 09:09:30", f"ZCZC-{kind}-053005+0045-0121700-KORD    -"),
    )
    assert bool(findings(audit(log, "2027-01-10", "2027-01-16"), "clock-drift")) == drifts


def test_one_wrong_clock_and_one_missing_log_are_each_said_once(audit, easplan):
    rows = [
        f"{day} 09:07,received,RWT,{sender},,{day} 09:00"
        for day in ("2027-01-11", "2027-01-18", "2027-01-25")
        for sender in ("KONA", "KORD")
    ]
    result = audit(rows, "2026-12-06", "2027-01-30")
    assert [len(one["weeks"]) for one in findings(result, "clock-drift")] == [3]
    assert [len(one["weeks"]) for one in findings(result, "log-gap")] == [5]
    assert "7 minutes fast" in message(result, "clock-drift")
    assert len(findings(result, "test-not-sent")) == 3  # scripts still get each week's gap
    text = easplan("audit", "--from", "2026-12-06", "--to", "2027-01-30").out
    assert text.count("No test was sent") == 1 and "Jan 10 to Jan 30, 2027" in text


@pytest.mark.parametrize(
    ("places", "wrong"),
    [("053000", False), ("053000 041059", False), ("000000", False), ("053005 041000", True)],
)
def test_a_statewide_rmt_is_right(audit, places, wrong):
    result = audit([*SOURCES, rmt("10:16", places=places), relay(places=places)])
    assert grave(result) == (["warning rmt-counties"] if wrong else [])


@pytest.mark.parametrize(("places", "wrong"), [("053000", False), ("053005 053021 053071", True)])
def test_a_local_plans_swapped_month_does_not_bind_the_state(audit, places, wrong):
    """Columbia Basin tests at night in September, when the federal rule has daytime."""
    row = f"2026-09-01 10:15,received,RMT,KONA,{places}"
    assert bool(findings(audit([row], "2026-09-01", "2026-09-01"), "rmt-window")) == wrong


@pytest.mark.parametrize(("setting", "wrong"), [("", False), ("duration_minutes = 60", True)])
def test_a_duration_binds_only_if_the_plan_sets_it(audit, write, setting, wrong):
    write("plan.toml", f"{SMALLEST_PLAN}[rmt]\n{setting}\n")
    write("station.toml", BARE.replace("columbia-basin", "plan.toml"))
    log = news(("01/05/27 10:15:30", "ZCZC-CIV-RMT-040109+0200-0051615-KAAA    -"))
    assert bool(findings(audit(log), "rmt-duration")) == wrong


@pytest.mark.parametrize(
    ("setting", "severity"), [("", "warning"), ("tolerance_minutes = 10", "error")]
)
def test_a_tolerance_fails_a_week_only_if_the_plan_sets_it(audit, write, setting, severity):
    write("plan.toml", f"{SMALLEST_PLAN}[rmt]\n{setting}\n")
    ours = 'schedules = ["rmt.csv"]\n[rmt]\noriginator = "Benton County Emergency Management"\n'
    write("station.toml", BARE.replace("columbia-basin", "plan.toml") + ours)
    result = audit([rmt("10:40", "originated", "KXYZ", "10:40", "040109")])
    assert [one["severity"] for one in findings(result, "rmt-off-time")] == [severity]


def test_an_event_with_no_time_never_proves_forwarding(audit):
    header = "ZCZC-CIV-RMT-053005-053021-053071+0030-0051815-{:<8}-NNNN"
    audit(header.format("KONA") + header.format("KXYZ"))
    result = audit([*SOURCES, "2027-01-06 14:00,originated,RWT,KXYZ"])
    assert statuses(result) == ["unknown"] and "gives no times" in message(result, "log-gap")


@pytest.mark.parametrize(("time", "status"), [("10:30", "ok"), ("11:45", "unknown")])
def test_a_forward_with_no_receipt_is_timed_from_its_issue(audit, time, status):
    assert statuses(audit([*SOURCES, relay(time)])) == [status]


def with_new_lp2(old="", new=""):
    text = Path("station.toml").read_text() + old
    Path("station.toml").write_text(
        f'{text}\n[[sources]]\nname = "LP-2"\nsenders = ["KNEW"]\n{new}'
    )


def test_sources_have_dates_and_the_audit_suggests_them(audit, station):
    rows = varied_weeks("2027-01-10", 4)
    rows[-2] = rows[-2].replace("KORD", "KNEW")
    Path("station.toml").write_text(Path("station.toml").read_text().replace("kord", "KNEW"))
    result = audit(rows, "2027-01-10", "2027-02-06")
    assert statuses(result) == ["failed", "failed", "failed", "ok"]
    assert message(result, "source-dates").endswith("\nfrom = 2027-01-31")
    station()
    with_new_lp2("until = 2027-01-30\n", "from = 2027-01-31\n")
    assert statuses(audit((), "2027-01-10", "2027-02-06")) == ["ok"] * 4


@pytest.mark.parametrize(
    ("old", "status"), [("until = 2027-01-09\n", "ok"), ("until = 2027-01-12\n", "failed")]
)
def test_a_source_is_required_only_in_weeks_that_it_is_wholly_assigned(audit, old, status):
    with_new_lp2(old, "from = 2027-01-13\n")
    rows = [row for row in ordinary_week("2027-01-10") if "KORD" not in row]
    assert statuses(audit(rows, "2027-01-10", "2027-01-16")) == [status]


@pytest.mark.parametrize(
    ("dates", "words"),
    [
        ("from = 2027-02-01\nuntil = 2027-01-01", "before from"),
        ("from = 2027", "must be a date"),
        ('until = "soon"', "not a date"),
    ],
)
def test_a_sources_bad_dates_are_named(station, easplan, dates, words):
    station(more=dates)
    assert_refused(easplan("audit"), "station.toml", words)


def test_a_signed_week_keeps_its_sources(audit, easplan):
    audit(varied_weeks("2027-01-10", 2))
    sign = ("log", "sign", "2027-01-10", "--by", "Chief")
    easplan(*sign)
    Path("station.toml").write_text(Path("station.toml").read_text().replace("kord", "KNEW"))
    assert statuses(audit((), "2027-01-10", "2027-01-23")) == ["ok", "failed"]
    assert "stands as ok" in easplan(*sign).out
    assert "stands as failed" in easplan(*sign, "--current-sources").out
    assert statuses(audit((), "2027-01-10", "2027-01-16")) == ["failed"]
    assert easplan("log", "verify").status == 0


def test_a_week_signed_before_sources_were_set_takes_them_when_signed_again(
    audit, easplan, write, station
):
    write("station.toml", BARE)
    audit(GOOD)
    easplan("log", "sign", "2027-01-05", "--by", "Chief")
    station()
    assert statuses(result := audit()) == ["unknown"]
    assert "Sign again" in message(result, "sources-unset")
    easplan("log", "sign", "2027-01-05", "--by", "Chief")
    assert statuses(audit()) == ["ok"]


STATE = """\
name = "Example State"
timezone = "America/Boise"
locations = ["016000"]
sunset = { place = "Boise", latitude = 43.62, longitude = -116.20 }
rmt = { local_months = ["January"] }
[[areas]]
name = "North"
timezone = "America/Los_Angeles"
locations = ["016055"]
originator = "KONA"
[[areas]]
name = "South"
locations = ["016001"]
originator = "KBBB"
"""


@pytest.mark.parametrize(
    ("places", "expected"), [("016055", []), ("016000", ["warning rmt-counties"])]
)
def test_a_station_is_held_to_its_own_areas_test(audit, write, places, expected):
    write("state.toml", STATE)
    text = re.sub(
        "plan = .*", 'plan = "state.toml"\narea = "North"', Path("station.toml").read_text()
    )
    write("station.toml", text)
    rows = ["2027-01-05,10:15,KONA,North", "2027-01-07,13:00,KBBB,South"]
    write("rmt.csv", "\n".join(["date,time,originator,area", *rows]))
    result = audit([*SOURCES, rmt("10:15:20", places=places), relay(places=places)])
    assert (statuses(result), grave(result)) == (["ok"], expected)
