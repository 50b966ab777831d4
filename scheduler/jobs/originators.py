"""How each station in a folder that originates tests stands. This has no way to a driver."""

from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

from scheduler.inputs.toml import read_toml
from scheduler.jobs.each_station import EachStation, at_each_station
from scheduler.jobs.station_file import is_set_to_send
from scheduler.jobs.status import Status
from scheduler.plan.load import find_plan, plan_documents
from scheduler.station.cluster import Cluster
from scheduler.station.site import Site


class Senders(NamedTuple):
    """The stations whose unattended tests a change to some file would bear on."""

    call_signs: list[str]
    unknown: list[Path]  # station files that cannot be read, and so might


def originators_in(cluster: Cluster, status_of: Callable[[Site], Status]) -> EachStation[Status]:
    """Those that need attention come first. A station that cannot be read may be an originator."""
    originating = Cluster([site for site in cluster.sites if _originates(site)], cluster.broken)
    found = at_each_station(originating, status_of)
    found.done.sort(key=lambda one: not one[1].needs_attention)
    return found


def senders_from(cluster: Cluster, path: Path) -> Senders:
    """``path`` is a plan, a schedule, or a folder that may hold one. It need not exist yet."""
    call_signs = [
        site.station.call_sign
        for site in cluster.sites
        if is_set_to_send(site.station) and _goes_by(site, path)
    ]
    return Senders(call_signs, [one.path for one in cluster.broken])


def _goes_by(site: Site, path: Path) -> bool:
    plan = read_toml(find_plan(site.station.plan, site.path.parent))
    files = [*site.schedule_paths, *(Path(one.file) for one in plan_documents(plan))]
    return any(file.resolve().is_relative_to(path.resolve()) for file in files)


def _originates(site: Site) -> bool:
    """It can send, or it is reminded to."""
    return site.station.encoder is not None or bool(site.station.rmt.originator)
