"""``easplan log``: its commands, and those that verify and back up the logbook."""

from pathlib import Path
from typing import Annotated

import typer

from scheduler.cli import log_entries, log_import, log_list, review
from scheduler.cli.options import STATION_FILE, Format, FormatOption, StationOption, new_app
from scheduler.cli.printing import exit_on_errors, findings_text, say
from scheduler.cli.stations import StationsOption, chosen_stations, exit_if_broken, prefix
from scheduler.clock import Clock
from scheduler.jobs.each_station import at_each_station
from scheduler.jobs.records import back_up_among_others, back_up_logbook, verify_logbook
from scheduler.station.site import Site
from scheduler.words import counted

app = new_app(
    "Import, list, correct, explain, sign, verify and back up the logbook.\n\n"
    "Example: easplan log import report.txt"
)
app.command("import")(log_import.import_logs)
app.command("list")(log_list.list_events)
app.command("imports")(log_list.imports)
app.command()(log_list.senders)
app.command()(review.explain)
app.command()(review.sign)
app.command()(log_entries.add)
app.command()(log_entries.strike)
app.command()(log_entries.restore)
app.command()(log_entries.outage)


@app.command()
def verify(
    station: StationOption = STATION_FILE,
    stations: StationsOption = None,
    format: FormatOption = Format.TABLE,
) -> None:
    """Check that no signed week has been altered.

    Example: easplan log verify
    """
    clock = Clock()
    cluster = chosen_stations(station, stations)
    results = at_each_station(cluster, lambda site: verify_logbook(site, clock))
    if format is Format.JSON:
        log_list.print_each(
            results, stations, lambda _, one: {"findings": [f.as_json() for f in one.findings]}
        )
    else:
        for site, result in results.done:
            lines = findings_text(result.findings).splitlines()
            if result.signed_weeks is not None:
                weeks = counted(result.signed_weeks, "signed week")
                lines.append(f"The logbook is intact, with {weeks}.")
            say("\n".join(prefix(site, stations) + line for line in lines))
    exit_if_broken(results.broken)
    exit_on_errors(finding for _, result in results.done for finding in result.findings)


@app.command()
def backup(
    file: Annotated[
        Path | None, typer.Argument(help="A new file, or a folder. Default: beside the logbook.")
    ] = None,
    station: StationOption = STATION_FILE,
    stations: StationsOption = None,
) -> None:
    """Copy the logbook. This is safe while the service runs.

    Example: easplan log backup
    """
    clock = Clock()

    def back_up(site: Site) -> None:
        if stations and file:
            say(f"Wrote {back_up_among_others(site, clock, file)}")
        else:
            say(f"Wrote {back_up_logbook(site, clock, file)}")

    exit_if_broken(at_each_station(chosen_stations(station, stations), back_up).broken)
