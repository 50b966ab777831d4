"""``easplan log``: import, list, verify and back up."""

from pathlib import Path
from typing import Annotated

import typer

from scheduler.cli import log_import, review
from scheduler.cli.options import (
    STATION_FILE,
    Format,
    FormatOption,
    FromOption,
    StationOption,
    ToOption,
    new_app,
)
from scheduler.cli.printing import exit_on_errors, findings_text, print_json, say, table_text
from scheduler.clock import Clock

app = new_app(
    "Import, list, explain, sign, verify and back up the logbook.\n\nExample: "
    "easplan log import report.txt"
)


app.command("import")(log_import.import_logs)


@app.command("list")
def list_events(
    first: FromOption = None,
    last: ToOption = None,
    station: StationOption = STATION_FILE,
    format: FormatOption = Format.TABLE,
) -> None:
    """List what was received and sent.

    Example: easplan log list --from 2027-01-03 --to 2027-01-09
    """
    from scheduler.inputs.dates import parse_date
    from scheduler.inputs.limits import FIRST_YEAR, LAST_YEAR
    from scheduler.logbook.book import open_logbook
    from scheduler.station.site import load_site
    from scheduler.times import days_span, iso, stamp

    site = load_site(station)
    zone, start = site.zone, parse_date(first or f"{FIRST_YEAR}-01-01")
    span = days_span(start, (parse_date(last or f"{LAST_YEAR}-12-31") - start).days + 1, zone)
    with open_logbook(site, Clock(), create=False) as book:
        events = book.events(span)
    if format is Format.JSON:
        keys = ("action", "event", "sender", "locations", "remark", "text")
        listing = [
            {
                "at": iso(one.at, zone),
                **{key: getattr(one, key) for key in keys},
                "issued": one.issued and iso(one.issued, zone),
                "flags": sorted(one.flags),
                "origin": one.origin or None,
            }
            for one in events
        ]
        print_json({"simulated": site.station.simulated, "events": listing})
        return
    rows = [
        [
            stamp(e.at, zone, seconds=True),
            e.action,
            e.event,
            e.sender,
            " ".join(e.locations),
            " ".join(sorted(e.flags)),
        ]
        for e in events
    ]
    table = (
        table_text(["Time", "Action", "Event", "Sender", "Locations", "Remarks"], rows)
        if rows
        else "No events."
    )
    say("SIMULATED\n" * site.station.simulated + table)


app.command()(review.explain)
app.command()(review.outage)
app.command()(review.sign)


@app.command()
def verify(station: StationOption = STATION_FILE, format: FormatOption = Format.TABLE) -> None:
    """Check that no signed week has been altered.

    Example: easplan log verify
    """
    from scheduler.findings import errors_in
    from scheduler.logbook import signatures
    from scheduler.logbook.book import existing_logbook
    from scheduler.station.site import load_site
    from scheduler.words import counted

    with existing_logbook(load_site(station), Clock()) as book:
        findings = signatures.verify(book)
        weeks = 0 if errors_in(findings) else len({note.key for note in book.notes("signature")})
    if format is Format.JSON:
        print_json({}, findings)
    else:
        intact = f"The logbook is intact, with {counted(weeks, 'signed week')}."
        say(f"{findings_text(findings)}\n{'' if errors_in(findings) else intact}".strip())
    exit_on_errors(findings)


@app.command()
def backup(
    file: Annotated[
        Path | None, typer.Argument(help="A new file, or a folder. Else beside the logbook.")
    ] = None,
    station: StationOption = STATION_FILE,
) -> None:
    """Copy the logbook. This is safe while the service runs.

    Example: easplan log backup
    """
    from scheduler.logbook.backup import back_up
    from scheduler.logbook.book import existing_logbook
    from scheduler.station.site import load_site

    site, clock = load_site(station), Clock()
    target = file or site.database.parent
    if target.is_dir():
        target /= f"{site.database.stem}-{clock.now().astimezone(site.zone):%Y-%m-%d-%H%M%S}.db"
    with existing_logbook(site, clock) as book:
        back_up(book, target)
    say(f"Wrote {target}")
