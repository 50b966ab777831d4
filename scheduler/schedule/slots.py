"""Finds start times that fit the windows, in every place where a test airs.

``places`` is the plan as seen in each of them. The first is the test's own, and gives the date.
"""

from collections.abc import Sequence
from datetime import date, datetime, timedelta, tzinfo
from math import ceil

from scheduler.plan.model import Period, Plan
from scheduler.plan.windows import permitted_everywhere
from scheduler.times import DAY, MINUTE, Span, clock_change, days_span, month_span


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
    # A span leaves out its end, and a start may leave exactly enough room.
    room = [Span(one.start + before, one.end - after + timedelta.resolution) for one in permitted]
    for step in (5 * MINUTE, MINUTE):  # round times are easier to remember
        if nearest := _nearest(places, day, room, wanted, step):
            return nearest
    return None


def nearest_permitted(
    places: Sequence[Plan], day: date, period: Period, wanted: datetime
) -> datetime | None:
    """The nearest start on that date that is itself permitted, whatever its margins."""
    spans = permitted_everywhere(places, day, period)
    return _nearest(places, day, spans, wanted, MINUTE)


def _nearest(
    places: Sequence[Plan], day: date, spans: Sequence[Span], wanted: datetime, step: timedelta
) -> datetime | None:
    """Of the day's instants in steps from midnight, the nearest that is in one of the spans.

    One that is in another month somewhere is left out, and so is one that the clocks show twice.
    """
    zone = places[0].zone
    whole = days_span(day, 1, zone)
    bounds = [whole, *(month_span(f"{day:%Y-%m}", place.zone) for place in places)]
    clocks_change = whole.end - whole.start != DAY
    starts = []
    for span in spans:
        opens = max(one.start for one in [span, *bounds])
        closes = min(one.end for one in [span, *bounds])
        steps = range(ceil((opens - whole.start) / step), ceil((closes - whole.start) / step))
        if steps and not clocks_change:  # only the two around ``wanted`` can be nearest
            before = max(steps[0], min((wanted - whole.start) // step, steps[-1]))
            steps = range(before, min(before + 2, steps.stop))
        starts += [whole.start + count * step for count in steps]
    if clocks_change:
        starts = [one for one in starts if not _is_shown_twice(one, zone)]
    return min(starts, key=lambda start: abs(start - wanted), default=None)


def _is_shown_twice(instant: datetime, zone: tzinfo) -> bool:
    return bool(clock_change(instant.astimezone(zone).replace(tzinfo=None), zone))
