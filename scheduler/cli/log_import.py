"""``easplan log import``."""

from pathlib import Path
from typing import Annotated

import typer

from scheduler.cli.options import STATION_FILE, Format, FormatOption, StationOption
from scheduler.cli.printing import print_json, progress_bar, say, say_aside
from scheduler.clock import Clock


def import_logs(
    files: Annotated[
        list[Path], typer.Argument(metavar="FILE...", help="Exports, captures or plain logs.")
    ],
    skip_unreadable: Annotated[
        bool,
        typer.Option(
            "--skip-unreadable", help="Pass over records that cannot be read, and log that."
        ),
    ] = False,
    year: Annotated[
        int | None, typer.Option(help="The year in which a capture with no dates begins.")
    ] = None,
    station: StationOption = STATION_FILE,
    format: FormatOption = Format.TABLE,
) -> None:
    """Add an encoder's log. Each file goes in whole or not at all, and nothing goes in twice.

    Example: easplan log import report.txt
    """
    from dataclasses import replace

    from scheduler.errors import InputError
    from scheduler.inputs.dates import check_year
    from scheduler.logbook.book import open_logbook
    from scheduler.logbook.importers.common import Reading
    from scheduler.logbook.merge import import_file
    from scheduler.station.site import load_site
    from scheduler.times import iso, stamp
    from scheduler.words import counted

    site, clock = load_site(station), Clock()
    zone = site.zone
    reading = Reading(
        zone, site.station.sender, site.first_weekday, clock.now(), year and check_year(year)
    )
    reports, refusals = [], []
    with open_logbook(site, clock) as book:
        for path in (one for given in files for one in _expanded(given)):
            try:
                with progress_bar(str(path)) as progress:
                    log, added = import_file(
                        book,
                        path,
                        replace(reading, progress=progress),
                        site.station.simulated,
                        skip_unreadable,
                    )
            except InputError as error:
                refusals.append(str(error))
                continue
            ends = [instant for period in log.coverage for instant in period[:2]]
            period = [min(ends), max(ends)] if ends else []
            passed = [str(problem) for problem in log.problems]
            counts = {"events": len(log.events), "added": added, "passed_over": passed}
            reports.append(
                {
                    "file": str(path),
                    "format": log.format,
                    **counts,
                    "covers": [iso(one, zone) for one in period],
                }
            )
            if format is Format.TABLE:
                covers = " to ".join(stamp(one, zone) for one in period) or "no period"
                say(
                    f"{path} ({log.format}): {counted(len(log.events), 'event')}, "
                    f"{added:,} new. It covers {covers}."
                )
                for problem in passed:
                    say_aside(f"Passed over: {problem}")
    if format is Format.JSON and reports:
        print_json({"files": reports})
    if refusals:
        raise InputError("\n".join(refusals))


def _expanded(path: Path) -> list[Path]:
    """A folder stands for its files, and a pattern for its matches: Windows leaves that to us."""
    found = (
        path.iterdir() if path.is_dir() else path.parent.glob(path.name) if "*" in path.name else ()
    )
    return sorted(one for one in found if one.is_file()) or [path]
