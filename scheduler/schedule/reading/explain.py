"""Tells a person what was taken for what, and why a file gave no schedule."""

from collections import Counter
from collections.abc import Iterator
from datetime import datetime

from scheduler.findings import Finding
from scheduler.inputs.documents import Format
from scheduler.inputs.settings import FORMAT_CITE
from scheduler.inputs.tables import Row
from scheduler.inputs.zones import zone_named
from scheduler.schedule.reading import wording
from scheduler.schedule.reading.columns import Column, Role, UnclearError, area_in, with_samples
from scheduler.schedule.reading.days import month_in
from scheduler.schedule.reading.entry import shown
from scheduler.schedule.reading.layouts import Survey
from scheduler.schedule.reading.marked_originators import originator_columns
from scheduler.schedule.reading.remarks import Unread
from scheduler.schedule.reading.tokens import Kind, kinds_in, scan_phrases
from scheduler.words import listed

_LOOKS = {
    Kind.DATE: Role.DATE,
    Kind.MONTH: Role.MONTH,
    Kind.TIME: Role.TIME,
    Kind.HOURS: Role.HOURS,
    Kind.RULE: Role.DAY,
    Kind.NUMBER: Role.DAY,
    Kind.WEEKDAY: Role.WEEKDAY,
    Kind.FIGURE: Role.TIME,
    Kind.PERIOD: Role.PERIOD,
    Kind.MONTHLY: Role.TYPE,
}
_STANDING_RULE = (
    "The file gives a standing rule, not a year's dates. A standing rule belongs in a plan: put it "
    'under [rmt], like date = "2nd Wednesday", and run easplan schedule.'
)


def columns_of(survey: Survey) -> tuple[Column, ...]:
    """The first table's columns. With no headings, each role is what its cells look like."""
    placed = [one for one in survey.placed if not one.entry.sentence]
    headings = next((one.headings for one in placed if one.headings), None) or survey.headings
    rows = [one.entry.row for one in placed if one.entry.beside[0] == 0]
    rows = rows or [row for row in survey.lines if len(row.cells) > 1]
    if headings:
        return with_samples(headings.columns, rows)
    widths = Counter(len(row.cells) for row in rows if len(row.cells) > 1)
    if not widths:
        return ()
    usual_width, _ = widths.most_common(1)[0]
    rows = [row for row in rows if len(row.cells) == usual_width]
    return with_samples(_by_look(rows[0]), rows)


def _by_look(row: Row) -> list[Column]:
    columns: list[Column] = []
    for index, cell in enumerate(row.cells):
        kinds = {token.kind for token in scan_phrases(cell)}
        role = next((role for kind, role in _LOOKS.items() if kind in kinds), Role.IGNORE)
        named = any(column.role is Role.ORIGINATOR for column in columns)
        if role is Role.IGNORE and not named and wording.could_be_a_name(cell):
            role = Role.ORIGINATOR
        columns.append(Column(index, role, guessed=True))
    return columns


def what_was_left_alone(survey: Survey) -> Iterator[Finding]:
    for table in survey.tables:
        marked = originator_columns(survey, table)
        unread = [one for one in table.with_role(Role.IGNORE) if one not in marked]
        names = [f'"{one.heading}"' for one in unread if one.heading]
        if names and table.row and survey.chosen is None and table.row.line:
            message = f"Columns that were not read: {listed(names)}. To read one, use --columns."
            yield Finding("column-unread", "note", message, FORMAT_CITE, line=table.row.line)


def zones_only_mentioned(survey: Survey) -> Iterator[Finding]:
    """A sentence that names another zone may or may not be about the schedule's times."""
    titles, plan = survey.titles, survey.plan
    any_day = datetime(2000, 1, 1)
    others = [
        one for one in titles.passing_zones if zone_named(one, any_day, plan.zone) is not plan.zone
    ]
    if others and not titles.zones:
        message = (
            f'The text mentions "{others[0]}". Times with no zone were read as {plan.timezone}. '
            'If that is wrong, add a line like "All times are Eastern".'
        )
        yield Finding("zone-mentioned", "warning", message, FORMAT_CITE)


def refusal(survey: Survey, unread: list[Unread], *, found: bool) -> UnclearError | None:
    """Why the file cannot be used at all, if it cannot."""

    def unclear(problem: str, row: Row | None = None) -> UnclearError:
        line = row.line if row else None
        return UnclearError(problem, survey.source.file, line, columns_of(survey))

    for table in survey.tables:
        if rivals := table.rivals():
            names = listed(f'"{column.heading}"' for column in rivals)
            return unclear(f"{names} could each be the {rivals[0].role}.", table.row)
    if areas := _areas_unknown_to_the_plan(survey):
        return unclear(
            f"it has a test for each of {listed(areas)}, but the plan has no areas. "
            "Name them in the plan, each under [[areas]]."
        )
    if found or (survey.tables and not unread and not survey.source.is_web_page):
        return None
    if _gives_a_standing_rule(survey):
        return UnclearError(f"no test was found. {_STANDING_RULE}", survey.source.file, None, ())
    if survey.source.is_web_page and not survey.placed:
        return unclear(
            "is a web page with no schedule in it. It may be an error or sign-in page. "
            "Check the address, or save the page that shows the schedule."
        )
    if survey.source.format in (Format.PDF, Format.WORD) and not survey.placed:
        return unclear(
            "no test was found in its text. If the schedule is a picture, type it into a "
            "spreadsheet."
        )
    if not unread:
        return unclear(
            'no test was found. Give each test a date and a time, like "2027-01-05,10:15".'
        )
    row, reason, _ = min(unread, key=lambda one: one.severity != "error")
    return unclear(f'no test was found. "{shown(row)}" was not read as a test: {reason}', row)


def _areas_unknown_to_the_plan(survey: Survey) -> list[str]:
    """The areas that share a month, under a plan that has none."""
    if survey.plan.areas:
        return []
    by_month: dict[int, dict[str, None]] = {}
    for placed in survey.placed:
        name = placed.entry.texts.get(Role.AREA)
        month = next(filter(None, map(month_in, placed.entry.day)), None)
        if name and month and area_in(name, survey.plan) is None:
            by_month.setdefault(month, {})[f'"{name}"'] = None
    return next((list(names) for names in by_month.values() if len(names) > 1), [])


def _gives_a_standing_rule(survey: Survey) -> bool:
    if any(one.entry.dated and not one.entry.sentence for one in survey.placed):
        return False
    rows = [*survey.lines, *(one.entry.row for one in survey.placed)]
    kinds = [kinds_in(" ".join(row.cells)) for row in rows]
    months_alone = sum(Kind.MONTH in one and Kind.DATE not in one for one in kinds)
    return months_alone > 1 or any(one & {Kind.RULE, Kind.PARITY} for one in kinds)
