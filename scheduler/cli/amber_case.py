"""``easplan amber start``, ``done`` and ``end``: the times of a live case."""

from pathlib import Path
from typing import Annotated

import typer

from scheduler.cli.options import STATION_FILE, AuthorOption, StationOption
from scheduler.cli.printing import say
from scheduler.clock import Clock
from scheduler.messages.amber import Step
from scheduler.times import stamp

_LOGGED = {"start": "The alert", "done": "A follow-up", "end": "The alert's end"}

AtOption = Annotated[
    str | None, typer.Option("--at", metavar="TIME", help="When, if not just now.")
]


def start(
    at: AtOption = None, by: AuthorOption = None, station: StationOption = STATION_FILE
) -> None:
    """Log that the station has broadcast an AMBER alert. The service does this by itself.

    Example: easplan amber start --at "2:05 PM"
    """
    _log("start", at, by, station)


def done(
    at: AtOption = None, by: AuthorOption = None, station: StationOption = STATION_FILE
) -> None:
    """Log that a follow-up announcement was made.

    Example: easplan amber done
    """
    _log("done", at, by, station)


def end(
    at: AtOption = None, by: AuthorOption = None, station: StationOption = STATION_FILE
) -> None:
    """Log that the alert has been terminated.

    Example: easplan amber end
    """
    _log("end", at, by, station)


def _log(step: Step, at: str | None, author: str | None, station: Path) -> None:
    from scheduler.jobs.amber_log import log_step  # the other amber commands need no database

    logged = log_step(station, step, Clock(), at=at, author=author or "")
    sentences = [f"{_LOGGED[step]} is logged at {stamp(logged.at, logged.zone)}."]
    if step != "end" and logged.next_due:
        sentences.append(f"The next follow-up is due by {stamp(logged.next_due, logged.zone)}.")
    elif step != "end":
        sentences.append("The plan asks for no more follow-ups.")
    say(" ".join(sentences))
