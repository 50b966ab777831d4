"""Layouts in which a heading or a label says what each cell is."""

import re
from collections.abc import Sequence

from scheduler.inputs.cells import STRUCK
from scheduler.inputs.dates import month_as_excel_saves_it
from scheduler.inputs.tables import Row
from scheduler.inputs.zones import split_zone_name
from scheduler.schedule.reading import wording
from scheduler.schedule.reading.columns import WHEN, Column, Role, role_of
from scheduler.schedule.reading.entry import Doubt, Entry
from scheduler.schedule.reading.tokens import (
    DAY_KINDS,
    ORDINAL,
    Kind,
    Token,
    is_year,
    kinds_in,
    scan,
    scan_phrases,
    texts_of,
)
from scheduler.times import MONTHS, month_text

LABEL = re.compile(
    r"\b((?:test |rain |make-?up |start |end )?(?:date|time(?: zone| frame)?)|day(?: of week)?"
    r"|originat(?:or|ed by|ing \w+)|sent by|status|notes?|area|path|relay|type|make-?up):(?!\d)",
    re.I,
)
_MIDNIGHT = re.compile(r"T?(?:00?:00(?::00)?|12:00(?::00)? AM)")  # Excel's time for a date alone
_CHANGED = re.compile(
    r"(?i)\b(?:new|revised|resched\w*|moved|changed|updated|corrected|substitute)\b"
)
_GOES_AHEAD = re.compile(r"(?i)(?:confirmed|active|enabled|final|firm|scheduled)\??")


def labeled_cells(row: Row) -> tuple[list[str], list[Column]] | None:
    """The parts of "January 12  Time: 9:35 AM  Originator: KAAA", and their roles."""
    first, *rest = LABEL.split(" ".join(row.cells))
    headings, cells = rest[::2], [cell.strip(" ,;") for cell in rest[1::2]]
    if not set(map(role_of, headings)) & {Role.TIME, Role.ORIGINATOR}:
        return None
    if first.strip():
        headings, cells = ["Date", *headings], [first.strip(), *cells]
    return cells, [Column(index, role_of(text), text) for index, text in enumerate(headings)]


def entry_in(row: Row, cells: Sequence[str], columns: Sequence[Column]) -> Entry:
    """The test that these columns give."""
    entry = Entry(row)
    filled = [(column, cell) for column in columns if (cell := column.cell_in(cells))]
    for column, cell in filled:
        if column.role in WHEN:
            _take_when(entry, column, cell, columns)
        else:
            _take_text(entry, column, cell)
        if column.guessed:
            entry.inferred.append(f'"{column.heading}" was read as the {column.role}')
        if column.area is not None:
            entry.texts[Role.AREA] = column.area
    if any(column.role is Role.AREA for column in columns):
        entry.texts.setdefault(Role.AREA, "")  # for all, whatever a title says
    if any(column.area is not None for column in columns):
        _question_other_areas(entry, filled)
    if not entry.times and not any(column.role is Role.TIME for column, _ in filled):
        _look_elsewhere_for_the_time(entry, filled)
    return entry


def _take_when(entry: Entry, column: Column, cell: str, columns: Sequence[Column]) -> None:
    has_time_column = any(one.role is Role.TIME for one in columns)
    if column.role is Role.MONTH and any(one.role in (Role.DATE, Role.DAY) for one in columns):
        cell = _month_alone(cell)
    if column.role is Role.DATE and re.search(r"(?i)\bweek\b", column.heading):
        if not re.fullmatch(ORDINAL, cell):  # as in "2nd", beside "Wednesday"
            entry.day.append(Token(Kind.DAYS, cell))
    earlier_times = len(entry.times)
    for token in scan_phrases(cell):
        if token.kind is Kind.TIME and column.role is Role.MONTH and has_time_column:
            continue  # the month's sunset
        if token.kind is Kind.TIME and column.role is Role.DATE and has_time_column:
            if _MIDNIGHT.fullmatch(token.text):
                continue
        if token.kind is Kind.WEEKDAY and column.role is Role.TIME and earlier_times:
            continue  # the day in a second zone
        _take_token(entry, column, token, cell)
    for index in range(earlier_times, len(entry.times)):
        entry.times[index] = _as_headed(entry.times[index], column)


def _take_token(entry: Entry, column: Column, token: Token, cell: str) -> None:
    in_time_column = column.role is Role.TIME
    if token.kind is Kind.FIGURE and is_year(token) and not in_time_column:
        entry.day.append(token)
    elif token.kind in (Kind.TIME, Kind.FIGURE):
        entry.times.append(token.text)
    elif token.kind is Kind.NUMBER and in_time_column and token.text == cell:
        entry.times.append(token.text)  # refused later, unless AM or PM follows
    elif token.kind in DAY_KINDS:
        entry.day.append(token)
    elif token.kind is Kind.HALF:
        entry.add_half(token.text)
    elif token.kind is Kind.ZONE:
        entry.texts[Role.ZONE] = token.text
    elif token.kind is Kind.HOURS:
        entry.hours = token.text
    elif token.kind is Kind.STRUCK:
        take_struck(entry, cell, is_date=not in_time_column)
    elif token.kind is Kind.WORDS and wording.cancels(token.text):
        entry.cancelled = True
    elif token.kind is Kind.WORDS and in_time_column and not re.search(r"\d|noon", cell, re.I):
        entry.problem = f'"{cell}" is not a time. Write it like 22:15 or 10:15 PM.'
    elif token.kind in (Kind.WORDS, Kind.MAKEUP):
        entry.add_unplaced(token.text)


def take_struck(entry: Entry, cell: str, *, is_date: bool) -> None:
    """A date that is wholly struck through cancels its test. Anything else struck is a question."""
    if is_date and cell.endswith(STRUCK):
        entry.cancelled = True
    else:
        entry.others.append(cell)


def _take_text(entry: Entry, column: Column, cell: str) -> None:
    role = column.role
    if role is Role.RECORD:
        return
    if role in (Role.STATUS, Role.QUESTION):
        entry.texts[role] = "; ".join(filter(None, [entry.texts.get(role), cell]))
    elif _GOES_AHEAD.fullmatch(column.heading) and re.fullmatch(r"(?i)no?|false|0", cell):
        _question_cell(entry, column, cell)
    elif wording.is_blank(cell) and not (role is Role.NOTE and wording.is_unsure(cell)):
        return
    elif role is Role.CANCELLED:
        is_checked = re.fullmatch(r"(?i)y|yes|x|true|1|✓", cell)
        entry.texts[Role.STATUS] = "canceled" if is_checked else cell
    elif role is Role.MAKEUP:
        entry.makeup += scan(cell)
    elif role is Role.NOTE:
        entry.add_note(cell)
    elif role is Role.IGNORE:
        _take_ignored(entry, column, cell)
    elif role in (Role.HOURS, Role.PERIOD, Role.SUNSET):
        entry.others.append(cell)
    else:
        entry.texts.setdefault(role, cell)


def _take_ignored(entry: Entry, column: Column, cell: str) -> None:
    entry.others.append(cell)
    if _CHANGED.search(column.heading) or wording.may_stop(column.heading):
        _question_cell(entry, column, cell)


def _question_cell(entry: Entry, column: Column, cell: str) -> None:
    problem = f'"{cell[:40]}" under "{column.heading}" may change the test.'
    entry.doubts.append(Doubt(f"{problem} Correct the row, and empty that cell."))


def _question_other_areas(entry: Entry, filled: list[tuple[Column, str]]) -> None:
    for column, cell in filled:
        if column.role is Role.IGNORE and Kind.TIME in kinds_in(cell):
            advice = "Add it to the plan under [[areas]], or remove the column."
            entry.doubts.append(Doubt(f'Is "{column.heading}" an area? {advice}', "warning"))


def _look_elsewhere_for_the_time(entry: Entry, filled: list[tuple[Column, str]]) -> None:
    timed = []
    for column, cell in filled:
        if column.role is Role.HOURS and Kind.HOURS in kinds_in(cell):
            entry.hours = cell
        elif column.role in (Role.HOURS, Role.PERIOD, Role.IGNORE):
            if kinds_in(cell) - {Kind.PERIOD} == {Kind.TIME}:
                timed.append((column, cell))
    if len(timed) > 1:
        headings = " and ".join(f'"{column.heading}"' for column, _ in timed)
        entry.problem = (
            f"it has times under {headings}. If those are areas, name them in the plan, "
            "each under [[areas]]."
        )
    elif timed:
        column, cell = timed[0]
        entry.times = [_as_headed(text, column) for text in texts_of(scan(cell), Kind.TIME)]
        entry.inferred.append(f'"{column.heading}" was read as the time')


def _month_alone(cell: str) -> str:
    """A month's cell, where the day has a column of its own. Excel shows ``Jan-27``."""
    if re.fullmatch(r"0?[1-9]|1[0-2]", cell):
        return MONTHS[int(cell) - 1]
    month = month_as_excel_saves_it(cell)
    return month_text(month) if month else cell


def without_area(text: str, area: str | None) -> str:
    """The "Central" in an area's name, as in "South Central", is not a time zone."""
    return re.sub(re.escape(area or ""), "", text, count=1, flags=re.I)


def _as_headed(time: str, column: Column) -> str:
    """A time takes the PM or the zone that its heading gives, as in "Time (ET)"."""
    heading = without_area(column.heading, column.area)
    halves = texts_of(scan(heading), Kind.HALF)
    if len(halves) == 1 and re.fullmatch(r"[\d:]{4,8}", time):
        time += f" {halves[0]}"
    zone = zone_in_heading(heading)
    if zone and not split_zone_name(time)[1]:
        time += f" {zone}"
    return time


def zone_in_heading(heading: str) -> str:
    zones = texts_of(scan(heading), Kind.ZONE)
    if len(zones) == 2 and zones[0][0] == zones[1][0]:  # "EST/EDT"
        return f"{zones[0][:-2]}T"
    return zones[0] if len(zones) == 1 else ""
