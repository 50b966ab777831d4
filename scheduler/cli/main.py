"""The ``easplan`` command: finds the module for a command, and turns errors into one message."""

import gc
import io
import os
import sys
from collections.abc import Sequence
from importlib import import_module
from pathlib import Path
from typing import Annotated

import typer

from scheduler import __version__
from scheduler.cli.options import new_app
from scheduler.errors import EasplanError
from scheduler.outputs import printable

CHAIR, STATION, REVIEW, MESSAGES = "Plan a year", "Run a station", "Review", "Messages"

# Command: its module, its function or group there, and its heading in the help.
COMMANDS = {
    "open": ("open", "open_pages", "Start here"),
    "demo": ("demo", "demo", "Start here"),
    "plan": ("plan", "app", CHAIR),
    "windows": ("windows", "windows", CHAIR),
    "schedule": ("schedule", "schedule", CHAIR),
    "check": ("check", "check", CHAIR),
    "amend": ("amend", "amend", CHAIR),
    "publish": ("publish", "publish", CHAIR),
    "init": ("setup", "init", STATION),
    "doctor": ("setup", "doctor", STATION),
    "simulate": ("simulate", "simulate", STATION),
    "commission": ("send", "commission", STATION),
    "run": ("service", "run", STATION),
    "tick": ("service", "tick", STATION),
    "send": ("send", "send", STATION),
    "status": ("status", "status", STATION),
    "accept": ("accept", "accept", STATION),
    "pause": ("holds", "pause", STATION),
    "resume": ("holds", "resume", STATION),
    "clear": ("holds", "clear", STATION),
    "log": ("log", "app", REVIEW),
    "audit": ("audit", "audit", REVIEW),
    "inspector": ("audit", "inspector", REVIEW),
    "remind": ("remind", "remind", CHAIR),
    "area": ("area", "area", REVIEW),
    "notice": ("notice", "notice", REVIEW),
    "amber": ("amber", "app", MESSAGES),
    "message": ("message", "app", MESSAGES),
}


def build_app(only: str | None = None) -> typer.Typer:
    """Every command, or just one, which starts faster."""
    app = new_app(
        "Plan, send and audit tests of the US Emergency Alert System.\n\nExample: easplan demo",
        completion=True,
    )
    app.callback()(_options)
    for name, (module, attribute, heading) in COMMANDS.items():
        if only in (None, name):
            command = getattr(import_module(f"scheduler.cli.{module}"), attribute)
            if isinstance(command, typer.Typer):
                app.add_typer(command, name=name, rich_help_panel=heading)
            else:
                app.command(name, rich_help_panel=heading)(command)
    return app


def _show_version(wanted: bool) -> None:
    if wanted:
        print(f"easplan {__version__}")
        raise typer.Exit


def _options(
    version: Annotated[
        bool,
        typer.Option("--version", callback=_show_version, is_eager=True, help="Print the version."),
    ] = False,
) -> None:
    """Options that come before any command."""


def main(arguments: Sequence[str]) -> int:
    """Run one command, and give its exit status."""
    only = arguments[0] if arguments and arguments[0] in COMMANDS else None
    try:
        build_app(only)(list(arguments), prog_name="easplan")
    except SystemExit as stop:
        return int(stop.code or 0)
    except EasplanError as error:
        print(f"easplan: {printable(str(error))}", file=sys.stderr)
        return 2
    except MemoryError:
        print(
            "easplan: this computer has too little memory for that. Split the input.",
            file=sys.stderr,
        )
        return 2
    except OSError as error:
        place = f"{error.filename}: " if error.filename else ""
        print(printable(f"easplan: {place}{error.strerror or error}."), file=sys.stderr)
        return 2
    return 0


def tune_collector() -> None:
    """Importing modules, and importing logs, make many objects and little garbage."""
    gc.set_threshold(50_000)


def prepare_process() -> None:
    tune_collector()
    # pythonw, under Task Scheduler, has no console.
    sys.stdin = sys.stdin or io.StringIO()
    sys.stdout = sys.stdout or Path(os.devnull).open("w")  # noqa: SIM115
    sys.stderr = sys.stderr or sys.stdout
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            if sys.platform == "win32":  # a file or a pipe would get the local code page
                stream.reconfigure(encoding="utf-8")
            stream.reconfigure(errors="replace")  # an odd character must not end a report


def start() -> None:
    """The console script."""
    prepare_process()
    status = main(sys.argv[1:])
    gc.freeze()  # spares the search for garbage at exit
    try:
        sys.stdout.flush()
    except OSError:  # the reader of a pipe has gone, as "| head" does
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    sys.exit(status)
