"""How each station in a folder that originates tests stands. This has no way to a driver."""

from scheduler.clock import Clock
from scheduler.jobs.each_station import EachStation, at_each_station
from scheduler.jobs.status import Status, station_status
from scheduler.station.cluster import Cluster
from scheduler.station.site import Site


def originators_in(cluster: Cluster, clock: Clock) -> EachStation[Status]:
    """Those that need attention come first. A station that cannot be read may be an originator."""
    originating = Cluster([site for site in cluster.sites if _originates(site)], cluster.broken)
    found = at_each_station(originating, lambda site: station_status(site.path, clock))
    found.done.sort(key=lambda one: not one[1].needs_attention)
    return found


def _originates(site: Site) -> bool:
    """It can send, or it is reminded to."""
    return site.station.encoder is not None or bool(site.station.rmt.originator)
