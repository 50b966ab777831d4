import io
import os
import subprocess
from datetime import datetime, timedelta
from pathlib import Path

import pytest
from openpyxl import Workbook

from scheduler.clock import Clock
from scheduler.logbook.book import open_logbook
from scheduler.logbook.records import Event
from scheduler.station.site import load_site
from tests.logs import AREA, dasdec, dasdec_record, easycap, easycap_record, plain
from tests.support import EASPLAN, assert_refused, pacific

WEEK = pacific("2027-01-03 00:00"), pacific("2027-01-10 00:00")
HEARD = pacific("2027-01-05 10:15:20")
RMT = "ZCZC-CIV-RMT-053005-053021-053071+0030-0051815-{:<8}-"
NEWS = (
    f"<ENDECSTART>\nAlert Received at 01/05/27 10:15:20 on "
    f"monitor #3\n{RMT.format('KONA')}\n<ENDECEND>\n"
    f"noise<ENDECSTART>\nAlert sent at 01/05/27 10:15:50\n{RMT.format('KXYZ')}\n<ENDECEND>\n"
)
DECODED = dasdec_record(101, "RMT", "KONA", HEARD)
FORWARDED = dasdec_record(101, "RMT", "KXYZ", pacific("2027-01-05 10:15:50"), "Forwarded ")
PLAIN = plain(
    f"2027-01-05 10:15:20,received,RMT,KONA,{AREA},2027-01-05 10:15",
    "1/5/2027 10:15:50 AM,Forwarded,Required Monthly Test,KXYZ,53005 53021 53071",
)
FORMS = {
    "dasdec": dasdec(*WEEK, forwarded=[FORWARDED], decoded=[DECODED]).replace("\n", "\r\r\n"),
    "news": NEWS,
    "decoder": f"match:{RMT.format('KONA')}\r\nWords\r\nlocal:{RMT.format('KXYZ')}\r\n",
    "raw": b"".join(
        (b"\xab" * 16 + RMT.format(one).encode()) * 3 + b"\xab\x00\xabNNNN" * 3
        for one in ("KONA", "KXYZ")
    ),
    "multimon": "".join(
        f"2027-01-05 10:15:20: EAS: {RMT.format(one)}\nEAS: NNNN\n" for one in ("KONA", "KXYZ")
    ),
    "plain": PLAIN,
}


@pytest.mark.parametrize("form", FORMS)
def test_each_form_is_recognised_and_goes_in_once(load, listed, form):
    assert [load(FORMS[form]).json["files"][0]["added"] for _ in range(2)] == [2, 0]
    places = AREA.split()
    assert listed("action", "event", "sender", "locations") == [
        ("received", "RMT", "KONA", places),
        ("forwarded", "RMT", "KXYZ", places),
    ]
    assert all(at.startswith("2027-01-05T10:15") and text for at, text in listed("at", "text"))


def test_every_form_of_the_same_two_events_adds_nothing(load, listed):
    for name, content in FORMS.items():
        load(content, name=name)
    assert len(listed("at")) == 2


def test_an_export_of_what_the_service_heard_adds_nothing(load, listed):
    with open_logbook(load_site(Path("station.toml")), Clock()) as book:
        ahead = pacific("2027-01-05 10:21")  # the two clocks differ
        book.add_event(
            Event(
                ahead, "received", "RMT", "kona", tuple(AREA.split()), pacific("2027-01-05 10:15")
            )
        )
    load(FORMS["dasdec"])
    assert listed("action") == [("forwarded",), ("received",)]


def test_records_seconds_apart_stay_distinct_across_overlapping_exports(load, listed):
    second = dasdec_record(99, "RMT", "KONA", pacific("2027-01-05 10:15:23"))
    load(dasdec(*WEEK, decoded=[DECODED]))
    load(dasdec(*WEEK, decoded=[second]))
    load(dasdec(*WEEK, decoded=[second, DECODED]) * 2)
    assert len(listed("at")) == 2


def test_dasdec_details(load, listed):
    records = [
        dasdec_record(
            7, "SQW", "KONA(FM)", HEARD, log="Duplicate Decoded EAS Alert of ID 12|14"
        ).replace("Benton, WA(053005)", "Waters from Pt. A/B, out 10 nm (PZ)(057110)"),
        dasdec_record(
            3,
            "RWT",
            "IPAWSCAP",
            pacific("2027-01-04 11:00"),
            log="Digital Signature -> Invalid, Rejected;",
            source="CAP1",
        ),
        dasdec_record(
            5,
            "RWT",
            "IPAWSCAP",
            pacific("2027-01-04 12:00"),
            log="Digital Signature -> Invalid, User Accepted;",
        ),
    ]
    result = load(dasdec(*WEEK, made=pacific("2027-01-07 09:00"), originated=[], decoded=records))
    assert result.json["files"][0]["covers"] == [
        "2027-01-03T00:00:00-08:00",
        "2027-01-07T09:00:00-08:00",
    ]
    assert listed("event", "sender", "flags") == [
        ("RWT", "IPAWSCAP", ["rejected"]),
        ("RWT", "IPAWSCAP", []),
        ("SQW", "KONA(FM)", ["duplicate"]),
    ]
    assert listed("locations")[2] == (["057110", "053021", "053071"],)


def test_easycap_details(load, listed):
    times = (
        "RECEIVE TIME INFORMATION:\n    Header Tones Received: 11:58:06 PM\n"
        "TRANSMIT TIME INFORMATION:\n    Header Tones Transmitted: "
        "12:01:34 AM\n    Voice Audio Transmitted: 12:01:49 AM\n"
    )
    cap = "CAP MESSAGE from: IPAWS\n    CAP Identifier: abc"
    records = [
        easycap_record(pacific("2027-01-05 23:58:16"), "RMT", "Receive and Transmit", more=times),
        easycap_record(pacific("2027-01-11 11:00:30"), origin=cap)
        .replace("ID: KONA", "ID: IPAWS")
        .replace("ZCZC-", "Z?"),
        easycap_record(
            pacific("2027-01-12 12:30"),
            kind="Transmit",
            origin="USER MESSAGE activation initiated by: GPI",
        ).replace("KONA", "KXYZ"),
        easycap_record(pacific("2027-01-13 09:00"), "CAE").replace("Words.", "CHILD-NAME"),
    ]
    assert load(easycap(*records)).status == 0
    assert [
        (at[5:19], *rest) for at, *rest in listed("at", "action", "event", "sender", "flags")
    ] == [
        ("01-05T23:58:06", "received", "RMT", "KONA", []),
        ("01-06T00:01:34", "forwarded", "RMT", "KXYZ", ["voice"]),
        ("01-11T11:00:30", "received", "RWT", "IPAWS", []),
        ("01-12T12:30:00", "originated", "RWT", "KXYZ", []),
        ("01-13T09:00:00", "received", "CAE", "KONA", []),
    ]
    assert "CHILD-NAME" not in str(listed("text"))


def test_a_plain_log_in_a_workbook(load, listed):
    book = Workbook()
    book.active.append(["Time", "Action", "Event", "Sender", "Locations"])
    book.active.append([datetime(2027, 1, 5), "received", "rwt", "KONA", 53005])
    book.save(saved := io.BytesIO())
    load(saved.getvalue(), name="log.xlsx")
    assert listed("at", "event", "locations") == [("2027-01-05T00:00:00-08:00", "RWT", ["053005"])]


def test_a_plain_log_that_excel_saved_without_seconds_adds_nothing(load, listed):
    load(PLAIN)
    load(PLAIN.replace("10:15:20", "10:15").replace("10:15:50", "10:15"))
    assert len(listed("at")) == 2


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (PLAIN + "2027-01-32 10:00,received,RWT,KONA", "line 4"),
        (PLAIN + "2027-11-07 01:30,received,RWT,KONA", "daylight saving repeats"),
        (PLAIN + "2027-01-06 10:00,ignored,RWT,KONA", "not an action"),
        (PLAIN + "2027-01-06 10:00,received,RWT,KONA,5.3E+17", "not a county code"),
        (NEWS + "<ENDECSTART>\nAlert sent\n<ENDECEND>", "line 9"),
        (
            dasdec(*WEEK, decoded=[DECODED, FORWARDED, DECODED.replace("Jan  5", "Jxn  5")]),
            "line 19",
        ),
        (
            dasdec(*WEEK, decoded=[DECODED, FORWARDED]).replace("2 total", "3 total"),
            "says 3 records, and has 2",
        ),
        (
            dasdec(*WEEK, decoded=[DECODED, FORWARDED]).partition("2 events")[0],
            "ends before its count",
        ),
        (
            easycap(easycap_record(HEARD), easycap_record(WEEK[1])).replace("2 log", "3 log"),
            "says 3 records",
        ),
    ],
    ids=range(9),
)
def test_a_file_goes_in_whole_or_not_at_all(load, listed, content, words):
    assert_refused(load(content), "log.txt", words, "--skip-unreadable")
    assert listed("at") == []
    assert load(content, "--skip-unreadable").json["files"][0]["passed_over"]
    assert len(listed("at")) == 2


def test_a_capture_with_no_year_takes_the_one_given(load, listed):
    load(FORMS["raw"], "--year", 2024)
    assert listed("at")[0] == ("2024-01-05T10:15:00-08:00",)


@pytest.mark.parametrize(
    ("content", "words"),
    [
        ("Dear chair", "not a log"),
        ("time,action,event\n", '"sender" is missing'),
        ("[easplan simulator]\n" + PLAIN, "simulator"),
    ],
)
def test_other_files_are_refused(load, content, words):
    assert_refused(load(content), "log.txt", words)


def test_one_day_first_date_casts_doubt_on_all(load, listed):
    text = plain("05/01/2027 10:00,received,RWT,KONA", "15/01/2027 10:00,received,RWT,KONA")
    assert_refused(load(text, "--skip-unreadable"), "line 3", "day first")
    assert listed("at") == []


def test_a_long_import_shows_progress_on_a_terminal(write, station):
    start = datetime(2027, 1, 1)
    write(
        "log.csv",
        plain(*(f"{start + n * timedelta(minutes=1)},received,RWT,KONA" for n in range(6000))),
    )
    ours, theirs = os.openpty()
    subprocess.run(
        [*EASPLAN, "log", "import", "log*.csv"],
        stderr=theirs,
        env=os.environ | {"TERM": "xterm"},
        check=True,
    )
    assert b"83%" in os.read(ours, 10_000)
    os.close(ours)
    os.close(theirs)
