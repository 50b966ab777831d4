"""A table that has a column for each originator, with an X in the months that it sends."""

import re

from scheduler.plan.model import Plan
from scheduler.same.callsign import call_sign_of
from scheduler.schedule.reading import wording
from scheduler.schedule.reading.columns import Column, Headings, Role
from scheduler.schedule.reading.entry import Doubt, Entry
from scheduler.schedule.reading.layouts import Survey
from scheduler.schedule.reading.reshape import rejoined
from scheduler.schedule.reading.unheaded import is_known_originator
from scheduler.words import listed

_LOCAL_PRIMARY = re.compile(r"LP-?\d")
_ADVICE = "Name the originator in a column headed Originator."


def take_marked_originators(survey: Survey) -> None:
    """Gives each row the originator that it marks. Where that is not sure, a person is asked."""
    for table in survey.tables:
        columns = originator_columns(survey, table)
        for placed in survey.placed:
            if columns and placed.headings is table:
                marked = _marked(placed.entry, table, columns)
                _take(survey.plan, placed.entry, [column.heading for column in marked])


def originator_columns(survey: Survey, table: Headings) -> list[Column]:
    """Beside a column of originators, marks mean something else, like who has replied."""
    if survey.chosen or table.with_role(Role.ORIGINATOR):
        return []
    unread = table.with_role(Role.IGNORE)
    entries = [placed.entry for placed in survey.placed if placed.headings is table]
    marks_by_row = [_marked(entry, table, unread) for entry in entries]
    used = {column for marks in marks_by_row for column in marks}
    named = [one for one in unread if one in used and _may_send(survey.plan, one.heading)]
    take_turns = all(len(set(marks) & set(named)) <= 1 for marks in marks_by_row)
    if len(named) > 1 and take_turns:
        return named
    return [column for column in named if _is_a_sender(survey.plan, column.heading)]


def _marked(entry: Entry, table: Headings, columns: list[Column]) -> list[Column]:
    cells = rejoined(entry.row, table)
    return [column for column in columns if wording.is_mark(column.cell_in(cells))]


def _is_a_sender(plan: Plan, heading: str) -> bool:
    if is_known_originator(heading, plan) or _LOCAL_PRIMARY.fullmatch(heading):
        return True
    return heading.isupper() and call_sign_of(heading) is not None


def _may_send(plan: Plan, heading: str) -> bool:
    if _is_a_sender(plan, heading):
        return True
    is_a_status = wording.stands(heading) or wording.is_path(heading)
    return wording.could_be_a_name(heading) and not is_a_status


def _take(plan: Plan, entry: Entry, names: list[str]) -> None:
    if not names:
        return
    _, tests_in_row = entry.beside
    if len(names) > 1 or tests_in_row > 1:
        quoted = listed(f'"{name}"' for name in names)
        question = f"Who sends this test? Its row has a mark under {quoted}."
        entry.doubts.append(Doubt(f"{question} {_ADVICE}", "warning"))
        return
    entry.texts[Role.ORIGINATOR] = names[0]
    entry.inferred.append("the originator comes from a mark in its column")
    if not _is_a_sender(plan, names[0]):
        question = f'Does the mark under "{names[0]}" make that the originator?'
        entry.doubts.append(Doubt(f"{question} {_ADVICE}", "warning"))
