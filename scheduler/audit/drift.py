"""How far an encoder's clock is off, from the typical gap between issue and receipt."""

from collections import defaultdict
from collections.abc import Sequence
from statistics import median

from scheduler.logbook.records import DUPLICATE, UNTIMED, Event
from scheduler.plan.model import Plan
from scheduler.same.callsign import leading_call_sign
from scheduler.same.header import sender_key
from scheduler.times import MINUTE
from scheduler.words import counted


def drift_text(plan: Plan, events: Sequence[Event], own_sender: str) -> str | None:
    """Like "7 minutes fast", or nothing if the clock seems right or too little was heard.

    Only tests heard directly count, since a relayed message arrives minutes after it was issued.
    One source's own wrong clock must not be taken for ours.
    """
    gaps = defaultdict(list)
    for event in events:
        sender = sender_key(event.heard_from)
        if event.issued and sender != own_sender and _is_direct_test(event):
            gaps[sender].append((event.at - event.issued) / MINUTE)
    if sum(map(len, gaps.values())) < 2:
        return None
    typical = [median(values) for values in gaps.values()]
    if len(typical) >= 3:
        minutes = median(typical)
    elif min(typical) < 0 < max(typical):
        return None
    else:
        minutes = min(typical, key=abs)
    if abs(minutes) < plan.logs.clock_drift_minutes:
        return None
    if minutes > 0 and len(gaps) == 1 and _another_came_promptly(plan, events, {*gaps, own_sender}):
        return None
    direction = "fast" if minutes > 0 else "slow"
    return f"{counted(round(abs(minutes)), 'minute')} {direction}"


def _another_came_promptly(plan: Plan, events: Sequence[Event], but: set[str]) -> bool:
    """By a fast clock, nothing seems to come soon after its issue time, relayed or not."""
    return any(
        event.action == "received"
        and event.issued is not None
        and UNTIMED not in event.flags
        and sender_key(event.heard_from) not in but
        and abs(event.at - event.issued) < plan.logs.clock_drift_minutes * MINUTE
        for event in events
    )


def _is_direct_test(event: Event) -> bool:
    """A weekly test is seldom relayed. One is, if a broadcaster sends it under another's code."""
    if event.action != "received" or event.event != "RWT" or event.flags & {UNTIMED, DUPLICATE}:
        return False
    anothers_test = event.originator not in ("", "EAS")
    return not (anothers_test and leading_call_sign(event.heard_from))
