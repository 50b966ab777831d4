"""A Sage's printer stream and XML export, and captures that give no times."""

from datetime import timedelta
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from scheduler.clock import Clock
from scheduler.encoders.newsfeed import Newsfeed
from scheduler.logbook.book import open_logbook
from scheduler.station.site import load_site
from tests.logs import header, sage_entry, sage_export, sage_record
from tests.support import assert_refused, pacific, rules_of

ISSUED = pacific("2027-01-05 10:15")
HEARD, LATE = pacific("2027-01-05 10:16:05"), pacific("2027-01-05 11:46:30")
OWN = pacific("2027-01-12 14:02:11")
RECEIPT = sage_record(HEARD, "RMT", issued=ISSUED)
PRINTER = (
    RECEIPT
    + sage_record(LATE, "RMT", "KXYZ", "Alert sent", issued=ISSUED)
    + sage_record(OWN, "RWT", "KXYZ", "Local Alert sent")
)
EXPORT = sage_export(
    sage_entry(OWN, "RWT", "KXYZ", "sent"),
    sage_entry(LATE, "RMT", "KXYZ", "Sent", ISSUED),
    sage_entry(HEARD, "RMT", kind="RECEIVED", issued=ISSUED),
)
THREE = [
    ("2027-01-05T10:16:05-08:00", "received", "RMT", "KONA", []),
    ("2027-01-05T11:46:30-08:00", "forwarded", "RMT", "KXYZ", []),
    ("2027-01-12T14:02:11-08:00", "originated", "RWT", "KXYZ", []),
]
CLUTTER = (
    "Printer Jam\nPrinter Test\nRWT times\n01/06/27 10:00\nlogger started 01/06/27 10:00:00\n"
    "Reprint Log, received at 12/29/26 09:00:00 on monitor #2\nA test (KORD)\n"
    "Reprint Log, sent at 12/30/26 09:00:00 \nA test (KXYZ)\n------------\n"
)
SHAPES = {
    "printer": PRINTER,
    "no rules, CR LF": PRINTER.replace("-" * 12 + "\n", "").replace("\n", "\r\n"),
    "clutter": PRINTER.replace("-" * 12 + "\n", CLUTTER),
    "stray bytes": PRINTER.encode().replace(b"-" * 12 + b"\n", b"\x00\xffx\x81\x9d"),
    "a logger's stamps": PRINTER.replace("\nAlert", "\n[2027-02-01 00:00:00] Alert"),
    "zeros at power-up": bytes(500) + PRINTER.encode(),
    "UTF-16": PRINTER.encode("utf-16"),
    "export": EXPORT,
    "export in UTF-16": EXPORT.replace('"1.0"', '"1.0" encoding="UTF-16"').encode("utf-16"),
    "export on one long line": EXPORT.replace("</entry>\n", "</entry>" + " " * 50_000),
}


def stored():
    with open_logbook(load_site(Path("station.toml")), Clock()) as book:
        return book.events(), book.coverage(), book.notes("unit-down")


@pytest.mark.parametrize("shape", SHAPES)
def test_a_sage_log_keeps_its_own_times(load, listed, shape):
    assert [load(SHAPES[shape]).json["files"][0]["added"] for _ in range(2)] == [3, 0]
    assert listed("at", "action", "event", "sender", "flags") == THREE


@pytest.mark.parametrize("content", [PRINTER, EXPORT], ids=["printer", "export"])
def test_a_late_forward_is_found(load, easplan, content):
    load(content)
    audit = easplan("audit", "--from", "2027-01-03", "--to", "2027-01-09", "--format", "json")
    assert "relay-late" in rules_of(audit, "error")


@pytest.mark.parametrize("counties", range(5, 10))
def test_a_header_cut_anywhere_reads_whole(load, listed, counties):
    places = [f"0530{2 * n + 1:02}" for n in range(counties)]
    load(sage_record(HEARD, sender="KON A FM", places=" ".join(places)))
    assert listed("sender", "locations") == [("KON A FM", places)]


def test_tests_with_headers_nearly_alike_are_all_kept(load, listed):
    times = [HEARD, HEARD + timedelta(seconds=18), HEARD + timedelta(days=7)]
    load("".join(map(sage_record, times)))
    assert len(listed("at")) == 3


def test_each_ending_goes_to_its_own_monitor(load):
    second, third = HEARD + timedelta(seconds=90), HEARD + timedelta(seconds=100)
    load(
        RECEIPT
        + sage_record(second, "RMT", "KORD", monitor=2, issued=ISSUED, filter="Already heard")
        + sage_record(third, "RMT", "KXYZ", "Alert sent", issued=ISSUED)
        + "EOM not heard, timeout at 01/05/27 10:18:06\n"
        + "EOM received at 01/05/27 10:18:15 on monitor #2\n"
    )
    assert [(one.flags, one.ended) for one in stored()[0]] == [
        ({"no-eom"}, None),
        ({"duplicate"}, pacific("2027-01-05 10:18:15")),
        (set(), None),
    ]


def test_a_restart_shows_an_outage_that_the_log_does_not_cover(load):
    restart = "System Startup at 01/09/27 08:00:00\nLast up time was 27/01/06 17:30:00\n"
    content = RECEIPT + restart + sage_record(OWN)
    assert load(content).json["files"][0]["outages"] == [
        ["2027-01-06T17:30:00-08:00", "2027-01-09T08:00:00-08:00"]
    ]
    load(content)
    _, coverage, notes = stored()
    down, back = pacific("2027-01-06 17:30"), pacific("2027-01-09 08:00")
    assert [one[:2] for one in coverage] == [(HEARD, down), (back, OWN)]
    assert [(one.key, one.data["back"]) for one in notes] == [(down.isoformat(), back.isoformat())]


def test_a_clock_that_was_reset_does_not_stretch_the_period(load):
    reset = sage_record(pacific("1995-06-01 00:10"), issued=ISSUED)
    assert load(PRINTER + reset).json["files"][0]["covers"] == [THREE[0][0], THREE[2][0]]


def test_the_repeated_hour_is_settled_by_the_header(load, listed):
    first = pacific("2026-11-01 01:30")
    load(sage_record(first) + sage_record(first + timedelta(hours=1)))
    assert listed("at") == [("2026-11-01T01:30:00-07:00",), ("2026-11-01T01:30:00-08:00",)]


def test_98_is_1998(load, listed):
    load(sage_record(pacific("1998-03-04 10:02:11")))
    assert listed("at") == [("1998-03-04T10:02:11-08:00",)]


def test_a_header_whose_lead_line_was_lost_has_no_time(load, listed):
    load(PRINTER.replace("Alert sent at", "Al#rt s?nt at"))
    assert ("2027-01-05T10:15:00-08:00", ["untimed"]) in listed("at", "flags")


def test_an_amber_alerts_words_are_not_stored(load, listed):
    load(sage_record(HEARD, "CAE").replace("a test", "CHILD-NAME"))
    load(sage_export(sage_entry(OWN, "CAE")).replace("A test", "CHILD-NAME"))
    assert len(listed("text")) == 2
    assert "CHILD-NAME" not in str(listed("text"))


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (PRINTER.replace("ZCZC-CIV-RWT", "Printer Jam"), "line 13: this message has no header"),
        (PRINTER.replace("01/12/27", "13/45/27"), "line 13: this date"),
        (EXPORT.replace(">sent<", ">Ignored<"), 'line 3: the entry\'s type is "Ignored"'),
        (EXPORT.replace("<zczc>ZCZC-CIV-RWT", "<zczc>"), "line 3: this entry has no header"),
        (EXPORT[:-40], "cut off"),
        (EXPORT.replace("<log>", '<!DOCTYPE log [<!ENTITY a "b">]><log>'), "DOCTYPE"),
    ],
    ids=range(6),
)
def test_what_does_not_fit_is_refused(load, listed, content, words):
    assert_refused(load(content), words)
    assert listed("at") == []


@given(data=st.data(), line_end=st.sampled_from(["\r", "\n", "\r\n"]))
def test_live_each_printed_message_comes_out_as_its_header_ends(data, line_end):
    feed = Newsfeed()
    for record, direction in [
        (CLUTTER + RECEIPT, "received"),
        (
            sage_record(OWN, "RWT", "KXYZ", "Local Alert sent", places="053005 " * 8 + "053021"),
            "originated",
        ),
    ]:
        stream = record.rstrip().replace("\n", line_end).encode()
        cut = data.draw(st.integers(len(stream) - 100, len(stream) - 1))
        assert feed.feed(stream[:cut]) == []
        assert feed.mid_message
        (heard,) = feed.feed(stream[cut:])
        assert (heard.direction, heard.whole) == (direction, True)
        assert feed.feed(b"\r\nLog Only.\r\nEOM received at 01/05/27 10:17:00 on monitor #1") == []
        assert not feed.mid_message


def test_live_a_header_takes_no_lead_line_from_a_message_that_broke_off():
    feed = Newsfeed()
    broken = f"Local Alert sent at 01/05/27 10:15:00\nA te\n{'-' * 12}\n"
    items = feed.feed((broken + header("RWT", "KONA", ISSUED)).encode()) + feed.settle()
    assert [(one.direction, one.whole) for one in items] == [(None, False)]


def test_live_no_header_is_lost_among_others():
    feed = Newsfeed()
    bare = "".join(header("RWT", one, ISSUED) + "\n" for one in ("KAAA", "KBBB"))
    items = feed.feed((bare + RECEIPT).encode())
    assert [one.header.sender for one in items] == ["KAAA", "KBBB", "KONA"]


def bare(*headers):
    return "".join(f"EAS: {one}\nEAS: NNNN\n" for one in headers)


@pytest.mark.parametrize(
    ("issued", "dated"),
    [
        ("2027-03-25 09:00", "2026-03-25T09:00"),  # five days ahead
        ("2027-03-20 11:58", "2027-03-20T11:58"),
        ("2027-03-20 12:02", "2027-03-20T12:00"),  # by a clock that is a little fast
        ("2026-09-19 09:00", "2026-09-19T09:00"),
    ],
)
def test_an_undated_header_is_never_in_the_future(load, listed, issued, dated):
    for _ in range(2):
        load(bare(header("RWT", "KONA", pacific(issued))))
    assert [(at[:16], flags) for at, flags in listed("at", "flags")] == [(dated, ["untimed"])]


def test_a_year_that_is_still_to_come_is_refused(load):
    assert_refused(load(bare(header("RWT", "KONA", ISSUED)), "--year", 2028), "in the future")


def test_an_undated_capture_says_nothing_of_forwarding(load):
    load(bare(header("RMT", "KONA", ISSUED), header("RWT", "KONA", OWN)))
    assert [one.forwarding for one in stored()[1]] == [False]


def test_the_times_are_added_beside_an_undated_capture(load, listed):
    load(bare(header("RMT", "KONA", ISSUED)))
    remarks = load(RECEIPT + sage_record(OWN), name="printer.txt").json["files"][0]["remarks"]
    assert (THREE[0][0], []) in listed("at", "flags")
    assert remarks == []


def test_a_file_once_misread_as_raw_is_pointed_out(load):
    load(bare(header("RMT", "KONA", ISSUED), header("RWT", "KXYZ", OWN)))
    assert "log strike --import" in load(PRINTER).json["files"][0]["remarks"][0]


@pytest.mark.parametrize("between", ["\n", "\nNNNN\n"])
def test_a_bare_header_is_not_taken_for_a_garbled_copy_of_last_weeks(load, listed, between):
    this, following = (header("RWT", "KONA", ISSUED + timedelta(days)) for days in (0, 7))
    load(f"{this}\n{this}{between}{following}\n")
    assert len(listed("at")) == 2


def test_on_the_air_two_copies_outvote_a_third(load, listed):
    good = header("RMT", "KONA", ISSUED)
    copies = (good, good.replace("RMT", "RHW"), good, "NNNN")
    load(b"\x93Qz\x01\xfe".join(b"\xab" * 16 + one.encode() for one in copies))
    assert listed("event") == [("RMT",)]


@pytest.mark.parametrize("stamp", ["2027-01-05 10:16:05: ", "[1/5/2027 10:16:05 AM] "])
def test_a_capture_may_have_its_programs_stamps_and_banner(load, listed, stamp):
    banner = "multimon-ng 1.3.1\n  (C) 1996/1997 by an author\nEnabled demodulators: EAS\n"
    load(f"{banner}{stamp}EAS: {header('RMT', 'KONA', ISSUED)}\n{stamp}EAS: NNNN\n")
    assert listed("at", "flags") == [(THREE[0][0], [])]


@pytest.mark.parametrize(
    ("around", "words"),
    [
        ("Dear chair, this is what we will send:\n{}\n", "line 1"),
        ("{}\nheard at 10:16 on the LP-1\n", "line 2"),
        ('{{"time": "2027-01-05T10:16:05", "header": "{}"}}', "line 1"),
        ("2027-01-05,10:16:05,Received,{}\n", "headings"),
        ("<events><e>{}</e></events>", "line 1"),
        (
            '<?xml version="1.0"?>\n<alert xmlns="urn:oasis:names:tc:emergency:cap:1.2">'
            "<info><parameter><value>{}</value></parameter></info></alert>",
            "CAP message, not a log",
        ),
    ],
    ids=range(6),
)
def test_a_file_with_more_than_headers_is_no_raw_capture(load, listed, around, words):
    assert_refused(load(around.format(header("RMT", "KONA", ISSUED)), "--skip-unreadable"), words)
    assert listed("at") == []


def test_a_long_export_loses_no_entry_between_pieces_and_names_a_bad_ones_line(load, listed):
    times = [pacific("2027-01-04 09:00") + timedelta(minutes=n) for n in range(4000)]
    entries = [sage_entry(at) for at in times]
    entries[3500] = sage_entry(times[3500], kind="Pending")
    assert_refused(load(sage_export(*entries)), "line 3503", "Pending")
    assert load(sage_export(*entries), "--skip-unreadable").status == 0
    assert len(listed("at")) == 3999


def captured_week(sunday, record):
    start = pacific(f"{sunday} 00:00")
    return [
        record(start + timedelta(days=1, hours=9), "RWT", "KONA"),
        record(start + timedelta(days=2, hours=13), "RWT", "KORD"),
        record(start + timedelta(days=3, hours=14), "RWT", "KXYZ"),
    ]


def printed_record(at, code, sender):
    return sage_record(
        at, code, sender, "Local Alert sent" if sender == "KXYZ" else "Alert Received"
    )


def raw_record(at, code, sender):
    return bare(header(code, sender, at))


def exported_record(at, code, sender):
    return sage_entry(at, code, sender, "Sent" if sender == "KXYZ" else "Received")


def week_statuses(easplan, first, last):
    audit = easplan("audit", "--from", first, "--to", last, "--format", "json")
    return [week["status"] for week in audit.json["weeks"]]


@pytest.mark.parametrize(
    ("record", "between"),
    [
        (printed_record, ""),
        (
            printed_record,
            "System Startup at 02/01/27 08:00:00\nLast up time was 27/02/01 07:50:00\n",
        ),
        (raw_record, ""),
    ],
)
def test_silent_weeks_in_a_capture_are_unknown(load, easplan, record, between):
    before, after = (captured_week(one, record) for one in ("2027-01-10", "2027-02-07"))
    assert load("".join([*before, between, *after])).status == 0
    statuses = week_statuses(easplan, "2027-01-10", "2027-02-13")
    assert statuses == ["ok", "unknown", "unknown", "unknown", "ok"]


def test_one_silent_week_is_unknown_however_close_its_neighbors(load, easplan):
    load(sage_record(pacific("2027-01-16 22:00")) + sage_record(pacific("2027-01-24 02:00")))
    assert week_statuses(easplan, "2027-01-17", "2027-01-23") == ["unknown"]


def test_silent_weeks_in_the_units_own_export_have_failed(load, easplan):
    before, after = (captured_week(one, exported_record) for one in ("2027-01-10", "2027-01-31"))
    load(sage_export(*before, *after))
    assert week_statuses(easplan, "2027-01-17", "2027-01-30") == ["failed", "failed"]


@pytest.mark.parametrize("record", [printed_record, raw_record])
@pytest.mark.parametrize(
    ("banner", "status"),
    [("", "failed"), ("=~=~=~=~= PuTTY log 2027.01.20 08:00:00 =~=~=~=~=\n", "unknown")],
)
def test_a_test_may_have_come_while_the_capture_was_stopped(load, easplan, record, banner, status):
    weeks = [captured_week(one, record) for one in ("2027-01-10", "2027-01-17", "2027-01-24")]
    weeks[1][1] = banner  # in place of LP-2's test
    assert load("".join(text for week in weeks for text in week)).status == 0
    assert week_statuses(easplan, "2027-01-17", "2027-01-23") == [status]
