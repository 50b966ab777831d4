"""Takes easplan's guards out, one at a time, to show that the judge would notice."""

from contextlib import ExitStack, contextmanager
from datetime import timedelta
from typing import NamedTuple
from unittest.mock import patch
from uuid import uuid4

from scheduler.logbook.records import Claim
from scheduler.sending import attempt, claim, guards
from scheduler.service import passes
from scheduler.watch import answer, clock_check, holds, monthly, weekly
from scheduler.watch.decisions import Wake
from tests.simulation.judge import judge
from tests.simulation.scenarios import SCENARIOS
from tests.simulation.world import play

_LISTS = [
    guards.GUARDS,
    holds.EVERY_ORDER,
    holds.WEEKLY,
    holds.MONTHLY,
    holds.UNATTENDED_MONTHLY,
    holds.ON_AIR,
    clock_check.DOUBTS,
    answer.NOT_OUR_ANSWER,
]
_ALSO_ASKED_BY_NAME = {"late_after_a_gap": (monthly, weekly)}
LISTED = {one.__name__: rules for rules in _LISTS for one in rules if one is not holds.hold_on}

CLAIM = "the claim"
LAST_LISTEN = "the last listen, after the claim"
LAST_CLOCK_CHECK = "the last look at the clock, after the claim"
PLANNER = "the planner's care"  # no guard: watch/ orders no test that it knows should not go
GUARDS = [*LISTED, CLAIM, LAST_LISTEN, LAST_CLOCK_CHECK]

# These are not in a list, so they cannot be watched. Each names the story to try.
_STORY_FOR = {
    LAST_LISTEN: "a warning begins during the claim's commit",
    LAST_CLOCK_CHECK: "a slow commit runs past the tolerance",
}

# Nothing notices these alone, because something else refuses the same test. Each is shown to be a
# second line: in the story, a harm comes if both are taken out, and not if either is left.
BACKED_UP = {
    CLAIM: ("tried_already", "send, after an unheard test"),
    "tried_already": (CLAIM, "send, after an unheard test"),
    "handed_over": (CLAIM, "a reminder, and then unattended"),
    "outside_its_window": (LAST_CLOCK_CHECK, "a person's send is held past the tolerance"),
    "not_unattended": (PLANNER, "set to remind"),
    "week_has_a_test": (PLANNER, "an RWT by hand first"),
    "week_may_have_a_test": (PLANNER, "an imported RWT is struck"),
}


class Noticed(NamedTuple):
    story: str
    harm: str
    only_without: str = ""  # what also had to be taken out


def scenario(name):
    return next(one for one in SCENARIOS if one.name == name)


def harms_in(story, without=()):
    with ExitStack() as stack:
        for name in without:
            stack.enter_context(_taken_out(name))
        record = play(story)
    return record, judge(record, story.test if story.must_go else None)


def broken_promises(story, without=()):
    return [one for one in harms_in(story, without)[1] if not one.blind_spot]


@contextmanager
def watching():
    """Gives the set of guards that have objected. Taking out any other would change nothing."""
    objected = set()

    def watched(guard):
        def ask(*arguments):
            reason = guard(*arguments)
            if reason:
                objected.add(guard.__name__)
            return reason

        return ask

    with ExitStack() as stack:
        for name in LISTED:
            stack.enter_context(_replaced(name, watched))
        yield objected


def what_notices(guard, stories):
    """``stories`` broke no promise with the guard in place. ``None`` if nothing notices."""
    if guard in BACKED_UP:
        backup, name = BACKED_UP[guard]
        if broken := broken_promises(scenario(name), [guard]):
            return Noticed(name, broken[0].what)
        anyway = [one.what for one in broken_promises(scenario(name), [backup])]
        for harm in broken_promises(scenario(name), [guard, backup]):
            if harm.what not in anyway:
                return Noticed(name, harm.what, backup)
        return None
    for story in [scenario(_STORY_FOR[guard])] if guard in _STORY_FOR else stories:
        if broken := broken_promises(story, [guard]):
            return Noticed(story.name, broken[0].what)
    return None


def _taken_out(name):
    if name == CLAIM:
        return patch.object(claim, "claims_for", _a_claim_that_is_always_free)
    if name == LAST_LISTEN:
        return patch.object(attempt.Sending, "_look_again", lambda self: None)
    if name == LAST_CLOCK_CHECK:
        return patch.object(attempt, "send_once", _send_however_late)
    if name == PLANNER:
        return patch.multiple(passes, monthly_decisions=_any_rmt, weekly_decisions=_any_rwt)
    return _replaced(name, lambda guard: lambda *arguments: None)


@contextmanager
def _replaced(name, wrap):
    rules = LISTED[name]
    index = next(n for n, one in enumerate(rules) if one.__name__ == name)
    guard = rules[index]
    rules[index] = stand_in = wrap(guard)
    try:
        with ExitStack() as stack:
            for module in _ALSO_ASKED_BY_NAME.get(name, ()):
                stack.enter_context(patch.object(module, name, stand_in))
            yield
    finally:
        rules[index] = guard


def _a_claim_that_is_always_free(order):
    """With none at all, SQLite would let nothing be sent."""
    return [Claim(order.test.value, uuid4().hex, "request")], []


def _send_however_late(book, driver, order, *rest):
    return claim.send_once(book, driver, order._replace(closes=order.closes + timedelta(1)), *rest)


def _any_rmt(snapshot, lead):
    for test in snapshot.tests:
        yield from _when_due(snapshot, monthly.rmt_order(snapshot, test))


def _any_rwt(snapshot, lead, random):
    yield from weekly.weekly_decisions(snapshot, lead, random)
    if order := weekly.rwt_order(snapshot, snapshot.weeks[-1]):
        yield from _when_due(snapshot, order)


def _when_due(snapshot, order):
    yield Wake(order.opens)
    if order.opens <= snapshot.now <= order.closes:
        yield order
