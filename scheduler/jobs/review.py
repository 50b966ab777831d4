"""The weekly review of a folder of stations: how each week stands, and what to do next."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from functools import cached_property
from pathlib import Path
from typing import Literal, NamedTuple, get_args

from scheduler.audit.finding import AuditFinding
from scheduler.audit.grid import Cell, grid_of
from scheduler.audit.station import Audit, Sheet
from scheduler.clock import Clock
from scheduler.jobs.audit import ClusterAudit, audit_cluster
from scheduler.jobs.each_station import EachStation, at_each_station
from scheduler.jobs.entries import required
from scheduler.jobs.intake_folder import files_set_aside
from scheduler.jobs.sign import Signing, sign_weeks, weeks_to_sign
from scheduler.station.cluster import Cluster
from scheduler.station.site import Site
from scheduler.times import WEEK, local_date

# In the order in which to do them.
StepKind = Literal[
    "sources", "continuous", "explain", "explain-month", "sign", "import", "look", "done"
]


class Step(NamedTuple):
    """One thing to do, at one station."""

    kind: StepKind
    site: Site
    week: date | None = None
    month: str | None = None


@dataclass(frozen=True)
class Review:
    audit: ClusterAudit
    first: date
    last: date
    steps: list[Step]
    set_aside: list[Path]  # files that an intake folder could not import

    def of_kind(self, kind: StepKind) -> list[Step]:
        return [step for step in self.steps if step.kind == kind]

    def evidence_for(self, step: Step) -> tuple[Sheet, dict[str, Cell]]:
        """The sheet of the step's week, and how each of its duties stands."""
        return self._evidence[step.site.path, step.week]

    @cached_property
    def _evidence(self) -> dict[tuple[Path, date | None], tuple[Sheet, dict[str, Cell]]]:
        return {
            (audit.evidence.site.path, sheet.week.start): (sheet, cells)
            for audit in self.audit.audits
            for sheet, cells in zip(audit.sheets, grid_of(audit).values(), strict=True)
        }

    @property
    def next_kind(self) -> StepKind:
        order: tuple[StepKind, ...] = get_args(StepKind)
        return next((kind for kind in order if self.of_kind(kind)), "done")

    @property
    def finished(self) -> list[Sheet]:
        return [sheet for audit in self.audit.audits for sheet in _finished(audit)]

    @property
    def remarks(self) -> list[tuple[Site, AuditFinding]]:
        """What belongs to no one week: a month's own test, or a setting."""
        return [
            (audit.evidence.site, finding)
            for audit in self.audit.audits
            for finding in audit.general
            if _is_worth_showing(audit, finding)
        ]


def review_stations(cluster: Cluster, clock: Clock, weeks: int, last: date | None = None) -> Review:
    """That many weeks, up to the one that holds ``last``, or this one."""
    last = last or today_at(cluster, clock)
    first = last - (weeks - 1) * WEEK
    audited = audit_cluster(cluster, clock, first, last)
    steps = [step for audit in audited.audits for step in _steps(audit, clock)]
    set_aside = {path.resolve() for site in cluster.sites for path in files_set_aside(site)}
    return Review(audited, first, last, steps, sorted(set_aside))


def today_at(cluster: Cluster, clock: Clock) -> date:
    """By the station that is furthest west, so that no station is shown a week to come."""
    days = (local_date(clock.now(), site.zone) for site in cluster.sites)
    return min(days, default=clock.now().date())


def sign_chosen_weeks(
    cluster: Cluster, clock: Clock, weeks: Mapping[Path, Sequence[date]], author: str, remark: str
) -> EachStation[Signing]:
    """Only those that were shown, and only if they are still clean. The keys are station files."""
    author = required(author, "name")
    chosen = Cluster([site for site in cluster.sites if site.path in weeks], [])
    return at_each_station(
        chosen, lambda site: sign_weeks(site, clock, weeks[site.path], author, remark)
    )


def last_signer(audits: Sequence[Audit]) -> str:
    notes = [note for audit in audits for note in audit.evidence.signatures.values()]
    return max(notes, key=lambda note: note.recorded).author if notes else ""


def _is_worth_showing(audit: Audit, finding: AuditFinding) -> bool:
    if finding.rule == "sources-unset":  # they are chosen once a log shows who is heard
        return any(sheet.week.is_logged for sheet in audit.sheets)
    return finding.severity != "note" or bool(finding.paste or finding.reason)


def _finished(audit: Audit) -> list[Sheet]:
    return [sheet for sheet in audit.sheets if sheet.week.is_over]


def _steps(audit: Audit, clock: Clock) -> Iterator[Step]:
    site = audit.evidence.site
    logged = [sheet.week for sheet in audit.sheets if sheet.week.is_logged]
    if not site.station.sources and any(week.reception_unchecked for week in logged):
        yield Step("sources", site)
    if audit.asks_if_continuous:
        yield Step("continuous", site)
    for sheet in audit.sheets:
        if sheet.status == "failed":
            yield Step("explain", site, sheet.week.start)
    months = (one.month for one in audit.general if one.severity == "error" and one.month)
    for month in dict.fromkeys(months):
        yield Step("explain-month", site, month=month)
    clean = _clean_and_unsigned(audit, clock)
    finished = _finished(audit)
    on_record = [*(week.start for week in logged), *audit.evidence.signatures]
    for sheet in finished:
        week = sheet.week
        after_first_log = any(start < week.start for start in on_record)
        if week.start in clean:
            yield Step("sign", site, week.start)
        elif sheet.status == "failed" or not sheet.needs_signing:
            continue
        elif week.is_logged:
            yield Step("look", site, week.start)
        elif after_first_log or sheet is finished[-1]:  # earlier ones may predate easplan
            yield Step("import", site, week.start)


def _clean_and_unsigned(audit: Audit, clock: Clock) -> list[date]:
    finished = _finished(audit)
    if not any(sheet.week.is_logged for sheet in finished):
        return []
    weeks = weeks_to_sign(
        audit.evidence.site, clock, finished[0].week.start, finished[-1].week.start
    )
    return [week.start for week in weeks if week.needs_signing and not week.doubt]
