import ast
import os
import subprocess
import sys
from pathlib import Path

import pytest

import scheduler
from tests.support import EASPLAN, assert_refused

PACKAGE = Path(scheduler.__file__).parent
LAYERS = [
    "plan",
    "schedule",
    "station",
    "encoders",
    "logbook",
    "messages",
    "watch",
    "sending",
    "audit",
    "publish",
    "service",
    "jobs demo",
    "web",
    "cli __main__",
]


def run(*arguments, **options):
    return subprocess.run([*EASPLAN, *arguments], capture_output=True, **options)


def test_imports_follow_the_flow_of_data():
    rank = {name: number for number, names in enumerate(LAYERS, 1) for name in names.split()}
    for path in set(PACKAGE.rglob("*.py")) - {PACKAGE / "__init__.py"}:
        own = rank.get(path.relative_to(PACKAGE).parts[0].removesuffix(".py"), 0)
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.ImportFrom) and node.module.startswith("scheduler."):
                assert rank.get(node.module.split(".")[1], 0) <= own, (path, node.module)


def test_nothing_posix_only_is_imported_at_the_top_of_a_module():
    posix_only = {"fcntl", "termios", "tty", "pty", "pwd", "grp", "resource", "syslog", "posix"}
    for path in PACKAGE.rglob("*.py"):
        text = path.read_text(encoding="utf-8")
        imports = [
            node for node in ast.parse(text).body if isinstance(node, ast.Import | ast.ImportFrom)
        ]
        names = {
            getattr(node, "module", None) or alias.name for node in imports for alias in node.names
        }
        assert not names & posix_only and "%-" not in text, path  # nor a glibc-only time format


def test_no_chairs_command_loads_the_database_or_the_scheduler(write):
    write("logs/KXYZ/log.csv", "time,action,event,sender\n2027-01-05 10:15,received,RMT,KONA\n")
    lines = [
        "--help",
        "plan show columbia-basin",
        "windows columbia-basin 2027-01-05",
        "schedule columbia-basin 2027 -o s.csv",
        "check columbia-basin s.csv --format ics",
        "amend columbia-basin s.csv 2027-02 --cancel --reason x",
        "publish columbia-basin s.csv --out site",
        "area columbia-basin logs --schedule s.csv --month 2027-01",
        "notice 2027-01 --plan columbia-basin --schedule s.csv --what late",
        "amber timetable columbia-basin --start now",
        "message cap columbia-basin --event RWT --sender-name x",
    ]
    script = (
        "import sys; from scheduler.cli.main import main\n"
        f"assert all(main(line.split()) < 2 for line in {lines})\n"
        "assert not {'sqlmodel', 'sqlalchemy', 'apscheduler'} & set(sys.modules)"
    )
    subprocess.run([sys.executable, "-c", script], check=True, capture_output=True)


def test_send_can_read_the_clock_before_it_loads_the_database():
    script = "import sys, scheduler.cli.send; assert 'sqlalchemy' not in sys.modules"
    subprocess.run([sys.executable, "-c", script], check=True)


def test_version_and_completion():
    assert run("--version").stdout.split() == [b"easplan", scheduler.__version__.encode()]
    asking = {
        "_EASPLAN_COMPLETE": "complete_bash",
        "COMP_WORDS": "easplan log ver",
        "COMP_CWORD": "2",
    }
    assert run(env=os.environ | asking).stdout.split() == [b"verify"]


@pytest.mark.parametrize("code_page", ["cp437", "cp1252", "ascii"])
def test_output_survives_a_windows_code_page_and_carries_no_escapes(write, code_page):
    write("s.csv", "date,time,originator\n2027-01-05,10:15,Señal ☎ \x1b[2J[bold]\n")
    for arguments in (["check", "columbia-basin", "s.csv"], ["check", "--help"]):
        result = run(*arguments, env=os.environ | {"PYTHONIOENCODING": code_page})
        assert (result.returncode, result.stderr) == (0, b"") and b"\x1b" not in result.stdout
    as_csv = run(
        "check",
        "columbia-basin",
        "s.csv",
        "--format",
        "csv",
        env=os.environ | {"PYTHONIOENCODING": code_page},
    )
    assert "Señal ☎" in as_csv.stdout.decode("utf-8-sig")


def test_a_pipe_that_closes_early_is_no_error():
    command = [
        *EASPLAN,
        "windows",
        "columbia-basin",
        "2027-01-01",
        "--to",
        "2029-12-31",
        "--format",
        "json",
    ]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as process:
        process.stdout.readline()
        process.stdout.close()
        assert process.stderr.read() == b""


def test_the_demo_runs_twice_and_replaces_nothing_else(easplan, write):
    write("mine/station.toml", "mine")
    assert_refused(easplan("demo", "--out", "mine"), "already holds other files")
    easplan("demo")
    said = easplan("demo").out
    assert all(
        words in said
        for words in (
            ": confirmed. ZCZC",
            "could not be confirmed",
            "failed",
            "Relay rate",
            "for a chair",
        )
    )
    assert said.endswith("See it in your browser: easplan open easplan-demo\n")
    named = [Path(line.strip()) for line in said.splitlines() if line.startswith("  easplan-demo")]
    assert len(named) == 7 and all(path.exists() for path in named)
