"""Audits one station: runs every rule, applies the logged reasons, and grades each week."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date
from typing import Literal, NamedTuple

from scheduler.audit.causes import said_once_but_for_gaps
from scheduler.audit.evidence import Evidence
from scheduler.audit.finding import (
    ADDED_AFTER_SIGNING,
    CONTINUOUS_UNSET,
    UNKNOWN,
    UNSIGNED,
    AuditFinding,
)
from scheduler.audit.incomplete import files_to_import_again, import_again, without_coverage_of
from scheduler.audit.month import Month
from scheduler.audit.monthly import MONTHLY_RULES, leaves_rmt_open
from scheduler.audit.outages import OUTAGE_RULES, outages
from scheduler.audit.patterns import PERIOD_RULES
from scheduler.audit.reasons import with_reason
from scheduler.audit.reception import RECEPTION_RULES
from scheduler.audit.senders import SOURCE_RULES
from scheduler.audit.signing import signed
from scheduler.audit.week import Week
from scheduler.audit.weekly import SENDING_RULES
from scheduler.audit.wireless import wireless_tests
from scheduler.logbook.records import Note
from scheduler.station.site import Site
from scheduler.times import DAY, WEEK, Span, month_of, week_of

Status = Literal["ok", "explained", "failed", "unknown"]


class Sheet(NamedTuple):
    """One week, checked."""

    week: Week
    status: Status
    findings: list[AuditFinding]
    signature: Note | None
    open_rmt: Sequence[AuditFinding] = ()  # what fails no week, and a signer must still be told

    @property
    def needs_signing(self) -> bool:
        return self.signature is None or any(
            finding.rule == ADDED_AFTER_SIGNING for finding in self.findings
        )

    @property
    def awaits_signature(self) -> bool:
        """As ``needs_signing``, but not while the week is still to come or in progress."""
        return any(finding.rule in (UNSIGNED, ADDED_AFTER_SIGNING) for finding in self.findings)


class MonthSheet(NamedTuple):
    """One month's RMT, checked. Most of its findings are also on a week's sheet."""

    month: Month
    findings: list[AuditFinding]


@dataclass
class Audit:
    evidence: Evidence
    sheets: list[Sheet]
    months: list[MonthSheet]  # every month that the weeks touch
    general: list[AuditFinding]  # about a month, or the whole period
    implied: list[AuditFinding]  # each duty of a time with no log; it is shown once it has a reason

    @property
    def week_by_week(self) -> list[AuditFinding]:
        """Every finding, with none gathered."""
        return [*(finding for sheet in self.sheets for finding in sheet.findings), *self.general]

    @property
    def findings(self) -> list[AuditFinding]:
        return said_once_but_for_gaps(self.week_by_week)

    @property
    def asks_if_continuous(self) -> bool:
        return any(finding.rule == CONTINUOUS_UNSET for finding in self.general)

    @property
    def gaps(self) -> list[AuditFinding]:
        """What needs a reason, whether or not it has one."""
        return [one for one in self.week_by_week if one.takes_a_reason]


def weeks_span(site: Site, first: date, last: date) -> Span:
    """From the start of the week that holds ``first`` to the end of the one that holds ``last``."""
    start, end = (site.week_span(week_of(day, site.first_weekday)) for day in (first, last))
    return Span(start.start, end.end)


def audit_station(evidence: Evidence, span: Span) -> Audit:
    incomplete = files_to_import_again(evidence)
    evidence = without_coverage_of(evidence, list(incomplete))
    first = evidence.site.week_of(span.start)
    count = round((span.end - span.start) / WEEK)
    weeks = [Week(evidence, first + number * WEEK) for number in range(count)]
    down = outages(evidence.notes_of("outage"))
    found = [with_reason(evidence, one, down) for week in weeks for one in _weekly(week)]
    lacking = (
        import_again(week, incomplete[week.start]) for week in weeks if week.start in incomplete
    )
    found += [with_reason(evidence, finding, ()) for finding in lacking]
    months = []
    for month in _months_of(weeks):
        own = [with_reason(evidence, one, down) for rule in MONTHLY_RULES for one in rule(month)]
        months.append(MonthSheet(month, list(filter(_is_shown, own))))
        ends_inside = span.start < month.span.end <= span.end
        found += [finding for finding in own if finding.week or ends_inside]
    found += [with_reason(evidence, one, down) for one in _across_weeks(evidence, weeks, span)]
    by_week: dict[date | None, list[AuditFinding]] = {}
    for finding in filter(_is_shown, found):
        by_week.setdefault(finding.week, []).append(finding)
    open_rmts = _open_rmts(months)
    sheets = [
        _sheet(week, by_week.get(week.start, []), open_rmts.get(week.start, [])) for week in weeks
    ]
    starts = {None, *(week.start for week in weeks if week.is_over)}
    implied = [finding for finding in found if not _is_shown(finding) and finding.week in starts]
    return Audit(evidence, sheets, months, by_week.get(None, []), implied)


def _is_shown(finding: AuditFinding) -> bool:
    return bool(finding.reason) or not finding.implied


def _weekly(week: Week) -> Iterator[AuditFinding]:
    if not week.is_logged:
        yield _not_logged(week)
    for rule in (*RECEPTION_RULES, *SENDING_RULES):
        yield from rule(week)


def _not_logged(week: Week) -> AuditFinding:
    cite = "47 CFR 73.1820"
    if week.evidence.now < week.span.start:
        cause = "There is nothing to check yet"
        return week.finding(UNKNOWN, "note", "This week has not begun.", cite, cause=cause)
    return week.finding(
        UNKNOWN,
        "warning",
        "No log covers this week.",
        cite,
        advice="Import the encoder's log.",
        cause="Nothing is logged",
        about=UNKNOWN if week.is_over else "",
    )


def _months_of(weeks: Sequence[Week]) -> list[Month]:
    evidence = weeks[0].evidence
    days = (day for week in weeks for day in (week.span.start, week.span.end - DAY))
    names = dict.fromkeys(month_of(day, evidence.site.plan.zone) for day in days)
    return [Month(evidence, name) for name in names]


def _across_weeks(evidence: Evidence, weeks: Sequence[Week], span: Span) -> Iterator[AuditFinding]:
    for period_rule in (*OUTAGE_RULES, *PERIOD_RULES, wireless_tests):
        yield from period_rule(evidence, span)
    for source_rule in SOURCE_RULES:
        yield from source_rule(weeks)


def _open_rmts(months: Sequence[MonthSheet]) -> dict[date, list[AuditFinding]]:
    """By week. What belongs to no week goes to the one in which its month ends."""
    by_week: dict[date, list[AuditFinding]] = {}
    for month, findings in months:
        for finding in findings:
            if leaves_rmt_open(finding):
                by_week.setdefault(finding.week or month.last_week, []).append(finding)
    return by_week


def _sheet(week: Week, findings: list[AuditFinding], open_rmt: list[AuditFinding]) -> Sheet:
    status = _status(week, findings)
    return Sheet(week, status, [*findings, *signed(week)], week.signature, open_rmt)


def _status(week: Week, findings: Sequence[AuditFinding]) -> Status:
    if any(finding.severity == "error" for finding in findings):
        return "failed"
    if week.reception_unchecked or any(finding.is_undecided for finding in findings):
        return "unknown"
    if any(finding.reason for finding in findings):
        return "explained"
    return "ok"
