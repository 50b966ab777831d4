"""What comes by CAP, and its signature."""

from datetime import timedelta

import pytest

from tests.audit.sage import IPAWS, around, export, message_at, pdf_text, printer
from tests.audit.weeks import grave, statuses
from tests.logs import dasdec, dasdec_record, header, plain
from tests.support import pacific


@pytest.mark.parametrize("form", [printer, export])
@pytest.mark.parametrize(
    ("own", "more"), [("KXYZ", ""), ("KXYZ FM", ""), ("KABC", '\n[logs]\nalso_sends_as = ["KABC"]')]
)
def test_cap_is_ipaws_under_each_id_of_ours(station, load, check, form, own, more):
    station(more=IPAWS + more)
    load("log", form(around(message_at("01-11 11:00:40", "cap", own), own=own)))
    assert statuses(check()) == ["ok"]


@pytest.mark.parametrize("form", [printer, export])
def test_a_cap_receipt_is_no_test_sent(station, load, check, form):
    station(more=IPAWS)
    log = around(message_at("01-11 11:00:40", "cap", "KXYZ"))
    load("log", form([one for one in log if one[1] != "out"]))
    assert grave(check()) == ["error test-not-sent"]


@pytest.mark.parametrize("form", [printer, export])
def test_an_rmt_from_cap_is_forwarded_and_not_originated(station, load, easplan, form):
    station(schedule="2027-01-12,10:15,Benton County Emergency Management")
    heard = message_at("01-12 10:15:20", "cap", "KXYZ", "RMT")
    load("log", form(around(heard, message_at("01-12 10:25", "fwd", "KXYZ", "RMT", "01-12 10:15"))))
    assert "forwarded RMT" in pdf_text(easplan)


def ipaws_week(remark, code="RWT", more=()):
    start = pacific("2027-01-10 00:00")
    cap = dasdec_record(
        9, code, "IPAWSCAP", pacific("2027-01-11 11:00:30"), log=remark, source="CAP1"
    )
    return dasdec(
        start,
        start + timedelta(days=7),
        originated=[dasdec_record(1, "RWT", "KXYZ", pacific("2027-01-14 14:00"), "Originated ")],
        forwarded=[],
        decoded=[
            dasdec_record(2, "RWT", "KONA", pacific("2027-01-11 09:00")),
            dasdec_record(3, "RWT", "KORD", pacific("2027-01-12 13:00")),
        ],
        cap_eas_decoded=[cap, *more],
    )


@pytest.mark.parametrize(
    "remark",
    [
        "Digital Signature -> Invalid;",
        "Digital Signature -> Not Valid;",
        "Digital Signature -> Valid; VERIFICATION ERROR",
        "Digital Signature -> INVALID, USER ACCEPTED;",
        "Digital Signature -> Validation skipped;",
        "Duplicate Decoded EAS Alert of ID 12 Digital Signature -> None;",
    ],
)
def test_only_valid_is_good(station, load, check, remark):
    station(more=IPAWS)
    load("report", ipaws_week(remark))
    assert statuses(check()) == ["failed"]


@pytest.mark.parametrize("remark", ["Invalid, User Accepted", "Invalid, Rejected"])
@pytest.mark.parametrize("other", ["spreadsheet", "feed"])
@pytest.mark.parametrize("order", [1, -1], ids=["report-last", "report-first"])
def test_a_bad_signature_is_found_in_either_order(station, load, check, remark, other, order):
    station(more=IPAWS)
    texts = {
        "spreadsheet": plain("2027-01-11 11:00,received,RWT,IPAWS"),
        "feed": f"<ENDECSTART>\nReceived at 01/11/27 11:00:30\nA test\n"
        f"{header('RWT', 'IPAWSCAP', pacific('2027-01-11 11:00'))}\n<ENDECEND>\n",
    }
    for n, text in enumerate(
        [texts[other], ipaws_week(f"Digital Signature -> {remark};")][::order]
    ):
        load(f"log{n}", text)
    assert statuses(check()) == ["failed"]


def test_a_national_test_that_was_rejected_and_never_aired_fails_the_week(station, load, check):
    station(more=IPAWS)
    bad = "Digital Signature -> Invalid, Rejected;"
    test = dasdec_record(
        10, "NPT", "IPAWSCAP", pacific("2027-01-13 11:20:05"), log=bad, source="CAP1"
    )
    load("report", ipaws_week("Digital Signature -> Valid;", more=[test]))
    assert statuses(check()) == ["failed"]
