"""Logs the reason for a gap, at one station or at every station of a cluster that has it."""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date
from pathlib import Path
from typing import NamedTuple, Self

from scheduler.audit.assignments import Assignment
from scheduler.audit.finding import UNKNOWN, AuditFinding
from scheduler.audit.reasons import explanation_notes
from scheduler.audit.station import Audit
from scheduler.clock import Clock
from scheduler.errors import InputError, RefusedError
from scheduler.inputs.dates import check_range, parse_date, parse_month
from scheduler.jobs.audit import audit_station_log
from scheduler.jobs.each_station import EachStation, at_each_station
from scheduler.jobs.entries import required
from scheduler.logbook.book import open_logbook
from scheduler.same.callsign import call_letters
from scheduler.station.cluster import BrokenStation, Cluster
from scheduler.station.site import Site
from scheduler.times import DAY
from scheduler.words import listed


@dataclass(frozen=True)
class Period:
    """The weeks that hold two dates and those between, or else one month's own tests."""

    first: date
    last: date
    month: str | None = None

    @classmethod
    def of_month(cls, month: str) -> Self:
        first = date.fromisoformat(f"{month}-01")
        return cls(first, (first + 31 * DAY).replace(day=1) - DAY, month)

    @classmethod
    def from_text(cls, when: str, through: str | None = None) -> Self:
        if through:
            return cls(parse_date(when), parse_date(through))
        try:
            return cls.of_month(parse_month(when))
        except InputError:
            return cls(parse_date(when), parse_date(when))


class Gap(NamedTuple):
    site: Site
    finding: AuditFinding  # with a reason, if it already has one
    assignment: Assignment | None = None  # the source that was not heard


class Gaps(NamedTuple):
    chosen: list[Gap]
    broken: list[BrokenStation]  # stations that could not be looked at


class WhichGapError(RefusedError):
    """The request fits more than one kind of gap, or none of those that there are."""

    def __init__(self, message: str, gaps: list[Gap]) -> None:
        super().__init__(message)
        self.gaps = gaps


def find_gaps(
    cluster: Cluster,
    clock: Clock,
    period: Period,
    *,
    rule: str | None = None,
    source: str | None = None,
    every: bool = False,
) -> Gaps:
    """One reason goes to one kind of gap, unless a person says that it is for ``every`` one.

    ``source`` is a source's name, sender ID or call sign. Gaps that already have a reason keep
    it, unless all of them have one.
    """
    check_range(period.first, period.last)
    audits = at_each_station(
        cluster, lambda site: audit_station_log(site, clock, period.first, period.last)
    )
    gaps = [gap for _, audit in audits.done for gap in gaps_in(audit, period)]
    implied = [gap for _, audit in audits.done for gap in _gaps(audit, audit.implied, period)]
    if not gaps and not implied:
        problems = [station.problem for station in audits.broken]
        if audits.done:
            problems.append(
                "the audit shows no gap to explain there. "
                "Check that the log is imported and the week is over."
            )
        raise RefusedError("\n".join(problems))
    chosen = _meant([*gaps, *implied], rule, source, every=every)
    every = every or (rule == UNKNOWN and not source)
    kinds = {(gap.finding.gap_rule, gap.finding.source) for gap in chosen}
    if not chosen or not (every or source or len(kinds) == 1):
        choices = ", ".join(dict.fromkeys(map(_flags_for, gaps or implied)))
        raise WhichGapError(f"say which gap: {choices}, or --all.", gaps)
    chosen = [gap for gap in chosen if not gap.finding.reason] or chosen
    if not every:
        _refuse_namesakes(chosen)
    return Gaps(chosen, audits.broken)


def _meant(gaps: list[Gap], rule: str | None, source: str | None, *, every: bool) -> list[Gap]:
    """A reason for what failed is not taken for one for what is unknown, or for a missing log."""
    failed, unknown, unlogged, implied = [], [], [], []
    for gap in gaps:
        finding = gap.finding
        if rule not in (None, finding.rule, finding.about) or not _is_of(gap, source):
            continue
        if finding.implied:
            implied.append(gap)
        elif finding.about == UNKNOWN:
            unlogged.append(gap)
        elif finding.about:
            unknown.append(gap)
        else:
            failed.append(gap)
    if rule == UNKNOWN:
        return unknown + unlogged or implied
    if rule or source or every:
        return failed + unknown or unlogged or implied
    return failed or unknown or unlogged or implied


def explain_gaps(
    gaps: Iterable[Gap], clock: Clock, reason: str, author: str
) -> EachStation[list[AuditFinding]]:
    """Log the reason. The result has the gaps that it was logged for, at each station."""
    reason, author = required(reason, "reason"), required(author, "name")
    sites: dict[Path, Site] = {}
    findings: dict[Path, list[AuditFinding]] = {}
    for gap in gaps:
        sites[gap.site.path] = gap.site
        findings.setdefault(gap.site.path, []).append(gap.finding)

    def explain(site: Site) -> list[AuditFinding]:
        with open_logbook(site, clock) as book, book.transaction():
            for note in explanation_notes(findings[site.path], reason, author):
                book.add_note(note)
        return findings[site.path]

    return at_each_station(Cluster(list(sites.values()), []), explain)


def gaps_in(audit: Audit, period: Period) -> list[Gap]:
    """The failed and unknown duties that the audit shows, with a reason or without."""
    return _gaps(audit, audit.gaps, period)


def _gaps(audit: Audit, found: list[AuditFinding], period: Period) -> list[Gap]:
    sources = {
        (sheet.week.start, source.name): source
        for sheet in audit.sheets
        for source in sheet.week.sources
    }
    if period.month:
        findings = [finding for finding in found if finding.month == period.month]
    else:
        findings = [finding for finding in found if finding.week]
        no_duty_failed = all(finding.about for finding in findings)
        if no_duty_failed:  # a month's missing RMT shows in its last week
            of_a_month = (finding for finding in found if finding.month and not finding.week)
            findings += [one for one in of_a_month if one.severity != "note" or one.reason]
    gaps = []
    for finding in findings:
        assignment = None
        if finding.week and finding.source:
            assignment = sources.get((finding.week, finding.source))
        gaps.append(Gap(audit.evidence.site, finding, assignment))
    return gaps


def _is_of(gap: Gap, source: str | None) -> bool:
    if source is None:
        return True
    if gap.assignment:
        return gap.assignment.answers_to(source)
    return source.strip().casefold() == (gap.finding.source or "").casefold()


def _flags_for(gap: Gap) -> str:
    if gap.finding.source:
        return f'--source "{gap.finding.source}"'
    return f"--rule {gap.finding.gap_rule}"


def _refuse_namesakes(gaps: list[Gap]) -> None:
    """One station's LP-2 need not be another's."""
    call_signs = [set(map(call_letters, gap.assignment.senders)) for gap in gaps if gap.assignment]
    if call_signs and not set.intersection(*call_signs):
        choices = listed((f"--source {one}" for one in sorted(set.union(*call_signs))), "or")
        raise WhichGapError(f"that name means more than one sender. Say which: {choices}.", gaps)
