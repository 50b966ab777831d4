"""Striking, adding and signing: the record can be corrected, and its past stands."""

import os
import shutil
import sqlite3
from contextlib import closing
from pathlib import Path
from zipfile import ZipFile

import pytest

from tests.audit.weeks import GOOD, SOURCES, findings, ordinary_week, relay, rmt, statuses
from tests.logs import plain
from tests.support import assert_refused, rules_of

WHY = ("--reason", "Wrong <unit>", "--by", "Chief")
RELEASED = Path(__file__).parent / "released-sage"


def listing(easplan):
    return easplan("log", "list", "--format", "json").json


def sheets(easplan):
    return easplan("audit", "--from", "2027-01-03", "--to", "2027-01-09", "--format", "csv").out


def test_a_struck_import_loses_its_coverage_and_can_be_imported_again(audit, easplan):
    assert statuses(audit(GOOD[1:3])) == ["failed"]
    assert "2 events" in easplan("log", "strike", "--import", "some/folder/LOG", *WHY).out
    assert statuses(audit()) == ["unknown"]
    assert (listing(easplan)["events"], len(listing(easplan)["struck"])) == ([], 2)
    assert_refused(easplan("log", "strike", "--import", "log", *WHY), "already struck")
    assert statuses(audit(GOOD)) == ["ok"]
    assert sheets(easplan).count("STRUCK by Chief on Sat Mar 20, 2027: Wrong <unit>") == 2
    with closing(sqlite3.connect("easplan.db")) as database:
        assert database.execute("SELECT count(*) FROM event").fetchone() == (6,)
    assert "4 events" in easplan("log", "strike", "--import", "log", *WHY).out


def test_one_file_name_used_every_week_is_never_struck_by_guess(audit, easplan):
    audit(GOOD)
    audit(ordinary_week("2027-01-10"))
    assert_refused(easplan("log", "strike", "--import", "log", *WHY), "--number 1", "--number 2")
    assert_refused(easplan("log", "strike", "--import", "other", *WHY), "nothing was imported")
    easplan("log", "strike", "--import", "log", "--number", "2", *WHY)
    assert statuses(audit((), "2027-01-03", "2027-01-16")) == ["ok", "unknown"]
    imports = easplan("log", "imports", "--format", "json").json["imports"]
    assert [(one["added"], bool(one["struck"])) for one in imports] == [(4, False), (3, True)]


def test_a_later_import_that_leaned_on_the_struck_one_is_named(audit, easplan, write):
    audit(GOOD)
    easplan("log", "import", write("month.csv", plain(*GOOD, *ordinary_week("2027-01-10"))))
    assert "Import month.csv again" in easplan("log", "strike", "--import", "log", *WHY).out
    easplan("log", "import", "month.csv")
    assert statuses(audit()) == ["ok"]


def test_what_the_first_release_made_of_a_sage_log_can_be_put_right(easplan, at):
    """That folder was written by version 0.1.0. Never write it again."""
    shutil.copytree(RELEASED, ".", dirs_exist_ok=True)
    at("2027-03-20 12:00")
    assert "intact, with 1 signed week" in easplan("log", "verify").out
    assert "sign again" in easplan("log", "strike", "--import", "sage.txt", *WHY).out
    assert listing(easplan)["events"] == []
    assert rules_of(easplan("log", "verify", "--format", "json")) == ["added-after-signing"]
    wrong_week = easplan("audit", "--from", "2026-05-12", "--to", "2026-05-12", "--format", "json")
    assert "No log covers" in findings(wrong_week, "log-gap")[0]["message"]
    assert easplan("log", "import", "sage.txt").status == 0
    result = easplan("audit", "--from", "2024-05-11", "--to", "2024-05-11", "--format", "json")
    assert "after 75 min 10 s" in findings(result, "relay-late")[0]["message"]


def test_an_entry_struck_and_one_added_show_as_added_after_signing(audit, easplan):
    assert statuses(audit([*SOURCES, rmt("10:15:20"), relay("11:20")])) == ["failed"]
    sign = ("log", "sign", "2027-01-05", "--by", "Chief")
    easplan(*sign)
    assert "forwarded" in easplan("log", "strike", "--entry", "4", *WHY).out
    assert findings(audit(), "added-after-signing")
    assert rules_of(easplan("log", "verify", "--format", "json")) == ["added-after-signing"]
    assert "strike added after signing" in sheets(easplan)
    easplan(*sign)
    add = ("log", "add", "--at", "2027-01-05 10:20", "--action", "forwarded", "--event", "rmt")
    assert easplan(*add, "--by", "Op").status == 0
    assert_refused(easplan(*add, "--by", "Op"), "already in the log, as entry 5")
    assert statuses(result := audit()) == ["ok"] and findings(result, "added-after-signing")
    assert "entered by Op on Sat Mar 20, 2027; added after signing" in sheets(easplan)
    easplan(*sign)
    assert rules_of(easplan("log", "verify", "--format", "json")) == []


def test_a_remark_is_shown_signed_and_struck_like_any_entry(audit, easplan):
    audit(GOOD)
    easplan("log", "sign", "2027-01-05", "--by", "Chief")
    easplan("log", "add", "--at", "2027-01-09 23:30", "--remark", "Audio heard", "--by", "Op")
    assert statuses(result := audit()) == ["ok"] and findings(result, "added-after-signing")
    assert rules_of(easplan("log", "verify", "--format", "json")) == ["added-after-signing"]
    assert "Audio heard; entered by Op" in sheets(easplan)
    easplan("log", "sign", "2027-01-05", "--by", "Chief")
    (remark,) = listing(easplan)["remarks"]
    easplan("log", "strike", "--entry", remark["entry"], *WHY)
    assert rules_of(easplan("log", "verify", "--format", "json")) == ["added-after-signing"]
    text = easplan("log", "list").out
    assert "STRUCK by Chief" in text and max(map(len, text.splitlines())) <= 80


def test_times_entered_by_hand_settle_a_capture_that_had_none(audit, easplan):
    header = "ZCZC-CIV-RMT-053005-053021-053071+0030-0051815-{:<8}-NNNN"
    audit(header.format("KONA") + header.format("KXYZ"))
    assert statuses(audit(SOURCES)) == ["unknown"]
    for time, action, sender in (("10:15", "received", "KONA"), ("10:30", "forwarded", "KXYZ")):
        what = ("--action", action, "--event", "RMT", "--sender", sender)
        assert easplan("log", "add", "--at", f"2027-01-05 {time}", *what, "--by", "Op").status == 0
    assert statuses(audit()) == ["ok"]


def test_a_zip_is_struck_whole_or_by_one_of_its_files(audit, easplan):
    with ZipFile("logs.zip", "w") as archive:
        for sunday in ("2027-01-10", "2027-01-17", "2027-01-24"):
            archive.writestr(f"{sunday}.csv", plain(*ordinary_week(sunday)))
    easplan("log", "import", "logs.zip")
    easplan("log", "strike", "--import", "2027-01-17.csv", *WHY)
    assert statuses(audit((), "2027-01-10", "2027-01-30")) == ["ok", "unknown", "ok"]
    easplan("log", "strike", "--import", "logs.zip", *WHY)
    assert statuses(audit((), "2027-01-10", "2027-01-30")) == ["unknown"] * 3


def test_a_units_own_shutdown_is_shown_until_its_log_is_struck(audit, easplan):
    heard = "Alert Received at 01/0{0}/27 09:00:20 on monitor #1\nWords.\n"
    heard += "ZCZC-EAS-RWT-053005+0015-00{0}1700-KONA    -\n"
    down = "System Startup at 01/06/27 08:00:00\nLast up time was 27/01/05 07:00:00\n"
    result = audit("------------\n".join(["", heard.format(4), down, heard.format(8)]))
    assert "from Tue Jan 5, 2027 7:00 AM" in findings(result, "unit-down")[0]["message"]
    easplan("log", "strike", "--import", "log", *WHY)
    assert findings(audit(), "unit-down") == []


def test_removing_a_signed_strike_is_tampering(audit, easplan):
    audit(GOOD)
    easplan("log", "strike", "--entry", "1", *WHY)
    easplan("log", "sign", "2027-01-05", "--by", "Chief")
    with closing(sqlite3.connect("easplan.db", isolation_level=None)) as database:
        database.execute("DROP TRIGGER note_no_delete")
        database.execute("DELETE FROM note WHERE kind = 'strike'")
    assert "what was signed has been altered" in easplan("log", "verify").out


EVENT = ("add", "--at", "2027-01-05 10:20", "--action", "received", "--event")


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (("strike", "--reason", "x"), "say what to strike"),
        (("strike", "--entry", "99", "--reason", "x"), "no entry"),
        (("strike", "--entry", "9" * 30, "--reason", "x"), "no entry"),
        (("strike", "--entry", "R1", "--reason", "x"), "no entry"),
        (("strike", "--entry", "1"), "--reason"),
        (("add", "--at", "2027-04-01 10:00", "--remark", "x"), "in the future"),
        (("add", "--event", "RWT"), "needs --at"),
        ((*EVENT, "RWT"), "sender is missing"),
        ((*EVENT, "TEST", "--sender", "KONA"), "not an event code"),
        ((*EVENT, "RWT", "--sender", "KONA", "--locations", "Benton"), "not a county code"),
    ],
)
def test_a_bad_correction_changes_nothing(audit, easplan, arguments, words):
    audit(GOOD)
    before = listing(easplan)
    assert_refused(easplan("log", *arguments, "--by", "Chief"), words)
    assert listing(easplan) == before


def test_a_test_that_the_service_heard_cannot_be_struck_while_it_could_be_sent_again(
    commissioned, easplan, at
):
    commissioned()
    entry = listing(easplan)["events"][0]["entry"]
    assert_refused(easplan("log", "strike", "--entry", entry, *WHY), "twice")
    at("2027-02-08 09:00")
    assert easplan("log", "strike", "--entry", entry, *WHY).status == 0


@pytest.fixture
def terminal(monkeypatch):
    """``terminal("y")`` types that line at a real pseudo-terminal."""
    pty = pytest.importorskip("pty")
    ours, theirs = pty.openpty()
    with os.fdopen(theirs) as stdin:

        def type_line(line):
            monkeypatch.setattr("sys.stdin", stdin)
            os.write(ours, f"{line}\n".encode())

        yield type_line
    os.close(ours)


@pytest.mark.parametrize(
    ("day", "words"),
    [
        ("2027-01-05", "with no reason logged"),
        ("2027-03-20", "not over"),
        ("2027-02-09", "not fully"),
    ],
)
def test_signing_a_failed_or_unfinished_week_asks_first(audit, easplan, terminal, day, words):
    def signer():
        return audit((), day, day).json["weeks"][0]["signed_by"]

    audit(GOOD[:1])
    terminal("n")
    assert_refused(easplan("log", "sign", day, "--by", "Chief"), words, "Sign it anyway?")
    assert signer() is None
    terminal("y")
    assert easplan("log", "sign", day, "--by", "Chief").status == 0
    assert signer() == "Chief"


def test_a_clean_week_is_signed_with_no_question(audit, easplan, terminal):
    audit(GOOD)
    terminal("n")
    assert easplan("log", "sign", "2027-01-05", "--by", "Chief")[::2] == (0, "")
