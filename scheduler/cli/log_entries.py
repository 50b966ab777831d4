"""``easplan log add``, ``strike``, ``restore`` and ``outage``: what a person signs for."""

from collections.abc import Sequence
from datetime import date
from enum import StrEnum
from typing import Annotated

import typer

from scheduler.audit.causes import weeks_text
from scheduler.cli.asking import ask
from scheduler.cli.options import STATION_FILE, AuthorOption, StationOption
from scheduler.cli.printing import say
from scheduler.cli.stations import StationsOption, chosen_stations, exit_if_broken, prefix
from scheduler.clock import Clock
from scheduler.errors import InputError
from scheduler.inputs.dates import parse_moment
from scheduler.jobs import entries
from scheduler.jobs.each_station import at_each_station
from scheduler.jobs.strike import (
    StruckImports,
    find_entry,
    find_imports,
    find_struck_entry,
    restore_entry,
    strike_entry,
    strike_imports,
)
from scheduler.logbook.records import Event, Note
from scheduler.station.site import Site, load_site
from scheduler.times import stamp
from scheduler.words import counted, listed


class Action(StrEnum):
    RECEIVED = "received"
    ORIGINATED = "originated"
    FORWARDED = "forwarded"


def add(
    at: Annotated[
        str | None, typer.Option(metavar="TIME", help='When it happened, like "2027-01-05 10:15".')
    ] = None,
    action: Annotated[
        Action | None, typer.Option(case_sensitive=False, help="What the station did.")
    ] = None,
    event: Annotated[str | None, typer.Option(metavar="CODE", help="Like RWT or RMT.")] = None,
    sender: Annotated[str, typer.Option(metavar="ID", help="The ID in a received header.")] = "",
    locations: Annotated[
        str, typer.Option(metavar="CODES", help='County codes, like "053005 053021".')
    ] = "",
    remark: Annotated[str | None, typer.Option(help="A remark, alone or on the event.")] = None,
    by: AuthorOption = None,
    station: StationOption = STATION_FILE,
    stations: StationsOption = None,
) -> None:
    """Enter one event that the encoder's log lacks, or a remark.

    Example: easplan log add --at "2027-01-05 10:20" --remark "Heard on air" --by NAME
    """
    cluster, clock = chosen_stations(station, stations), Clock()
    if not (action or event or sender or locations):
        words, author = ask(remark, "--remark", "The remark"), ask(by, "--by", "Your name")

        def add_remark(site: Site) -> None:
            instant = parse_moment(at or "now", site.zone, clock.now())
            note = entries.add_remark(site, clock, instant, words, author)
            say(
                f"{prefix(site, stations)}Added remark R{note.id}, for {stamp(instant, site.zone)}."
            )

        exit_if_broken(at_each_station(cluster, add_remark).broken)
        return
    if stations:
        raise InputError("an event is one station's own. Give --station in place of --stations.")
    if not (at and action and event):
        raise InputError("an event needs --at, --action and --event. Give all three.")
    site = cluster.sites[0]
    added = entries.add_event(
        site,
        clock,
        parse_moment(at, site.zone, clock.now()),
        action.value,
        event,
        ask(by, "--by", "Your name"),
        sender=sender,
        locations=[locations],
        remark=remark or "",
    )
    say(f"Added entry {added.id}: {_event_text(site, added)}.")


def _event_text(site: Site, event: Event) -> str:
    when = stamp(event.at, site.zone, seconds=True)
    return f"{event.event} {event.action}, sender {event.sender}, {when}"


def strike(
    file: Annotated[
        str | None, typer.Option("--import", metavar="FILE", help="Strike what this file added.")
    ] = None,
    entry: Annotated[
        str | None, typer.Option(metavar="NUMBER", help='Strike one entry of "log list".')
    ] = None,
    number: Annotated[
        int | None, typer.Option(help="Which import, if several had that file name.")
    ] = None,
    every: Annotated[bool, typer.Option("--all", help="Every import of that name.")] = False,
    reason: Annotated[str | None, typer.Option(help="Why it is wrong.")] = None,
    by: AuthorOption = None,
    station: StationOption = STATION_FILE,
    stations: StationsOption = None,
) -> None:
    """Withdraw an entry or a whole import. Nothing is deleted, and the sheets show it struck.

    Example: easplan log strike --import sage.txt --reason "Wrong time zone" --by NAME
    """
    if (file is None) == (entry is None):
        raise InputError("say what to strike: --import FILE or --entry NUMBER.")
    if stations and (entry or number):
        raise InputError("numbers are one station's own. Give --station in place of --stations.")
    cluster, clock = chosen_stations(station, stations), Clock()
    if entry is not None:
        site = cluster.sites[0]
        find_entry(site, clock, entry)  # before any question is asked
        words, author = ask(reason, "--reason", "The reason"), ask(by, "--by", "Your name")
        struck = strike_entry(site, clock, entry, words, author)
        say(f"Struck {_entry_text(site, struck.entry)}")
        _say_what_to_sign("", struck.signed_weeks)
    elif file is not None:
        site, imports = find_imports(cluster, clock, file, number=number, every=every)
        words, author = ask(reason, "--reason", "The reason"), ask(by, "--by", "Your name")
        result = strike_imports(site, clock, [one.number for one in imports], words, author)
        _say_struck_imports(prefix(site, stations), result)


def restore(
    entry: Annotated[str, typer.Option(metavar="NUMBER", help='A struck entry of "log list".')],
    reason: Annotated[str | None, typer.Option(help="Why it was right after all.")] = None,
    by: AuthorOption = None,
    station: StationOption = STATION_FILE,
) -> None:
    """Undo the strike of one entry, so that it counts again.

    Example: easplan log restore --entry 3 --reason "It was on air after all" --by NAME
    """
    site, clock = load_site(station), Clock()
    find_struck_entry(site, clock, entry)  # before any question is asked
    words, author = ask(reason, "--reason", "The reason"), ask(by, "--by", "Your name")
    restored = restore_entry(site, clock, entry, words, author)
    say(f"Restored {_entry_text(site, restored.entry)}")
    if restored.import_again:
        say(f"Its whole import was struck too. Import {restored.import_again} again.")
    _say_what_to_sign("", restored.signed_weeks)


def _entry_text(site: Site, entry: Event | Note) -> str:
    if isinstance(entry, Event):
        return f"entry {entry.id}: {_event_text(site, entry)}."
    return f"remark R{entry.id}: {entry.text}"


def _say_struck_imports(name: str, result: StruckImports) -> None:
    for one in result.imports:
        events = counted(len(one.events), "event")
        say(f"{name}Struck {one.file}: {events}, and the time that it covered.")
    if result.import_again:
        files = listed(dict.fromkeys(one.file for one in result.import_again))
        say(f"{name}Import {files} again: it may hold events that were skipped as already known.")
    _say_what_to_sign(name, result.signed_weeks)


def _say_what_to_sign(name: str, weeks: Sequence[date]) -> None:
    if weeks:
        say(f"{name}Review and sign again: {weeks_text(weeks)}.")


def outage(
    reason: Annotated[str | None, typer.Option(help="What is out of service, and why.")] = None,
    back: Annotated[bool, typer.Option("--back", help="It is back in service.")] = False,
    at: Annotated[
        str, typer.Option(metavar="TIME", help="When it went out, or came back.")
    ] = "now",
    by: AuthorOption = None,
    station: StationOption = STATION_FILE,
    stations: StationsOption = None,
) -> None:
    """Log that EAS equipment has gone out of service, or is back.

    Example: easplan log outage --reason "Encoder sent for repair" --by NAME
    """
    cluster, clock = chosen_stations(station, stations), Clock()
    if not back:
        reason = ask(reason, "--reason", "What is out of service, and why")
    author = ask(by, "--by", "Your name")

    def log(site: Site) -> None:
        instant, name = parse_moment(at, site.zone, clock.now()), prefix(site, stations)
        if back:
            entries.end_outage(site, clock, instant, author, reason or "")
            say(f"{name}It is logged as back in service.")
        else:
            limit = entries.start_outage(site, clock, instant, reason or "", author)
            say(f"{name}Logged. It must be back by {stamp(limit, site.zone)}.")

    exit_if_broken(at_each_station(cluster, log).broken)
