"""When to fetch a followed schedule, and what about it needs a person. No I/O."""

from collections.abc import Iterator
from datetime import datetime, timedelta

from scheduler.same.sendable import Sendable
from scheduler.schedule.model import ScheduledTest
from scheduler.station.address import Address
from scheduler.station.followed import Copy
from scheduler.station.schedules import NOT_APPROVED, Consent, InForce
from scheduler.station.site import Site
from scheduler.times import HOUR, MINUTE, month_text
from scheduler.watch.decisions import Message
from scheduler.watch.legal_hours import first_legal_instant
from scheduler.watch.met import month_met
from scheduler.watch.snapshot import Snapshot
from scheduler.words import listed

# How long from one fetch to the next.
NEAR_A_TEST = timedelta(seconds=25)
_AFTER_A_FAILURE = 10 * MINUTE
_USUALLY = HOUR

_JUST_BEFORE = 10 * MINUTE


def fetches_due(
    site: Site, schedule: InForce, now: datetime, late_by: timedelta = timedelta(0)
) -> list[Address]:
    if not schedule.followed:
        return []
    near = any(_is_near(site, test, now) for test in schedule.tests)
    return [
        address
        for address, copy in schedule.followed
        if copy.tried is None or not copy.tried <= now < copy.tried + _wait(copy, near) + late_by
    ]


def _wait(copy: Copy, near_a_test: bool) -> timedelta:
    if near_a_test:
        return NEAR_A_TEST
    return _AFTER_A_FAILURE if copy.problem else _USUALLY


def _is_near(site: Site, test: ScheduledTest, now: datetime) -> bool:
    """Whether it is our own test, and about to go. A window may stay open for days."""
    if test.cancelled or not test.allows(site.station.rmt.originator):
        return False
    if not test.start - _JUST_BEFORE <= now <= test.latest(site.plan):
        return False
    return -_JUST_BEFORE <= now - first_legal_instant(site.plan, test) <= HOUR


def unaccepted(snapshot: Snapshot) -> list[ScheduledTest]:
    """Our coming tests that a followed schedule holds, and that no person has accepted."""
    site, schedule = snapshot.site, snapshot.schedule
    return [
        test
        for test in schedule.tests
        if test.allows(site.station.rmt.originator)
        and not test.cancelled
        and test.latest(site.plan) >= snapshot.now
        and schedule.consent(test.month) is not Consent.GIVEN
    ]


def why_not_acceptable(snapshot: Snapshot, test: ScheduledTest) -> str | None:
    """Why accepting it would arm nothing."""
    site, schedule = snapshot.site, snapshot.schedule
    if schedule.consent(test.month) is Consent.NOT_APPROVED:
        return NOT_APPROVED
    if met := month_met(snapshot, test):
        return met
    if not test.names(site.station.rmt.originator):
        return f'The schedule gives it to "{test.originator}", so people must decide.'
    if snapshot.left_to_a_person(Sendable.RMT, test.month):
        return "That month's test has been sent, or easplan has left it to a person."
    return schedule.fault_of(site, test) or test.inferred or None


def times_to_accept(snapshot: Snapshot) -> Iterator[Message]:
    """It stands from the fetch on, and not only in the week before the test."""
    if snapshot.site.station.rmt.mode != "unattended":
        return
    waiting = [test for test in unaccepted(snapshot) if not why_not_acceptable(snapshot, test)]
    if waiting:
        months = listed([month_text(test.month) for test in waiting])
        body = f'Your RMT is on hold for {months} until you run "easplan accept".'
        key = f"schedule-accept:{waiting[0].start}:{len(waiting)}"
        yield Message("condition", key, "The published schedule has times to accept", body)
