"""Does one job at every station of a cluster. A station that fails does not stop the rest."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Generic, TypeVar

from scheduler.errors import EasplanError
from scheduler.station.cluster import BrokenStation, Cluster
from scheduler.station.site import Site

Result = TypeVar("Result")


@dataclass
class EachStation(Generic[Result]):
    done: list[tuple[Site, Result]]
    broken: list[BrokenStation]


def at_each_station(cluster: Cluster, job: Callable[[Site], Result]) -> EachStation[Result]:
    results: EachStation[Result] = EachStation([], list(cluster.broken))
    for site in cluster.sites:
        try:
            results.done.append((site, job(site)))
        except EasplanError as error:
            results.broken.append(BrokenStation(site.path, _problem(cluster, site, error)))
    return results


def _problem(cluster: Cluster, site: Site, error: EasplanError) -> str:
    if len(cluster.sites) + len(cluster.broken) == 1:
        return str(error)
    return f"{site.station.call_sign}: {error}"
