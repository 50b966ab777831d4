"""What a log covers: the times at which a message, had there been one, would be in it."""

from bisect import bisect_left, bisect_right
from collections.abc import Callable, Iterable, Sequence
from datetime import datetime, timedelta, tzinfo
from itertools import pairwise
from operator import attrgetter
from typing import Literal, NamedTuple, get_args

from scheduler.logbook.records import UNIT_DOWN, Coverage, Format, Note, format_of
from scheduler.station.site import Site
from scheduler.times import DAY, HOUR, MINUTE, WEEK, Span, local_date, merge, subtract, week_of
from scheduler.words import listed

Shown = Literal["reception", "origination", "forwarding", "ipaws"]

# These state no period. One shows nothing before its first message, or after its last.
_OPEN_ENDED = (
    Format.SAGE_PRINTER,
    Format.NEWS_FEED,
    Format.SAGE_EXPORT,
    Format.DECODER_CAPTURE,
    Format.RAW_CAPTURE,
)
_UNCOVERED_SHARE = 0.01  # restarts and rounded export ranges leave this much of a period out
_LONGEST_SILENCE = 8 * DAY
_SHORTEST_WEEK = WEEK - HOUR  # when daylight saving begins


class Periods(NamedTuple):
    """What each of a station's files, and easplan's own listening, says of itself."""

    standing: Sequence[Coverage] = ()
    struck: Sequence[Coverage] = ()
    outages: Sequence[Span] = ()  # when the encoder says that it was off


class Covered:
    """The times that some periods cover between them."""

    def __init__(self, periods: Sequence[Coverage]) -> None:
        self._spans = {
            shown: merge((period.span for period in periods if getattr(period, shown)), MINUTE)
            for shown in get_args(Shown)
        }

    def uncovered(self, span: Span, shown: Shown) -> timedelta:
        spans = self._spans[shown]
        first = bisect_right(spans, span.start, key=attrgetter("end"))
        touching = spans[first : bisect_left(spans, span.end, key=attrgetter("start"))]
        return sum((end - start for start, end in subtract([span], touching)), timedelta(0))

    def covers(self, span: Span, shown: Shown) -> bool:
        """Whether a message in that span would be in the log."""
        return self.uncovered(span, shown) <= (span.end - span.start) * _UNCOVERED_SHARE

    def touches(self, span: Span, shown: Shown | None = None) -> bool:
        """Whether any of the span is covered, for that kind of message or for any."""
        kinds = [shown] if shown else self._spans
        return any(self.uncovered(span, kind) < span.end - span.start for kind in kinds)


def covered_periods(site: Site, periods: Periods) -> list[Coverage]:
    """What a station's files cover, taken together as one log."""
    covered = _with_ipaws_among_receipts(periods.standing)
    if site.station.logs.continuous:
        covered += _between_files(site, periods)
    return covered


def _with_ipaws_among_receipts(periods: Sequence[Coverage]) -> list[Coverage]:
    """A DASDEC that lists IPAWS among its other receipts does so in a week without any, too."""
    reports = [period for period in periods if format_of(period.origin) == Format.DASDEC]
    listed_apart = {period.start for period in reports if period.ipaws and not period.reception}
    if not any(one.reception and one.ipaws and one.start not in listed_apart for one in reports):
        return list(periods)
    return [period._replace(ipaws=period.ipaws or period.reception) for period in periods]


def awaiting_an_answer(site: Site, periods: Periods) -> list[Coverage]:
    """The time between files that is unknown until a person says if they follow one another."""
    if site.station.logs.continuous is not None:
        return []
    covered = Covered(periods.standing)
    joins = _between_files(site, periods)
    return [join for join in joins if covered.uncovered(join.span, "reception")]


def _between_files(site: Site, periods: Periods) -> list[Coverage]:
    """What is covered too if the files follow one another: from each one's end to the next."""
    restarts = [period.end for period in periods.standing if period.shows_nothing]
    joins = []
    for before, after in pairwise(_stretches(periods.standing)):
        gap = Span(before.end, after.start)
        if _has_room_for_a_file(before, after) or _was_struck(gap, periods.struck):
            continue
        not_recording = [Span(gap.start, back) for back in restarts if gap.start < back <= gap.end]
        runs = recorded_runs(gap, periods.outages, site.zone, site.first_weekday)
        timed = before.forwarding and after.forwarding
        for start, end in subtract(runs, [*periods.outages, *not_recording]):
            if start < end:
                joins.append(Coverage(start, end, forwarding=timed))
    return joins


def _stretches(periods: Iterable[Coverage]) -> list[Coverage]:
    """The periods of the files that state none, in order, with those that overlap made one."""
    stretches: list[Coverage] = []
    for period in sorted(periods, key=attrgetter("start", "end")):
        if format_of(period.origin) not in _OPEN_ENDED or period.shows_nothing:
            continue
        if not stretches or period.start > stretches[-1].end:
            stretches.append(period)
        elif period.end >= stretches[-1].end:
            stretches[-1] = period._replace(start=stretches[-1].start)
    return stretches


def _has_room_for_a_file(before: Coverage, after: Coverage) -> bool:
    """Two weekly files that follow one another lie within two weeks, on whatever day they start."""
    beside_a_weekly_file = any(one.end - one.start <= WEEK + HOUR for one in (before, after))
    a_week_between = after.start - before.end >= _SHORTEST_WEEK
    return beside_a_weekly_file and a_week_between and after.end - before.start > 2 * WEEK + HOUR


def _was_struck(gap: Span, struck: Iterable[Coverage]) -> bool:
    """Some hours of a struck import may lie in the gap just because its zone was wrong."""
    for period in struck:
        is_inside = gap.start < period.start and period.end < gap.end
        if is_inside or min(period.end, gap.end) - max(period.start, gap.start) > DAY / 2:
            return True
    return False


def recorded_runs(
    messages: Iterable[datetime], outages: Iterable[Span], zone: tzinfo, first_weekday: int
) -> list[Span]:
    """From the first message to the last, less each silence that is too long to believe.

    Tests come every week. With none for so long, the computer may not have been recording.
    """
    instants = list(messages)
    if not instants:
        return []
    whole = Span(min(instants), max(instants))
    instants += [edge for outage in outages for edge in outage if whole.holds(edge)]

    def is_too_silent(before: datetime, after: datetime) -> bool:
        if after - before < _SHORTEST_WEEK:
            return False
        first, last = (week_of(local_date(one, zone), first_weekday) for one in (before, after))
        holds_a_whole_week = last - first > WEEK
        return holds_a_whole_week or after - before > _LONGEST_SILENCE

    return runs_of(instants, is_too_silent)


def runs_of(
    instants: Iterable[datetime], is_break: Callable[[datetime, datetime], bool]
) -> list[Span]:
    """From the first instant to the last, split between the neighbors that ``is_break`` parts."""
    ordered = sorted(instants)
    if not ordered:
        return []
    runs, start = [], ordered[0]
    for before, after in pairwise(ordered):
        if is_break(before, after):
            runs.append(Span(start, before))
            start = after
    return [*runs, Span(start, ordered[-1])]


def unit_down_note(outage: Span, origin: str) -> Note:
    data = {"back": outage.end.isoformat(), "origin": origin}
    return Note(
        UNIT_DOWN, outage.start.isoformat(), "The encoder's log shows a restart.", data=data
    )


def unit_down_span(note: Note) -> Span:
    return Span(datetime.fromisoformat(note.key), datetime.fromisoformat(note.data["back"]))


def unit_down_notes(notes: Iterable[Note], standing: Iterable[Coverage]) -> list[Note]:
    """Each outage once, of those heard live or shown by an import that is not struck."""
    origins = {period.origin for period in standing} | {""}
    return list({note.key: note for note in notes if note.data["origin"] in origins}.values())


def how_to_export(periods: Sequence[Coverage]) -> str:
    """What to do about DASDEC reports that leave out a kind of message. Nothing if none do."""
    reports = [period for period in periods if format_of(period.origin) == Format.DASDEC]
    is_shown = {
        "originated": any(report.origination for report in reports),
        "forwarded": any(report.forwarding for report in reports),
        "decoded": any(report.reception for report in reports),
        "CAP decoded": any(report.ipaws for report in reports),
    }
    left_out = [section for section in is_shown if not is_shown[section]]
    if not reports or not left_out:
        return ""
    return f"Export the report again, with its {listed(left_out)} alerts."
