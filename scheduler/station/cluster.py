"""Several stations under one folder, each with its own ``station.toml``."""

import os
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from scheduler.errors import InputError
from scheduler.station.site import Site, load_site

STATION_FILE_NAME = "station.toml"


class NoStationsError(InputError):
    """The folder holds no station at all."""


class BrokenStation(NamedTuple):
    """A station that could not be used. The others go on without it."""

    path: Path
    problem: str  # a complete message, which names the file


class Cluster(NamedTuple):
    sites: list[Site]  # in order of call sign
    broken: list[BrokenStation]


def load_cluster(folder: Path) -> Cluster:
    """Every station in the folder and the folders below it. Hidden folders are left out."""
    if not folder.is_dir():
        raise InputError("is not a folder. Name the folder that holds your stations.", folder)
    sites: list[Site] = []
    broken: list[BrokenStation] = []
    for path in _station_files(folder, broken):
        try:
            site = load_site(path)
            _refuse_shared_logbook(site, sites)
        except InputError as error:
            broken.append(BrokenStation(path, _naming(path, error)))
        else:
            sites.append(site)
    if not sites and not broken:
        raise NoStationsError(
            f"holds no {STATION_FILE_NAME}, and neither do the folders below it. "
            'Give each station a folder, and run "easplan init" there.',
            folder,
        )
    sites.sort(key=lambda site: site.station.call_sign.casefold())
    return Cluster(sites, broken)


def _station_files(folder: Path, broken: list[BrokenStation]) -> Iterator[Path]:
    """A folder that cannot be opened may hold a station, so it is added to ``broken``."""

    def cannot_open(error: OSError) -> None:
        problem = f"{error.filename}: this folder cannot be opened. Check its permissions."
        broken.append(BrokenStation(Path(error.filename), problem))

    visited: set[str] = set()
    for parent, folders, files in os.walk(folder, onerror=cannot_open, followlinks=True):
        real = os.path.realpath(parent)
        if real in visited:  # a link has led back to a folder that was already searched
            folders.clear()
            continue
        visited.add(real)
        folders[:] = sorted(name for name in folders if not name.startswith("."))
        for name in sorted(files):
            if name.casefold() == STATION_FILE_NAME:
                yield Path(parent, name)


def _refuse_shared_logbook(site: Site, others: list[Site]) -> None:
    for other in others:
        if os.path.realpath(other.database) == os.path.realpath(site.database):
            raise InputError(
                f"names the same logbook as {other.path}. Give each station its own database.",
                site.path,
            )


def _naming(path: Path, error: InputError) -> str:
    """A fault in the plan names only the plan, which several stations may share."""
    if str(path) in str(error):
        return str(error)
    return f"{path}: {error}"
