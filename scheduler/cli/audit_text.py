"""An audit as a terminal shows it."""

from collections.abc import Iterable, Sequence
from datetime import date

from scheduler.audit.attention import needs_a_person
from scheduler.audit.causes import days_text, said_once
from scheduler.audit.finding import UNSIGNED, AuditFinding
from scheduler.audit.grid import grid_of
from scheduler.audit.station import Audit, Sheet
from scheduler.cli.printing import table_text, verdict
from scheduler.findings import errors_in
from scheduler.jobs.audit import ClusterAudit
from scheduler.outputs import one_line, printable
from scheduler.publish.cluster import station_name
from scheduler.times import DAY

_WIDTH = 80
_WEEKS_IN_WORDS = 5  # as many as fit the width
_WEEKS_IN_A_BLOCK = 53
_SIGNS = {"ok": "+", "explained": "E", "failed": "X", "unknown": "?", "exempt": "-"}
_KEY = "+ ok   E explained   X failed   ? unknown"


def station_text(audit: Audit) -> str:
    site = audit.evidence.site
    findings = said_once(audit.week_by_week)
    shown = [one for one in findings if one.rule != UNSIGNED]  # the table says which are
    parts = [f"{station_name(audit)}, {site.plan.name}", _weeks_table(audit)]
    if recurring := [one for one in shown if one.weeks]:
        parts.append(f"In several weeks\n{_findings_text(recurring)}")
    for sheet in audit.sheets:
        if own := [one for one in shown if one.week == sheet.week.start and not one.weeks]:
            parts.append(f"Week of {sheet.week.start}\n{_findings_text(own)}")
    if general := [one for one in shown if one.week is None]:
        parts.append(_findings_text(general))
    parts.append(_closing(shown, "easplan log explain"))
    return "\n\n".join(parts) + "\n"


def _weeks_table(audit: Audit) -> str:
    """In words where they fit, and else in signs."""
    grid = grid_of(audit)
    headings = ["Week of", "Status", *next(iter(grid.values())), "Signed"]
    in_words, in_signs = [], []
    for sheet in audit.sheets:
        lead = [str(sheet.week.start), sheet.status]
        marks = [cell.mark for cell in grid[sheet.week.start].values()]
        words = ["-" if mark == "exempt" else mark for mark in marks]
        in_words.append([*lead, *words, _signed(sheet, by_name=True)])
        in_signs.append([*lead, *(_SIGNS[mark] for mark in marks), _signed(sheet, by_name=False)])
    width = sum(max(map(len, column)) + 2 for column in zip(headings, *in_words, strict=True))
    if width <= _WIDTH:
        return table_text(headings, in_words)
    return f"{table_text(headings, in_signs)}\n{_KEY}   - not required"


def _signed(sheet: Sheet, *, by_name: bool) -> str:
    if sheet.signature is None:
        return "no"
    if sheet.needs_signing:
        return "redo"
    return sheet.signature.author if by_name else "yes"


def cluster_text(results: ClusterAudit) -> str:
    names, grid = [station_name(audit) for audit in results.audits], results.grid()
    parts = []
    if len(grid) > _WEEKS_IN_WORDS:
        parts.append(_grid_in_signs(names, grid))
    elif grid:
        parts.append(_grid_in_words(names, grid))
    findings = list(results.findings)
    if findings:
        parts.append(f"Not checked\n{_findings_text(findings)}")
    for name, audit in zip(names, results.audits, strict=True):
        needs = needs_a_person(audit)
        if len(grid) <= _WEEKS_IN_WORDS:  # the grid says which weeks are unsigned
            needs = [one for one in needs if one.rule != UNSIGNED]
        findings += needs
        if needs:
            parts.append(f"{name}\n{_findings_text(needs, dated=True)}")
    parts.append(_closing(findings, "easplan log explain --stations"))
    return "\n\n".join(parts) + "\n"


def _grid_in_words(names: Sequence[str], grid: dict[date, list[Sheet | None]]) -> str:
    rows = [
        [name, *(_cell_in_words(column[row]) for column in grid.values())]
        for row, name in enumerate(names)
    ]
    return f"{table_text(['Station', *map(str, grid)], rows)}\n* needs signing"


def _cell_in_words(sheet: Sheet | None) -> str:
    if sheet is None:
        return ""
    return f"{sheet.status}*" if sheet.awaits_signature else sheet.status


def _grid_in_signs(names: Sequence[str], grid: dict[date, list[Sheet | None]]) -> str:
    """A sign for each week, and a block for each year's worth of weeks."""
    weeks, blocks = list(grid), []
    for start in range(0, len(weeks), _WEEKS_IN_A_BLOCK):
        block = weeks[start : start + _WEEKS_IN_A_BLOCK]
        rows = [
            [name, "".join(_sign(grid[week][row]) for week in block)]
            for row, name in enumerate(names)
        ]
        blocks.append(table_text(["Station", days_text(block[0], block[-1] + 6 * DAY)], rows))
    return "\n\n".join(blocks) + f"\nEach sign is a week:   {_KEY}"


def _sign(sheet: Sheet | None) -> str:
    return _SIGNS[sheet.status] if sheet else "."


def _findings_text(findings: Iterable[AuditFinding], *, dated: bool = False) -> str:
    lines = []
    for finding in findings:
        week = f"Week of {finding.week}: " if dated and finding.week and not finding.weeks else ""
        tag = f"[{finding.rule}; {finding.cite}]"
        lines.append(f"{finding.severity}: {week}{one_line(finding.words)} {tag}")
        if finding.paste:
            lines.append(f"\n{printable(finding.paste)}\n")
    return "\n".join(lines).rstrip()


def _closing(findings: Sequence[AuditFinding], command: str) -> str:
    if any(error.rule != "station-unreadable" for error in errors_in(findings)):
        return f'{verdict(findings)} Log reasons with "{command}".'
    return verdict(findings)
