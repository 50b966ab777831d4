"""The demo, a chair's year and a chief operator's week."""

import json
import sqlite3
import tomllib
from contextlib import closing
from pathlib import Path

import openpyxl
import pypdf

PLAN = "columbia-basin"
SOURCES = """
[[sources]]
name = "LP-1 Peña"
senders = ["KONA"]

[[sources]]
name = "LP-2"
senders = ["KORD"]
"""
LOG = """time,action,event,sender,locations
2025-11-17 09:12,received,RWT,KONA,053005
2025-11-19 14:40,originated,RWT,KXYZ,053005
"""


def test_the_demo(command, folder):
    out = command("demo")
    assert "off air: confirmed." in out and "unconfirmed" in out
    assert (folder / "easplan-demo" / "area.html").exists()


def test_a_demo_that_goes_wrong_says_so_and_exits_with_1(windows, folder):
    script = """if True:
        from scheduler.cli.main import start
        from scheduler.encoders.simulator.wires import TcpWire
        TcpWire.write = lambda wire, data: None  # the read-back cable is cut
        start()
    """
    ran = windows.run(windows.python, "-c", script, "demo", cwd=folder)
    assert ran.status == 1 and "The demo went wrong" in ran.out, ran.out


def test_a_chairs_year(command, folder, easplan):
    name, reason = "année & co.csv", "Peña & Erdős flood"
    command("schedule", PLAN, "2027", "-o", name)
    on_linux = easplan("schedule", PLAN, "2027", "-o", "linux.csv")
    assert on_linux.status == 0
    assert (folder / name).read_bytes() == Path("linux.csv").read_bytes()
    assert "0 errors" in command("check", PLAN, name)
    command("publish", PLAN, name, "--out", "web site")
    command("amend", PLAN, name, "2027-07", "--cancel", "--reason", reason)
    command("publish", PLAN, name, "--out", "web site")
    site = folder / "web site"
    assert "Peña &amp; Erdős flood" in (site / "rmt-2027.html").read_text("utf-8")
    calendar = (site / "rmt.ics").read_bytes()
    assert b"DTSTART:20270105T181500Z\r\n" in calendar and b"\r\r" not in calendar
    assert "Benton County" in pypdf.PdfReader(site / "rmt-2027.pdf").pages[0].extract_text()
    assert openpyxl.load_workbook(site / "rmt-2027.xlsx").active.max_row > 12
    assert [path.name for path in folder.rglob("*.tmp")] == []


def test_an_import_and_an_audit(command, folder):
    command("init", "--call-sign", "KXYZ", "--plan", PLAN)
    with (folder / "station.toml").open("a", encoding="utf-8", newline="\r\n") as station:
        station.write(SOURCES)
    (folder / "Señal & más.CSV").write_text(LOG, newline="\r\n")
    command("log", "import", "*.csv")  # Windows leaves the wildcard to the program
    command("log", "import", "SEÑAL & MÁS.csv")  # the same file, so nothing is added
    week = ("audit", "--from", "2025-11-16", "--to", "2025-11-22")
    assert "LP-1 Peña" in command(*week, "--format", "html", status=1)
    findings = json.loads(command(*week, "--format", "json", status=1))["findings"]
    errors = " ".join(one["message"] for one in findings if one["severity"] == "error")
    assert "LP-2" in errors and "LP-1" not in errors
    command("log", "backup", "copie & co.db")
    with closing(sqlite3.connect(folder / "copie & co.db")) as copy:
        assert copy.execute("SELECT count(*) FROM event").fetchone() == (2,)


def test_a_file_that_is_open_is_waited_for_briefly_and_never_harmed(windows, folder):
    script = """if True:
        import pathlib, time
        from scheduler.errors import InputError
        from scheduler.outputs import write_file
        path = pathlib.Path("rmt.csv")
        with path.open() as held:
            time.sleep = lambda seconds: None  # Excel keeps it
            try:
                write_file(path, "lost")
            except InputError as error:
                print(error, held.read())
            time.sleep = lambda seconds: held.close()  # a virus scanner lets go
            write_file(path, "new")
    """
    (folder / "rmt.csv").write_text("old")
    ran = windows.run(windows.python, "-c", script, cwd=folder)
    assert ran.status == 0 and "Close it if Excel" in ran.out and ran.out.endswith("old\n"), ran.out
    assert {path.name: path.read_text() for path in folder.iterdir()} == {"rmt.csv": "new"}


def test_a_devices_name_is_no_file_name(command):
    assert "name of a device" in command("schedule", PLAN, "2027", "-o", "nul.csv", status=2)


def test_a_station_can_be_on_another_drive_than_its_schedule(command, folder, tmp_path):
    (folder / "rmt.csv").write_text("date,time,originator\n2027-01-05,10:15,KONA\n")
    station = f"Z:{tmp_path}/station.toml"
    options = ("--plan", PLAN, "--schedule", "rmt.csv", "--station", station)
    command("init", "--call-sign", "KXYZ", *options)
    [schedule] = tomllib.loads((tmp_path / "station.toml").read_text("utf-8"))["schedules"]
    assert schedule.startswith("C:/") and schedule.endswith(f"{folder.name}/rmt.csv")
