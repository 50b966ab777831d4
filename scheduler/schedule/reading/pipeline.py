"""The steps from a file's rows to its tests. Whatever is not a test is accounted for."""

import re
from dataclasses import dataclass, replace
from datetime import date

from scheduler.errors import InputError
from scheduler.findings import Finding
from scheduler.inputs.settings import FORMAT_CITE
from scheduler.plan.model import Plan
from scheduler.schedule.model import Schedule, ScheduledTest
from scheduler.schedule.reading import wording
from scheduler.schedule.reading.columns import Column, Headings, Role, area_in
from scheduler.schedule.reading.days import day_of, month_in, year_in
from scheduler.schedule.reading.doubts import doubts_about, is_cancelled
from scheduler.schedule.reading.entry import Doubt, Entry, shown
from scheduler.schedule.reading.explain import columns_of, refusal, what_was_left_alone
from scheduler.schedule.reading.layouts import Placed, Survey, surveyed
from scheduler.schedule.reading.remarks import Dated, Rows, Unread, weigh_line, weigh_sentence
from scheduler.schedule.reading.reshape import reshaped
from scheduler.schedule.reading.settle import settle
from scheduler.schedule.reading.sources import Source
from scheduler.schedule.reading.stated_times import times_for
from scheduler.schedule.reading.tokens import Kind, texts_of

OPEN_QUESTION = "a question about it is open"


@dataclass(frozen=True, slots=True)
class Question:
    """What a person must settle before a row can be trusted."""

    text: str
    line: int
    test: ScheduledTest | None  # None if the row could not be read at all


@dataclass(frozen=True, slots=True)
class Reading:
    schedule: Schedule
    columns: tuple[Column, ...]  # what was taken for what, in the first table that has tests
    questions: tuple[Question, ...]


def read_source(plan: Plan, source: Source, year: int | None, chosen: Headings | None) -> Reading:
    survey = surveyed(plan, source, reshaped(source.rows, source.file), year, chosen)
    unread: list[Unread] = []
    monthly = _monthly_tests(survey, unread)
    dated = _with_days(survey, monthly, unread)
    dated = _with_remarks_weighed(survey, dated, unread)
    settled = _settled(survey, dated, unread)
    unread = _in_order(unread)
    if problem := refusal(survey, unread, found=bool(settled)):
        raise problem
    return _reading(survey, settled, unread)


def _monthly_tests(survey: Survey, unread: list[Unread]) -> list[Placed]:
    """Sets aside weekly tests and events of other kinds."""
    kept = []
    for placed in survey.placed:
        entry = placed.entry
        kind = entry.texts.get(Role.TYPE, "")
        if wording.names_weekly(kind) or (placed.above.weekly and not wording.names_monthly(kind)):
            severity = "note" if kind else "warning"
            unread.append(Unread(entry.row, "it is listed as a weekly one.", severity))
        elif wording.names_other_event(kind):
            reason = "it is another kind of event. If it is a monthly test, call it RMT."
            unread.append(Unread(entry.row, reason, "warning"))
        else:
            kept.append(placed)
    return kept


def _with_days(survey: Survey, entries: list[Placed], unread: list[Unread]) -> list[Dated]:
    """Works out each entry's day. A line that gives only a make-up date joins the row above."""
    rows = [one.entry for one in entries if not one.entry.sentence]
    stated = {year_in(token) or 0 for entry in rows for token in entry.day} - {0}
    first_month = next((month_in(one) for entry in rows for one in entry.day if month_in(one)), 1)
    dated: list[Dated] = []
    for placed in entries:
        entry = placed.entry
        if entry.makeup and not entry.dated and placed.headings is None:
            _join_makeup(entry, dated, unread)
            continue
        if not entry.dated:
            unread.append(_undated(entry))
            continue
        year = _year(survey, placed, stated, first_month or 1)
        try:
            dated.append(Dated(placed, day_of(entry.day, year)))
        except InputError as error:
            unread.append(
                Unread(entry.row, error.problem, "warning" if entry.sentence else "error")
            )
        if rules := texts_of(entry.day, Kind.RULE):
            if not texts_of(entry.day, Kind.DATE, Kind.NUMBER):
                entry.inferred.append(f'the date was worked out from a rule like "{rules[0]}"')
    return dated


def _join_makeup(entry: Entry, dated: list[Dated], unread: list[Unread]) -> None:
    months = set(map(month_in, entry.makeup)) - {None}
    for placed, day in reversed(dated[-12:]):
        if months <= {day.month} and not placed.entry.makeup and not placed.entry.sentence:
            placed.entry.makeup = entry.makeup
            return
    unread.append(
        Unread(entry.row, "it gives a make-up date. Put it in its test's row.", "warning")
    )


def _undated(entry: Entry) -> Unread:
    if question := entry.texts.get(Role.QUESTION):
        return Unread(
            entry.row._replace(cells=[question]), "fill in its date and time, or delete it."
        )
    if not texts_of(entry.day, Kind.MONTH):
        return Unread(entry.row, "it has no date that can be read. Write it like 2027-01-05.")
    has_digits = re.search(r"\d", " ".join(entry.row.cells))
    return Unread(entry.row, "it has no day of the month.", "error" if has_digits else "warning")


def _year(survey: Survey, placed: Placed, stated: set[int], first_month: int) -> int:
    """The row's own year, or else the user's, a title's, or the one that the other rows have."""
    entry = placed.entry
    if own := next(filter(None, map(year_in, entry.day)), None):
        return own
    years = survey.titles.years_for(placed.above)
    if survey.year and not any(survey.year in one for one in survey.titles.years):
        if placed.above.years:
            said = f"The title above says {placed.above.years[0]}, and {survey.year} was asked for."
            entry.doubts.append(Doubt(f"{said} Check the year.", "warning"))
        return survey.year
    if years:
        month = next(filter(None, map(month_in, entry.day)), first_month)
        year = years[-1] if month < first_month else years[0]  # as for "2026-2027"
        if year != survey.year:
            entry.inferred.append("the year comes from a title")
        return year
    if len(stated) == 1 or (stated and entry.sentence):
        entry.inferred.append("the year comes from other rows")
        return min(stated)
    problem = (
        f'"{shown(entry.row)}" has no year, and no title settles it. Add it, like --year 2027.'
    )
    raise InputError(problem, survey.source.file, entry.row.line)


def _with_remarks_weighed(survey: Survey, dated: list[Dated], unread: list[Unread]) -> list[Dated]:
    """Sentences and undated lines may put a row in doubt. A sentence may be a test itself."""
    kept = [one for one in dated if not one.placed.entry.sentence]
    for placed, day in kept:
        placed.entry.cancelled = is_cancelled(survey.plan, placed.entry, day)
    rows, alone = Rows(kept), not kept
    for sentence in (one for one in dated if one.placed.entry.sentence):
        if remark := weigh_sentence(sentence, rows, alone=alone):
            unread.append(remark)
        else:
            kept.append(sentence)
    rows = Rows(kept)
    for line in survey.lines:
        unread += weigh_line(line, rows)
    return kept


def _settled(
    survey: Survey, dated: list[Dated], unread: list[Unread]
) -> list[tuple[Entry, ScheduledTest]]:
    texts = [text for one in dated for text in one.placed.entry.times]
    twelve_hour = any(re.search(r"(?i)[ap]\.?m", text) for text in texts)
    settled = []
    for placed, day in dated:
        entry = placed.entry
        try:
            if entry.problem and not entry.cancelled:
                raise InputError(entry.problem)
            plan = _plan_for(survey.plan, placed)
            if not entry.times:
                entry.times = [_time_from_elsewhere(survey, plan, placed, day)]
            if twelve_hour and re.fullmatch(r"[1-9]:\d\d", entry.times[0]):
                entry.inferred.append("a time with no AM or PM was taken for AM")
            entry.doubts += doubts_about(plan, entry, day)
            settled.append((entry, settle(plan, entry, day, survey.titles.zone_for(placed.above))))
        except InputError as error:
            unread.append(Unread(entry.row, error.problem))
    return settled


def _plan_for(plan: Plan, placed: Placed) -> Plan:
    """The plan as seen in the row's area."""
    entry = placed.entry
    name = entry.texts.get(Role.AREA)
    if name is None and placed.above.area:
        entry.inferred.append("the area comes from a title")
        return plan.for_area(placed.above.area)
    area = area_in(name, plan) if name else ""
    if area is None and plan.areas:
        raise InputError(plan.no_such_area(name or ""))
    if area is None:
        advice = "Add it to the plan under [[areas]], or rename the column."
        entry.doubts.append(Doubt(f'The plan has no area "{name}". {advice}', "warning"))
    return plan.for_area(area or "")


def _time_from_elsewhere(survey: Survey, plan: Plan, placed: Placed, day: date) -> str:
    entry = placed.entry
    period = plan.rmt.period_for(day.year, day.month)
    marks = entry.marks if any(one.mark for one in survey.stated) else set()
    fitting = times_for(survey.stated, placed.position, day.month, period, marks)
    index, count = entry.beside
    side_by_side = len(fitting) == count and fitting[0].row is fitting[-1].row
    if len(fitting) == 1 or side_by_side:
        entry.inferred.append("the time comes from a heading or a footnote")
        return fitting[index if side_by_side else 0].time
    if entry.cancelled:  # it needs a time only to have a place in the year
        usual = plan.rmt.proposed_day_time if period == "day" else plan.rmt.proposed_night_time
        return f"{usual:%H:%M}"
    if fitting:
        raise InputError("the headings give more than one time for it. Put the time in its row.")
    if entry.hours:
        raise InputError(
            f'"{entry.hours}" is when a test may be, not when it is. Add its time. '
            "If any time will do, set any_time = true in the plan, and run easplan schedule."
        )
    raise InputError("it has no time, and no heading gives one. Add one, or remove that date.")


def _in_order(unread: list[Unread]) -> list[Unread]:
    """Each line's reason once, however many dates the line has."""
    distinct = {(one.row.sheet, one.row.line, id(one.row), one.reason): one for one in unread}
    return sorted(distinct.values(), key=lambda one: one.row.line)


def _reading(
    survey: Survey, settled: list[tuple[Entry, ScheduledTest]], unread: list[Unread]
) -> Reading:
    findings = [*survey.source.notes, *what_was_left_alone(survey)]
    tests, questions = [], []
    for entry, test in settled:
        inferred = [*survey.source.inferred, *entry.inferred]
        asked = [doubt for doubt in entry.doubts if doubt.rule != "clock-change"]
        if asked:  # a time that the clocks skip is written back as typed, and is asked anew
            inferred.append(OPEN_QUESTION)
        test = replace(test, inferred="; ".join(dict.fromkeys(inferred)))
        tests.append(test)
        line = entry.row.line
        questions += [Question(doubt.text, line, test) for doubt in asked]
        findings += [
            Finding(
                rule, severity, text, FORMAT_CITE, test.month, line=line, area=test.area or None
            )
            for text, severity, rule in entry.doubts
        ]
    for row, reason, severity in unread:
        message = f'"{shown(row)}" was not read as a test: {reason}'
        findings.append(Finding("line-unread", severity, message, FORMAT_CITE, line=row.line))
        if severity == "error":
            questions.append(Question(message, row.line, None))
    tests.sort(key=lambda test: test.start)
    schedule = Schedule(tuple(tests), tuple(dict.fromkeys(findings)), survey.source.file)
    return Reading(schedule, columns_of(survey), tuple(questions))
