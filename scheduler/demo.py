"""The whole job on the simulator, through the code of real use. Only the clock is pretended."""

import shutil
from collections.abc import Callable
from contextlib import ExitStack, closing
from datetime import datetime, timedelta
from pathlib import Path
from random import Random

from scheduler.audit.review import audit_logbook
from scheduler.clock import Clock, ShiftedClock
from scheduler.encoders.feed import SIMULATOR_MARK
from scheduler.encoders.simulator.fault import Fault
from scheduler.encoders.simulator.hookup import connect
from scheduler.encoders.simulator.unit import Unit
from scheduler.encoders.simulator.wires import TcpWire
from scheduler.errors import InputError
from scheduler.jobs.answers import answer_question
from scheduler.jobs.area import AreaSources, follow_month
from scheduler.jobs.chair_folder import REPORTS
from scheduler.jobs.clear import clear_station
from scheduler.jobs.schedules import schedule_file
from scheduler.jobs.station_folder import STATIONS
from scheduler.jobs.status import DEMO_ENDED
from scheduler.logbook.book import Logbook, open_logbook
from scheduler.logbook.importers.recognise import parse_log
from scheduler.logbook.importers.routing import reading_for
from scheduler.logbook.merge import check_usable, merge_log
from scheduler.logbook.records import Attempt, State
from scheduler.outputs import csv_bytes, write_file
from scheduler.plan.load import load_plan
from scheduler.plan.model import Plan
from scheduler.publish.area import area_html, relay_rate
from scheduler.publish.notice import Notice, station_incident
from scheduler.publish.sheets import sheets_html
from scheduler.publish.year import publish_year
from scheduler.rendering import render
from scheduler.same.sendable import Sendable
from scheduler.schedule.generate import generate_schedule
from scheduler.schedule.model import ScheduledTest
from scheduler.schedule.write import when_text
from scheduler.service.passes import Worker
from scheduler.station.site import Site, load_site
from scheduler.times import DAY, HOUR, MINUTE, WEEK
from scheduler.watch.state import OUTBOX

PLAN = "columbia-basin"
_OPERATOR = "Demo operator"
_MARKER = "SIMULATED.txt"
_REVIEWED = Path(STATIONS, "RADIO1")

# Made-up stations: whom each hears, and how many minutes it takes to forward, if it does.
_RELAYS: dict[str, tuple[str, int | None]] = {
    "LP1": ("BCEM", 2),
    "LP2": ("BCEM", None),
    "RADIO1": ("LP1", 9),
    "RADIO2": ("LP1", 14),
    "TV1": ("LP1", 67),
    "RADIO3": ("LP2", 5),
    "CABLE1": ("LP2", 5),
}


class DemoError(Exception):
    """A step did not come out as it should have."""


def run_demo(folder: Path, year: int, say: Callable[[str], None]) -> list[Path]:
    """Tell each step, and give the files worth opening."""
    _prepare(folder)
    plan = load_plan(PLAN)
    schedule = generate_schedule(plan, year)
    write_file(folder / f"rmt-{year}.csv", schedule_file(plan, schedule.tests, "csv"))
    publish_year(plan, schedule, folder / "site", Clock().now())
    say(
        f"1. Proposed and published {year}'s {len(schedule.tests)} "
        f"monthly tests for the {plan.name}."
    )
    good, bad = [
        test for test in schedule.tests if test.originator == schedule.tests[0].originator
    ][:2]
    clock = ShiftedClock(good.start - DAY)
    with ExitStack() as stack:
        control, readback = TcpWire("socket", 0), TcpWire("socket", 0)
        stack.callback(control.close)
        stack.callback(readback.close)
        values = {
            "year": year,
            "originator": good.originator,
            "control": control.address,
            "readback": readback.address,
        }
        write_file(folder / "station.toml", render("demo-station.toml", **values))
        site = load_site(folder / "station.toml")
        unit = Unit(site)
        connect(unit, control, readback, clock, lambda request: None)
        book = stack.enter_context(open_logbook(site, clock))
        with closing(Worker(site, book)) as worker:
            tried = worker.send(Sendable.RMT, "commission", clock.now()).attempts
        proof = _expect(tried, "confirmed", "step 2")
        say(f"2. Commissioned a simulated TFT encoder, off air: {proof.state}.")
        steps: list[tuple[int, ScheduledTest, Fault, State]] = [
            (3, good, Fault.NONE, "confirmed"),
            (4, bad, Fault.SILENCE, "unconfirmed"),
        ]
        for number, test, fault, state in steps:
            unit.fault = fault
            clock.set(test.start)
            with closing(Worker(site, book)) as worker:
                sent = _expect(worker.make_pass().attempts, state, f"step {number}")
            say(
                f"{number}. The RMT of {when_text(test, plan.zone)}: "
                f"{sent.state}. {sent.header or sent.detail}"
            )
        clock.set(bad.start + HOUR)
        notice = Notice(station_incident(site, book, bad.month), clock.now(), site.station.contact)
        write_file(folder / "notice.txt", notice.text())
        write_file(folder / "notice.html", notice.report())
        say(
            "5. Wrote its notice:\n\n"
            + "\n".join(f"   {line}".rstrip() for line in notice.text().splitlines())
            + "\n"
        )
        unit.fault = Fault.NONE
        _put_right(site, book, clock, bad)
        say(f"6. Audited a simulated log: {_audit(site, book, folder, good)}.")
    say(f"7. Followed one test across an area of simulated stations. {_area(plan, folder, good)}")
    _station_to_review(folder)
    names = (
        "site/index.html",
        "site/rmt.ics",
        f"rmt-{year}.csv",
        "notice.txt",
        "notice.html",
        "audit.html",
        "area.html",
    )
    return [folder / name for name in names]


def _put_right(site: Site, book: Logbook, clock: ShiftedClock, failed: ScheduledTest) -> None:
    """What an engineer does the next day. It leaves a healthy station for the browser pages."""
    clock.set(failed.start + DAY)
    answer_question(site.path, clock, failed.month, _OPERATOR, aired=False)
    with closing(Worker(site, book)) as worker:
        tried = worker.send(Sendable.RMT, "commission", clock.now()).attempts
        _expect(tried, "confirmed", "the check after the failure")
        clear_station(site.path, clock, "Reseated the serial cable", _OPERATOR)
        snapshot = worker.make_pass().snapshot
    assert snapshot
    DEMO_ENDED.write(book, snapshot.now)
    OUTBOX.write(book, None)  # its address is made up


def _expect(attempts: list[Attempt], state: State, step: str) -> Attempt:
    if not attempts:
        raise DemoError(f"In {step}, no test was sent.")
    last = attempts[-1]
    if last.state != state:
        raise DemoError(
            f"In {step}, the test should be {state}, and is {last.state}. {last.detail}"
        )
    return last


def _prepare(folder: Path) -> None:
    """Only a folder that the demo made is used again, so no real file is ever replaced."""
    if (
        folder.exists()
        and not (folder / _MARKER).exists()
        and (folder.is_file() or any(folder.iterdir()))
    ):
        raise InputError(
            "already holds other files. Give the demo a new folder with --out.", folder
        )
    write_file(
        folder / _MARKER,
        "easplan demo wrote this folder. Every log and result in it is simulated.\n",
    )
    for old in [*folder.glob("demo.db*"), *(folder / _REVIEWED).glob("demo.db*")]:
        old.unlink()


def _audit(site: Site, book: Logbook, folder: Path, test: ScheduledTest) -> str:
    first, random = site.week_of(test.start), Random(1)
    rows = []
    for number in range(4):
        start = site.week_span(first + number * WEEK).start
        for action, sender in (
            ("received", "LP1"),
            ("received", "LP2"),
            ("originated", site.station.sender),
        ):
            if (number, sender) not in ((0, site.station.sender), (3, "LP2")):
                at = _sometime_in_week(start, random)
                rows.append((at, action, "RWT", sender, at))
    path = folder / "station-log.csv"
    _write_log(site.plan, path, rows)
    _import_log(book, site, path, test.start)
    audit = audit_logbook(site, book, first, first + 3 * WEEK + 6 * DAY)
    write_file(folder / "audit.html", sheets_html(audit))
    return ", ".join(
        f"week of {sheet.week.start:%b} {sheet.week.start.day} {sheet.status}"
        for sheet in audit.sheets
    )


def _station_to_review(folder: Path) -> None:
    """For the browser pages, which show the weeks before today. One lacks a test from LP-2."""
    home, clock, random = folder / _REVIEWED, Clock(), Random(2)
    write_file(home / "station.toml", render("demo-reviewed-station.toml", plan=PLAN))
    site, now = load_site(home / "station.toml"), clock.now()
    tests = [("received", "LP1"), ("received", "LP2"), ("originated", site.station.sender)]
    rows = []
    for weeks_ago in range(5, 0, -1):
        start = site.week_span(site.week_of(now) - weeks_ago * WEEK).start
        for action, sender in tests:
            if (weeks_ago, sender) != (2, "LP2"):
                at = _sometime_in_week(start, random)
                rows.append((at, action, "RWT", sender, at))
    _write_log(site.plan, home / "log.csv", rows)
    with open_logbook(site, clock) as book:
        _import_log(book, site, home / "log.csv", now)


def _sometime_in_week(start: datetime, random: Random) -> datetime:
    return start + random.randrange(1, 6) * DAY + random.randrange(9 * 60, 17 * 60) * MINUTE


def _area(plan: Plan, folder: Path, test: ScheduledTest) -> str:
    on_air = {"BCEM": test.start}
    logs = folder / "logs"
    _write_log(
        plan, logs / "BCEM" / "log.csv", [(test.start, "originated", "RMT", "BCEM", test.start)]
    )
    for name, (source, minutes) in _RELAYS.items():
        rows = [(test.start - DAY, "received", "RWT", source, test.start - DAY)]
        if source in on_air:
            rows.append(
                (on_air[source] + timedelta(seconds=8), "received", "RMT", source, test.start)
            )
            if minutes is not None:
                on_air[name] = rows[-1][0] + minutes * MINUTE
                rows.append((on_air[name], "forwarded", "RMT", name, test.start))
        _write_log(plan, logs / name / "log.csv", rows)
    for_the_pages = folder / REPORTS / test.month
    shutil.copytree(logs, for_the_pages, dirs_exist_ok=True)
    sources = AreaSources(folder / f"rmt-{test.month[:4]}.csv", logs)
    [report] = follow_month(plan, sources, test.month, test.start + DAY).reports
    write_file(folder / "area.html", area_html([report], []))
    return "\n   ".join([relay_rate(report), *report.facts])


def _import_log(book: Logbook, site: Site, path: Path, near: datetime) -> None:
    log = parse_log(path.read_bytes(), str(path), reading_for(site, near))
    check_usable(log, simulated=True, skip_unreadable=False)
    merge_log(book, site, log)


def _write_log(
    plan: Plan, path: Path, rows: list[tuple[datetime, str, str, str, datetime]]
) -> None:
    def local(instant: datetime) -> str:
        return f"{instant.astimezone(plan.zone):%Y-%m-%d %H:%M:%S}"

    head = [
        [f"{SIMULATOR_MARK} made-up data"],
        ["time", "action", "event", "sender", "locations", "issued"],
    ]
    places = " ".join(plan.locations)
    body = [
        [local(at), action, code, sender, places, local(issued)]
        for at, action, code, sender, issued in sorted(rows)
    ]
    write_file(path, csv_bytes(head + body))
