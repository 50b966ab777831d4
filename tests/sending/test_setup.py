import shlex
import shutil
import subprocess
from pathlib import Path
from xml.etree import ElementTree

import pytest

from tests.rig import wait_for
from tests.support import assert_refused


@pytest.mark.parametrize("driver", ["", "tft", "numato", "lcus", "src16", "sage-http"])
def test_init_writes_a_station_that_loads_and_sends_nothing(easplan, driver):
    port = [
        "--driver",
        driver,
        "--port",
        "http://127.0.0.1:9" if "http" in driver else r"\\.\COM10",
    ]
    assert (
        easplan(
            "init", "--call-sign", "kxyz", "--plan", "columbia-basin", *port * bool(driver)
        ).status
        == 0
    )
    assert easplan("tick", "--format", "json").json == {"attempts": [], "alarms": []}
    assert Path("station.toml").stat().st_mode & 0o077 == 0
    assert_refused(easplan("init"), "already exists")


def test_the_starters_run_from_an_awkward_folder(easplan):
    easplan("init", "--station", "EAS 100%/station.toml")
    unit = Path("EAS 100%/easplan.service").read_text()
    assert all(
        line in unit
        for line in (
            "Restart=always",
            "WatchdogSec=",
            "systemd-time-wait-sync",
            "SupplementaryGroups=dialout",
        )
    )
    assert "User=root" not in unit and "EAS 100%%/station.toml" in unit
    if shutil.which("systemd-analyze"):
        checked = subprocess.run(
            ["systemd-analyze", "verify", "EAS 100%/easplan.service"], capture_output=True
        )
        assert checked.returncode == 0, checked.stderr
    line = Path("EAS 100%/easplan.cron").read_text().splitlines()[-1]
    command = shlex.split(line.removeprefix("* * * * * ").replace(r"\%", "%"))
    with subprocess.Popen(command, cwd="/") as service:
        try:
            wait_for(
                lambda: easplan("status", "--station", "EAS 100%/station.toml").out.startswith(
                    "READY"
                )
            )
            next_minute = subprocess.run(command, cwd="/", check=True, capture_output=True)
            assert (next_minute.stdout, service.poll()) == (b"", None)
        finally:
            service.terminate()


def test_the_windows_task_runs_on_battery_from_any_folder(easplan):
    folder = Path("Señal & Sons EAS").absolute()
    easplan("init", "--station", folder / "station.toml")
    task = ElementTree.parse(folder / "easplan-task.xml")
    values = {one.tag.rpartition("}")[2]: one.text for one in task.iter()}
    assert values["Arguments"].endswith(f'run --station "{folder}/station.toml" --unless-running')
    assert values["DisallowStartIfOnBatteries"] == values["StopIfGoingOnBatteries"] == "false"
    assert values["ExecutionTimeLimit"] == "PT0S"
    assert '/XML "%~dp0easplan-task.xml"' in (folder / "easplan-task.cmd").read_text("ascii")


def test_doctor_says_how_to_mend_each_problem(new_rig, easplan):
    rig = new_rig(more='[rwt]\noriginate = true\nhours = "01:00-05:00"')
    rig.edit('pin = "86753"', 'pin_env = "NO_SUCH_VARIABLE"')
    rig.edit(rig.control.address, "gone")
    rig.edit('"rmt.csv"', '"rmt.csv", "next.csv"')
    result = easplan("doctor", "--format", "json")
    errors = {
        one["rule"]: one["message"] for one in result.json["findings"] if one["severity"] == "error"
    }
    assert result.status == 1 and not Path("easplan.db").exists()
    assert errors.keys() == {"schedule", "port", "secrets", "commissioning", "rwt"}
    assert "Plug it in" in errors["port"] and "easplan commission" in errors["commissioning"]
    assert "clock" in {one["rule"] for one in result.json["findings"]}


def test_a_demo_that_goes_wrong_says_so(easplan, monkeypatch):
    monkeypatch.setattr("scheduler.encoders.simulator.unit.Unit.printout", lambda *_: b"")
    result = easplan("demo")
    assert result.status == 1 and "The demo went wrong. In step 2" in result.out


def test_the_starters_are_still_given_the_released_names(easplan, monkeypatch):
    released = {"user", "new_user", "folder", "quoted_folder", "service", "cron", "task"}
    given = {}
    easplan("init")
    monkeypatch.setattr("scheduler.station.new.render", lambda _, **all: given.update(all) or "")
    shown = easplan("init", "--starters").out
    assert released <= given.keys() and given["task"].endswith("--unless-running")
    assert "restart easplan" in shown and "Nothing is sent" not in shown
