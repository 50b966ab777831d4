"""What to do about the weekly test: choose its time, send it, or raise the alarm. No I/O."""

from collections.abc import Iterator
from datetime import date, datetime, timedelta
from random import Random

from scheduler.logbook.records import Cause
from scheduler.same.sendable import Sendable
from scheduler.schedule.model import ScheduledTest
from scheduler.times import DAY, HOUR, MINUTE, WEEK, Span, date_text, local_date, subtract
from scheduler.watch.decisions import Decision, Draw, HandOver, Message, Order, Unsent, Wake
from scheduler.watch.draw import allowed_spans, draw_time
from scheduler.watch.holds import UNHEARD_GRACE, hold_on, late_after_a_gap, station_hold
from scheduler.watch.met import struck_rwt, week_covered
from scheduler.watch.monthly import SECOND, why_missed
from scheduler.watch.snapshot import Snapshot

_LAST_CALL = 6 * HOUR


def weekly_decisions(snapshot: Snapshot, lead: timedelta, random: Random) -> Iterator[Decision]:
    site = snapshot.site
    if not site.owes_rwt:
        return
    if site.station.rwt.unattended:
        for week in snapshot.weeks:
            sending = list(_send(snapshot, week, lead, random))
            yield from sending
            if not any(isinstance(one, Draw) for one in sending):  # else it is asked again
                yield from _alarms(snapshot, week)
    elif site.station.readback and snapshot.listening.all_the_time:  # so it hears tests by hand
        for week in sorted({site.week_of(snapshot.now - HOUR), snapshot.weeks[-1]}):
            yield from _alarms(snapshot, week)


def rwt_order(snapshot: Snapshot, week: date) -> Order | None:
    """The week's test at its chosen time. One that an edit has put out of hours is dropped."""
    at = _drawn_time(snapshot, week)
    if at is None:
        return None
    for span in _free_spans(snapshot, week):
        if span.holds(at):
            closes = min(at + snapshot.site.plan.rwt.tolerance_minutes * MINUTE, span.end - SECOND)
            return Order(Sendable.RWT, "scheduled", week.isoformat(), at, at, closes)
    return None


def awaited_rmt(snapshot: Snapshot, week: date) -> ScheduledTest | None:
    """A monthly test that should yet cover the week, and leaves time for an RWT if it fails."""
    site = snapshot.site
    for test in _rmts(snapshot, week):
        can_tell = site.station.readback or test.names(site.station.rmt.originator)
        end = _airtime(snapshot, test).end
        room = any(span.end - max(span.start, end) >= HOUR for span in allowed_spans(site, week))
        if can_tell and room and snapshot.now < end and not site.station.rwt.relay_network:
            return test
    return None


def is_a_persons(snapshot: Snapshot, week: date) -> bool:
    """Whether easplan will not send this week's test by itself, however long it waits."""
    handed_over = snapshot.left_to_a_person(Sendable.RWT, week.isoformat())
    return handed_over or struck_rwt(snapshot, week) is not None


def _send(snapshot: Snapshot, week: date, lead: timedelta, random: Random) -> Iterator[Decision]:
    now, covered = snapshot.now, week_covered(snapshot, week)
    at = _drawn_time(snapshot, week)
    attempts = snapshot.attempts_for(week.isoformat())
    tried = at is not None and any(one.scheduled == at for one in attempts)
    if is_a_persons(snapshot, week) or (covered and (at is None or tried)):
        return
    awaited = awaited_rmt(snapshot, week)
    needless = "A monthly test is to cover this week." if awaited else covered
    if order := rwt_order(snapshot, week):
        if _still_open(snapshot, order):
            yield from _in_its_window(snapshot, order, lead, needless, tried)
            return
        if needless and not tried:
            yield Unsent(order, Cause.HELD_BACK, needless)
        elif not tried:
            yield Unsent(order, Cause.TOO_LATE, why_missed(snapshot, order))
    if awaited:
        yield Wake(_airtime(snapshot, awaited).end)
    elif not covered:
        past = Span(min(snapshot.site.week_span(week).start, now), now + lead + SECOND)
        left = subtract(_free_spans(snapshot, week), [past])
        if fresh := draw_time(snapshot.site, left, _last_weekday(snapshot, week), random):
            yield Draw(week, fresh)


def _still_open(snapshot: Snapshot, order: Order) -> bool:
    return snapshot.now <= order.closes and not late_after_a_gap(snapshot, order)


def _in_its_window(
    snapshot: Snapshot, order: Order, lead: timedelta, needless: str | None, tried: bool
) -> Iterator[Decision]:
    yield from (Wake(order.opens - lead), Wake(order.opens))
    yield from (Wake(order.opens + UNHEARD_GRACE + SECOND), Wake(order.closes + SECOND))
    if snapshot.now < order.opens - lead:
        return
    hold = hold_on(snapshot, order)
    reason = hold.text if hold else needless
    if reason is None:
        yield order
    elif snapshot.now >= order.opens and not tried:
        yield Unsent(order, Cause.HELD_BACK, reason)


def _alarms(snapshot: Snapshot, week: date) -> Iterator[Decision]:
    end, now = snapshot.site.week_span(week).end, snapshot.now
    yield from (Wake(end - ahead) for ahead in (DAY, _LAST_CALL, timedelta(0)))
    if now < end - DAY or week_covered(snapshot, week):
        return
    name = f"the week of {date_text(week)}"
    if now >= end:
        body = 'Log the reason with "easplan log explain".'
        yield Message("alarm", f"week-missed:{week}", f"No test was sent in {name}", body)
        return
    ends = f"The week ends on {snapshot.when(end)}."
    title = f"No test yet in {name}"
    if coming := _next_try(snapshot, week):
        if now >= end - _LAST_CALL or snapshot.attempts_for(week.isoformat()):
            hold = station_hold(snapshot)
            plan = hold.text if hold else f"easplan will try on {snapshot.when(coming)}."
            yield Message("condition", f"week-ending:{week}", title, f"{ends} {plan}")
        return
    yield HandOver(Sendable.RWT, week.isoformat())
    if snapshot.left_to_a_person(Sendable.RWT, week.isoformat()):
        body = f"{ends} easplan will not send this week's test. Send an RWT before then."
        yield Message("condition", f"week-is-yours:{week}", title, body)


def _next_try(snapshot: Snapshot, week: date) -> datetime | None:
    """When easplan expects to cover the week by itself, if it still does."""
    if not snapshot.site.station.rwt.unattended or is_a_persons(snapshot, week):
        return None
    if awaited := awaited_rmt(snapshot, week):
        return _airtime(snapshot, awaited).end
    order = rwt_order(snapshot, week)
    return order.opens if order and _still_open(snapshot, order) else None


def _drawn_time(snapshot: Snapshot, week: date) -> datetime | None:
    return next((draw.at for draw in reversed(snapshot.draws) if draw.week == week), None)


def _free_spans(snapshot: Snapshot, week: date) -> list[Span]:
    airtimes = [_airtime(snapshot, test) for test in _rmts(snapshot, week)]
    return subtract(allowed_spans(snapshot.site, week), airtimes)


def _rmts(snapshot: Snapshot, week: date) -> list[ScheduledTest]:
    span = snapshot.site.week_span(week)
    return [one for one in snapshot.schedule.tests if span.holds(one.start) and not one.cancelled]


def _airtime(snapshot: Snapshot, test: ScheduledTest) -> Span:
    """When the test could be on air here. It may take two relays to arrive and go out."""
    site = snapshot.site
    relays = 0 if test.names(site.station.rmt.originator) else 2
    end = test.latest(site.plan) + relays * site.plan.rmt.forwarding + 10 * MINUTE
    return Span(max(test.earliest(site.plan) - 10 * MINUTE, end - DAY), end)


def _last_weekday(snapshot: Snapshot, week: date) -> int | None:
    site = snapshot.site
    span = site.week_span(week - WEEK)
    sent = [one.at for one in snapshot.events_in(span) if one.aired and one.event == "RWT"]
    sent += [one.started for one in snapshot.attempts_for(f"{week - WEEK}") if one.may_have_aired]
    last = max(sent, default=_drawn_time(snapshot, week - WEEK))
    return local_date(last, site.zone).weekday() if last else None
