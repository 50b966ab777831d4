"""Finds start times that fit the windows, in every place where a test airs.

``places`` is the plan as seen in each of them. The first is the test's own, and gives the date.
"""

from collections.abc import Iterator, Sequence
from datetime import date, datetime, timedelta

from scheduler.plan.model import Period, Plan
from scheduler.plan.windows import permitted_everywhere
from scheduler.times import MINUTE, Span, clock_change, days_span, month_span


def nearest_start(
    places: Sequence[Plan],
    day: date,
    period: Period,
    wanted: datetime,
    length: timedelta | None = None,
) -> datetime | None:
    """The start on that date, nearest to ``wanted``, that leaves room for tolerance and forwarding.

    ``length`` is that of the window, for a test that has one in place of a time.
    """
    rmt = places[0].rmt
    before = timedelta(0) if length else rmt.tolerance
    after = (length or rmt.tolerance) + rmt.forwarding
    permitted = permitted_everywhere(places, day, period)
    room = [Span(span.start + before, span.end - after) for span in permitted]
    for step in (5, 1):  # round times are easier to remember
        fitting = (
            start
            for start in _starts_on(places, day, step)
            if any(span.start <= start <= span.end for span in room)
        )
        if nearest := min(fitting, key=lambda start: abs(start - wanted), default=None):
            return nearest
    return None


def nearest_permitted(
    places: Sequence[Plan], day: date, period: Period, wanted: datetime
) -> datetime | None:
    """The nearest start on that date that is itself permitted, whatever its margins."""
    spans = permitted_everywhere(places, day, period)
    inside = (one for one in _starts_on(places, day, 1) if any(span.holds(one) for span in spans))
    return min(inside, key=lambda start: abs(start - wanted), default=None)


def _starts_on(places: Sequence[Plan], day: date, step_minutes: int) -> Iterator[datetime]:
    """The day's instants in steps, but not one that is in another month somewhere.

    Times that the clocks show twice are left out too.
    """
    zone = places[0].zone
    instant, end = days_span(day, 1, zone)
    clocks_change = end - instant != timedelta(days=1)
    months = [month_span(f"{day:%Y-%m}", place.zone) for place in places]
    month = Span(max(one.start for one in months), min(one.end for one in months))
    while instant < end:
        twice = clocks_change and clock_change(instant.astimezone(zone).replace(tzinfo=None), zone)
        if month.holds(instant) and not twice:
            yield instant
        instant += step_minutes * MINUTE
