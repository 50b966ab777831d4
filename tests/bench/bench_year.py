"""A year across a large state: 500 stations' loose logs of 1,000 events each, with a roster."""

import json
import subprocess
import sys
import time
from datetime import timedelta

from tests.bench import Figure, seconds
from tests.logs import AREA, dasdec, dasdec_record, plain
from tests.support import PACIFIC, pacific

STATIONS, EVENTS = 500, 1_000
TESTS = [pacific(f"2027-{month:02}-10 10:15") for month in range(1, 13)]
PEAK = """
import sys
from scheduler.cli.main import main, tune_collector
tune_collector()
assert main(sys.argv[1:]) < 2
print(int(open("/proc/self/status").read().split("VmHWM:")[1].split()[0]) / 1000)
"""


def call_sign(number):
    return "K" + "".join(chr(65 + number // 26**place % 26) for place in (2, 1, 0))


def events_of(number):
    """Every tenth station forwards no test, so the right relay rate is 0.9."""
    source, events = call_sign(number // 10 * 10 + 1), []
    if source == call_sign(number):
        source = "BCEM"
    for sent in TESTS:
        events.append((sent + timedelta(seconds=20), "received", "RMT", source))
        if number % 10:
            events.append((sent + timedelta(minutes=5), "forwarded", "RMT", call_sign(number)))
    for count in range(EVENTS - len(events)):
        at = pacific("2027-01-01 04:00") + timedelta(days=count // 3, hours=count % 3 + 10)
        events.append((at + timedelta(seconds=number * 7 + count), "received", "RWT", source))
    return sorted(events)


def as_table(events):
    return plain(
        *(
            f"{at.astimezone(PACIFIC):%Y-%m-%d %H:%M:%S},{action},{code},{sender},{AREA}"
            for at, action, code, sender in events
        )
    )


def as_dasdec(events):
    sections = {"decoded": [], "forwarded": []}
    for number, (at, action, code, sender) in enumerate(events):
        if action == "received":
            sections["decoded"].append(dasdec_record(number, code, sender, at))
        else:
            record = dasdec_record(number, code, sender, at.replace(minute=15), "Forwarded ")
            sections["forwarded"].append(record)
    report = dasdec(pacific("2027-01-01 00:00"), pacific("2028-01-01 00:00"), **sections)
    return report.replace("KXYZ EAS", "EAS")


def measure(folder):
    names = [call_sign(number) for number in range(STATIONS)]
    (folder / "roster.csv").write_text("\n".join(["station", *names]))
    rows = [f"{sent.astimezone(PACIFIC):%Y-%m-%d,%H:%M}" for sent in TESTS]
    (folder / "rmt.csv").write_text("\n".join(["date,time", *rows]))
    for kind, text_of in (("plain", as_table), ("DASDEC", as_dasdec)):
        (logs := folder / kind).mkdir()
        for number, name in enumerate(names):
            (logs / f"{name} 2027.txt").write_text(text_of(events_of(number)))
        yield from _year(folder, logs)


def _year(folder, logs):
    command = [sys.executable, "-c", PEAK, "area", "columbia-basin", logs.name, "--year", "2027"]
    command += ["--schedule", "rmt.csv", "--roster", "roster.csv", "-o", "year.json"]
    start = time.perf_counter()
    run = subprocess.run(command, cwd=folder, capture_output=True, text=True, check=True)
    took, megabytes = time.perf_counter() - start, float(run.stdout)
    months = json.loads((folder / "year.json").read_text())["months"]
    assert [month["relay_rate"] for month in months] == [0.9] * 12
    floor = seconds(lambda: [path.read_text() for path in logs.iterdir()])
    what = f"area --year, {STATIONS} {logs.name} logs of {EVENTS:,} events"
    yield Figure(what, f"{took:.1f} s", f"{floor:.2f} s to read the files", "30 s", took < 30)
    yield Figure("  peak memory", f"{megabytes:.0f} MB", "", "500 MB", megabytes < 500)
