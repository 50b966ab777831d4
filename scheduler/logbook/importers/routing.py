"""Checks a log against the station it is meant for, or finds its station in a cluster."""

import json
import os
from collections.abc import Iterable, Sequence
from datetime import datetime
from pathlib import Path

from scheduler.logbook.importers.columns import checked_columns
from scheduler.logbook.importers.common import LogFile, Reading
from scheduler.logbook.importers.owner import Owner, ids_text, owner_of
from scheduler.logbook.importers.questions import WhichStationError, WhoseLogError
from scheduler.same.callsign import call_sign_of, goes_by, same_station, station_key
from scheduler.same.header import sender_key
from scheduler.station.cluster import Cluster
from scheduler.station.site import Site
from scheduler.words import listed


def reading_for(site: Site, near: datetime) -> Reading:
    """How that station's logs are read, whoever reads them."""
    return Reading(
        site.zone,
        site.station.sender,
        site.first_weekday,
        near,
        also_sends_as=_own_ids(site),
        monitors=site.station.monitored_ids,
        columns=checked_columns(site.station.logs.columns, site.path),
    )


def _own_ids(site: Site) -> frozenset[str]:
    """The IDs that the station file gives as its own, as they are compared."""
    station = site.station
    ids = {station.sender, *map(sender_key, station.logs.also_sends_as)}
    if not same_station(station.call_sign, station.sender):  # else sender_id is the more exact
        ids.add(sender_key(station.call_sign))
    return frozenset(ids)


def _is_exactly(site: Site, sender_id: str) -> bool:
    return sender_key(sender_id) in _own_ids(site)


def _could_be(site: Site, sender_id: str) -> bool:
    return goes_by(sender_id, site.station.names)


def other_stations_in(log: LogFile, site: Site, also_known: Iterable[str] = ()) -> list[str]:
    """The IDs that mark the log as another station's. One like STUDIO may be anybody's.

    ``also_known`` are the names of other stations, for those that go by no call sign.
    """
    agencies = (originator.sender for originator in site.plan.originators)
    ours = set(map(station_key, site.station.names))
    known = set(map(station_key, [*agencies, *also_known])) - ours
    strange = _strange_ids(log, site)
    others = [sender for sender in strange if call_sign_of(sender) or station_key(sender) in known]
    # Plain KXYZ could be KXYZ-LP, but not once that is known to be another station.
    namesakes = [sender for sender in owner_of(log).sender_ids if _names_a_band(sender)]
    return others or [sender for sender in namesakes if station_key(sender) in known]


def _names_a_band(sender_id: str) -> bool:
    sign = call_sign_of(sender_id)
    return sign is not None and bool(sign.band)


def _strange_ids(log: LogFile, site: Site) -> tuple[str, ...]:
    """A title may name several stations, and fits each."""
    sender_ids = owner_of(log).sender_ids
    strange = tuple(sender for sender in sender_ids if not _could_be(site, sender))
    by_title = not (log.originated_as or log.forwarded_as)
    return () if by_title and strange != sender_ids else strange


def check_owner(log: LogFile, site: Site) -> None:
    """Stop at another station's ID. One that is no call sign is only remarked on."""
    call_sign, others = site.station.call_sign, other_stations_in(log, site)
    if not others:
        if strange := _strange_ids(log, site):
            log.remarks.append(
                f"What it sent carries {ids_text(strange)}. If that is {call_sign}'s, "
                "set sender_id in the station file."
            )
        return
    key = f"also_sends_as = {json.dumps([*site.station.logs.also_sends_as, *others[:20]])}"
    if "logs" in site.station.model_fields_set:
        advice = f"put this under [logs]:\n  {key}"
    else:
        advice = f"add:\n  [logs]\n  {key}"
    raise WhoseLogError(
        f"{owner_of(log).evidence}, and this station is {call_sign}. Is it {call_sign}'s log?\n"
        "If not, name the right station with --station.\n"
        f"If it is, give --ours. To stop this question, set sender_id in {site.path}, or {advice}",
        log.name,
        others,
    )


def stations_for(log: LogFile, path: Path | None, cluster: Cluster) -> list[Site]:
    """The log's station. It has several only if their files say that they share an encoder."""
    owner = owner_of(log)
    if not owner.sender_ids:
        if home := _home_of(path, cluster.sites):
            return [home]
        raise _question(log, f"{owner.evidence}.", cluster.sites)
    fitting = [
        site for site in cluster.sites if all(_could_be(site, one) for one in owner.sender_ids)
    ]
    exact = [site for site in fitting if any(_is_exactly(site, one) for one in owner.sender_ids)]
    if len(exact) == 1 or (exact and _share_an_encoder(exact, owner)):
        return exact
    if len(fitting) == 1 and not cluster.broken:  # a broken station file could fit better
        return fitting
    if not fitting:
        raise _question(
            log, f"{owner.evidence}, which does not fit any single station here.", cluster.sites
        )
    names = [site.station.call_sign for site in exact or fitting]
    if cluster.broken:
        names.append("a station whose file cannot be read")
    raise _question(log, f"{owner.evidence}, which could be {listed(names, 'or')}.", fitting)


def _share_an_encoder(sites: Sequence[Site], owner: Owner) -> bool:
    """All but one of them list the ID under ``also_sends_as``."""
    keys = set(map(sender_key, owner.sender_ids))
    declared = [
        site for site in sites if keys & set(map(sender_key, site.station.logs.also_sends_as))
    ]
    return len(declared) >= len(sites) - 1


def _home_of(path: Path | None, sites: Sequence[Site]) -> Site | None:
    """The one station whose own folder holds the file, and holds no other station."""
    if path is None:
        return None
    folders = [Path(os.path.realpath(site.path.parent)) for site in sites]
    file = Path(os.path.realpath(path))
    for site, folder in zip(sites, folders, strict=True):
        stations_within = sum(other.is_relative_to(folder) for other in folders)
        if file.is_relative_to(folder) and stations_within == 1:
            return site
    return None


def _question(log: LogFile, reason: str, sites: Sequence[Site]) -> WhichStationError:
    return WhichStationError(
        f"{reason} Whose log is it? Import it by itself, with --station.",
        log.name,
        [site.station.call_sign for site in sites],
        owner_of(log).sender_ids,
    )
