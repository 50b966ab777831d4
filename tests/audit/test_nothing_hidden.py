"""No week looks fine, or failed, because of something that the audit has lost sight of."""

from pathlib import Path

import pytest

from tests.audit.weeks import (
    GOOD,
    RWT,
    SOURCES,
    findings,
    message,
    ordinary_week,
    rmt,
    statuses,
    varied_weeks,
)
from tests.logs import plain, sage_record
from tests.support import assert_refused, pacific

WHY = ("--reason", "Wrong file", "--by", "Chief")
NEXT_WEEK = ordinary_week("2027-01-10")


@pytest.fixture
def load(easplan, write, station):
    def load(name, *rows):
        assert easplan("log", "import", write(name, plain(*rows))).status == 0

    return load


@pytest.mark.parametrize(
    ("shared", "rest", "truth"),
    [
        (GOOD, NEXT_WEEK, "ok"),  # without the shared events, it would look failed
        ([rmt("10:15:20")], [*SOURCES, RWT], "failed"),  # and this one would lose its RMT
    ],
)
def test_what_a_strike_takes_from_a_later_import_is_unknown(
    audit, easplan, load, station, shared, rest, truth
):
    station(schedule="2027-02-02,10:15,")
    load("first.csv", *shared)
    load("second.csv", *shared, *rest)
    struck = easplan("log", "strike", "--import", "first.csv", *WHY)
    assert "Import second.csv again" in struck.out
    assert statuses(audit()) == ["unknown"]
    assert any("Import second.csv again" in one["message"] for one in findings(audit(), "log-gap"))
    load("second.csv", *shared, *rest)
    assert statuses(audit()) == [truth]


def test_importing_again_settles_it_even_when_nothing_was_shared(audit, easplan, load):
    load("wrong.csv", "2027-01-07 09:00,received,RWT,KZZZ")
    load("right.csv", *GOOD, *NEXT_WEEK)
    easplan("log", "strike", "--import", "wrong.csv", *WHY)
    assert statuses(audit((), last="2027-01-16")) == ["unknown", "ok"]
    load("right.csv", *GOOD, *NEXT_WEEK)
    assert statuses(audit((), last="2027-01-16")) == ["ok", "ok"]


def test_striking_the_later_import_takes_nothing_from_the_earlier(audit, easplan, load):
    load("first.csv", *GOOD)
    load("second.csv", *GOOD, *NEXT_WEEK)
    assert "again" not in easplan("log", "strike", "--import", "second.csv", *WHY).out
    assert statuses(audit((), last="2027-01-16")) == ["ok", "unknown"]


@pytest.mark.parametrize(
    ("first_week", "said"),
    [("2027-01-31", "was not received"), ("2027-02-07", "No RMT is in the part of February")],
)
def test_a_month_with_no_rmt_is_never_signed_in_silence(easplan, load, first_week, said):
    load("log.csv", *varied_weeks(first_week, 5))
    sign = ("log", "sign", "--by", "Chief")
    assert "RMT" not in easplan(*sign, "2027-02-15").out
    assert_refused(easplan(*sign, "2027-02-28", "--only-clean"), said)
    assert said in easplan(*sign, "2027-02-28").out
    easplan("inspector", "--from", "2027-02-28", "--to", "2027-02-28", "-o", "week.html")
    assert Path("week.html").read_text().count(said) == 2  # on page one, and on the week's sheet


def test_a_missing_rmt_is_explained_in_the_week_where_the_grid_shows_it(easplan, load):
    load("log.csv", *varied_weeks("2027-01-31", 5))
    assert "February 2027" in easplan("log", "explain", "2027-02-28", *WHY).out
    assert easplan("log", "sign", "2027-02-28", "--by", "Chief", "--only-clean").status == 0


def test_one_slow_sender_is_not_our_clock(audit):
    def heard(at, issued, code, sender):
        return sage_record(pacific(at), code, sender, issued=pacific(issued))

    weather = heard("2027-01-04 11:08", "2027-01-04 11:00", "RWT", "NWS/PDT")
    weather += heard("2027-01-06 11:08", "2027-01-06 11:00", "RWT", "NWS/PDT")
    assert "8 minutes fast" in message(audit(weather), "clock-drift")
    prompt = heard("2027-01-05 10:15:20", "2027-01-05 10:15", "RMT", "KONA")
    assert not findings(audit(prompt), "clock-drift")


def test_a_sender_much_like_a_sources_is_pointed_out(audit):
    rows = [SOURCES[0], "2027-01-04 13:00,received,RWT,KORD/FM", RWT]
    assert 'If "KORD/FM" is that source' in message(audit(rows), "source-missing")


def test_a_person_is_told_once_that_rmts_took_the_place_of_rwts(audit, easplan):
    february = [row.replace("01-05", "02-02").replace("01-04", "02-01") for row in GOOD]
    assert len(findings(audit([*GOOD, *february], last="2027-02-06"), "stand-in")) == 2
    text = easplan("audit", "--from", "2027-01-03", "--to", "2027-02-06").out
    assert text.count("[stand-in") == 1
