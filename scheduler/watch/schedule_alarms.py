"""What is wrong with an originator's schedule as a whole: broken, running out, or without us."""

from collections.abc import Iterator

from scheduler.inputs.settings import nearest, suggestion
from scheduler.schedule.model import ScheduledTest
from scheduler.times import DAY, month_of, month_span, month_text
from scheduler.watch.decisions import Message
from scheduler.watch.snapshot import Snapshot

_AHEAD = 30 * DAY


def schedule_problems(snapshot: Snapshot) -> Iterator[Message]:
    for problem in snapshot.schedule.broken:
        yield Message("condition", f"schedule:{problem}", "A schedule cannot be read", problem)
    yield from not_fetched(snapshot)
    if snapshot.site.station.rmt.originator:
        for rule in (running_out, year_without_us, name_misspelled):
            yield from rule(snapshot)


def not_fetched(snapshot: Snapshot) -> Iterator[Message]:
    """A first pass comes before the first fetch has had its full time, and that is no alarm."""
    for (address, copy), text in snapshot.schedule.out_of_date(snapshot.site, snapshot.now):
        if copy.tried:
            title = "The published schedule cannot be fetched"
            yield Message("condition", f"schedule-fetch:{address.key}", title, text)


def running_out(snapshot: Snapshot) -> Iterator[Message]:
    fix = "Get the next one from the committee, and add it to schedules in the station file."
    if snapshot.schedule.followed:
        fix = "Ask the chair to publish the next one."
    if any(copy.fetched is None for _, copy in snapshot.schedule.followed):
        return  # where it ends is unknown, and that is said elsewhere
    last = max((test.month for test in snapshot.schedule.tests), default=None)
    if last is None:
        if not snapshot.schedule.broken:
            yield Message("condition", "schedule-ends", "The schedule has no tests", fix)
        return
    end = month_span(last, snapshot.site.plan.zone).end
    if snapshot.now >= end:
        title = f"The schedule has run out. It ended with {month_text(last)}"
        yield Message("condition", f"schedule-ended:{last}", title, fix)
    elif snapshot.now >= end - _AHEAD:
        title = f"The schedule runs out after {month_text(last)}"
        yield Message("condition", f"schedule-ends:{last}", title, fix)


def year_without_us(snapshot: Snapshot) -> Iterator[Message]:
    name = snapshot.site.station.rmt.originator
    years: dict[str, list[ScheduledTest]] = {}
    for test in snapshot.schedule.tests:
        years.setdefault(test.month.partition("-")[0], []).append(test)
    for year, tests in years.items():
        if tests[-1].start < snapshot.now or any(test.allows(name) for test in tests):
            continue
        if snapshot.now >= tests[0].start - _AHEAD or not our_months(snapshot):
            hint = suggestion(name, (test.originator for test in tests))
            body = f"Check rmt.originator against the schedule's spelling.{hint}"
            title = f'The schedule for {year} gives no test to "{name}"'
            yield Message("condition", f"schedule-without-us:{year}", title, body)


def name_misspelled(snapshot: Snapshot) -> Iterator[Message]:
    """One row whose originator the plan does not know, and which looks like us."""
    name, known = snapshot.site.station.rmt.originator, snapshot.site.plan.originator_names
    for test in snapshot.schedule.tests:
        near = snapshot.now <= test.start <= snapshot.now + _AHEAD
        if not (near and known) or test.cancelled or any(map(test.allows, (name, *known))):
            continue
        if nearest(test.originator, (*known, name)) == name:
            title = f"The {month_text(test.month)} RMT may be yours"
            body = (
                f'The schedule gives it to "{test.originator}", and rmt.originator is "{name}". '
                "easplan will not send it or remind you of it until they agree."
            )
            yield Message("condition", f"schedule-spelling:{test.month}", title, body)


def our_months(snapshot: Snapshot) -> list[str]:
    """The months of the coming tests that this station originates."""
    name = snapshot.site.station.rmt.originator
    coming = (test for test in snapshot.schedule.tests if test.start > snapshot.now)
    return [test.month for test in coming if test.allows(name) and not test.cancelled]


def lost_tests(snapshot: Snapshot, months: list[str]) -> Iterator[Message]:
    """Of the tests that were ours at the last pass, those that an edit has quietly taken away."""
    site = snapshot.site
    for month in months:
        row = snapshot.schedule.test_in(month)
        title = f"The {month_text(month)} RMT is no longer yours"
        if row is None and month >= month_of(snapshot.now, site.plan.zone):
            body = snapshot.schedule.doubts.get(month, "The schedule has no row for it now.")
            yield Message("alarm", f"rmt-lost:{month}", title, body)
        elif row and not row.cancelled and not row.allows(site.station.rmt.originator):
            known = any(map(row.allows, site.plan.originator_names))
            body = f'The schedule now gives it to "{row.originator}".'
            key = f"rmt-lost:{month}:{row.originator}"
            yield Message("reminder" if known else "alarm", key, title, body)
