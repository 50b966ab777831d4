"""Lines that are not a test's row, and must not pass unnoticed if they bear on one."""

import re
from collections import defaultdict
from collections.abc import Iterator
from datetime import date
from difflib import get_close_matches
from typing import NamedTuple, TypeVar

from scheduler.findings import Severity
from scheduler.inputs.tables import Row
from scheduler.schedule.reading import wording
from scheduler.schedule.reading.clock_times import same_clock
from scheduler.schedule.reading.days import NO_DATE, NO_DAY, month_in
from scheduler.schedule.reading.entry import Doubt, Entry, shown
from scheduler.schedule.reading.layouts import Placed
from scheduler.schedule.reading.stated_times import stated_times
from scheduler.schedule.reading.tokens import FOOTNOTE, Kind, Token, scan
from scheduler.times import MONTHS

Item = TypeVar("Item")

_MOST_QUESTIONS = 5  # about one row
_OWN_ROW = "If it changes a test, correct that test's own row, and remove this line."
_EVERY_TEST = re.compile(r"(?i)\b(?:all|these) (?:\w+ )?(?:dates|times|tests|RMTs)\b")
_MISSPELLED = re.compile(r"\b([A-Za-z]{3,10})\.? \d\d?(?:st|nd|rd|th)?\b(?![:.]\d| ?[AaPp]\.?[Mm])")
_DAY_THEN_TIME = re.compile(r"(?:[A-Za-z]+\W+){0,2}(?!20\d\d\s)\d[\w/-]*\s+\d\d?:\d\d")


class Dated(NamedTuple):
    placed: Placed
    day: date


class Unread(NamedTuple):
    """A line that gave no test."""

    row: Row
    reason: str
    severity: Severity = "error"


class Rows:
    """The tests' rows, found by month or by footnote mark."""

    def __init__(self, dated: list[Dated]) -> None:
        self.by_month: dict[int, list[Dated]] = defaultdict(list)
        self.by_mark: dict[str, list[Dated]] = defaultdict(list)
        marks: set[str] = set()
        for one in dated:
            self.by_month[one.day.month].append(one)
            if one.placed.entry.beside[0] == 0:
                marks = one.placed.entry.marks
            for mark in marks:
                self.by_mark[mark].append(one)

    def in_month(self, day: date) -> list[Dated]:
        return [one for one in self.by_month[day.month] if one.day.year == day.year]


def weigh_sentence(sentence: Dated, rows: Rows, *, alone: bool) -> Unread | None:
    """What becomes of a sentence that names a date. None means that it is a test of its own."""
    entry = sentence.placed.entry
    text = " ".join(entry.row.cells)
    changes = wording.tells_of_a_change(text)
    if tests := rows.in_month(sentence.day):
        for test in tests:
            other_day = test.day != sentence.day
            if (
                changes
                or (wording.may_move(text) and other_day and _is_about_tests(text))
                or (not other_day and _differs(entry.times, test.placed.entry))
            ):
                _question(test, entry.row)
            elif other_day and entry.times:
                _once(test.placed.entry.inferred, "a sentence names another date in its month")
        if all(test.day == sentence.day and not test.placed.entry.doubts for test in tests):
            return Unread(entry.row, "it is a sentence about a test that has a row.", "note")
        return Unread(entry.row, f"it is a sentence. {_OWN_ROW}", "warning")
    if changes:
        return Unread(entry.row, "it describes a change. Give the test a row with its new date.")
    if wording.names_other_event(text) or wording.names_weekly(text) or not (entry.times or alone):
        return Unread(entry.row, "it is a sentence. If it is a test, give it a row.", "warning")
    advice = "Check its date and time, and give it a row that names its originator."
    entry.doubts.append(Doubt(f"This test was taken from a sentence. {advice}", "warning"))
    return None


def weigh_line(row: Row, rows: Rows) -> Iterator[Unread]:
    """What a line with no date in it may mean."""
    text = " ".join(row.cells).strip()
    tokens = [one for cell in row.cells for one in scan(cell) if one.kind is not Kind.PERIOD]
    months = {month_in(token) or 0 for token in tokens if _is_a_month(token)}
    if len(tokens) > 1 and _is_a_month(tokens[0]) and not rows.by_month[month_in(tokens[0]) or 0]:
        severity: Severity = "error" if re.search(r"\d", text) else "warning"
        yield Unread(row, NO_DAY, severity)
        return
    if _is_a_garbled_test(text) or any(token.kind is Kind.DATE for token in tokens):
        yield Unread(row, NO_DATE)
        return
    mark = FOOTNOTE.match(text)
    marked = rows.by_mark[mark[0]] if mark else []
    if wording.may_stop(text) and _EVERY_TEST.search(text):
        doubted = [test for tests in rows.by_month.values() for test in tests]
    elif wording.tells_of_a_change(text):
        doubted = [test for month in months for test in rows.by_month[month]] or marked
    elif marked and wording.is_unsure(wording.without_information(text)):
        doubted = marked
    else:
        doubted = []
        for stated in stated_times(row, 0):
            tests = [test for month in stated.months for test in rows.by_month[month]] or marked
            doubted += [test for test in tests if _differs([stated.time], test.placed.entry)]
    for test in doubted:
        _question(test, row)
    if doubted or wording.may_stop(text):
        yield Unread(row, f"it has no date. {_OWN_ROW}", "warning")


def _is_a_month(token: Token) -> bool:
    return token.kind is Kind.MONTH and token.text[0].isupper()  # not the verb "may"


def _is_about_tests(text: str) -> bool:
    return bool(re.search(r"(?i)\b(?:test|RMT)", text)) and not wording.names_other_event(text)


def _question(test: Dated, remark: Row) -> None:
    entry = test.placed.entry
    if entry.cancelled and not wording.may_move(" ".join(remark.cells)):
        return
    if len(entry.doubts) < _MOST_QUESTIONS:
        _once(entry.doubts, Doubt(f'Does "{shown(remark)}" change this test? {_OWN_ROW}'))


def _once(items: list[Item], item: Item) -> None:
    if item not in items:
        items.append(item)


def _differs(times: list[str], entry: Entry) -> bool:
    """Whether a remark gives the row a time that it does not have."""
    return bool(times and entry.times) and not same_clock(times, entry.times)


def _is_a_garbled_test(text: str) -> bool:
    """Like "Janury 5" or "Tue 5 10:15": a misspelled month, or a time after what may be a day."""
    words = _MISSPELLED.findall(text)[:3]
    misspelled = any(get_close_matches(word.capitalize(), MONTHS, cutoff=0.75) for word in words)
    return misspelled or bool(_DAY_THEN_TIME.match(text))
