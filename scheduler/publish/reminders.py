"""Which reminders are due. That depends on what each address was last told."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import datetime
from enum import StrEnum
from hashlib import sha256
from typing import NamedTuple

from scheduler.plan.model import Plan
from scheduler.schedule.model import ScheduledTest
from scheduler.station.roster import Member, Roster
from scheduler.times import local_date

WEEK_AHEAD, DAY_AHEAD = 7, 1


class Role(StrEnum):
    ORIGINATOR = "originator"
    STATION = "station"


class Occasion(StrEnum):
    WEEK = "week"
    DAY = "day"
    MOVED = "moved"
    REASSIGNED = "reassigned"  # to the originator that no longer sends it
    CANCELLED = "cancelled"


class Reader(NamedTuple):
    """One address, in one role, for one month's test."""

    plan: str
    month: str
    area: str
    role: Role
    address_code: str


class Told(NamedTuple):
    """What a reminder said."""

    start: datetime
    until: datetime | None
    stands: bool  # false if it said that the test is canceled, or is now another's to send
    days_ahead: int


@dataclass(frozen=True)
class Reminder:
    reader: Reader
    member: Member
    address: str
    test: ScheduledTest
    occasion: Occasion
    told: Told
    before: Told | None


History = dict[Reader, Told]  # what each was last told


def address_code(address: str) -> str:
    """Stands for an address in the record, which therefore holds none."""
    return sha256(address.lower().encode()).hexdigest()[:20]


def days_ahead(plan: Plan, test: ScheduledTest, now: datetime) -> int:
    """In calendar days where the test is, so the hour of the daily run does not matter."""
    zone = plan.for_area(test.area).zone
    return (local_date(test.start, zone) - local_date(now, zone)).days


def is_over(test: ScheduledTest | Told, now: datetime) -> bool:
    return (test.until or test.start) <= now


def originator_on(roster: Roster, plan: Plan, name: str) -> Member | None:
    """The roster may list an originator by its name, or by its sender ID in the plan."""
    names = [name]
    if named := plan.originator(name):
        names += [named.name, named.sender]
    members = (roster.member(one) for one in names if one)
    return next(filter(None, members), None)


def reminders_for(
    plan: Plan, roster: Roster, test: ScheduledTest, history: History, now: datetime
) -> Iterator[Reminder]:
    """What would bring each address up to date on that test."""
    named = (originator_on(roster, plan, name) for name in test.originators)
    originators = [member for member in named if member]
    ahead = days_ahead(plan, test, now)
    audiences = (
        (Role.ORIGINATOR, [*originators, *roster.members]),  # any of them may have had it before
        (Role.STATION, roster.in_area(test.area)),
    )
    for role, members in audiences:
        for member, address in _once_each(members):
            reader = Reader(plan.state.area_id, test.month, test.area, role, address_code(address))
            concerned = role is Role.STATION or member in originators
            told = Told(test.start, test.until, concerned and not test.cancelled, ahead)
            before = history.get(reader)
            if occasion := _occasion(role, test, told, before, now):
                yield Reminder(reader, member, address, test, occasion, told, before)


def _once_each(members: Sequence[Member]) -> list[tuple[Member, str]]:
    first: dict[str, tuple[Member, str]] = {}
    for member in members:
        for address in member.addresses:
            first.setdefault(address.lower(), (member, address))
    return list(first.values())


def _occasion(
    role: Role, test: ScheduledTest, told: Told, before: Told | None, now: datetime
) -> Occasion | None:
    expects_a_test = before is not None and before.stands and not is_over(before, now)
    if not told.stands:
        if not expects_a_test:
            return None
        if test.cancelled:
            return Occasion.CANCELLED
        return Occasion.REASSIGNED if test.originators else None  # a blank cell may be a slip
    if is_over(test, now) and not expects_a_test:
        return None
    if before is None:
        return _by_the_calendar(role, told)
    if not before.stands:  # they believe that it is off, so they are told at once
        return _by_the_calendar(role, told) or Occasion.WEEK
    if (before.start, before.until) != (told.start, told.until):
        return Occasion.MOVED
    if told.days_ahead >= before.days_ahead:  # the same day, or the clock has been set back
        return None
    occasion = _by_the_calendar(role, told)
    return None if occasion is _by_the_calendar(role, before) else occasion


def _by_the_calendar(role: Role, told: Told) -> Occasion | None:
    """After missed days only the latest reminder is due, never two at once."""
    if role is Role.ORIGINATOR and told.days_ahead <= DAY_AHEAD:
        return Occasion.DAY
    if told.days_ahead <= WEEK_AHEAD:
        return Occasion.WEEK
    return None
