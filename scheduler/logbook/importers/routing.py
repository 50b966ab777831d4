"""Checks a log against the station it is meant for, or finds its station in a cluster."""

import json
import os
from collections.abc import Sequence
from pathlib import Path

from scheduler.logbook.importers.common import LogFile
from scheduler.logbook.importers.owner import Owner, call_sign_in, ids_text, owner_of, same_station
from scheduler.logbook.importers.questions import WhichStationError, WhoseLogError
from scheduler.same.header import sender_key
from scheduler.station.cluster import Cluster
from scheduler.station.site import Site
from scheduler.words import listed


def own_ids(site: Site) -> frozenset[str]:
    """The IDs that the station file gives as its own, as they are compared."""
    station = site.station
    ids = {station.sender, *map(sender_key, station.logs.also_sends_as)}
    if not same_station(station.call_sign, station.sender):  # else sender_id is the more exact
        ids.add(sender_key(station.call_sign))
    return frozenset(ids)


def monitored_ids(site: Site) -> frozenset[str]:
    return frozenset(sender_key(one) for source in site.station.sources for one in source.senders)


def _is_exactly(site: Site, sender_id: str) -> bool:
    return sender_key(sender_id) in own_ids(site)


def _could_be(site: Site, sender_id: str) -> bool:
    return any(same_station(sender_id, one) for one in own_ids(site))


def check_owner(log: LogFile, site: Site) -> None:
    """Stop at another station's ID. One that is no call sign, like STUDIO, is only remarked on."""
    owner = owner_of(log)
    strange = tuple(one for one in owner.sender_ids if not _could_be(site, one))
    by_title = not (log.originated_as or log.forwarded_as)
    if not strange or (by_title and strange != owner.sender_ids):
        return
    agencies = {sender_key(one.sender) for one in site.plan.originators}
    others = [one for one in strange if call_sign_in(one) or sender_key(one) in agencies]
    call_sign = site.station.call_sign
    if not others:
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
        f"{owner.evidence}, and this station is {call_sign}. Is it {call_sign}'s log?\n"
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
