"""Starts a year from an earlier one: the plan's dates, with the earlier times and originators."""

from dataclasses import replace
from datetime import date, datetime

from scheduler.findings import Finding
from scheduler.plan.daterule import ANY_DAY
from scheduler.plan.dates import avoided, makeup_day
from scheduler.plan.model import MonthPattern, Plan
from scheduler.plan.windows import period_at, permitted_everywhere, places_of
from scheduler.schedule.model import PRACTICE_CITE, Schedule, ScheduledTest, one_per_month_and_area
from scheduler.schedule.slots import nearest_start
from scheduler.times import WEEK, at_local, clock_change, clock_text, local_date, month_text


def carry_over(plan: Plan, proposal: Schedule, earlier: Schedule) -> Schedule:
    """The proposal, with each test like the latest earlier one of its month and area."""
    models = {(test.month[5:], test.area): test for test in one_per_month_and_area(earlier.tests)}
    tests, findings = [], list(proposal.findings)
    for proposed in proposal.tests:
        model = models.get((proposed.month[5:], proposed.area))
        test, remark = _like(plan.for_area(proposed.area), proposed, model)
        tests.append(test)
        if remark:
            where = f" in {test.area}" if test.area else ""
            message = f"{month_text(test.month)}{where}: {remark}"
            area = test.area or None
            findings.append(
                Finding("not-carried", "warning", message, PRACTICE_CITE, test.month, area=area)
            )
    return Schedule(tuple(sorted(tests, key=lambda test: test.start)), tuple(findings))


def _like(
    plan: Plan, test: ScheduledTest, model: ScheduledTest | None
) -> tuple[ScheduledTest, str]:
    """The test, and what could not be carried over. The plan's word for this very year stands."""
    if model is None:
        return test, "the earlier schedule has no test for it, so this one comes from the plan."
    this_year = plan.rmt.year_pattern(*test.year_and_month)
    if not (this_year.originator or this_year.rotation):
        test = replace(test, originator=model.originator or test.originator)
    if not (this_year.relay or this_year.relay_rotation):
        test = replace(test, relay=model.relay or test.relay)
    if not (this_year.path or this_year.path_rotation):
        test = replace(test, path=model.path or test.path)
    if model.at_any_time or test.exception or _sets_time(plan, test, this_year):
        return test, ""
    if model.exception:
        return test, "the earlier test was an exception, so this time comes from the plan."
    return _at_same_time(plan, test, model)


def _sets_time(plan: Plan, test: ScheduledTest, pattern: MonthPattern) -> bool:
    return pattern.time_for(plan.rmt.period_for(*test.year_and_month)) is not None


def _at_same_time(
    plan: Plan, test: ScheduledTest, model: ScheduledTest
) -> tuple[ScheduledTest, str]:
    period = plan.rmt.period_for(*test.year_and_month)
    was = clock_text(model.start, plan.zone)
    if period_at(plan, model.start) != period:
        return test, f"{was} was not a {period} time, so this time comes from the plan."
    day = _day(plan, test, model)
    clock = model.start.astimezone(plan.zone).time()
    wanted = at_local(day, clock, plan.zone)
    places = places_of(plan)
    permitted = any(span.holds(wanted) for span in permitted_everywhere(places, day, period))
    if permitted and not clock_change(datetime.combine(day, clock), plan.zone):
        return _moved(plan, test, wanted, model), ""
    nearest = nearest_start(places, day, period, wanted, model.length)
    if nearest:
        test = _moved(plan, test, nearest, model)
    now = clock_text(test.start, plan.zone)
    return test, f"{was} is not permitted on the new date, so the test is at {now}."


def _day(plan: Plan, test: ScheduledTest, model: ScheduledTest) -> date:
    """The plan's day. Where it fixes none, the same weekday as before, like the 3rd Thursday."""
    proposed = local_date(test.start, plan.zone)
    before = local_date(model.start, plan.zone)
    month = proposed.replace(day=1)
    pattern = plan.rmt.pattern_for(*test.year_and_month)
    allowed = (pattern.date or ANY_DAY).days(month, plan.rwt.week_starts)
    same_weekday = [day for day in allowed if day.weekday() == before.weekday()]
    if len(allowed) == 1 or not same_weekday:
        return proposed
    weeks_in = (before - before.replace(day=1)) // WEEK
    day = same_weekday[min(weeks_in, len(same_weekday) - 1)]
    return proposed if avoided(pattern, day) else day


def _moved(plan: Plan, test: ScheduledTest, start: datetime, model: ScheduledTest) -> ScheduledTest:
    until = start + model.length if model.until else None
    makeup = makeup_day(plan, local_date(start, plan.zone))
    return replace(test, start=start, until=until, makeup=makeup)
