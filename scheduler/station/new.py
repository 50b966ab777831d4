"""A new station's files: its station file, and three ways to keep easplan running."""

import shlex
import subprocess
import sys
from collections.abc import Mapping
from pathlib import Path

from scheduler.inputs.litter import STARTERS
from scheduler.inputs.settings import refuse_answers, validate
from scheduler.inputs.toml import parse_toml
from scheduler.rendering import render
from scheduler.station.login import login_name
from scheduler.station.model import Station


def station_text(path: Path, answers: Mapping[str, object]) -> str:
    """The station file's text, which has been shown to load."""
    text = render("station.toml", **{"area": "", "kind": "", **answers})
    document = parse_toml(text, path)
    _, findings = validate(Station, document.data, [document], "settings")
    refuse_answers(findings)
    return text


def starter_files(station: Path) -> dict[str, bytes]:
    """Each starter file by its name, with this installation's paths in it."""
    station = station.resolve()
    user = login_name() or "root"
    run = ["-P", "-m", "scheduler", "run", "--station", str(station)]
    keep_alive = [*run, "--unless-running"]
    windowless = sys.executable.replace("python.exe", "pythonw.exe")
    task = subprocess.list2cmdline([windowless, *keep_alive])
    values = {
        "user": "easplan" if user == "root" else user,
        "new_user": user == "root",
        "folder": str(station.parent).replace("%", "%%"),
        "quoted_folder": shlex.quote(str(station.parent)),
        "service": shlex.join([sys.executable, *run]).replace("%", "%%").replace("$", "$$"),
        "cron": shlex.join([sys.executable, *keep_alive]).replace("%", r"\%"),
        "task_program": windowless,
        "task": task.replace('"', r"\"").replace("%", "%%"),  # for copies of the 0.1 template
        "task_arguments": subprocess.list2cmdline(keep_alive),
        "task_folder": str(station.parent),
    }
    return {name: _as_saved(name, render(name, **values)) for name in STARTERS}


def _as_saved(name: str, text: str) -> bytes:
    """A .cmd file is read in the console's code page, so the task's paths are in the XML."""
    if name.endswith(".cmd"):
        return text.replace("\n", "\r\n").encode("ascii")
    if name.endswith(".xml"):
        return text.replace("\n", "\r\n").encode("utf-16")
    return text.encode()
