"""Words in a test's own row that a person must look at: a small function for each kind."""

import re
from collections.abc import Iterator
from datetime import date, datetime, time

from scheduler.errors import InputError
from scheduler.inputs.cells import STRUCK
from scheduler.inputs.tables import clean_cell
from scheduler.inputs.zones import split_zone_name, zone_named
from scheduler.outputs import one_line
from scheduler.plan.model import Plan
from scheduler.schedule.model import AMENDED
from scheduler.schedule.reading import wording
from scheduler.schedule.reading.clock_times import same_clock
from scheduler.schedule.reading.columns import Role
from scheduler.schedule.reading.days import month_in, wrong_weekdays
from scheduler.schedule.reading.entry import Doubt, Entry
from scheduler.schedule.reading.tokens import Kind, scan, scan_phrases
from scheduler.schedule.reading.unheaded import NO_HEADINGS

_NOT_ABOUT_THE_TEST = (Role.STATUS, Role.QUESTION, Role.NOTE, Role.EXCEPTION)
_PLAIN_TYPES = re.compile(r"(?i)(?:\W|\d|state(?:wide)?|local|day|night|time|IPAWS|CAP|relay|EAS)*")


def is_cancelled(plan: Plan, entry: Entry, day: date) -> bool:
    """A comment on a cell is never enough: it may be old, or about that cell alone."""
    texts = [entry.texts.get(Role.STATUS, ""), *_remarks(plan, entry, day)]
    return entry.cancelled or any(map(wording.cancels, texts))


HOW_TO_CLOSE = ' Then empty its cell under "question".'


def doubts_about(plan: Plan, entry: Entry, day: date) -> list[Doubt]:
    """A question that the row's own "question" cell already asks is not asked twice."""
    saved = entry.texts.get(Role.QUESTION, "")
    found = [doubt for rule in _RULES for doubt in rule(plan, entry, day)]
    new = [doubt for doubt in found if doubt.rule != "row-question" or doubt.text not in saved]
    return [*question_left_open(plan, entry, day), *new]


def question_left_open(plan: Plan, entry: Entry, day: date) -> Iterator[Doubt]:
    if question := entry.texts.get(Role.QUESTION):
        yield Doubt(f"{question.rstrip('.')}.{HOW_TO_CLOSE}")


def status_not_understood(plan: Plan, entry: Entry, day: date) -> Iterator[Doubt]:
    status = entry.texts.get(Role.STATUS, "")
    if not wording.stands(status) and not wording.cancels(status):
        yield Doubt(
            f'The status "{status[:60]}" is not understood. Write "canceled" if the test is off. '
            "If it is on, give its date and time, and leave the status empty."
        )


def type_not_understood(plan: Plan, entry: Entry, day: date) -> Iterator[Doubt]:
    kind = entry.texts.get(Role.TYPE, "")
    if not wording.names_monthly(kind) and not _PLAIN_TYPES.fullmatch(kind):
        yield Doubt(f'Is "{kind[:60]}" a monthly test? Write RMT, or remove the row.', "warning")


def words_that_may_change_it(plan: Plan, entry: Entry, day: date) -> Iterator[Doubt]:
    notes = [_note(plan, entry, day), *entry.row.comments]
    for text in [*_remarks(plan, entry, day), *entry.row.comments]:
        stops = wording.may_stop(text) or wording.is_other_event(text) or STRUCK in text
        moves = wording.may_move(text) and not _names_only(text, day)
        if moves or (stops and not entry.cancelled):
            yield Doubt(
                f'"{text[:60]}" may cancel or move the test. If it is off, write "canceled" '
                "under Status. If it is on, give its date and time, and remove those words."
            )
        elif not entry.cancelled and _leaves_it_open(plan, text, entry, day, text in notes):
            yield Doubt(
                f'Does "{text[:60]}" cancel or move the test? If so, correct the '
                'row. If not, remove those words, or put "FYI:" before them.',
                "warning",
            )


def row_is_hidden(plan: Plan, entry: Entry, day: date) -> Iterator[Doubt]:
    if entry.row.hidden and not entry.cancelled:
        yield Doubt("This row is hidden. Unhide it if the test is on, or delete it.", "warning")


def originator_is_a_mark(plan: Plan, entry: Entry, day: date) -> Iterator[Doubt]:
    """Where only spaces separate the cells, nothing tells which column an X stood in."""
    mark = entry.texts.get(Role.ORIGINATOR, "")
    if wording.is_mark(mark) and NO_HEADINGS in entry.inferred:
        question = f'Who sends this test? Its row has only the mark "{mark}".'
        yield Doubt(f"{question} Write the originator's name in its place.", "warning")


def zone_may_be_an_area(plan: Plan, entry: Entry, day: date) -> Iterator[Doubt]:
    if NO_HEADINGS in entry.inferred and not plan.area_name:
        for text in entry.times:
            if area := plan.area_named(split_zone_name(text)[1]):
                yield Doubt(f'Is "{area.name}" the area, or the time zone? Add headings.')


def weekday_disagrees(plan: Plan, entry: Entry, day: date) -> Iterator[Doubt]:
    if not entry.cancelled:
        yield from wrong_weekdays(entry.day, day)


_RULES = [
    status_not_understood,
    type_not_understood,
    words_that_may_change_it,
    row_is_hidden,
    originator_is_a_mark,
    zone_may_be_an_area,
    weekday_disagrees,
]


def _remarks(plan: Plan, entry: Entry, day: date) -> list[str]:
    """The free text in the row's cells."""
    texts = [text for role, text in entry.texts.items() if role not in _NOT_ABOUT_THE_TEST]
    texts += [_note(plan, entry, day), *entry.others]
    return list(dict.fromkeys(filter(None, texts)))


def _note(plan: Plan, entry: Entry, day: date) -> str:
    """The row's note, less what easplan wrote: the plan's note, and reasons for amending."""
    note = one_line(entry.texts.get(Role.NOTE, "")).partition(AMENDED)[0].rstrip("; ")
    for place in (plan, *plan.state.area_plans()):
        own = place.rmt.pattern_for(day.year, day.month).note or ""
        if note == clean_cell(one_line(own)).rstrip("; "):
            return ""
    return note


def _leaves_it_open(plan: Plan, text: str, entry: Entry, day: date, is_a_note: bool) -> bool:
    """A date is suspect only in a note. A column of the chair's own may well hold one."""
    text = wording.without_information(text)
    if wording.may_move(text) and _names_only(text, day):
        return False
    return wording.is_unsure(text) or (is_a_note and _gives_another_time(plan, text, entry, day))


def _gives_another_time(plan: Plan, text: str, entry: Entry, day: date) -> bool:
    """Whether it may give the test another date, time or zone. A make-up date may follow."""
    for token in scan_phrases(text):
        if token.kind is Kind.MAKEUP:
            return False
        if token.kind is not Kind.ZONE and wording.is_when_of_something_else(text, token):
            continue
        if token.kind is Kind.DATE and month_in(token) and not _names_only(token.text, day):
            return True
        if token.kind is Kind.TIME and not same_clock([token.text], entry.times):
            return True
        if token.kind is Kind.ZONE and not _is_the_rows_zone(plan, token.text, entry, day):
            return True
    return False


def _is_the_rows_zone(plan: Plan, name: str, entry: Entry, day: date) -> bool:
    noon = datetime.combine(day, time(12))
    own = entry.texts.get(Role.ZONE) or split_zone_name(entry.times[0])[1] or plan.timezone
    try:
        return str(zone_named(name, noon, plan.zone)) == str(zone_named(own, noon, plan.zone))
    except InputError:
        return False


def _names_only(text: str, day: date) -> bool:
    """Whether "moved to Feb 24" stands in the row for February 24."""
    tokens = [one for one in scan(text) if one.kind in (Kind.DATE, Kind.TIME, Kind.NUMBER)]
    if len(tokens) != 1 or tokens[0].kind is Kind.TIME:
        return False
    same_day = re.search(rf"(?<!\d)0?{day.day}(?![\d/])", tokens[0].text)
    return bool(same_day) and month_in(tokens[0]) in (None, day.month)
