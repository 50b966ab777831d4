"""``easplan send`` and ``easplan commission``."""

import sys
from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

from scheduler.cli.asking import confirm, says_yes
from scheduler.cli.options import STATION_FILE, Format, FormatOption, StationOption
from scheduler.cli.printing import print_json, say, say_aside
from scheduler.cli.station import show_report
from scheduler.clock import Clock
from scheduler.errors import RefusedError
from scheduler.logbook.records import Purpose
from scheduler.same.sendable import Sendable


class Kind(StrEnum):
    RWT = "rwt"
    RMT = "rmt"


DryRunOption = Annotated[
    bool, typer.Option("--dry-run", help="Check, and show the command, but open no port.")
]


def send(
    test: Annotated[
        Kind,
        typer.Argument(case_sensitive=False, metavar="rwt|rmt", help="Which test, rwt or rmt."),
    ],
    resend: Annotated[
        bool, typer.Option("--resend", help="This month's RMT failed; try once more.")
    ] = False,
    dry_run: DryRunOption = False,
    yes: Annotated[bool, typer.Option("--yes", "-y", help="Do not ask first.")] = False,
    station: StationOption = STATION_FILE,
    format: FormatOption = Format.TABLE,
) -> None:
    """Send a test by hand. An RMT goes only within its scheduled time's tolerance.

    Example: easplan send rwt --dry-run
    """
    if resend and test is Kind.RWT:
        raise RefusedError(
            '--resend is for an RMT. Another weekly test is just "easplan send rwt".'
        )
    question = None if yes else (f"This puts an {test.name} ON AIR now. Send it?", "--yes")
    _send(station, test, "resend" if resend else "manual", question, dry_run, format)


def commission(
    off_air: Annotated[
        bool, typer.Option("--off-air", help="You have taken the encoder out of the air chain.")
    ] = False,
    event: Annotated[
        Kind | None, typer.Option(case_sensitive=False, help="An RMT unless the driver sends none.")
    ] = None,
    statewide: Annotated[
        bool, typer.Option("--statewide", help="Verify encoder.state_location_keys.")
    ] = False,
    dry_run: DryRunOption = False,
    station: StationOption = STATION_FILE,
    format: FormatOption = Format.TABLE,
) -> None:
    """Verify, off air, that the encoder answers our command with the right header.

    Example: easplan commission --off-air
    """
    words = "The encoder will send a real test. Is it off air, with nobody able to hear it?"
    question = None if off_air else (words, "--off-air")
    _send(station, event, "commission", question, dry_run, format, statewide=statewide)


def _send(
    station: Path,
    kind: Kind | None,
    purpose: Purpose,
    question: tuple[str, str] | None,
    dry_run: bool,
    format: Format,
    *,
    statewide: bool = False,
) -> None:
    clock = Clock()
    asked = clock.now()  # before the slow imports, so that commands started together agree
    from scheduler.jobs import send as job  # loads the database, so it must stay below that line

    test = Sendable[kind.name] if kind else None
    request = job.new_request(station, test, purpose, asked, statewide=statewide)
    if dry_run:
        port, steps = job.dry_run(request, clock)
        if format is Format.JSON:
            print_json({"event": request.test.value, "port": port, "steps": steps})
        else:
            lead = f"Dry run. For an {request.test.value}, easplan would send this to {port}:"
            say("\n  ".join([lead, *steps]))
        return
    if question:
        job.check_request(request, clock)
        confirm(question[0], f"nothing was sent. Answer yes, or give {question[1]}.")
    person_at_encoder = purpose == "commission" and sys.stdin.isatty()
    if person_at_encoder:
        job.mark_off_air(request, clock)
    try:
        report = job.send_test(request, clock)
        show_report(report, request.site.zone, format)
        verified = purpose == "commission" and report.attempts[-1].state == "confirmed"
        if verified and format is Format.TABLE:
            what = "These settings are" if request.verifies_the_settings else "The RWT command is"
            say(f"{what} verified. Put the encoder back in the air chain.")
    finally:
        if person_at_encoder and _back_on_air():
            job.mark_on_air(request, clock)
    job.deliver_mail(request, clock)
    if report.attempts[-1].went_badly:
        raise typer.Exit(1)


def _back_on_air() -> bool:
    if says_yes("Is the encoder back in the air chain?"):
        return True
    say_aside('No test will be sent until it is back and you run "easplan resume".')
    return False
