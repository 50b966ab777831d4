"""The weeks that a strike has left incomplete.

An import skips the events that the logbook already has. When the import that brought them is
struck, they are gone from both, until the later file is imported again.
"""

from dataclasses import replace
from datetime import date

from scheduler.audit.evidence import Evidence
from scheduler.audit.finding import UNKNOWN, AuditFinding
from scheduler.audit.week import Week
from scheduler.logbook.records import Coverage, Event, file_of
from scheduler.logbook.strikes import Strike, would_hold
from scheduler.times import subtract
from scheduler.words import listed


def files_to_import_again(evidence: Evidence) -> dict[date, set[str]]:
    """By the first date of each week that lacks something."""
    files: dict[date, set[str]] = {}
    imported = [period for period in evidence.log.coverage if period.origin]
    for strike in evidence.strikes:
        if not strike.incomplete:
            continue
        for event in evidence.struck_events:
            if event.id in strike.events:
                for period in _still_lacking(event, strike, imported):
                    week = evidence.site.week_of(event.at)
                    files.setdefault(week, set()).add(file_of(period.origin))
    return files


def _still_lacking(event: Event, strike: Strike, imported: list[Coverage]) -> list[Coverage]:
    holding = [period for period in imported if would_hold(period, event)]
    if any(period.id > max(strike.incomplete) for period in holding):  # imported since the strike
        return []
    return [period for period in holding if period.id in strike.incomplete]


def without_coverage_of(evidence: Evidence, weeks: list[date]) -> Evidence:
    """What such a week lacks is unknown, and not missing."""
    if not weeks:
        return evidence
    holes = [evidence.site.week_span(week) for week in weeks]
    coverage = [
        period._replace(start=start, end=end)
        for period in evidence.log.coverage
        for start, end in subtract([period.span], holes)
    ]
    return replace(evidence, log=replace(evidence.log, coverage=coverage))


def import_again(week: Week, files: set[str]) -> AuditFinding:
    cause = "Events may have been lost with an import that was struck"
    advice = f"Import {listed(sorted(files))} again."
    return week.finding(
        UNKNOWN, "warning", f"{cause}.", "47 CFR 73.1820", advice=advice, cause=cause, about=UNKNOWN
    )
