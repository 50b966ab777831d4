"""A struck entry stays struck until a person restores it."""

from datetime import timedelta

import pytest

from tests.audit.sage import BY, IPAWS, WEEK, around, export, message_at, printer
from tests.audit.weeks import findings, statuses
from tests.logs import dasdec, dasdec_record, header, plain
from tests.support import pacific


@pytest.mark.parametrize(("first", "second"), [(printer, export), (export, printer)])
def test_a_struck_cap_receipt_stays_struck_in_the_sages_other_format(
    station, load, check, strike, first, second
):
    station(more=IPAWS)
    log = around(message_at("01-11 11:00:40", "cap", "KXYZ"))
    load("first", first(log))
    assert statuses(check()) == ["ok"]
    strike("01-11T11:00")
    assert statuses(check()) == ["failed"]
    load("second", second(log))
    assert statuses(check()) == ["failed"]


def test_a_cap_receipt_in_both_sage_formats_is_one_entry(station, load, entries):
    log = around(message_at("01-11 11:00:40", "cap", "KXYZ"))
    load("printer", printer(log))
    load("export", export(log))
    assert len(entries()) == len(log)


@pytest.mark.parametrize("second", ["export", "raw", "sheet", "sheet-by-role", "dasdec"])
def test_a_struck_receipt_stays_struck_from_any_kind_of_log(load, check, strike, second):
    log, at = around(), pacific("2027-01-12 13:00")
    load("first", printer(log))
    strike("01-12T13:00")
    texts = {
        "export": export(log),
        "raw": header("RWT", "KORD", at) + "\nNNNN\n",
        "sheet": plain("2027-01-12 13:01,received,RWT,KORD"),
        "sheet-by-role": plain("2027-01-12 13:00,received,RWT,LP-2"),
        "dasdec": dasdec(
            at - timedelta(days=2),
            at + timedelta(days=5),
            decoded=[dasdec_record(1, "RWT", "KORD", at + timedelta(seconds=9))],
        ),
    }
    load("second", texts[second])
    assert statuses(check()) == ["failed"]


def test_strike_entry_strike_import_restore_and_import(load, check, strike, easplan):
    load("log", printer(around()))
    number = strike("01-12T13:00")
    assert easplan("log", "strike", "--import", "log", "--reason", "Misread", *BY).status == 0
    load("log", printer(around()))
    assert statuses(check()) == ["failed"]
    restored = easplan("log", "restore", "--entry", number, "--reason", "Aired", *BY)
    assert restored.status == 0 and "again" in restored.out
    load("log", printer(around()))
    assert statuses(check()) == ["ok"]


def test_signing_between_strikes_and_restores(load, check, strike, easplan, entries):
    def sign():
        assert easplan("log", "sign", WEEK[0], "--yes", *BY).status == 0
        assert not findings(check(), "added-after-signing")
        assert "sign again" not in easplan("log", "verify").out

    def needs_signing():
        verified = easplan("log", "verify")
        assert verified.status == 0 and "sign again" in verified.out
        assert findings(check(), "added-after-signing")

    load("log", printer(around()))
    sign()
    for _ in range(2):
        number = strike("01-12T13:00")
        needs_signing()
        sign()
        assert easplan("log", "restore", "--entry", number, "--reason", "Aired", *BY).status == 0
        needs_signing()
        sign()
        assert easplan("log", "restore", "--entry", number, "--reason", "Aired", *BY).status
    load("log", printer(around()))
    assert (len(entries()), statuses(check())) == (5, ["ok"])
