"""``--station FILE`` or ``--stations DIR``: which stations a command is for."""

from collections.abc import Sequence
from datetime import date
from pathlib import Path
from typing import Annotated

import typer

from scheduler.cli.options import STATION_FILE
from scheduler.errors import InputError
from scheduler.inputs.dates import parse_date
from scheduler.station.cluster import BrokenStation, Cluster, load_cluster
from scheduler.station.site import Site, load_site

StationsOption = Annotated[
    Path | None,
    typer.Option("--stations", metavar="DIR", help="Every station.toml in the folders below."),
]


def chosen_stations(station: Path, stations: Path | None) -> Cluster:
    if stations is None:
        return Cluster([load_site(station)], [])
    if station != STATION_FILE:
        raise InputError("give --station or --stations, not both.")
    return load_cluster(stations)


def prefix(site: Site, stations: Path | None) -> str:
    """In a cluster, each line says whose it is."""
    return f"{site.station.call_sign}: " if stations else ""


def exit_if_broken(broken: Sequence[BrokenStation]) -> None:
    """Once the other stations are done."""
    if broken:
        raise InputError("\n".join(station.problem for station in broken))


def optional_date(text: str | None) -> date | None:
    return parse_date(text) if text else None
