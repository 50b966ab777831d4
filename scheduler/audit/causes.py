"""Says one cause once, however many weeks it lasted."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from datetime import date

from scheduler.audit.finding import (
    ALERT_REJECTED,
    STAND_IN,
    UNKNOWN,
    UNSIGNED,
    AuditFinding,
    sentences,
)
from scheduler.times import DAY, MONTHS, WEEK
from scheduler.words import listed

_MOST_RANGES = 6
_MEASURED = ("clock-drift", "stale-header", "unit-down")  # their latest figures are worth telling


def said_once(findings: Iterable[AuditFinding]) -> list[AuditFinding]:
    """For a person: every cause that recurs becomes one finding, which lists its weeks."""
    return _gathered(findings, lambda finding: True)


def said_once_but_for_gaps(findings: Iterable[AuditFinding]) -> list[AuditFinding]:
    """For scripts, which look for each week's own gaps, reasons and missing signature."""

    def may_gather(finding: AuditFinding) -> bool:
        if finding.rule == ALERT_REJECTED:
            return True
        if finding.rule in (UNSIGNED, STAND_IN):
            return False
        return finding.severity != "error" and not finding.reason

    return _gathered(findings, may_gather)


def _gathered(
    findings: Iterable[AuditFinding], may_gather: Callable[[AuditFinding], bool]
) -> list[AuditFinding]:
    groups: dict[object, list[AuditFinding]] = {}
    for position, finding in enumerate(findings):
        can_recur = bool(finding.cause) and finding.week is not None and may_gather(finding)
        groups.setdefault(_cause_of(finding) if can_recur else position, []).append(finding)
    result = []
    for group in groups.values():
        weeks = sorted({finding.week for finding in group if finding.week})
        if len(weeks) > 1:
            result.append(_as_one(group, weeks))
        else:
            result += group
    return result


def _cause_of(finding: AuditFinding) -> tuple[object, ...]:
    """A gap in the log is one cause, whichever sources it hides."""
    source = None if finding.rule == UNKNOWN else finding.source
    return finding.rule, finding.severity, source, finding.cause, finding.reason


def _as_one(group: Sequence[AuditFinding], weeks: Sequence[date]) -> AuditFinding:
    latest = group[-1]
    parts = [f"{latest.cause}, in {len(weeks)} weeks: {weeks_text(weeks)}."]
    if latest.rule in _MEASURED:
        parts.append(f"Most recently: {latest.fact}")
    sources = {finding.source for finding in group}
    return replace(
        latest,
        message=sentences(*parts, latest.reason or latest.advice),
        week=weeks[0],
        weeks=tuple(weeks),
        month=None,
        source=latest.source if len(sources) == 1 else None,
    )


def weeks_text(weeks: Sequence[date], most_ranges: int | None = _MOST_RANGES) -> str:
    """``Jan 3 to Jan 16, 2027 and Feb 7 to Feb 13, 2027``, from the weeks' first dates."""
    runs: list[list[date]] = []
    for week in weeks:
        if runs and week == runs[-1][-1] + WEEK:
            runs[-1].append(week)
        else:
            runs.append([week])
    if most_ranges is not None and len(runs) > most_ranges:
        return f"on and off from {days_text(weeks[0], weeks[-1] + 6 * DAY)}"
    return listed(days_text(run[0], run[-1] + 6 * DAY) for run in runs)


def days_text(first: date, last: date) -> str:
    """``Jan 3 to Jan 9, 2027``."""
    start, end = (f"{MONTHS[day.month - 1][:3]} {day.day}" for day in (first, last))
    if first.year == last.year:
        return f"{start} to {end}, {last.year}"
    return f"{start}, {first.year} to {end}, {last.year}"
