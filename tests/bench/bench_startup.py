import subprocess
import sys
from datetime import UTC, datetime, timedelta

from scheduler.logbook.book import open_logbook
from scheduler.logbook.records import Attempt, Claim, Coverage, Event, Note
from scheduler.station.site import load_site
from tests.bench import Figure, median_seconds
from tests.support import EASPLAN, SetClock

STATION = """\
simulated = true
call_sign = "BCEM"
plan = "columbia-basin"
schedules = ["rmt.csv"]
[encoder]
driver = "tft"
port = "line"
pin = "123"
location_keys = "123"
duration_code = "02"
[readback]
format = "newsfeed"
port = "line"
[rwt]
originate = true
[rmt]
originator = "Benton County Emergency Management"
mode = "unattended"
"""
EMPTY_COMMAND = "import typer; typer.run(lambda: None)"


def ten_years(site):
    first_week = site.week_span(site.week_of(datetime.now(UTC) - timedelta(weeks=521)))
    clock = SetClock(first_week.start + timedelta(hours=12))  # daylight time cannot change its week
    with open_logbook(site, clock) as book, book.transaction():
        for _ in range(520):
            now, week = clock.now(), site.week_of(clock.now()).isoformat()
            book.add_events(
                Event(now + timedelta(hours=8 * n), "received", "RWT", "KONA", text="x" * 300)
                for n in range(20)
            )
            sending = Attempt("RWT", "scheduled", week, now, now, "sending")
            claims = [Claim("RWT", week, "first"), Claim("RWT", week, "by-itself")]
            book.add_step(book.add_attempt(sending, claims), "confirmed", "")
            book.add_note(Note("draw", week, data={"at": now.isoformat()}))
            for hour in range(0, 168, 6):
                book.add_coverage(
                    Coverage(now + timedelta(hours=hour), now + timedelta(hours=hour + 6))
                )
            clock.sleep(7 * 86400)


def measure(folder):
    libraries = "import astral.sun, holidays, icalendar, pydantic, tomllib, us"
    ours, floor = median_seconds(
        [*EASPLAN, "schedule", "columbia-basin", "2027", "--format", "ics"],
        [sys.executable, "-c", f"{libraries}; {EMPTY_COMMAND}"],
    )
    yield Figure(
        "schedule --format ics",
        f"{ours:.3f} s, {ours / floor:.2f} times",
        f"{floor:.3f} s",
        "1.5 times",
        ours <= 1.5 * floor,
    )

    year = str(datetime.now().year + 1)
    subprocess.run(
        [*EASPLAN, "schedule", "columbia-basin", year, "-o", folder / "rmt.csv"],
        check=True,
        capture_output=True,
    )
    for name in ("new", "old"):
        (folder / f"{name}.toml").write_text(f'database = "{name}.db"\n{STATION}')
    ten_years(load_site(folder / "old.toml"))
    new, old, floor = median_seconds(
        *([*EASPLAN, "tick", "--station", f"{name}.toml"] for name in ("new", "old")),
        [sys.executable, "-c", "import sqlmodel, typer"],
        cwd=folder,
        rounds=25,
    )
    yield Figure(
        "tick with nothing due",
        f"{new:.3f} s, {new / floor:.2f} times",
        f"{floor:.3f} s",
        "1.3 times",
        new <= 1.3 * floor,
    )
    yield Figure(
        "the same with ten years of log",
        f"{old:.3f} s, {old / new:.2f} times",
        f"{new:.3f} s",
        "no longer (within 3%)",
        old <= 1.03 * new,
    )
