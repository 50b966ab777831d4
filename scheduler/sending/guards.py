"""The reasons not to send, asked at the moment of sending, while the logbook is held."""

from scheduler.logbook.records import Cause
from scheduler.times import MINUTE
from scheduler.watch.decisions import Order, Reason, Why
from scheduler.watch.holds import Hold, hold_on, late_after_a_gap
from scheduler.watch.legal_hours import in_legal_hours
from scheduler.watch.snapshot import Snapshot

LISTEN_FIRST = 3 * MINUTE  # the longest that a message begun unheard could still run
BUSY = Reason(Why.AIR, "The read-back shows a message in progress. Try again when it has ended.")
_TOO_LATE = Reason(Why.OUTSIDE_WINDOW, "The time for it has passed.")


def overtaken(snapshot: Snapshot, order: Order) -> Reason | None:
    """Commands given together must send once."""
    if order.unattended:
        return None
    for attempt in snapshot.attempts:
        ended = attempt.changed or attempt.started
        if attempt.cause is Cause.INTERRUPTED:  # that was only noticed then
            ended = attempt.started
        if not attempt.unsent and attempt.started <= snapshot.now and ended > order.opens:
            text = 'Another test was started after this command was given. See "easplan status".'
            return Reason(Why.MAY_HAVE_AIRED, text)
    return None


def outside_its_window(snapshot: Snapshot, order: Order) -> Reason | None:
    return None if order.opens <= snapshot.now <= order.closes else _TOO_LATE


def outside_legal_hours(snapshot: Snapshot, order: Order) -> Reason | None:
    row = snapshot.schedule.test_in(order.slot)
    if row and not in_legal_hours(snapshot.site.plan, row, snapshot.now):
        return _TOO_LATE
    return None


def air_busy(snapshot: Snapshot, order: Order) -> Reason | None:
    listening = snapshot.listening
    busy = listening.busy if order.unattended else listening.busy_for_a_person
    return BUSY if busy else None


def air_unknown(snapshot: Snapshot, order: Order) -> Reason | None:
    """A person knows what is on the air, and a plain ``tick`` has no way to."""
    listening = snapshot.listening
    if not (order.unattended and listening.all_the_time):
        return None
    if listening.heard_since and snapshot.now - listening.heard_since >= LISTEN_FIRST:
        return None
    return Reason(Why.AIR, "easplan has not yet listened for three minutes without a break.")


GUARDS: list[Hold] = [
    hold_on,  # the lists in watch/holds.py
    overtaken,
    outside_its_window,
    outside_legal_hours,
    air_busy,
    air_unknown,
    late_after_a_gap,
]


def objection(snapshot: Snapshot, order: Order) -> Reason | None:
    return next(filter(None, (guard(snapshot, order) for guard in GUARDS)), None)
