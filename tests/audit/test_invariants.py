"""One log gives one verdict, however it is cut and whoever asks."""

import csv
import io
import os
import random
import re
from datetime import timedelta
from itertools import pairwise
from pathlib import Path

import pytest

from scheduler.clock import Clock
from scheduler.logbook.book import open_logbook
from scheduler.logbook.records import Coverage, Event
from scheduler.station.site import load_site
from scheduler.watch.alarms import forwarding_alarms
from scheduler.watch.decisions import Message
from scheduler.watch.snapshot import read_snapshot
from tests.audit import histories
from tests.audit.histories import END, FORMATS, MINUTE, START, SUNDAYS, TESTS, history, lapses
from tests.logs import AREA, mailed, zipped

SEEDS = range(int(os.environ.get("HISTORIES", "4")))
WEEKS = ("--from", SUNDAYS[0], "--to", SUNDAYS[-1])
WHY = ("--reason", "A bench test", "--by", "Chief")
every_format = pytest.mark.parametrize("writer", FORMATS, ids=lambda writer: writer.__name__)


@pytest.fixture
def new_station(write, at):
    """Each is KXYZ, in a folder that ``area`` can read. It gives the option that names it."""
    at(END + timedelta(days=30))
    write("rmt.csv", histories.SCHEDULE)

    def new_station(name, more="[logs]\ncontinuous = true\n"):
        return "--station", write(f"{name}/KXYZ/station.toml", histories.STATION + more)

    return new_station


def seeded(writer, number):
    """Each format gets histories of its own."""
    seed = f"{writer.__name__} {number}"
    return random.Random(seed), history(seed)


def cut(records, writer, cuts, until=END):
    files = []
    for start, end in pairwise([START, *sorted(set(cuts)), until]):
        part = [record for record in records if start <= record.at < end]
        if text := writer(part, start, end):
            files.append(text)
    return files


def wrapped(rng, text):
    wrap = rng.choice(["bare", "zip", "attached", "mailbox"])
    if wrap == "zip":
        return zipped({"logs/log.txt": text})
    if wrap == "bare":
        return text
    mail = bytes(mailed("This week's log.", {"log.txt": text}))
    return mail if wrap == "attached" else b"From eas@example.org Mon Mar  1 00:00:00 2027\n" + mail


def verdicts(easplan, station):
    report = easplan("audit", *WEEKS, *station, "--format", "json").json
    errors = [one for one in report["findings"] if one["severity"] == "error"]
    statuses = {week["start"]: week["status"] for week in report["weeks"]}
    return statuses, {(one["week"], one["rule"], one.get("source")) for one in errors}


def expected(records):
    errors = lapses(records)
    failed = {week for week, _, _ in errors}
    return {sunday: "failed" if sunday in failed else "ok" for sunday in SUNDAYS}, errors


@every_format
@pytest.mark.parametrize("number", SEEDS)
def test_cutting_repeating_reordering_and_wrapping_change_nothing(
    new_station, easplan, write, writer, number
):
    rng, (records, _) = seeded(writer, number)
    whole, pieces = new_station("whole"), new_station("pieces")
    assert easplan("log", "import", write("all", writer(records, START, END)), *whole).status == 0
    assert verdicts(easplan, whole) == expected(records)

    cuts = [START + rng.randrange((END - START) // MINUTE) * MINUTE for _ in range(9)]
    cuts += [start + MINUTE for start in TESTS.values()]  # between a receipt and its forward
    files = cut(records, writer, cuts)
    files += rng.sample(files, 3)
    rng.shuffle(files)
    paths = [write(f"in/{n}/log.txt", wrapped(rng, text)) for n, text in enumerate(files)]
    assert easplan("log", "import", *paths, *pieces).status == 0
    assert verdicts(easplan, pieces) == expected(records)

    victim = rng.choice([one for one in records if one.code == "RWT" and one.source == "KONA"])
    listed = easplan("log", "list", *pieces, "--format", "json").json["events"]
    from_kona = [one for one in listed if one["sender"] in ("KONA", "LP-1")]
    [entry] = [one["entry"] for one in from_kona if one["at"] == victim.local.isoformat()]
    assert len(listed) == len(records)
    assert easplan("log", "strike", "--entry", entry, *WHY, *pieces).status == 0
    assert easplan("log", "import", *reversed(paths), "all", *pieces).status == 0
    assert verdicts(easplan, pieces) == expected([one for one in records if one != victim])
    assert easplan("log", "restore", "--entry", entry, *WHY, *pieces).status == 0
    assert verdicts(easplan, pieces) == expected(records)


@every_format
@pytest.mark.parametrize("number", SEEDS)
def test_a_weekly_file_that_was_never_imported_fails_nothing(
    new_station, easplan, write, writer, number
):
    rng, (records, _) = seeded(writer, number)
    station = new_station("weekly")
    typed = writer in (histories.plain_log, histories.own_spreadsheet)  # these hold whole weeks
    first_cut = START + timedelta(days=7 if typed else rng.randrange(1, 8))
    cuts = [(first_cut.astimezone(histories.PACIFIC) + timedelta(weeks=n)) for n in range(7)]
    files = cut(records, writer, cuts)
    missing = rng.randrange(2, 6)
    paths = [write(f"{n}.log", text) for n, text in enumerate(files) if n != missing]
    assert easplan("log", "import", *paths, *station).status == 0
    statuses, errors = verdicts(easplan, station)
    lost = [one for one in records if cuts[missing - 1] <= one.at < cuts[missing]]
    # A national message that excused the RMT may be in the file that is missing.
    unexcused = [one for one in records if one.code not in ("NPT", "EAN") or one not in lost]
    assert errors <= lapses(records) | lapses(unexcused)
    failed = {week for week, _, _ in lapses(records)}
    for week in failed & {histories.week_of(one.at) for one in lost}:
        in_doubt = {rule for when, rule, _ in lapses(records) if when == week}
        if in_doubt & {"source-missing", "test-not-sent"}:
            assert statuses[week] != "ok"


def rmt_row(easplan, station):
    """March's line of the inspector's report, and the line of LP-1."""
    assert easplan("inspector", *WEEKS, *station, "-o", "report.html").status == 0
    rows = [
        re.findall(r"<t[hd][^>]*>(.*?)</t[hd]>", row)
        for row in re.findall(r"<tr.*?</tr>", Path("report.html").read_text("utf-8"))
    ]
    return [next(row for row in rows if row[0] == name) for name in ("March 2027", "LP-1")]


def rmt_cell(easplan, station):
    text = easplan("audit", *WEEKS, *station, "--format", "csv").out
    rows = csv.reader(io.StringIO(text))
    return next(row[-1] for row in rows if row[1] == SUNDAYS[2] and row[4:8:3] == ["check", "RMT"])


def told_by_the_service(records, now, deaf_from=None):
    """By one that has heard all this itself."""
    readback = '[readback]\nformat = "newsfeed"\nport = "unused"\n'
    path = Path(f"live{now.timestamp()}/KXYZ/station.toml")
    path.parent.mkdir(parents=True)
    path.write_text(histories.STATION + readback)
    site = load_site(path)
    with open_logbook(site, Clock()) as book:
        for one in records:
            places = tuple(AREA.split())
            book.add_event(Event(one.at, one.action, one.code, one.sender, places, one.issued))
        book.add_coverage(Coverage(START, deaf_from or now))
        told = forwarding_alarms(read_snapshot(site, book))
        return [one.title for one in told if isinstance(one, Message)]


# What each says of the RMT: the audit's finding, the grid, the area, the inspector, the service.
SAID = {
    "on time": (None, "ok", "forwarded", "On time", None),
    "pending": ("warning still-owed", "unknown", "pending", "Still to be forwarded", "Forward the"),
    "late": ("error relay-late", "failed", "late", "Late", None),
    "never": ("error relay-missing", "failed", "not-forwarded", "Not forwarded", "The RMT was not"),
    "absent": ("error rmt-missing", "failed", "not-received", "Missing", None),
    "to come": ("warning still-owed", "unknown", "not-covered", "Still to come", None),
}


def state_of(fate, minutes):
    """So many minutes after the test went out. It came 20 seconds after that."""
    if fate == "absent":
        return "absent" if minutes > 70 else "to come"  # its tolerance, and the hour to relay it
    forwarded_after = histories.MINUTES_TO_FORWARD[fate]
    if forwarded_after is not None and minutes > forwarded_after:
        return "late" if forwarded_after > 60 else "on time"
    return "never" if minutes > 60 else "pending"


@every_format
@pytest.mark.parametrize("number", SEEDS)
def test_everyone_who_asks_gets_the_same_answer(new_station, easplan, write, at, writer, number):
    rng, (records, rmts) = seeded(writer, number)
    records = [one for one in records if one.code in ("RWT", "RMT")]
    for minutes in (rng.choice([15, 45, 60]), rng.choice([75, 300])):
        now = TESTS["2027-03"] + minutes * MINUTE
        at(now)
        last_heard = histories.Record(
            now - MINUTE / 60, "received", "RWT", "KPDT/NWS", now - MINUTE
        )
        so_far = [*(one for one in records if one.at < last_heard.at), last_heard]
        station = new_station(f"at{minutes}")
        files = cut(so_far, writer, [now - 70 * MINUTE], until=now)
        paths = [write(f"at{minutes}/KXYZ/{n}.log", text) for n, text in enumerate(files)]
        area = (
            "area",
            "columbia-basin",
            f"at{minutes}",
            "--schedule",
            "rmt.csv",
            "--month",
            "2027-03",
        )
        from_files = easplan(*area, "--format", "json")
        assert easplan("log", "import", *paths, *station).status == 0
        for path in paths:
            path.unlink()
        from_logbook = easplan(*area, "--format", "json")

        finding, cell, outcome, result, alarm = SAID[state_of(rmts["2027-03"], minutes)]
        found = easplan("audit", *WEEKS, *station, "--format", "json").json["findings"]
        of_march = [one for one in found if one.get("month") == "2027-03"]
        grave = [
            f"{one['severity']} {one['rule']}" for one in of_march if one["severity"] != "note"
        ]
        assert grave == ([finding] if finding else [])
        assert rmt_cell(easplan, station) == cell
        for report in (from_files, from_logbook):
            assert [one["outcome"] for one in report.json["stations"]] == [outcome]
            assert report.status == (cell == "failed")
        assert rmt_row(easplan, station)[0][-1] == result
        told = told_by_the_service(so_far, now)
        assert [title[: len(alarm or "")] for title in told] == ([alarm] if alarm else [])


def test_a_service_that_was_not_listening_does_not_know_either(new_station, at):
    sent = TESTS["2027-03"]
    at(now := sent + 75 * MINUTE)
    records = [histories.Record(sent, "received", "RMT", "KONA", sent)]
    told = told_by_the_service(records, now, deaf_from=sent + 10 * MINUTE)
    assert told == ["The RMT may not have been forwarded in time"]


@pytest.mark.parametrize("number", SEEDS)
@pytest.mark.parametrize(
    "kinds",
    [("originated", "forwarded"), ("decoded", "cap_eas_decoded"), ("originated", "decoded")],
    ids=" and ".join,
)
def test_what_a_log_leaves_out_is_never_zero_or_fine(new_station, easplan, write, kinds, number):
    _, (records, _) = seeded(histories.dasdec_report, f"{kinds} {number}")
    station = new_station("partial")
    path = write("partial/KXYZ/log.txt", histories.dasdec_report(records, START, END, kinds))
    assert easplan("log", "import", path, *station).status == 0
    statuses, errors = verdicts(easplan, station)
    true_statuses, true_errors = expected(records)
    assert {week for week, _, _ in errors} <= {week for week, _, _ in true_errors} | {
        histories.week_of(start) for start in TESTS.values()
    }
    assert all(statuses[week] != "ok" for week in SUNDAYS if true_statuses[week] == "failed")
    _, lp_1 = rmt_row(easplan, station)
    assert (lp_1[-1] == "Unknown") == ("decoded" not in kinds)
