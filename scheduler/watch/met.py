"""Whether a month or a week has had its test, or may have."""

from datetime import date, datetime

from scheduler.logbook.messages import Message as Broadcast
from scheduler.logbook.messages import area_rmts, concerns, counts
from scheduler.logbook.records import OFF_AIR, Event
from scheduler.same.locations import left_out
from scheduler.schedule.model import ScheduledTest
from scheduler.times import month_of, month_span
from scheduler.watch.snapshot import Snapshot


def rmts_of(snapshot: Snapshot, month: str) -> list[Broadcast]:
    """The month's RMTs, by issue time: last month's can be forwarded after midnight."""
    site = snapshot.site
    events = [one for one in snapshot.events if one.event == "RMT"]
    issued_then = [one for one in events if _issue_month(snapshot, one) == month]
    return area_rmts(issued_then, site.plan, site.locations)


def national_test_in(snapshot: Snapshot, month: str) -> Event | None:
    plan = snapshot.site.plan
    span = month_span(month, plan.zone)
    tests = (one for one in snapshot.events if one.event == "NPT" and span.holds(one.at))
    return next((one for one in tests if counts(one, plan)), None)


def rmt_heard(snapshot: Snapshot, month: str, since: datetime | None = None) -> Event | None:
    """The month's first RMT for the whole area."""
    for broadcast in rmts_of(snapshot, month):
        first = broadcast.first
        whole_area = not left_out(first.locations, snapshot.site.plan.locations)
        if (whole_area or not first.locations) and (since is None or first.at >= since):
            return first
    return None


def month_met(snapshot: Snapshot, test: ScheduledTest, since: datetime | None = None) -> str | None:
    """What has met the month's test, if anything has. With ``since``, only an RMT from then on."""
    for attempt in snapshot.attempts_for(test.month):
        if attempt.state == "confirmed":
            return f"This month's test was sent and confirmed on {snapshot.when(attempt.started)}."
    if heard := rmt_heard(snapshot, test.month, since):
        return f"An RMT from {heard.sender} was already on air on {snapshot.when(heard.at)}."
    if since is None and (national := national_test_in(snapshot, test.month)):
        return f"The national test of {snapshot.when(national.at)} replaces this month's test."
    return None


def rmt_in_question(snapshot: Snapshot, month: str) -> str | None:
    """What to ask a person, if an RMT may have been the month's test."""
    event = _possible_rmt(snapshot, month)
    if event is None:
        return None
    doubt = "Its date or counties were wrong, or its printout broke off"
    if event in snapshot.struck:
        doubt = "It was struck from the log"
    logged = f"An RMT from {event.sender} was logged on {snapshot.when(event.at)}."
    return f"{logged} {doubt}. Was it this month's test?"


def _possible_rmt(snapshot: Snapshot, month: str) -> Event | None:
    """An RMT that may have been the month's test, though it earns no credit.

    Its printout broke off, its date or counties were wrong, or it has been struck from the log.
    """
    plan = snapshot.site.plan
    sent = [one for one in snapshot.events if one.action != "received"]
    for event in (*sent, *snapshot.struck):
        if event.event != "RMT" or OFF_AIR in event.flags:
            continue
        if event.action != "originated" and not concerns(event, plan.locations):
            continue
        if event.action == "originated" and _may_belong_to(snapshot, event, month):
            return event
        if _issue_month(snapshot, event) == month and not _only_passed_on(snapshot, event):
            return event
    return None


def week_covered(snapshot: Snapshot, week: date) -> str | None:
    """What makes a weekly test needless. The relay network is tested every week regardless."""
    site, span = snapshot.site, snapshot.site.week_span(week)
    only_rwt = site.station.rwt.relay_network
    for attempt in snapshot.attempts:
        this_week = span.holds(attempt.started) or attempt.slot == week.isoformat()
        stands_in = attempt.event == "RWT" or not (only_rwt or attempt.went_badly)
        if attempt.may_have_aired and this_week and stands_in:
            return f"The {attempt.event} of {snapshot.when(attempt.started)} was {attempt.state}."
    for event in snapshot.events_in(span):
        stands_in = event.event == "RWT" or not (only_rwt or event.event == "DMO")
        if event.aired and stands_in and counts(event, site.plan):
            return f"The encoder sent {event.event} on {snapshot.when(event.at)}."
    return None


def struck_rwt(snapshot: Snapshot, week: date) -> Event | None:
    span = snapshot.site.week_span(week)
    struck = (one for one in snapshot.struck if one.event == "RWT" and one.aired)
    return next((one for one in struck if span.holds(one.at)), None)


def _issue_month(snapshot: Snapshot, event: Event) -> str:
    return month_of(event.issued or event.at, snapshot.site.plan.zone)


def _may_belong_to(snapshot: Snapshot, event: Event, month: str) -> bool:
    """Our encoder sent it that month, and it is not last month's test going out late."""
    plan = snapshot.site.plan
    if month_of(event.at, plan.zone) != month:
        return False
    return event.issued is not None and abs(event.at - event.issued) > 2 * plan.rmt.forwarding


def _only_passed_on(snapshot: Snapshot, event: Event) -> bool:
    """Another area's test, which names only some of our counties."""
    some_left_out = bool(left_out(event.locations, snapshot.site.plan.locations))
    return event.action != "originated" and bool(event.locations) and some_left_out
