"""``easplan log import``."""

import sys
from pathlib import Path
from typing import Annotated

import typer

from scheduler.cli.asking import yes_no_or_nothing
from scheduler.cli.options import STATION_FILE, Format, FormatOption, StationOption
from scheduler.cli.printing import print_json, progress_bar, say, say_aside, table_text
from scheduler.clock import Clock
from scheduler.errors import EasplanError, InputError
from scheduler.jobs import import_logs as job
from scheduler.jobs.continuous import needs_an_answer, set_continuous
from scheduler.logbook.importers.columns import parse_columns
from scheduler.station.cluster import load_cluster
from scheduler.station.site import Site, load_site
from scheduler.times import iso, stamp
from scheduler.words import counted

_EVENTS_SHOWN = 50
_OUTAGES_SHOWN = 5


def import_logs(
    files: Annotated[
        list[Path],
        typer.Argument(metavar="FILE...", help="Logs, or folders, zips or mail that hold them."),
    ],
    dry_run: Annotated[
        bool, typer.Option("--dry-run", help="Show what would be added, and add nothing.")
    ] = False,
    skip_unreadable: Annotated[
        bool,
        typer.Option("--skip-unreadable", help="Skip records that cannot be read, and log that."),
    ] = False,
    year: Annotated[
        int | None, typer.Option(help="The year in which a capture with no dates begins.")
    ] = None,
    columns: Annotated[
        str | None,
        typer.Option(
            metavar="NAME=HEADING,...", help='A spreadsheet\'s columns, like "date=Day,sender=Who".'
        ),
    ] = None,
    ours: Annotated[
        bool,
        typer.Option("--ours", help="The log is this station's, whatever call sign it carries."),
    ] = False,
    station: StationOption = STATION_FILE,
    stations: Annotated[
        Path | None,
        typer.Option(metavar="DIR", help="Import each log to its own station under this folder."),
    ] = None,
    format: FormatOption = Format.TABLE,
) -> None:
    """Add an encoder's log. Each file goes in whole or not at all, and nothing goes in twice.

    Example: easplan log import report.txt
    """
    if stations and station != STATION_FILE:
        raise InputError("give --station or --stations, not both.")
    options = job.ImportOptions(
        dry_run, skip_unreadable, ours, year, parse_columns(columns) if columns else {}
    )
    with progress_bar("Importing") as progress:
        if stations:
            report = job.import_cluster_logs(
                load_cluster(stations), Clock(), files, options, progress
            )
        else:
            report = job.import_logs(load_site(station), Clock(), files, options, progress)
    if format is Format.TABLE:
        _show(report, dry_run=dry_run, name_stations=bool(stations))
    elif report.imported:
        print_json(_as_json(report, dry_run=dry_run))
    if format is Format.TABLE and not dry_run:
        for site in {one.site.path: one.site for one in report.imported}.values():
            if needs_an_answer(site, Clock()):
                _ask_if_continuous(site)
    if report.refused:
        raise InputError("\n".join(dict.fromkeys(str(one.error) for one in report.refused)))


def _ask_if_continuous(site: Site) -> None:
    """A script has nobody to ask, and is told where the answer goes."""
    files = f"{site.station.call_sign}'s log files"
    say(f"The time between {files} counts as unknown, unless they follow one another.")
    answer = None
    if sys.stdin.isatty():
        answer = yes_no_or_nothing(
            "Does each start where the last one ended, with nothing left out?"
        )
    if answer is None:
        say(f"If they do, put continuous = true under [logs] in {site.path}. If not, put false.")
        return
    try:
        set_continuous(site, continuous=answer)
    except EasplanError as error:
        say_aside(f"Your answer could not be kept. {error}")
    else:
        say(f"Your answer is kept in {site.path}, as continuous under [logs].")


def _show(report: job.ImportReport, *, dry_run: bool, name_stations: bool) -> None:
    for one in report.imported:
        zone = one.site.zone
        whose = f"{one.site.station.call_sign}: " if name_stations else ""
        new = "would be added" if dry_run else "new"
        counts = f"{counted(one.events, 'event')}, {one.added:,} {new}"
        say(f"{whose}{one.name} ({one.format}): {counts}.")
        if one.covers:
            say(f"  It covers {stamp(one.covers.start, zone)} to {stamp(one.covers.end, zone)}.")
        else:
            say("  It covers no period.")
        for start, end in one.outages[:_OUTAGES_SHOWN]:
            say(f"  Encoder off: {stamp(start, zone)} to {stamp(end, zone)}.")
        if len(one.outages) > _OUTAGES_SHOWN:
            say(f"  It shows {len(one.outages):,} outages in all.")
        for remark in one.remarks:
            say(f"  {remark}")
        for problem in one.passed_over:
            say_aside(f"Skipped: {problem}")
        _show_events(one)
    if report.without_logs:
        say(f"Skipped {counted(len(report.without_logs), 'mail message')} with no log.")
    if dry_run:
        say("This was a dry run. Nothing was added.")


def _show_events(one: job.Imported) -> None:
    rows = [
        [stamp(event.at, one.site.zone, seconds=True), event.action, event.event, event.sender]
        for event in one.would_add[:_EVENTS_SHOWN]
    ]
    if rows:
        say(table_text(["Time", "Action", "Event", "Sender"], rows))
    if len(one.would_add) > len(rows):
        say(f"and {len(one.would_add) - len(rows):,} more. --format json lists them all.")


def _as_json(report: job.ImportReport, *, dry_run: bool) -> dict[str, object]:
    return {
        "dry_run": dry_run,
        "files": [_file_json(one, dry_run=dry_run) for one in report.imported],
        "refused": [{"file": one.name, "message": str(one.error)} for one in report.refused],
    }


def _file_json(one: job.Imported, *, dry_run: bool) -> dict[str, object]:
    zone = one.site.zone
    described: dict[str, object] = {
        "file": one.name,
        "call_sign": one.site.station.call_sign,
        "format": one.format,
        "events": one.events,
        "added": one.added,
        "passed_over": one.passed_over,
        "covers": [iso(instant, zone) for instant in one.covers or ()],
        "outages": [[iso(start, zone), iso(end, zone)] for start, end in one.outages],
        "remarks": one.remarks,
    }
    if dry_run:
        described["would_add"] = [
            {
                "at": iso(event.at, zone),
                "action": event.action,
                "event": event.event,
                "sender": event.sender,
            }
            for event in one.would_add
        ]
    return described
