"""The steps from a file's rows to its tests. Whatever is not a test is accounted for."""

import re
from dataclasses import dataclass, replace
from datetime import date

from scheduler.errors import InputError
from scheduler.findings import Finding
from scheduler.inputs.settings import FORMAT_CITE
from scheduler.plan.model import Plan
from scheduler.plan.windows import period_at
from scheduler.schedule.model import Schedule, ScheduledTest
from scheduler.schedule.reading import wording
from scheduler.schedule.reading.columns import Column, Headings, Role, area_in
from scheduler.schedule.reading.dating import with_days
from scheduler.schedule.reading.doubts import doubts_about, is_cancelled
from scheduler.schedule.reading.entry import Doubt, Entry, shown
from scheduler.schedule.reading.explain import (
    columns_of,
    refusal,
    what_was_left_alone,
    zones_only_mentioned,
)
from scheduler.schedule.reading.layouts import Placed, Survey, surveyed
from scheduler.schedule.reading.marked_originators import take_marked_originators
from scheduler.schedule.reading.remarks import Dated, Rows, Unread, weigh_line, weigh_sentence
from scheduler.schedule.reading.reshape import reshaped
from scheduler.schedule.reading.settle import settle
from scheduler.schedule.reading.sources import Source
from scheduler.schedule.reading.stated_times import times_for
from scheduler.schedule.reading.unheaded import NO_HEADINGS
from scheduler.times import HOUR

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
    take_marked_originators(survey)
    unread: list[Unread] = []
    monthly = _monthly_tests(survey, unread)
    dated = with_days(survey, monthly, unread)
    dated = _with_remarks_weighed(survey, dated, unread)
    settled = _without_repeats(_settled(survey, dated, unread))
    unread = _in_order(unread)
    if problem := refusal(survey, unread, found=bool(settled)):
        raise problem
    return _reading(survey, settled, unread)


def _monthly_tests(survey: Survey, unread: list[Unread]) -> list[Placed]:
    """Sets aside weekly tests and events of other kinds."""
    listed = [one.entry for one in survey.placed if not one.headings and not one.entry.sentence]
    named = sum(wording.names_monthly(entry.texts.get(Role.TYPE, "")) for entry in listed)
    lists_events = named > 1 and named * 2 > len(listed)  # most of its lines say "monthly test"
    kept = []
    for placed in survey.placed:
        entry = placed.entry
        kind = entry.texts.get(Role.TYPE, "")
        unnamed = not kind and not placed.headings and not entry.sentence and entry.dated
        if wording.names_weekly(kind):
            unread.append(Unread(entry.row, "it is a weekly test.", "note"))
        elif placed.above.weekly and not wording.names_monthly(kind):
            unread.append(Unread(entry.row, "it is under a title for weekly tests.", "warning"))
        elif wording.names_other_event(kind) or (lists_events and unnamed and entry.texts):
            reason = "it is another kind of event. If it is a monthly test, call it RMT."
            unread.append(Unread(entry.row, reason, "warning"))
        else:
            kept.append(placed)
    return kept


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
    twenty_four_hour = any(re.match(r"T?(?:0\d|1[3-9]|2[0-3]):?\d\d", text) for text in texts)
    settled = []
    for placed, day in dated:
        entry = placed.entry
        try:
            if entry.problem and not entry.cancelled:
                raise InputError(entry.problem)
            plan = _plan_for(survey.plan, placed)
            if not entry.times:
                entry.times = [_time_from_elsewhere(survey, plan, placed, day)]
            has_no_half = re.fullmatch(r"[1-9]:\d\d", entry.times[0])
            if twelve_hour and has_no_half:
                entry.inferred.append("a time with no AM or PM was read as AM")
            if placed.above.other_dates and not entry.cancelled:
                question = f'Is this a test to send? It is under "{placed.above.other_dates}".'
                advice = 'If not, remove the row or write "canceled" in it. If so, move it.'
                entry.doubts.append(Doubt(f"{question} {advice}"))
            entry.doubts += doubts_about(plan, entry, day)
            test = settle(plan, entry, day, survey.titles.zone_for(placed.above))
            if has_no_half and not twenty_four_hour and _could_be_evening(plan, test):
                question = f'Is "{entry.times[0]}" AM or PM? Both are in night hours. Add AM or PM.'
                entry.doubts.append(Doubt(question, "warning"))
            settled.append((entry, test))
        except InputError as error:
            unread.append(Unread(entry.row, error.problem))
    return settled


def _could_be_evening(plan: Plan, test: ScheduledTest) -> bool:
    """At any other hour, the wrong half of the day is outside the window, and is caught there."""
    year, month = test.year_and_month
    if test.cancelled or plan.rmt.period_for(year, month) == "day":
        return False
    usual_time = plan.rmt.pattern_for(year, month).time_for("night")
    if test.start.astimezone(plan.zone).time() == usual_time:
        return False
    return period_at(plan, test.start) == period_at(plan, test.start + 12 * HOUR) == "night"


def _without_repeats(
    settled: list[tuple[Entry, ScheduledTest]],
) -> list[tuple[Entry, ScheduledTest]]:
    """A page may lead with the next test's date and time, and list it again in its table."""
    tabled = {test.start for entry, test in settled if NO_HEADINGS not in entry.inferred}
    kept = []
    for entry, test in settled:
        says_more = entry.texts or entry.doubts or entry.makeup or test.cancelled or test.until
        if says_more or NO_HEADINGS not in entry.inferred or test.start not in tabled:
            kept.append((entry, test))
    return kept


def _plan_for(plan: Plan, placed: Placed) -> Plan:
    """The plan as seen in the row's area."""
    entry = placed.entry
    name = entry.texts.get(Role.AREA)
    if name is None and placed.above.area:
        entry.inferred.append("the area comes from a title")
        name = placed.above.area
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
        stated = fitting[index] if side_by_side else fitting[0]
        return stated.time
    if entry.cancelled:  # it needs a time only to have a place in the year
        usual = plan.rmt.proposed_day_time if period == "day" else plan.rmt.proposed_night_time
        return f"{usual:%H:%M}"
    if fitting:
        raise InputError("the headings give more than one time for it. Put the time in its row.")
    if entry.hours:
        raise InputError(
            f'"{entry.hours}" gives the permitted hours, not the test\'s time. Add its time. '
            "If any time will do, set any_time = true in the plan, and run easplan schedule."
        )
    raise InputError("it has no time, and no heading gives one. Add a time, or remove that date.")


def _in_order(unread: list[Unread]) -> list[Unread]:
    """Each line's reason once, however many dates the line has."""
    distinct = {(one.row.sheet, one.row.line, id(one.row), one.reason): one for one in unread}
    return sorted(distinct.values(), key=lambda one: one.row.line)


def _reading(
    survey: Survey, settled: list[tuple[Entry, ScheduledTest]], unread: list[Unread]
) -> Reading:
    findings = [*survey.source.notes, *what_was_left_alone(survey), *zones_only_mentioned(survey)]
    tests, questions = [], []
    for entry, test in settled:
        inferred = [*survey.source.inferred, *entry.inferred]
        asked = [doubt for doubt in entry.doubts if doubt.rule != "clock-change"]
        if asked:  # a time that the clocks skip is written back as typed, and is asked again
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
