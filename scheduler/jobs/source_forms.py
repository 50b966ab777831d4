"""Chooses a station's monitoring sources, from those that it has and the senders that it hears."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date

from scheduler.audit.senders import Sender
from scheduler.clock import Clock
from scheduler.errors import InputError
from scheduler.inputs.dates import parse_date
from scheduler.inputs.toml import read_toml
from scheduler.jobs.audit import senders_heard
from scheduler.jobs.station_file import save_station
from scheduler.jobs.station_forms import sender_ids_in
from scheduler.outputs import one_line
from scheduler.same.header import sender_key
from scheduler.station.edit import Changes, with_source_changed, with_sources_added, without_source
from scheduler.station.model import Source
from scheduler.station.site import Site


@dataclass(frozen=True)
class SourceAnswers:
    """One row of the form, as typed. The station's own sources come first, in its file's order."""

    assigned: bool = False
    name: str = ""
    senders: str = ""  # with commas between
    since: str = ""
    until: str = ""
    relay_network: bool = False


@dataclass(frozen=True)
class SourcesForm:
    rows: list[SourceAnswers]  # its sources, then a row to tick for each other sender heard
    heard: list[Sender]

    def heard_from(self, row: SourceAnswers) -> list[Sender]:
        keys = set(map(sender_key, sender_ids_in(row.senders)))
        return [sender for sender in self.heard if sender_key(sender.id) in keys]


def open_sources_form(site: Site, clock: Clock) -> SourcesForm:
    """Nothing is ticked for a person: a station also hears senders that it is not assigned."""
    heard = senders_heard(site, clock)
    by_name: dict[str, list[Sender]] = {}
    for sender in heard:
        if sender.source is None:
            by_name.setdefault(sender.suggested_name, []).append(sender)
    offered = [
        SourceAnswers(
            name=name,
            senders=", ".join(sender.id for sender in group),
            relay_network=group[0].relay_network,
        )
        for name, group in by_name.items()
    ]
    return SourcesForm([*map(_answers_of, site.station.sources), *offered], heard)


def save_sources(site: Site, rows: Sequence[SourceAnswers]) -> dict[int, str]:
    """The problems, by row. Nothing is written if there is any."""
    problems = {}
    settings: dict[int, Changes] = {}
    for index, row in enumerate(rows):
        if row.assigned:
            try:
                settings[index] = _settings_of(row)
            except InputError as error:
                problems[index] = str(error)
    problems |= _namesakes({index: rows[index] for index in settings})
    if problems:
        return problems
    text, existing = read_toml(site.path).text, site.station.sources
    for index in reversed(range(len(existing))):
        if index in settings:
            old = _settings_of(_answers_of(existing[index]))
            changes = {key: value for key, value in settings[index].items() if value != old[key]}
            text = with_source_changed(text, index, changes)
        else:
            text = without_source(text, index)
    added = [one for index, one in settings.items() if index >= len(existing)]
    save_station(site.path, with_sources_added(text, added))
    return {}


def _answers_of(source: Source) -> SourceAnswers:
    return SourceAnswers(
        assigned=True,
        name=source.name,
        senders=", ".join(source.senders),
        since=source.since.isoformat() if source.since else "",
        until=source.until.isoformat() if source.until else "",
        relay_network=source.relay_network,
    )


def _settings_of(row: SourceAnswers) -> Changes:
    if not row.name.strip():
        raise InputError("Give this source a name, like LP-1.")
    if not sender_ids_in(row.senders):
        raise InputError("Type the sender ID that is in its headers, like KONA.")
    since, until = _day(row.since), _day(row.until)
    if since and until and until < since:
        raise InputError("Its last day is before its first. Swap the dates.")
    return {
        "name": one_line(row.name),
        "senders": sender_ids_in(row.senders),
        "relay_network": row.relay_network or None,
        "from": since,
        "until": until,
    }


def _day(text: str) -> date | None:
    return parse_date(text) if text.strip() else None


def _namesakes(rows: dict[int, SourceAnswers]) -> dict[int, str]:
    """Two sources of one name could not be told apart on a sheet, unless one follows the other."""
    problems = {}
    for index, row in rows.items():
        earlier = [other for number, other in rows.items() if number < index]
        if any(_same_name(row, other) and _overlap(row, other) for other in earlier):
            problems[index] = (
                f"{row.name.strip()} is checked twice. If it is one source, put both sender IDs "
                "in one row. If one replaced the other, give their dates. Otherwise rename one."
            )
    return problems


def _same_name(one: SourceAnswers, other: SourceAnswers) -> bool:
    return one_line(one.name).casefold() == one_line(other.name).casefold()


def _overlap(one: SourceAnswers, other: SourceAnswers) -> bool:
    first = max(_day(one.since) or date.min, _day(other.since) or date.min)
    last = min(_day(one.until) or date.max, _day(other.until) or date.max)
    return first <= last
