"""``easplan log list``, ``imports`` and ``senders``: what the logbook holds."""

from collections.abc import Callable, Mapping
from datetime import datetime
from pathlib import Path
from typing import TypeVar

from scheduler.audit.causes import days_text
from scheduler.audit.senders import Sender, sources_toml
from scheduler.cli.layout import indented
from scheduler.cli.options import (
    STATION_FILE,
    Format,
    FormatOption,
    FromOption,
    StationOption,
    ToOption,
)
from scheduler.cli.printing import print_json, say, table_text
from scheduler.cli.stations import StationsOption, chosen_stations, exit_if_broken, optional_date
from scheduler.clock import Clock
from scheduler.jobs.audit import senders_heard
from scheduler.jobs.each_station import EachStation, at_each_station
from scheduler.jobs.records import Listing, list_entries
from scheduler.jobs.strike import list_imports
from scheduler.logbook.corrections import Import
from scheduler.logbook.records import Event
from scheduler.logbook.strikes import Strike, remark_time
from scheduler.outputs import one_line
from scheduler.publish.sheets import event_remarks
from scheduler.station.site import Site
from scheduler.times import MINUTE, iso, local_date, stamp

Result = TypeVar("Result")
AsJson = Callable[[Site, Result], Mapping[str, object]]

_ROW = "{:<7}{:<34}{:<14}{:<15}{}"
_UNDER_TIME = " " * 7


def print_each(
    results: EachStation[Result], stations: Path | None, as_json: AsJson[Result]
) -> None:
    """One station's object, or for a cluster ``stations[]``, each with its ``call_sign``."""
    if stations:
        each = [
            {"call_sign": site.station.call_sign, **as_json(site, result)}
            for site, result in results.done
        ]
        print_json({"stations": each})
    elif results.done:
        print_json(as_json(*results.done[0]))


def _show(
    results: EachStation[Result],
    stations: Path | None,
    format: Format,
    as_json: AsJson[Result],
    as_text: Callable[[Site, Result], str],
) -> None:
    if format is Format.JSON:
        print_each(results, stations, as_json)
    else:
        for site, result in results.done:
            if stations:
                say(f"\n{site.station.call_sign}")
            if site.station.simulated:
                say("SIMULATED")
            say(as_text(site, result))
    exit_if_broken(results.broken)


def list_events(
    first: FromOption = None,
    last: ToOption = None,
    station: StationOption = STATION_FILE,
    stations: StationsOption = None,
    format: FormatOption = Format.TABLE,
) -> None:
    """List what was received and sent, with each entry's number.

    Example: easplan log list --from 2027-01-03 --to 2027-01-09
    """
    cluster, dates = chosen_stations(station, stations), (optional_date(first), optional_date(last))
    results = at_each_station(cluster, lambda site: list_entries(site, Clock(), *dates))
    _show(results, stations, format, _listing_json, _listing_text)


def _listing_json(site: Site, listing: Listing) -> dict[str, object]:
    """``events`` holds only those that stand, so that no script counts a struck one."""
    struck = [
        {**_event_json(site, event), "struck": _strike_json(site, strike)}
        for event, strike in listing.events
        if strike
    ]
    remarks = [
        {
            "entry": f"R{note.id}",
            "at": iso(remark_time(note), site.zone),
            "remark": note.text,
            "by": note.author,
            "struck": _strike_json(site, strike),
        }
        for note, strike in listing.remarks
    ]
    return {
        "simulated": site.station.simulated,
        "events": [_event_json(site, event) for event, strike in listing.events if not strike],
        "struck": struck,
        "remarks": remarks,
    }


def _event_json(site: Site, event: Event) -> dict[str, object]:
    return {
        "entry": str(event.id),
        "at": iso(event.at, site.zone),
        "action": event.action,
        "event": event.event,
        "sender": event.sender,
        "locations": event.locations,
        "remark": event.remark,
        "text": event.text,
        "issued": iso(event.issued, site.zone) if event.issued else None,
        "flags": sorted(event.flags),
        "origin": event.origin or None,
    }


def _strike_json(site: Site, strike: Strike | None) -> dict[str, str] | None:
    if strike is None:
        return None
    return {"at": iso(strike.recorded, site.zone), "by": strike.author, "reason": strike.reason}


def _listing_text(site: Site, listing: Listing) -> str:
    """An entry's counties and remarks go under it, so that every line fits 80 columns."""
    rows: list[tuple[datetime, list[str], list[str], Strike | None]] = []
    for event, strike in listing.events:
        cells = [str(event.id), event.action, event.event, one_line(event.sender)]
        rows.append((event.at, cells, [" ".join(event.locations), *event_remarks(event)], strike))
    for note, strike in listing.remarks:
        details = [note.text, f"entered by {note.author}"]
        rows.append((remark_time(note), [f"R{note.id}", "remark", "", ""], details, strike))
    if not rows:
        return "No events."
    lines = [_ROW.format("Entry", "Time", "Action", "Event", "Sender"), "-" * 78]
    for at, (number, *cells), details, strike in sorted(rows, key=lambda row: row[0]):
        lines.append(_ROW.format(number, stamp(at, site.zone, seconds=True), *cells).rstrip())
        if strike:
            details.insert(0, f"STRUCK by {strike.author}: {strike.reason}")
        words = one_line("; ".join(filter(None, details)))
        lines += indented(words, _UNDER_TIME)
    return "\n".join(lines)


def imports(
    station: StationOption = STATION_FILE,
    stations: StationsOption = None,
    format: FormatOption = Format.TABLE,
) -> None:
    """List the files that have been imported, and the time that each covers.

    Example: easplan log imports
    """
    cluster = chosen_stations(station, stations)
    results = at_each_station(cluster, lambda site: list_imports(site, Clock()))
    _show(results, stations, format, _imports_json, _imports_text)


def _imports_json(site: Site, found: list[Import]) -> dict[str, object]:
    each = [
        {
            "number": one.number,
            "file": one.file,
            "imported": iso(one.recorded, site.zone),
            "added": len(one.events),
            "covers": [iso(instant, site.zone) for instant in one.period],
            "struck": _strike_json(site, one.struck),
        }
        for one in found
    ]
    return {"imports": each}


def _imports_text(site: Site, found: list[Import]) -> str:
    rows = []
    for one in found:
        start, end = one.period
        days = (local_date(instant, site.zone) for instant in (start, max(start, end - MINUTE)))
        file = f"{one.file} (STRUCK)" if one.struck else one.file
        imported = str(local_date(one.recorded, site.zone))
        rows.append([str(one.number), file, imported, f"{len(one.events):,}", days_text(*days)])
    if not rows:
        return "Nothing has been imported."
    return table_text(["No.", "File", "Imported", "Events", "Covers"], rows)


def senders(
    station: StationOption = STATION_FILE,
    stations: StationsOption = None,
    format: FormatOption = Format.TABLE,
) -> None:
    """List the senders that were heard, and suggest sources for the station file.

    Example: easplan log senders
    """
    cluster = chosen_stations(station, stations)
    results = at_each_station(cluster, lambda site: senders_heard(site, Clock()))
    _show(results, stations, format, _senders_json, _senders_text)


def _senders_json(site: Site, heard: list[Sender]) -> dict[str, object]:
    each = [
        {**one._asdict(), "first": iso(one.first, site.zone), "last": iso(one.last, site.zone)}
        for one in heard
    ]
    return {"senders": each}


def _senders_text(site: Site, heard: list[Sender]) -> str:
    if not heard:
        return "No senders have been heard. Import the encoder's log."
    rows = [
        [
            one.id,
            one.source or "-",
            str(one.messages),
            str(one.rejected),
            str(one.weeks),
            str(local_date(one.last, site.zone)),
        ]
        for one in heard
    ]
    table = table_text(["Sender", "Source", "Messages", "Rejected", "Weeks", "Last heard"], rows)
    if unassigned := [one for one in heard if one.source is None]:
        advice = f"If any of these is assigned to you, paste it at the end of {site.path}."
        return f"{table}\n\n{advice}\n\n{sources_toml(unassigned)}"
    return table
