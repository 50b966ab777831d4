import csv
import io
from pathlib import Path

import pytest
from pypdf import PdfReader

from tests.audit.weeks import (
    GOOD,
    RWT,
    SOURCES,
    grave,
    message,
    ordinary_week,
    relay,
    rmt,
    statuses,
)
from tests.logs import dasdec, dasdec_record
from tests.support import assert_refused, pacific


@pytest.mark.parametrize(
    ("rows", "status", "expected"),
    [
        (GOOD, "ok", []),
        ([rmt("10:15:20"), rmt("10:19", sender="KORD"), relay()], "ok", []),
        ([*SOURCES, rmt("10:15:20"), relay("11:15:20")], "ok", []),
        (
            [*SOURCES, rmt("10:15:20"), rmt("10:40", sender="KORD"), relay("11:15:21")],
            "failed",
            ["error relay-late"],
        ),
        ([*SOURCES, rmt("10:15:20"), RWT], "failed", ["error relay-missing"]),
        ([*SOURCES, RWT], "failed", ["error rmt-missing"]),
        ([SOURCES[0], *GOOD[2:]], "failed", ["error source-missing"]),
        ([*SOURCES, rmt("10:50"), relay("10:55")], "ok", []),
        (
            [*SOURCES, rmt("10:26", issued="10:26"), relay("10:30", issued="10:26")],
            "ok",
            ["warning rmt-off-time"],
        ),
        (
            [*SOURCES, rmt("10:04", issued="10:04"), relay(issued="10:04")],
            "ok",
            ["warning rmt-off-time"],
        ),
        ([*SOURCES, rmt("10:15:20", code="DMO"), RWT], "ok", ["warning rmt-wrong-code"]),
        ([*GOOD, rmt("10:17:20", issued="10:17")], "ok", ["warning rmt-twice"]),
        (
            [*SOURCES, rmt("10:16", places="053005"), relay(places="053005")],
            "ok",
            ["warning rmt-counties"],
        ),
        ([*SOURCES, rmt("10:15:20", ended="10:15:26"), relay()], "ok", ["warning rmt-no-audio"]),
        (
            [SOURCES[0], rmt("09:00", sender="KORD", issued="09:00", places="041059"), *GOOD[2:]],
            "ok",
            [],
        ),
        (
            [SOURCES[0], rmt("10:15", sender="KORD", places="041059"), RWT],
            "failed",
            ["error rmt-missing"],
        ),
        ([*SOURCES, "2027-01-07 09:00,forwarded,TOR,KXYZ"], "ok", ["warning rmt-missing"]),
        (
            [SOURCES[0], *GOOD[2:], "2027-01-06 09:00,received,RWT,KORD,,2024-08-01 09:00"],
            "failed",
            ["error source-missing", "warning stale-header"],
        ),
        (
            [*SOURCES, rmt("10:15:20"), relay("11:45", places="053005")],
            "failed",
            ["error relay-late"],
        ),
        (
            [*SOURCES, rmt("10:15:20"), "2027-01-05 17:00,forwarded,RMT,KXYZ"],
            "failed",
            ["error relay-late"],
        ),
        ([*SOURCES, rmt("10:15:20"), rmt("10:20", sender="KXYZ")], "ok", []),
        (
            [*SOURCES, rmt("10:12", sender="KPDT/NWS", code="SVR"), RWT],
            "failed",
            ["error rmt-missing", "warning rmt-wrong-code"],
        ),
        ([*GOOD, rmt("10:07", sender="BCEM", code="RWT")], "ok", []),
        (
            [*GOOD, "2027-01-06 11:20,received,NPT,KONA", "2027-01-06 19:20,forwarded,NPT,KXYZ"],
            "failed",
            ["error relay-late"],
        ),
    ],
    ids=range(24),
)
def test_the_week_of_an_rmt(audit, rows, status, expected):
    result = audit(rows)
    assert (statuses(result), grave(result)) == ([status], expected)


def test_without_evidence_audio_is_not_verified(audit):
    assert "not verified" in message(audit(GOOD), "rmt-audio")


def test_an_originators_own_slip_fails_its_week(audit, station):
    station(more='[rmt]\noriginator = "Benton County Emergency Management"')
    assert grave(audit([*SOURCES, rmt("10:40", "originated", "KXYZ", "10:40")])) == [
        "error rmt-off-time"
    ]


def test_every_week_has_a_row_and_uncovered_is_never_ok(audit):
    result = audit([*GOOD, *ordinary_week("2027-01-17")], "2026-12-30", "2027-01-24")
    assert statuses(result) == ["unknown", "ok", "failed", "ok", "unknown"]
    empty = [
        (one["rule"], one.get("source"))
        for one in result.json["findings"]
        if one.get("week") == "2027-01-10"
    ]
    assert empty == [
        ("source-missing", "LP-1"),
        ("source-missing", "LP-2"),
        ("test-not-sent", None),
        ("week-unsigned", None),
    ]


def test_a_gap_stays_failed_until_each_part_is_explained(audit, easplan):
    def explain(*which):
        return easplan(
            "log", "explain", "2027-01-13", *which, "--reason", "Ice storm", "--by", "Chief"
        )

    audit(["2027-01-11 09:00,received,RWT,KONA"])
    assert_refused(explain(), '--source "LP-2"', "--rule test-not-sent")
    explain("--source", "lp-2")
    assert statuses(audit((), "2027-01-10", "2027-01-16")) == ["failed"]
    explain("--rule", "test-not-sent")
    result = audit((), "2027-01-10", "2027-01-16")
    assert statuses(result) == ["explained"] and "Explained by Chief" in message(
        result, "test-not-sent"
    )


def test_a_report_of_transmissions_says_nothing_about_reception(audit):
    week = pacific("2027-01-10 00:00"), pacific("2027-01-17 00:00")
    sent = dasdec_record(1, "RWT", "KXYZ", pacific("2027-01-12 09:00"), "Originated ")
    assert statuses(
        audit(dasdec(*week, originated=[sent], forwarded=[]), "2027-01-10", "2027-01-16")
    ) == ["unknown"]


def test_a_bad_signature_is_one_gap_with_its_evidence(audit, station):
    station(more='[[sources]]\nname = "IPAWS"\nsenders = ["IPAWS"]')
    audit(GOOD)
    bad = dasdec_record(
        1,
        "RWT",
        "IPAWSCAP",
        pacific("2027-01-04 11:00"),
        log="Digital Signature -> Invalid, Rejected;",
    )
    result = audit(dasdec(pacific("2027-01-03 00:00"), pacific("2027-01-10 00:00"), decoded=[bad]))
    assert grave(result) == ["error source-missing"] and "bad signature" in message(
        result, "source-missing"
    )


@pytest.mark.parametrize(
    ("times", "size"),
    [
        (("09:07", "13:07", "10:37"), "7 minutes fast"),
        (("08:00", "12:00", "09:30"), "60 minutes slow"),
    ],
)
def test_clock_drift_has_its_size_and_qualifies_an_off_time_finding(audit, times, size):
    rows = [
        f"2027-01-04 {times[0]}:20,received,RWT,KONA,,2027-01-04 09:00",
        f"2027-01-04 {times[1]}:20,received,RWT,KORD,,2027-01-04 13:00",
        rmt(times[2], issued="10:30"),
        relay(times[2] + ":40", issued="10:30"),
    ]
    result = audit(rows)
    assert statuses(result) == ["ok"]
    assert size in message(result, "clock-drift") and size in message(result, "rmt-off-time")


def test_one_sources_wrong_clock_is_not_ours(audit):
    rows = [
        "2027-01-04 09:00,received,RWT,KONA,,2027-01-04 09:00",
        "2027-01-04 13:00,received,RWT,KORD,,2027-01-04 12:00",
    ]
    assert grave(audit(rows + GOOD[2:])) == []


def test_a_national_test_that_slipped_excuses_only_its_own_month(audit, station):
    station(schedule="2027-01-05,10:15\n2027-02-09,21:15")
    national = [
        "2027-02-03 11:20,received,NPT,KONA,000000",
        "2027-02-03 11:21,forwarded,NPT,KXYZ,000000",
    ]
    weeks = [
        row
        for sunday in ("01-03", "01-10", "01-17", "01-24")
        for row in ordinary_week(f"2027-{sunday}")
    ]
    result = audit(
        [*weeks, *ordinary_week("2027-01-31")[:2], *national, *ordinary_week("2027-02-07")],
        last="2027-02-13",
    )
    assert statuses(result) == ["failed", "ok", "ok", "ok", "ok", "ok"]
    assert [one["month"] for one in result.json["findings"] if one["severity"] == "error"] == [
        "2027-01"
    ]


def test_a_cancelled_test_blames_nobody_and_the_rwt_is_owed(audit, easplan):
    easplan("amend", "columbia-basin", "rmt.csv", "2027-01", "--cancel", "--reason", "Storm")
    assert grave(audit(SOURCES)) == ["error test-not-sent"]
    assert statuses(audit([RWT])) == ["ok"]
    assert "No station is at fault" in easplan("notice", "2027-01").out


def test_saturday_night_stays_in_its_week(audit):
    result = audit(
        [*ordinary_week("2027-01-10", "21:00", 6), *ordinary_week("2027-01-17")[:2]],
        "2027-01-10",
        "2027-01-23",
    )
    assert statuses(result) == ["ok", "failed"]


def test_the_week_can_start_on_monday(audit, station):
    station(top='week_starts = "Monday"')
    assert audit(GOOD, "2027-01-05").json["weeks"][0]["start"] == "2027-01-04"


def test_exempt_classes_only_log_what_they_receive(audit, station):
    station(top='class = "lpfm"')
    assert statuses(audit(GOOD[:3])) == ["ok"]


def test_a_week_in_progress_shows_what_is_still_missing(audit):
    result = audit(ordinary_week("2027-03-14")[:1], "2027-03-20", "2027-03-20")
    assert (statuses(result), grave(result)) == (["unknown"], ["warning still-owed"] * 2)


@pytest.mark.parametrize(
    ("times", "flagged"), [(["14:00"] * 4, True), (["14:00", "09:10", "16:45", "11:20"], False)]
)
def test_tests_that_are_plainly_not_random(audit, times, flagged):
    sundays = ("2027-01-10", "2027-01-17", "2027-01-24", "2027-01-31")
    rows = [
        row
        for sunday, sent in zip(sundays, times, strict=True)
        for row in ordinary_week(sunday, sent)
    ]
    assert grave(audit(rows, "2027-01-10", "2027-02-06")) == ["warning rwt-not-random"] * flagged


def test_a_missed_relay_network_test_is_for_the_committee(audit, station):
    station(more='[[sources]]\nname = "LRN"\nsenders = ["FCEM"]\nrelay_network = true')
    result = audit(GOOD)
    assert (statuses(result), grave(result)) == (["ok"], ["warning relay-network"])


def test_equipment_may_be_out_for_sixty_days(audit, easplan):
    audit([*GOOD, "2027-03-12 09:00,received,RWT,KONA"])
    easplan("log", "outage", "--at", "2027-01-09 12:00", "--reason", "Repair", "--by", "Chief")
    assert statuses(audit((), "2027-02-28", "2027-03-13")) == ["explained", "failed"]
    easplan("log", "outage", "--back", "--at", "2027-03-09 12:00", "--by", "Chief")
    assert "error out-of-service" not in grave(audit((), "2027-02-28", "2027-03-13"))


def test_with_no_sources_it_suggests_entries_that_work(audit, write):
    write("station.toml", start := 'call_sign = "KXYZ"\nplan = "columbia-basin"\n')
    suggested = message(audit(GOOD), "sources-unset")
    assert "KONA (2)" in suggested and 'name = "LP-1"' in suggested
    write("station.toml", start + suggested[suggested.index("[[") :])
    assert grave(audit()) == []


def test_amber_gaps_and_repeats_are_warnings(audit, easplan):
    for step, time in (("start", "12:00"), ("done", "12:19"), ("done", "12:55"), ("end", "13:10")):
        assert easplan("amber", step, "--at", f"2027-01-07 {time}").status == 0
    alerts = [
        f"2027-01-07 {time},forwarded,CAE,KXYZ,053000,2027-01-07 {time}"
        for time in ("12:00", "12:14")
    ]
    result = audit(GOOD + alerts)
    assert (statuses(result), grave(result)) == (
        ["ok"],
        ["warning amber-gap", "warning amber-repeat"],
    )
    assert "due by Thu Jan 7, 2027 12:39" in message(result, "amber-gap")


@pytest.mark.parametrize(
    ("code", "answer", "expected"),
    [
        ("WEA-MONTHLY", "2027-01-07 10:00,distributed", []),
        ("WEA-MONTHLY", "2027-01-07 10:01,distributed", ["error wea-late"]),
        ("WEA-MONTHLY", "2027-01-06 10:01,acknowledged", ["error wea-missing"]),
        ("WEA-MONTHLY", "2027-01-06 11:00,excused|Pre-empted by real alerts", []),
        ("WEA-MONTHLY", "2027-01-06 11:00,excused|Unforeseen outage; code 106", []),
        ("WEA-MONTHLY", "2027-01-06 11:00,excused|Forgot", ["error wea-missing"]),
        ("WEA-INTERFACE", "2027-01-06 10:00:01,acknowledged", []),
        ("WEA-INTERFACE", "2027-01-06 10:01,distributed", ["error wea-unacknowledged"]),
        ("WEA-LOCAL", "2027-01-06 10:01,distributed", []),
        ("WEA-LOCAL", "2027-01-06 12:00,distributed", ["error wea-late"]),
    ],
)
def test_wireless_tests_are_judged_apart(audit, code, answer, expected):
    what, _, remark = answer.partition("|")
    result = audit([*GOOD, f"2027-01-06 10:00,received,{code}", f"{what},{code},,,,,{remark}"])
    assert (statuses(result), grave(result)) == (["ok"], expected)


def test_sheets_are_numbered_dated_zone_marked_and_signed(audit, easplan, page):
    hostile = "=cmd <img src=x onerror=alert(1)>"
    audit(
        [
            *GOOD,
            f"2027-01-11 09:00,received,RWT,KONA,,,,{hostile}",
            "2027-07-06 09:00,received,RWT,KONA",
        ]
    )
    easplan("log", "sign", "2027-01-05", "--by", "Chief")
    easplan("audit", "--from", "2027-01-03", "--to", "2028-12-30", "-o", "all.html")
    page.set_viewport_size({"width": 1100, "height": 800})
    page.goto(Path("all.html").resolve().as_uri())
    assert page.locator(".sheet").count() == page.locator(".whole td").count() == 104
    last = page.locator(".grid").last.bounding_box()
    assert (
        last["y"] + last["height"] < 800 and last["x"] + last["width"] < 1100
    )  # two years at a glance
    assert "9:00:00 AM PDT" in page.inner_text("#\\32 027-W27") and page.locator("img").count() == 0
    easplan("audit", "--from", "2027-01-03", "--to", "2027-01-16", "-o", "two.html")
    page.goto(Path("two.html").resolve().as_uri())
    _, first, second = (one.extract_text() for one in PdfReader(io.BytesIO(page.pdf())).pages)
    assert all(
        words in first
        for words in ("Sheet 1 of 2", "10:15:20 AM PST", "signed by Chief", "signature")
    )
    assert "Not yet signed" in second
    rows = list(
        csv.DictReader(
            easplan(
                "audit", "--from", "2027-01-10", "--to", "2027-01-16", "--format", "csv"
            ).out.splitlines()
        )
    )
    assert [row["remark"] for row in rows if row["action"] == "received"] == [f"'{hostile}"]


def test_a_timed_record_outranks_a_capture_that_had_no_times(audit):
    header = "ZCZC-CIV-RMT-053005-053021-053071+0030-0051815-{:<8}-NNNN"
    audit(header.format("KONA") + header.format("KXYZ"))
    assert grave(audit([*SOURCES, rmt("10:15:20"), relay("11:45")])) == ["error relay-late"]


def test_a_section_that_was_not_exported_is_not_empty(audit, station):
    station(more='[[sources]]\nname = "IPAWS"\nsenders = ["IPAWS"]')
    week = pacific("2027-01-10 00:00"), pacific("2027-01-17 00:00")
    heard = [
        dasdec_record(1, "TOR", name, pacific("2027-01-12 09:00")) for name in ("KONA", "KORD")
    ]
    result = audit(dasdec(*week, originated=[], decoded=heard), "2027-01-10", "2027-01-16")
    assert grave(result) == ["warning log-gap"] * 2


def test_a_sender_that_nearly_matches_is_named(audit):
    result = audit([row.replace("KORD", "KORD(FM)") for row in GOOD])
    assert 'If "KORD(FM)" is that source' in message(result, "source-missing")
