"""``easplan run`` and ``easplan tick``."""

from contextlib import suppress
from typing import Annotated

import typer

from scheduler.cli.options import STATION_FILE, Format, FormatOption, StationOption
from scheduler.cli.printing import say, say_aside
from scheduler.cli.station import show_report
from scheduler.clock import Clock
from scheduler.jobs.service import Progress, make_one_pass, run_service
from scheduler.service.passes import Report
from scheduler.station.site import Site


def tick(station: StationOption = STATION_FILE, format: FormatOption = Format.TABLE) -> None:
    """Make one pass and send what is due. Run it every minute; "easplan run" is safer.

    Example: easplan tick --station station.toml
    """
    site, report = make_one_pass(station, Clock())
    show_report(report, site.zone, format)
    alarmed = any(message.is_alarm for message in report.messages)
    if alarmed or any(attempt.went_badly for attempt in report.attempts):
        raise typer.Exit(1)


def run(
    unless_running: Annotated[
        bool,
        typer.Option(
            "--unless-running",
            help="For cron and Task Scheduler: print nothing, and end if easplan is running.",
        ),
    ] = False,
    station: StationOption = STATION_FILE,
) -> None:
    """Run as a service: listen to the encoder, send each test on time, and raise alarms.

    Example: easplan run --station station.toml
    """
    if unless_running:
        run_service(station, Clock(), Progress(), stand_by=False)
    else:
        run_service(station, Clock(), Progress(_started, _standing_by, _passed, _logbook_failed))


def _started(site: Site) -> None:
    say(f"easplan is running for {site.station.call_sign}. Stop it with Ctrl-C.")


def _standing_by() -> None:
    say("Another easplan is working this station. This one will take over if it stops.")


def _passed(site: Site, report: Report) -> None:
    with suppress(OSError):  # a closed terminal must not stop the service
        show_report(report, site.zone)


def _logbook_failed(problem: str) -> None:
    with suppress(OSError):
        say_aside(f"easplan: {problem}")
