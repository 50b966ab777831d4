"""One station's week, or one month's own test, with its evidence and its gaps to explain."""

from collections.abc import Collection
from dataclasses import dataclass
from datetime import date
from pathlib import Path
from typing import NamedTuple

from scheduler.audit.finding import AuditFinding, GapName
from scheduler.audit.grid import Cell, grid_of
from scheduler.audit.station import Audit, Sheet
from scheduler.clock import Clock
from scheduler.errors import InputError, RefusedError
from scheduler.jobs.audit import audit_cluster, audit_station_log
from scheduler.jobs.each_station import EachStation
from scheduler.jobs.explain import Gap, Period, explain_gaps, gaps_in
from scheduler.jobs.sign import WeekToSign, weeks_to_sign
from scheduler.logbook.signatures import verification_code
from scheduler.publish.sheets import Page, pages_of
from scheduler.same.callsign import call_letters
from scheduler.station.cluster import Cluster
from scheduler.station.site import Site
from scheduler.times import WEEK

_NEARBY = 4 * WEEK  # one cause may have lasted this long
_SHARED_RULES = ("rmt-missing",)  # with no source to compare, and yet one cause for all


class Cause(NamedTuple):
    """What one reason explains."""

    gaps: list[Gap]  # of one name, at this station
    elsewhere: list[Gap]  # the same thing, with no reason yet, at other stations or in other weeks

    @property
    def finding(self) -> AuditFinding:
        return self.gaps[0].finding


@dataclass(frozen=True)
class WeekReview:
    audit: Audit
    sheet: Sheet
    page: Page
    checks: dict[str, Cell]
    causes: list[Cause]
    signing: WeekToSign | None  # none while there is nothing to sign

    @property
    def other_findings(self) -> list[AuditFinding]:
        gaps = [gap.finding for cause in self.causes for gap in cause.gaps]
        return [finding for finding in self.page.findings if finding not in gaps]

    @property
    def verification_code(self) -> str:
        return verification_code(self.sheet.signature) if self.sheet.signature else ""

    @property
    def sources_have_changed(self) -> bool:
        week = self.sheet.week
        return bool(week.sources) and week.sources != week.sources_on_file


def review_week(cluster: Cluster, site: Site, clock: Clock, day: date) -> WeekReview:
    audit = audit_station_log(site, clock, day, day)
    sheet = audit.sheets[0]
    start = sheet.week.start
    try:
        signing = weeks_to_sign(site, clock, start, start)[0]
    except (InputError, RefusedError):  # there is no logbook yet, or the week has not begun
        signing = None
    causes = causes_in(cluster, site, clock, Period(start, start))
    return WeekReview(audit, sheet, pages_of(audit)[0], grid_of(audit)[start], causes, signing)


def causes_in(cluster: Cluster, site: Site, clock: Clock, period: Period) -> list[Cause]:
    by_kind: dict[GapName, list[Gap]] = {}
    for gap in _gaps(Cluster([site], []), clock, period):
        if gap.finding.week is None or period.month is None:
            by_kind.setdefault(gap.finding.gap_name, []).append(gap)
    if not by_kind:
        return []
    around = period if period.month else Period(period.first - _NEARBY, period.last + _NEARBY)
    unexplained = [gap for gap in _gaps(cluster, clock, around) if not gap.finding.reason]
    return [
        Cause(gaps, [other for other in unexplained if _is_the_same_elsewhere(gaps[0], other)])
        for gaps in by_kind.values()
    ]


def place_of(gap: Gap) -> tuple[Path, str]:
    """Its station's file, and its week or month."""
    return gap.site.path, str(gap.finding.week or gap.finding.month)


def explain_cause(
    cluster: Cluster,
    site: Site,
    clock: Clock,
    period: Period,
    kind: GapName,
    also: Collection[tuple[Path, str]],
    reason: str,
    author: str,
) -> EachStation[list[AuditFinding]]:
    """``also`` has the places that share the reason."""
    for cause in causes_in(cluster, site, clock, period):
        if cause.finding.gap_name == kind:
            others = [gap for gap in cause.elsewhere if place_of(gap) in also]
            return explain_gaps([*cause.gaps, *others], clock, reason, author)
    raise RefusedError("the log no longer shows that gap, so no reason was logged.")


def _gaps(cluster: Cluster, clock: Clock, period: Period) -> list[Gap]:
    audits = audit_cluster(cluster, clock, period.first, period.last).audits
    return [gap for audit in audits for gap in gaps_in(audit, period)]


def _is_the_same_elsewhere(gap: Gap, other: Gap) -> bool:
    if place_of(gap) == place_of(other) or gap.finding.gap_rule != other.finding.gap_rule:
        return False
    if gap.assignment and other.assignment:  # one station's LP-2 need not be another's
        ours = set(map(call_letters, gap.assignment.senders))
        return not ours.isdisjoint(map(call_letters, other.assignment.senders))
    if gap.finding.gap_rule in _SHARED_RULES:
        return gap.finding.month == other.finding.month
    return gap.site.path == other.site.path and gap.finding.source == other.finding.source
