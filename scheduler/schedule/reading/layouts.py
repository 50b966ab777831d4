"""Walks the rows, and sorts each into headings, tests' entries or other lines."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from scheduler.errors import InputError
from scheduler.inputs.limits import SCHEDULE_DATES, SCHEDULE_STATED_TIMES
from scheduler.inputs.tables import Row
from scheduler.plan.model import Plan
from scheduler.schedule.reading import wording
from scheduler.schedule.reading.columns import WHEN, Column, Headings, Role, headings_in, titled
from scheduler.schedule.reading.entry import Doubt, Entry, shown
from scheduler.schedule.reading.headed import entry_in, labeled_cells
from scheduler.schedule.reading.reshape import rejoined
from scheduler.schedule.reading.sources import Alignment, Source
from scheduler.schedule.reading.stated_times import StatedTime, stated_times
from scheduler.schedule.reading.titles import Above, Titles, without_imprint
from scheduler.schedule.reading.tokens import FOOTNOTE, Kind, kinds_in
from scheduler.schedule.reading.unheaded import entries_in_line


class Placed(NamedTuple):
    entry: Entry
    above: Above
    position: int  # how many entries came before its row
    headings: Headings | None  # those that it was read by


@dataclass
class Survey:
    """A file's rows, sorted by what they are."""

    plan: Plan
    source: Source
    year: int | None  # the user's, for rows that name none
    chosen: Headings | None  # from --columns
    titles: Titles
    headings: Headings | None = None  # those in force
    tables: list[Headings] = field(default_factory=list)
    placed: list[Placed] = field(default_factory=list)
    lines: list[Row] = field(default_factory=list)  # with no date in them
    stated: list[StatedTime] = field(default_factory=list)


def surveyed(
    plan: Plan, source: Source, rows: list[Row], year: int | None, chosen: Headings | None
) -> Survey:
    survey = Survey(plan, source, year, chosen, Titles(plan), chosen)
    sheet = ""
    for row in rows:
        if row.sheet != sheet:
            sheet, survey.headings = row.sheet, chosen
            survey.titles.above = replace(
                survey.titles.above, area="", area_zone="", weekly=False, other_dates=""
            )
            survey.titles.take(sheet)
        _take(survey, row)
        if len(survey.placed) > SCHEDULE_DATES or len(survey.stated) > SCHEDULE_STATED_TIMES:
            raise InputError(
                f"a schedule may have {SCHEDULE_DATES:,} dates at most, and "
                f"{SCHEDULE_STATED_TIMES} times outside its rows. "
                "Check that this is the right file.",
                source.file,
                row.line,
            )
    return survey


def _take(survey: Survey, row: Row) -> None:
    if headings := _headings(survey, row):
        survey.headings = headings
        survey.tables.append(headings)
        makeups = bool(headings.with_role(Role.MAKEUP))
        survey.titles.above = replace(survey.titles.above, makeups=makeups)
        survey.titles.take_headings(" ".join(row.cells).strip())
        survey.stated += stated_times(row, len(survey.placed))
        return
    for layout in LAYOUTS:
        if entries := layout(survey, row):
            _place(survey, row, entries, survey.headings if layout is under_headings else None)
            return
    row = _without_imprint(row)
    if _goes_on_with_the_last_test(survey, row):
        advice = "If so, move it into the row. If not, remove it."
        doubt = Doubt(f'The next line says "{shown(row)}". Is that part of this row? {advice}')
        survey.placed[-1].entry.doubts.append(doubt)
    survey.lines.append(row)
    survey.titles.take(" ".join(row.cells).strip())
    survey.stated += stated_times(row, len(survey.placed))


def _goes_on_with_the_last_test(survey: Survey, row: Row) -> bool:
    """Like a cell that has wrapped, or a lone "Canceled"."""
    if not survey.placed or survey.placed[-1].entry.row.line != row.line - 1:
        return False
    text = " ".join(row.cells).strip()
    if len(text.split()) <= 2 and not FOOTNOTE.match(text) and not text.endswith(("s", ":")):
        if wording.may_stop(text):
            return True
    headings = survey.placed[-1].headings
    if headings is None or row.cells[0]:
        return False
    columns = [*headings.with_role(Role.ORIGINATOR), *headings.with_role(Role.STATUS)]
    return any(column.cell_in(row.cells) for column in columns)


def _headings(survey: Survey, row: Row) -> Headings | None:
    found = headings_in(row, survey.plan)
    if survey.chosen is None:
        return found
    kinds = {kind for cell in row.cells for kind in kinds_in(cell)}
    only_words = sum(map(bool, row.cells)) > 1 and not kinds & {Kind.DATE, Kind.MONTH, Kind.TIME}
    if found or (only_words and not survey.placed):
        return titled(survey.chosen, row)
    return None


def _place(survey: Survey, row: Row, entries: list[Entry], headings: Headings | None) -> None:
    position = len(survey.placed)
    if entries[0].sentence:
        survey.stated += [one for one in stated_times(row, position) if one.mark]
    for index, entry in enumerate(entries):
        entry.beside = (index, len(entries))
        survey.placed.append(Placed(entry, survey.titles.above, position, headings))


def _without_imprint(row: Row) -> Row:
    text = " ".join(row.cells).strip()
    kept = without_imprint(text)
    return row if kept == text else row._replace(cells=[kept])


def under_headings(survey: Survey, row: Row) -> list[Entry]:
    """A row of a table."""
    headings = survey.headings
    if headings is None:
        return []
    cells = rejoined(row, headings)
    groups = [group for group in headings.groups if _is_filled(group, cells)]
    width, alignment = len(headings.columns), survey.source.alignment
    # Where only spaces part the cells, an empty one shifts the rest from under their headings.
    shifted = alignment is Alignment.SPACED and width not in (len(cells), len(row.cells))
    if shifted or not groups:
        return []
    entries = [entry_in(row, cells, group) for group in groups]
    if len(cells) > width:
        for entry in entries:
            if alignment is Alignment.DELIMITED:
                entry.problem = (
                    "it has more cells than headings. Put quotes around text with commas."
                )
            else:
                entry.add_unplaced(", ".join(filter(None, cells[width:])))
    if alignment is Alignment.SPACED and not any(entry.dated for entry in entries):
        return by_look(survey, row) or entries
    return entries


def _is_filled(group: list[Column], cells: list[str]) -> bool:
    """Whether the cells are a test's, as those of a title or a footnote are not."""
    filled = {one: cells[one.index] for one in group[: len(cells)] if one.index < len(cells)}
    filled = {column: cell for column, cell in filled.items() if cell}
    if any(column.role is Role.QUESTION for column in filled):
        return True
    own = [column for column in group if column.area is not None]
    if own and all(wording.is_blank(filled.get(column, "")) for column in own):
        return False
    when = [cell for column, cell in filled.items() if column.role in WHEN]
    if not when or (len(set(cells) - {""}) < 2 and not _is_a_time(filled)):
        return False
    if wording.is_sentence(when[0]) or without_imprint(" ".join(when)) != " ".join(when):
        return False
    return len(when) > 1 or bool(kinds_in(when[0]) & {Kind.DATE, Kind.MONTH, Kind.TIME})


def _is_a_time(filled: dict[Column, str]) -> bool:
    return any(one.role is Role.TIME and kinds_in(filled[one]) == {Kind.TIME} for one in filled)


def with_labels(survey: Survey, row: Row) -> list[Entry]:
    """Like "January 12  Time: 9:35 AM  Originator: KAAA"."""
    labeled = labeled_cells(row)
    if labeled is None:
        return []
    entry = entry_in(row, *labeled)
    return [entry] if entry.dated else []


def by_look(survey: Survey, row: Row) -> list[Entry]:
    """Any other line with a date in it."""
    above = survey.titles.above
    year = survey.year or next(iter(above.years), None)
    return entries_in_line(_without_imprint(row), survey.plan, year, makeups=above.makeups)


# The first that finds a test in a row has it. A heading outranks a guess.
LAYOUTS: list[Callable[[Survey, Row], list[Entry]]] = [under_headings, with_labels, by_look]
