"""The stations, the weeks and the person that a chief operator's page is about.

A station is named by ``?station=`` in the address, which gives its file within the folder.
"""

from collections.abc import Sequence
from datetime import date
from pathlib import Path
from typing import Any

from flask import abort, current_app, request, url_for

from scheduler.audit.station import Audit
from scheduler.inputs.dates import check_year, parse_date
from scheduler.jobs.review import last_signer
from scheduler.jobs.station_folder import stations_in
from scheduler.station.cluster import BrokenStation, Cluster
from scheduler.station.site import Site
from scheduler.web.fence import OUTSIDE
from scheduler.web.folder import folder

PERIODS = {5: "5 weeks", 13: "3 months", 52: "A year"}

_SIGNER = "easplan.signer"


def the_cluster() -> Cluster:
    """Without its schedule, a station's week could pass here and fail in ``easplan audit``."""
    found = stations_in(folder().root)
    cluster = Cluster([], list(found.broken))
    for site in found.sites:
        if outside := _schedules_outside(site):
            problem = (
                f"{site.station.call_sign} cannot be checked here. It needs {outside[0]}, and "
                f"{OUTSIDE}. Open the folder that holds both."
            )
            cluster.broken.append(BrokenStation(site.path, problem))
        else:
            cluster.sites.append(site)
    return cluster


def _schedules_outside(site: Site) -> list[Path]:
    files = [path.resolve() for path in site.schedule_paths if path.exists()]
    return [file for file in files if not file.is_relative_to(folder().root)]


def name_of(site: Site) -> str:
    return folder().name_of(site.path)


def the_station(cluster: Cluster, name: str | None = None) -> Site:
    name = name or request.args.get("station")
    return next((site for site in cluster.sites if name_of(site) == name), None) or abort(404)


def address(endpoint: str, site: Site, **more: Any) -> str:
    return url_for(f"stations.{endpoint}", station=name_of(site), **more)


def day_in(text: str) -> date:
    day = parse_date(text)
    check_year(day.year)
    return day


def the_period() -> tuple[int, date | None]:
    """How many weeks are shown, and a day in the last of them unless that is this week."""
    weeks = request.args.get("weeks", type=int)
    until = request.args.get("until")
    if weeks is None or weeks not in PERIODS:
        weeks = min(PERIODS)
    return weeks, day_in(until) if until else None


def usual_name() -> str:
    """To offer in a form: the last name typed, or else the last that signed a week."""
    return str(current_app.extensions.get(_SIGNER, ""))


def typed_name() -> str:
    name = request.form.get("author", "").strip()
    if name:
        current_app.extensions[_SIGNER] = name
    return name


def note_signer(audits: Sequence[Audit]) -> None:
    if not usual_name():
        current_app.extensions[_SIGNER] = last_signer(audits)
