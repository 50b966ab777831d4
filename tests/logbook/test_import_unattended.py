"""What ``tick`` and ``run`` import and report by themselves."""

import os
import subprocess
import threading
from contextlib import contextmanager
from datetime import timedelta
from pathlib import Path

import pytest

from scheduler.clock import Clock
from scheduler.encoders.simulator.wires import PtyWire
from scheduler.jobs import intake_chores
from scheduler.logbook.book import open_logbook
from scheduler.logbook.records import Event
from scheduler.station.site import load_site
from scheduler.watch.snapshot import read_snapshot
from tests.logs import AREA, plain, sage_record, weekly_report, zipped
from tests.rig import travelling, wait_for
from tests.support import pacific

INTAKE = '[logs]\nintake = "reports"\n'


@pytest.fixture
def drop(write):
    def drop(name, content, when):
        os.utime(write(f"reports/{name}", content), (pacific(when).timestamp(),) * 2)

    return drop


def bodies(mail, words):
    return [one.get_body().get_content() for one in mail.box if words in one["Subject"]]


def test_tick_imports_sets_aside_and_sums_up_the_week_once(
    easplan, station, at, mail, drop, listed
):
    station(more=INTAKE + mail.settings)
    drop("week.txt", weekly_report("KXYZ"), "2027-01-17 00:01")
    drop("scan.txt", "Dear chair\n", "2027-01-16 12:00")
    for when in ("16 23:00", "16 23:01", "17 00:05", "17 00:06", "18 09:00"):
        at(f"2027-01-{when}")
        easplan("tick")
    assert listed("action", "sender") == [("received", "KONA"), ("originated", "KXYZ")]
    (told,) = bodies(mail, "1 file could not be imported")
    assert "is not a log" in told
    (summary,) = bodies(mail, "Summary: week of Sun Jan 10, 2027")
    assert "Status of the week of Sun Jan 10, 2027: failed." in summary
    assert "LP-2" in summary
    assert "scan.txt was set aside" in summary


def test_a_week_whose_log_never_came_is_summed_up_as_unknown(easplan, station, at, mail):
    station(more=INTAKE + mail.settings)
    Path("reports").mkdir()
    at("2027-01-18 07:55")
    easplan("tick")
    assert bodies(mail, "Summary") == []
    at("2027-01-18 08:05")
    easplan("tick")
    assert "Jan 10, 2027: unknown." in bodies(mail, "Summary")[0]


def test_a_missing_folder_is_an_alarm_until_it_is_there(easplan, station):
    def titles():
        easplan("tick")
        return [one["title"] for one in easplan("status", "--format", "json").json["alarms"]]

    station(more=INTAKE)
    assert "easplan could not import the intake folder" in titles()
    Path("reports").mkdir()
    assert "easplan could not import the intake folder" not in titles()


@contextmanager
def service():
    with subprocess.Popen(travelling("run"), stdout=subprocess.PIPE, text=True) as process:
        try:
            assert "running" in process.stdout.readline()
            yield
        finally:
            process.kill()


def test_the_service_imports_with_no_encoder(station, drop, listed):
    station(more=INTAKE)
    drop("week.txt", weekly_report("KXYZ"), "2027-01-17 00:01")
    with service():
        wait_for(lambda: len(listed("at")) == 2)


def test_the_service_logs_a_printer_stream_on_a_news_feed_port(station, listed):
    wire = PtyWire(Path("readback").absolute())
    station(more=f'[readback]\nformat = "newsfeed"\nport = "{wire.address}"\n')
    stream = "".join(
        sage_record(pacific("2027-03-20 12:00"), sender=sender, monitor=monitor) + "Log Only.\n"
        for monitor, sender in enumerate(("KONA", "KORD"), 1)
    )

    def both_logged():
        wire.write(stream.replace("\n", "\r\n").encode())  # again, until the port is open
        return len(listed("at")) >= 2

    try:
        with service():
            wait_for(both_logged)
    finally:
        wire.close()
    assert sorted(listed("action", "sender")) == [("received", "KONA"), ("received", "KORD")]


def test_the_service_logs_a_printers_timeout_and_restart(station, listed, easplan):
    wire = PtyWire(Path("readback").absolute())
    station(more=f'[readback]\nformat = "newsfeed"\nport = "{wire.address}"\n')
    stream = (
        "System Startup at 03/20/27 11:00:00\nLast up time was 27/03/20 09:00:00\n"
        + sage_record(pacific("2027-03-20 11:58"))
        + "EOM not heard, timeout at 03/20/27 12:00:00\n"
    )

    def both_logged():
        wire.write(stream.replace("\n", "\r\n").encode())  # again, until the port is open
        unended = any("no-eom" in flags for (flags,) in listed("flags"))
        return unended and "off from Sat Mar 20, 2027 9:00 AM" in easplan("audit").out

    try:
        with service():
            wait_for(both_logged)
    finally:
        wire.close()
    assert easplan("audit").out.count("[unit-down") == 1


# An import cannot harm sending.


def test_the_sending_process_opens_no_log_and_loads_no_importer(station, drop, listed):
    station(more=INTAKE)
    drop("week.txt", weekly_report("KXYZ"), "2027-01-17 00:01")
    command = travelling("tick")
    heavy = ("scheduler.audit", "scheduler.logbook.importers.recognise")
    loaded = f"[name for name in sys.modules if name.startswith({heavy})]"
    command[2] = f"import atexit; atexit.register(lambda: print({loaded})); {command[2]}"
    printed = subprocess.run(command, capture_output=True, text=True).stdout
    assert printed.splitlines()[-1] == "[]" and len(listed("at")) == 2


def test_a_log_that_needs_too_much_memory_is_set_aside(station, drop, easplan, monkeypatch, write):
    """Python runs sitecustomize in the importing process. It makes the computer a small one."""
    station(more=INTAKE)
    small = "import os; os.sysconf = {'SC_PHYS_PAGES': 400_000_000, 'SC_PAGE_SIZE': 1}.get"
    monkeypatch.setenv("PYTHONPATH", str(write("small/sitecustomize.py", small).parent.absolute()))
    rows = (f"2026-06-02 09:00,received,RWT,K{n},{AREA},,,{n:050}" for n in range(200_000))
    drop("large.zip", zipped({"log.csv": plain(*rows)}), "2027-01-17 00:01")
    drop("week.txt", weekly_report("KXYZ"), "2027-01-17 00:01")
    assert "large.zip: needs more memory" in easplan("tick").out
    assert Path("reports/set-aside/large.zip").exists()
    assert len(easplan("log", "list", "--format", "json").json["events"]) == 2


def test_an_import_waits_in_silence_while_the_station_file_is_broken(station, drop, listed):
    """The service goes on with the last good settings, and has an alarm of its own for this."""
    station(more=INTAKE)
    drop("week.txt", weekly_report("KXYZ"), "2027-01-17 00:01")
    site, good = load_site(Path("station.toml")), Path("station.toml").read_text()
    importing = intake_chores.INTAKE_CHORES[0]
    with open_logbook(site, Clock()) as book:
        Path("station.toml").write_text("[logs")
        assert importing.work(site, book) == []
        Path("station.toml").write_text(good)
        assert listed("at") == []
        importing.work(site, book)
    assert len(listed("at")) == 2


def test_a_folder_that_does_not_answer_is_an_alarm(station, easplan, monkeypatch):
    station(more=INTAKE)
    answers, looks = threading.Event(), []
    monkeypatch.setattr(intake_chores, "LOOK_SECONDS", 0.1)
    monkeypatch.setattr(os, "walk", lambda *_, **__: (looks.append(1), answers.wait(), [])[2])
    try:
        assert "reports: this folder does not answer" in easplan("tick").out
        easplan("tick")
        assert looks == [1]  # threads do not pile up behind it
    finally:
        answers.set()


def test_an_import_is_ended_when_a_test_comes_near(station, drop, easplan, at, write, monkeypatch):
    originator = '[rmt]\noriginator = "Benton County Emergency Management"\n'
    station(more=INTAKE + originator)
    endless = "import os, time; open('pid', 'w').write(str(os.getpid())); time.sleep(9999)"
    monkeypatch.setenv("PYTHONPATH", str(write("slow/sitecustomize.py", endless).parent.absolute()))
    drop("week.txt", weekly_report("KXYZ"), "2027-01-03 00:01")
    at("2027-01-05 10:01:55")
    assert "could not" not in easplan("tick").out
    assert not Path(f"/proc/{Path('pid').read_text()}").exists()
    Path("pid").unlink()
    easplan("tick")
    assert not Path("pid").exists()


@pytest.mark.parametrize("code", ["RWT", "SVA", "TOR", "RMT"])
def test_a_flood_of_imported_records_is_not_loaded_by_a_pass(station, code):
    site, start = load_site(Path("station.toml")), pacific("2027-03-10 00:00")
    flood = [
        Event(
            start + timedelta(seconds=13 * n), "received", code, "KONA", (f"{n:06}",), origin="log"
        )
        for n in range(5000)
    ]
    ours = Event(start + timedelta(days=5), "originated", "RMT", "KXYZ", origin="log")
    with open_logbook(site, Clock()) as book:
        book.add_events([*flood, ours])
        events = read_snapshot(site, book).events
    assert len(events) <= 1000 and [one.at for one in events if one.aired] == [ours.at]
