"""Audits a station or a cluster, and lists the senders that a station hears."""

from collections import Counter
from dataclasses import dataclass
from datetime import date

from scheduler.audit.finding import AuditFinding
from scheduler.audit.review import audit_logbook
from scheduler.audit.senders import Sender, senders_in
from scheduler.audit.station import Audit, Sheet
from scheduler.clock import Clock
from scheduler.inputs.dates import check_range
from scheduler.inputs.settings import FORMAT_CITE
from scheduler.jobs.each_station import at_each_station
from scheduler.logbook.book import open_logbook
from scheduler.logbook.neighbors import as_one_log
from scheduler.station.cluster import BrokenStation, Cluster
from scheduler.station.site import Site
from scheduler.times import DAY, WEEK, local_date, week_of

_USUAL_WEEKS = 5


@dataclass
class ClusterAudit:
    audits: list[Audit]  # in order of call sign
    broken: list[BrokenStation]

    @property
    def findings(self) -> list[AuditFinding]:
        """About the stations that could not be audited."""
        return [
            AuditFinding("station-unreadable", "error", station.problem, FORMAT_CITE)
            for station in self.broken
        ]

    def grid(self) -> dict[date, list[Sheet | None]]:
        """For each week, every station's sheet, in the order of ``audits``.

        Where stations start their weeks on different days, the commonest day heads the columns.
        """
        if not self.audits:
            return {}
        weekdays = Counter(audit.evidence.site.first_weekday for audit in self.audits)
        weekday = weekdays.most_common(1)[0][0]
        columns: dict[date, list[Sheet | None]] = {}
        for row, audit in enumerate(self.audits):
            for sheet in audit.sheets:
                week = week_of(sheet.week.start + 3 * DAY, weekday)
                columns.setdefault(week, [None] * len(self.audits))[row] = sheet
        return dict(sorted(columns.items()))


def audit_station_log(
    site: Site, clock: Clock, first: date | None = None, last: date | None = None
) -> Audit:
    """Without dates, the last five weeks. With no logbook, every week is unknown."""
    today = local_date(clock.now(), site.zone)
    if first is None:
        first = (last or today) - (_USUAL_WEEKS - 1) * WEEK
    with open_logbook(site, clock, create=False) as book:
        return audit_logbook(site, book, first, last or max(first, today))


def audit_cluster(
    cluster: Cluster, clock: Clock, first: date | None = None, last: date | None = None
) -> ClusterAudit:
    if first and last:
        check_range(first, last)
    results = at_each_station(cluster, lambda site: audit_station_log(site, clock, first, last))
    return ClusterAudit([audit for _, audit in results.done], results.broken)


def senders_heard(site: Site, clock: Clock) -> list[Sender]:
    """Every sender in the logbook, the most often heard first, each with a name for its source."""
    with open_logbook(site, clock, create=False) as book:
        return senders_in(site, as_one_log(book.events(), site))
