"""The ``easplan`` command: finds the module for a command, and turns errors into one message."""

import gc
import io
import os
import sys
from collections.abc import Iterable, Sequence
from importlib import import_module
from pathlib import Path
from typing import Annotated

import typer

from scheduler import __version__
from scheduler.cli.commands import COMMANDS
from scheduler.cli.options import new_app
from scheduler.cli.printing import say_aside
from scheduler.cli.usage import Command
from scheduler.errors import EasplanError


def build_app(names: Iterable[str] = COMMANDS) -> typer.Typer:
    """The program with those commands loaded. Its help lists them all."""
    app = new_app(
        "Plan, send and audit tests of the US Emergency Alert System.\n\nExample: easplan demo",
        completion=True,
    )
    app.callback()(_options)
    for name in names:
        listing = COMMANDS[name]
        command = getattr(import_module(f"scheduler.cli.{listing.module}"), listing.attribute)
        if isinstance(command, typer.Typer):
            for subcommand in command.registered_commands:
                subcommand.cls = Command
            app.add_typer(command, name=name)
        else:
            app.command(name, cls=Command)(command)
    return app


def _commands_needed(arguments: Sequence[str]) -> Iterable[str]:
    if "_EASPLAN_COMPLETE" in os.environ:  # the shell asks what may come next
        return COMMANDS
    first_word = next((one for one in arguments if not one.startswith("-")), "")
    return [first_word] if first_word in COMMANDS else []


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
    try:
        build_app(_commands_needed(arguments))(list(arguments), prog_name="easplan")
    except SystemExit as stop:
        return int(stop.code or 0)
    except EasplanError as error:
        problem = str(error)
    except MemoryError:
        problem = "this computer has too little memory for that. Split the input."
    except OSError as error:
        place = f"{error.filename}: " if error.filename else ""
        problem = f"{place}{error.strerror or error}."
    else:
        return 0
    say_aside(f"easplan: {problem}")
    return 2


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
