"""Import, audit and area, at the stated size and at ten times it. Each runs in a fresh process.

A figure at the stated size is the middle of several runs. Ten times the size runs once.
"""

import json
import sqlite3
import subprocess
import sys
from contextlib import closing
from datetime import timedelta

from scheduler.inputs.limits import LOG, LOG_RECORDS
from scheduler.logbook.migrations import MIGRATIONS
from tests.bench import Figure, seconds
from tests.logs import (
    AREA,
    STATION,
    dasdec,
    dasdec_record,
    easycap,
    easycap_record,
    mailed,
    plain,
    sage_entry,
    sage_export,
    sage_record,
    zipped,
)
from tests.support import PACIFIC, pacific

RECORDS, AUDITED_WEEKS, AREA_STATIONS = 20_000, 104, 200
KINDS = ("plain", "spreadsheet", "DASDEC", "EASyCAP", "Sage printer", "Sage export")
PACKED_KINDS = ("zipped DASDEC", "mailed DASDEC")
START = pacific("2027-01-03 00:00")

# Runs a command twice, first on a trifle so that start-up is over, and prints seconds and peak MB.
TIMED = """
import contextlib, io, json, sys, time
from scheduler.cli.main import main, tune_collector
tune_collector()
for arguments in json.loads(sys.argv[1]):
    start = time.perf_counter()
    with contextlib.redirect_stdout(io.StringIO()):
        assert main(arguments) < 2
took = time.perf_counter() - start
print(took, int(open("/proc/self/status").read().split("VmHWM:")[1].split()[0]) / 1000)
"""


def timed(folder, trifle, command, prepare=lambda: None, rounds=3):
    """The seconds and peak MB of the middle run."""

    def run():
        prepare()
        arguments = [sys.executable, "-c", TIMED, json.dumps([trifle, command])]
        done = subprocess.run(arguments, cwd=folder, capture_output=True, check=True)
        return tuple(map(float, done.stdout.split()))

    return sorted(run() for _ in range(rounds))[rounds // 2]


def scaling(what, small, large):
    ratio = large[0] / small[0]
    met = ratio <= 12 and large[1] < 500
    return Figure(
        f"{what}, ten times the size",
        f"{ratio:.1f} times, {large[1]:.0f} MB",
        f"{small[0]:.2f} s",
        "12 times, 500 MB",
        met,
    )


def instants(count, weeks):
    return [START + timedelta(seconds=int(n * weeks * 604_800 / count)) for n in range(count)]


def plain_row(at, action="received", code="RWT", sender="KONA", issued=None):
    local, issue = (
        one.astimezone(PACIFIC).isoformat(" ") for one in (at, (issued or at).replace(second=0))
    )
    doubtful = local[5:7] == "11" and local[11:13] == "01"
    local, issue = (local, issue) if doubtful else (local[:19], issue[:16])
    return f"{local},{action},{code},{sender},{AREA},{issue}"


def spreadsheet_row(at):
    local = at.astimezone(PACIFIC)
    repeated = local.month == 11 and local.hour == 1
    zone = f" {local:%Z}" if repeated else ""
    return f"{local:%m/%d/%Y,%I:%M:%S %p}{zone},Received,RWT,KONA\n"


def log_bytes(kind, times):
    if kind == "zipped DASDEC":
        return zipped({"report.txt": log_text("DASDEC", times)})
    if kind == "mailed DASDEC":
        return bytes(mailed(log_text("DASDEC", times), cte="8bit"))
    return log_text(kind, times).encode()


def log_text(kind, times):
    if kind == "plain":
        return plain(*map(plain_row, times))
    if kind == "EASyCAP":
        return easycap(*(easycap_record(at) for at in times))
    if kind == "Sage printer":
        return "".join(map(sage_record, times))
    if kind == "Sage export":
        return sage_export(*map(sage_entry, times))
    if kind == "spreadsheet":
        return "Date,Time,Sent/Received,Type,From\n" + "".join(map(spreadsheet_row, times))
    return dasdec(
        times[0],
        times[-1],
        decoded=[dasdec_record(n, "RWT", "KONA", at) for n, at in enumerate(times)],
    )


def raw_insert_seconds(folder):
    """The rows just imported, put into the same table, indexes and triggers by sqlite3 alone."""
    with closing(sqlite3.connect(folder / "easplan.db")) as source:
        rows = [(None, *row[1:]) for row in source.execute("SELECT * FROM event")]

    def once():
        (folder / "raw.db").unlink(missing_ok=True)
        with closing(sqlite3.connect(folder / "raw.db")) as raw:
            raw.executescript(
                ";".join(
                    ["PRAGMA journal_mode = WAL", *(one for step in MIGRATIONS for one in step)]
                )
            )
            insert = f"INSERT INTO event VALUES ({', '.join('?' * len(rows[0]))})"
            return seconds(lambda: (raw.executemany(insert, rows), raw.commit()))

    return sorted(once() for _ in range(3))[1]


def measure(folder):
    (folder / "station.toml").write_text(STATION.format(top=""))
    (folder / "rmt.csv").write_text("date,time\n2027-01-05,10:15\n")
    (folder / "empty.csv").write_text(plain())
    yield from _imports(folder)
    yield from _audit(folder)
    yield from _area(folder)


def _import(folder, kind, count, weeks=104, rounds=3):
    (folder / "log").write_bytes(log_bytes(kind, instants(count, weeks)))
    return timed(
        folder,
        ["log", "import", "empty.csv"],
        ["log", "import", "log"],
        lambda: (folder / "easplan.db").unlink(missing_ok=True),
        rounds,
    )


def _imports(folder):
    for kind in KINDS:
        pairs = [
            (_import(folder, kind, RECORDS, rounds=1)[0], raw_insert_seconds(folder))
            for _ in range(5)  # in turn, so that a slow minute slows both
        ]
        took, floor = sorted(pairs, key=lambda pair: pair[0] / pair[1])[2]
        yield Figure(
            f"import of {RECORDS:,} {kind} records, against raw executemany",
            f"{took / floor:.1f} times, {RECORDS / took:,.0f} a second",
            f"{floor:.3f} s",
            "5 times",
            took <= 5 * floor,
        )
        most = _most_records(kind)
        small = _import(folder, kind, most // 10)
        yield scaling(
            f"  up to {most:,}, the most in one log", small, _import(folder, kind, most, rounds=1)
        )
    for kind in PACKED_KINDS:
        _, megabytes = _import(folder, kind, _most_records("DASDEC"), rounds=1)
        what = f"import of the largest {kind} report"
        yield Figure(what, f"{megabytes:.0f} MB", "", "500 MB", megabytes < 500)


def _most_records(kind):
    """Within the limits of a log, to the thousand."""
    bytes_a_thousand = len(log_bytes(kind, instants(1000, 104)))
    return 1000 * min(LOG_RECORDS // 1000, int(LOG.size / bytes_a_thousand / 1.02))


def _audit(folder):
    results = []
    for weeks in (AUDITED_WEEKS, AUDITED_WEEKS * 10):
        _import(folder, "plain", weeks * 20, weeks, rounds=1)
        last = (START + timedelta(weeks=weeks, days=-2)).date().isoformat()
        command = ["audit", "--format", "json", "--from", "2027-01-03", "--to"]
        results.append(timed(folder, [*command, "2027-01-03"], [*command, last]))
        if weeks == AUDITED_WEEKS:
            with closing(sqlite3.connect(folder / "easplan.db")) as raw:
                floor = seconds(lambda: raw.execute("SELECT * FROM event").fetchall())
    took = results[0][0]
    yield Figure(
        "audit of two years, 20 events a week",
        f"{took:.2f} s",
        f"{floor:.3f} s to fetch the rows",
        "1 s",
        took < 1,
    )
    yield scaling("  audit", *results)


def _area(folder):
    results, sent = [], pacific("2027-01-05 10:15")
    for name, count in (("one", 1), ("logs", AREA_STATIONS), ("more", AREA_STATIONS * 10)):
        for number in range(count):
            heard = sent + timedelta(seconds=20 + number % 600)
            rows = [
                *map(plain_row, instants(80, 4)),
                plain_row(heard, code="RMT", sender=f"S{number // 10}", issued=sent),
            ]
            rows.append(
                plain_row(heard + timedelta(minutes=5), "forwarded", "RMT", f"S{number}", sent)
            )
            (station := folder / name / f"S{number}").mkdir(parents=True)
            (station / "log.csv").write_text(plain(*rows))
        rounds = 3 if name == "logs" else 1
        command = ["area", "--schedule", "rmt.csv", "--month", "2027-01", "columbia-basin"]
        results.append(timed(folder, [*command, "one"], [*command, name], rounds=rounds))
    floor = seconds(lambda: [path.read_text() for path in (folder / "logs").glob("*/*")])
    took = results[1][0]
    yield Figure(
        f"area of {AREA_STATIONS} stations, 82 events each",
        f"{took:.2f} s",
        f"{floor:.3f} s to read the files",
        "5 s",
        took < 5,
    )
    yield scaling("  area", *results[1:])
