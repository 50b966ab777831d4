"""The audit of twenty stations with two years of logs each, from start-up to the grid."""

import subprocess
from datetime import timedelta
from random import Random

from tests.bench import Figure, median_seconds
from tests.bench.bench_logs import START, plain_row
from tests.logs import STATION, plain
from tests.support import EASPLAN

STATIONS, WEEKS = 20, 104
SOURCES = ("KONA", "KORD", "KPDT/NWS", "IPAWS")
MORE = "".join(f'[[sources]]\nname = "{name}"\nsenders = ["{name}"]\n' for name in SOURCES[2:])


def rows(call_sign, random):
    """Each week, four tests and six alerts heard, and one test sent. Every fourth has an RMT."""
    for week in range(WEEKS):

        def some_time(week=week):
            return START + timedelta(weeks=week, days=1, seconds=random.randrange(400_000))

        for sender in SOURCES:
            if random.random() > 0.02:
                yield plain_row(some_time(), sender=sender)
        for _ in range(6):
            yield plain_row(some_time(), code="SVR", sender="KPDT/NWS")
        yield plain_row(some_time(), "originated", sender=call_sign)
        if week % 4 == 0:
            at = some_time()
            yield plain_row(at, code="RMT")
            yield plain_row(at + timedelta(minutes=5), "forwarded", "RMT", call_sign, at)


def measure(folder):
    def run(*arguments):
        subprocess.run([*EASPLAN, *arguments], cwd=folder, check=True, capture_output=True)

    for year in ("2027", "2028"):
        run("schedule", "columbia-basin", year, "-o", f"rmt-{year}.csv")
    schedules = '["../rmt-2027.csv", "../rmt-2028.csv"]'
    for number in range(STATIONS):
        call_sign = f"KXY{chr(ord('A') + number)}"
        (folder / call_sign).mkdir()
        text = STATION.format(top="").replace("KXYZ", call_sign).replace('["rmt.csv"]', schedules)
        (folder / call_sign / "station.toml").write_text(text + MORE)
        (folder / "log.csv").write_text(plain(*rows(call_sign, Random(number))))
        run("log", "import", "log.csv", "--station", f"{call_sign}/station.toml")
    audit = [*EASPLAN, "audit", "--stations", ".", "--from", "2027-01-03", "--to"]
    took, floor = median_seconds(
        [*audit, "2028-12-30"], [*audit, "2027-01-09"], rounds=3, cwd=folder
    )
    what = f"audit of {STATIONS} stations, two years each"
    yield Figure(what, f"{took:.1f} s", f"{floor:.1f} s for one week", "5 s", took < 5)
