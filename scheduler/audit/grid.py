"""An audit as a grid: a row for each duty, a column for each week, and each cell's evidence."""

from collections.abc import Sequence
from datetime import date
from typing import Literal, NamedTuple

from scheduler.audit.finding import UNDECIDED, UNKNOWN, AuditFinding
from scheduler.audit.monthly import leaves_rmt_open
from scheduler.audit.station import Audit, MonthSheet, Sheet
from scheduler.audit.weekly import what_was_sent
from scheduler.logbook.records import Event

Mark = Literal["ok", "explained", "failed", "unknown", "exempt"]

SOURCES_ROW = "Sources"  # stands for them in weeks that have none
RMT_ROW = "RMT"
RWT_ROW = "Test sent"
OTHER_ROW = "Other"  # shown only when some week needs it


class Cell(NamedTuple):
    mark: Mark  # exempt: not required that week
    findings: Sequence[AuditFinding] = ()
    events: Sequence[Event] = ()


def grid_of(audit: Audit) -> dict[date, dict[str, Cell]]:
    """For each week, its cells by the row's name. Every week has every row, in one order."""
    sheets = audit.sheets
    sources = dict.fromkeys(source.name for sheet in sheets for source in sheet.week.sources)
    any_unchecked = any(sheet.week.reception_unchecked for sheet in sheets)
    any_other = any(_other_gaps(sheet) for sheet in sheets)
    rmt_cells = _rmt_cells(audit)
    grid = {}
    for sheet in sheets:
        cells = {name: _source_cell(sheet, name) for name in sources}
        if any_unchecked:
            cells[SOURCES_ROW] = Cell("unknown" if sheet.week.reception_unchecked else "exempt")
        cells[RMT_ROW] = rmt_cells.get(sheet.week.start) or _no_rmt_cell(sheet)
        cells[RWT_ROW] = _rwt_cell(sheet)
        if any_other:
            gaps = _other_gaps(sheet)
            cells[OTHER_ROW] = Cell(_worst(gaps) or "exempt", gaps)
        grid[sheet.week.start] = cells
    return grid


def _worst(findings: Sequence[AuditFinding]) -> Mark | None:
    if any(finding.severity == "error" for finding in findings):
        return "failed"
    if any(finding.is_undecided for finding in findings):
        return "unknown"
    if any(finding.reason for finding in findings):
        return "explained"
    return None


def _source_cell(sheet: Sheet, name: str) -> Cell:
    week = sheet.week
    assigned = [source for source in week.sources if source.name == name]
    own = [one for one in sheet.findings if one.duty == "source" and one.source == name]
    events = [event for source in assigned for event in week.all_from(source)]
    if own:  # a missed relay-network test is only a warning, and still shows as missed
        return Cell(_worst(own) or "failed", own, events)
    if any(week.valid_from(source) for source in assigned):
        return Cell("ok", events=events)
    if any(source.all_week for source in assigned):
        return Cell(_without_a_log(sheet), events=events)
    return Cell("exempt", events=events)


def _rwt_cell(sheet: Sheet) -> Cell:
    if not sheet.week.evidence.site.owes_rwt:
        return Cell("exempt")
    own = [finding for finding in sheet.findings if finding.duty == "rwt"]
    if sent := what_was_sent(sheet.week):
        return Cell("ok", own, [sent])
    return Cell(_worst(own) or _without_a_log(sheet), own)


def rmt_mark(sheet: MonthSheet) -> Mark:
    month, rules = sheet.month, {finding.rule for finding in sheet.findings}
    if worst := _worst(sheet.findings):
        return worst
    if any(map(leaves_rmt_open, sheet.findings)):
        return "unknown"
    if month.messages or "stand-in" in rules:
        return "ok"
    if "rmt-cancelled" in rules:
        return "exempt"
    return "unknown"


def _rmt_cells(audit: Audit) -> dict[date, Cell]:
    """A month's test shows in its week. With no test and no schedule, that is its last week."""
    site = audit.evidence.site
    cells: dict[date, Cell] = {}
    for sheet in audit.months:
        month = sheet.month
        events = [event for message in month.messages for event in message.events]
        weeks = [finding.week for finding in sheet.findings if finding.week]
        weeks += [site.week_of(message.first.at) for message in month.messages]
        has_a_gap = any(finding.severity != "note" or finding.reason for finding in sheet.findings)
        if has_a_gap and not weeks:
            weeks = [month.last_week]
        for week in dict.fromkeys(weeks):
            own = [finding for finding in sheet.findings if finding.week in (week, None)]
            cell = Cell(rmt_mark(MonthSheet(month, own)), own, events)
            cells[week] = _joined(cells[week], cell) if week in cells else cell
    return cells


def _joined(one: Cell, other: Cell) -> Cell:
    """Two months can share a week."""
    gravest_first: list[Mark] = ["failed", "unknown", "explained", "ok", "exempt"]
    mark = min(one.mark, other.mark, key=gravest_first.index)
    return Cell(mark, [*one.findings, *other.findings], [*one.events, *other.events])


def _no_rmt_cell(sheet: Sheet) -> Cell:
    return Cell("exempt" if sheet.week.is_logged else _without_a_log(sheet))


def _without_a_log(sheet: Sheet) -> Mark:
    """A reason for a week that has no log goes for each of its duties."""
    explained = any(finding.about == UNKNOWN and finding.reason for finding in sheet.findings)
    return "explained" if explained else "unknown"


def _other_gaps(sheet: Sheet) -> list[AuditFinding]:
    """What decides the week and has no row of its own."""
    others = [finding for finding in sheet.findings if finding.duty == "other"]
    if not sheet.week.is_logged:  # every row already shows that it is unknown
        others = [finding for finding in others if finding.rule not in UNDECIDED]
    return [finding for finding in others if _worst([finding])]
