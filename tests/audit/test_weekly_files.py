"""Files that state no period, and the question whether they follow one another."""

import mailbox
import os
import pty
import select
import subprocess
from datetime import timedelta
from pathlib import Path

import pytest

from tests.audit.sage import (
    BY,
    CONTINUOUS,
    IPAWS,
    around,
    export,
    good_week,
    message_at,
    printer,
    start_over,
)
from tests.audit.weeks import SOURCES, findings, grave, statuses
from tests.logs import mailed, plain, sage_time, weekly_report
from tests.rig import travelling
from tests.support import pacific


@pytest.mark.parametrize("form", [printer, export])
def test_a_missing_weekly_file_stays_unknown(station, load, check, form):
    station(more=CONTINUOUS)
    load("a", form(good_week("02-21")))
    load("c", form(good_week("03-07")))
    assert statuses(check("2027-02-28", "2027-03-06")) == ["unknown"]


def test_a_struck_import_that_overlapped_its_neighbors_leaves_its_time_unknown(
    station, load, check, easplan
):
    station(more=CONTINUOUS)
    log = around()
    load("a.xml", export([message_at("01-04 09:00"), *log[:2]]))
    load("c.xml", export(log[3:]))
    load("b.xml", export(log[1:4]))  # it begins with a's last message, and ends with c's first
    assert statuses(check()) == ["ok"]
    assert easplan("log", "strike", "--import", "b.xml", "--reason", "Misread", *BY).status == 0
    assert statuses(check()) == ["unknown"]


def test_a_stop_in_a_capture_stays_unknown(station, load, check):
    station(more=CONTINUOUS)
    putty = "=~=~=~=~=~=~=~=~=~=~=~= PuTTY log 2027.01.13 08:00:00 =~=~=~=~=~=~=~=~=~=~=~=\n"
    log = around()
    load("capture.log", printer(log[:2]) + putty + printer(log[3:]))
    assert statuses(check()) == ["unknown"]


@pytest.mark.parametrize("last_up", ["Last up time was 27/01/12 01:00:00\n", ""])
@pytest.mark.parametrize("side", ["end", "start"])
def test_a_restart_at_a_cut_gives_one_verdict(station, load, check, last_up, side):
    station(more=CONTINUOUS)
    log = around()
    restart = f"------------\nSystem Startup at {sage_time(pacific('2027-01-13 08:00'))}\n{last_up}"
    first, second = printer(log[:2]), printer(log[3:])
    load("whole", first + restart + second)
    whole = statuses(check())
    start_over()
    load("a", first + (restart if side == "end" else ""))
    load("b", (restart if side == "start" else "") + second)
    assert statuses(check()) == whole


def test_a_quiet_station_gives_one_verdict_in_monthly_files(station, load, check):
    """Only one source is heard, every Monday, and the station sends nothing."""
    station(more=CONTINUOUS)
    log = [message_at(pacific("2027-01-04 09:00") + timedelta(weeks=n)) for n in range(8)]
    load("whole", export(log))
    whole = statuses(check("2027-01-10", "2027-02-20"))
    start_over()
    load("january", export(log[:4]))
    load("february", export(log[4:]))
    assert statuses(check("2027-01-10", "2027-02-20")) == whole


def test_a_spreadsheet_cut_between_receipt_and_sent_gives_one_verdict(load, check):
    rows = [*SOURCES, "2027-01-05 10:15,received,RMT,KONA", "2027-01-05 11:45,sent,RMT,"]
    load("whole.csv", plain(*rows))
    whole = grave(check("2027-01-03", "2027-01-09"))
    start_over()
    load("sent.csv", plain(rows[-1]))
    load("received.csv", plain(*rows[:-1]))
    assert grave(check("2027-01-03", "2027-01-09")) == whole == ["error relay-late"]


def test_a_mailbox_of_weekly_files(station, easplan, check):
    station(more=CONTINUOUS)
    box = mailbox.mbox("logs.mbox")
    for sunday in ("01-17", "01-03", "01-10", "01-10"):
        week = [one for one in good_week(sunday) if (sunday, one[2]) != ("01-10", "KORD")]
        box.add(mailed(printer(week)))
    box.close()
    assert easplan("log", "import", "logs.mbox").status == 0
    assert statuses(check()) == ["failed"]


def at_a_terminal(typed, *arguments):
    ours, theirs = pty.openpty()
    process = subprocess.Popen(travelling(*arguments), stdin=theirs, stdout=theirs, stderr=theirs)
    os.close(theirs)
    shown, typed = b"", list(typed)
    while select.select([ours], [], [], 30)[0]:
        try:
            shown += os.read(ours, 4096)
        except OSError:
            break
        if typed and shown.rstrip().endswith(b"(y/n):"):
            os.write(ours, typed.pop(0))
    else:
        process.kill()
    os.close(ours)
    return process.wait(), shown.decode()


@pytest.mark.parametrize(
    ("more", "encoding", "keys", "kept"),
    [
        ("", "utf-8", [b"maybe\n", b"Y\n"], True),
        ('\n[logs.columns]\nsender = "sender"\n', "utf-8", [b"y\n"], True),
        ("\n# Se\xf1al\r\n[logs]\r\nalso_sends_as = ['KABC']", "cp1252", [b"no\n"], False),
        ("", "utf-16", [b"yes\n"], True),
        ("", "utf-8", [b"\x04"], None),
    ],
)
def test_the_question_at_a_terminal(station, write, check, more, encoding, keys, kept):
    station(more=more)
    write("station.toml", Path("station.toml").read_text().encode(encoding))
    for sunday in ("01-03", "01-10", "01-17"):
        write(sunday, printer(good_week(sunday)[:2]))
    status, shown = at_a_terminal(keys, "log", "import", "01-03", "01-10", "01-17")
    assert status == 0 and "Traceback" not in shown and "(y/n)" in shown, shown
    assert statuses(check()) == ["failed" if kept else "unknown"], shown
    _, again = at_a_terminal([b"\n"], "log", "import", "01-17")
    assert ("(y/n)" in again) == (kept is None)


def test_a_script_is_told_where_the_answer_goes_and_only_when_it_matters(load, check):
    assert "continuous" not in load("a", printer(good_week("01-03"))).out
    assert "continuous = true" in load("b", printer(good_week("01-10"))).out
    assert findings(check(), "continuous-unset")


def test_a_dasdec_that_lists_ipaws_among_its_receipts_shows_a_week_without_it(station, load, check):
    station(more=IPAWS)
    load("a", weekly_report("KXYZ", "2027-01-10"))
    assert "IPAWS" not in [one["source"] for one in findings(check(), "source-missing")]
    load("b", weekly_report("KXYZ", "2027-01-03", heard="IPAWSCAP"))
    assert "IPAWS" in [one["source"] for one in findings(check(), "source-missing")]
