"""A year across an area, as a grid of stations by months."""

from collections.abc import Callable
from operator import attrgetter
from pathlib import Path
from typing import NamedTuple

from scheduler.audit.area_station import FAILED, UNKNOWN, StationResult
from scheduler.audit.area_year import AreaMonth, AreaYear, never_reported
from scheduler.publish.area import LOOKS, Lead, Tone
from scheduler.rendering import render
from scheduler.times import MONTHS, month_text
from scheduler.words import counted

_CLOSELY = attrgetter("what_happened")


class GridRow(NamedTuple):
    name: str
    area: str
    outcomes: list[str]  # one for each month; empty where the station had no test
    failures: int
    is_known: bool = True  # some month's result is

    @property
    def failures_text(self) -> str:
        return str(self.failures) if self.is_known else "?"


def grid_rows(year: AreaYear, told: Callable[[StationResult], str] = _CLOSELY) -> list[GridRow]:
    """The stations that failed most come first."""
    by_month = [{one.name: one for one in month.stations} for month in year.months]
    areas = {one.name: one.area for month in year.months for one in month.stations}
    rows = []
    for name, area in areas.items():
        outcomes = [told(month[name]) if name in month else "" for month in by_month]
        results = [month[name] for month in by_month if name in month]
        failures = sum(result.outcome in FAILED for result in results)
        rows.append(GridRow(name, area, outcomes, failures, any(map(_is_settled, results))))
    return sorted(rows, key=lambda row: (-row.failures, row.name.casefold()))


def _is_settled(result: StationResult) -> bool:
    if result.outcome == "received":
        return not result.must_forward
    return result.outcome not in (*UNKNOWN, "cancelled", "pending")


def rate_words(year: AreaYear, month: AreaMonth) -> str:
    on_time, required = month.relay_counts
    if required:
        return f"{on_time / required:.0%} ({on_time} of {required})"
    if month.month in year.ahead:
        return "still to come"
    if not month.reports:
        return "no test scheduled"
    if all(report.test.cancelled for report in month.reports):
        return "canceled"
    if any(one.replaced_by_a_national_test for one in month.stations):
        return "national test"
    return "not known"


def year_lead(year: AreaYear) -> Lead:
    on_time = sum(month.relay_counts[0] for month in year.months)
    required = sum(month.relay_counts[1] for month in year.months)
    if not required:
        return Lead("warn", "No report shows how the tests were forwarded yet.", [])
    rated = sum(month.relay_rate is not None for month in year.months)
    details = [
        f"Relay rate: {on_time} of {required} forwarded on time ({on_time / required:.0%}), "
        f"in {counted(rated, 'month')}."
    ]
    if silent := never_reported(year):
        details.append(f"No result all year from {counted(len(silent), 'station')}.")
    if year.repeats:
        return Lead("bad", f"{counted(len(year.repeats), 'station')} failed repeatedly.", details)
    tone: Tone = "warn" if silent or on_time < required else "good"
    return Lead(tone, "No report shows a station failing more than once.", details)


def year_questions(year: AreaYear) -> list[str]:
    asked = [one for one in year.findings if one.rule == "area-question"]
    return [
        f"{month_text(one.month)}: {one.message}" if one.month else one.message for one in asked
    ]


def year_rows(year: AreaYear) -> list[list[str]]:
    """For a spreadsheet: headings, then each station's outcome in each month."""
    rows = grid_rows(year, attrgetter("outcome"))  # scripts read these
    return [
        ["Station", "Area", *(month.month for month in year.months), "Failures"],
        *([row.name, row.area, *row.outcomes, row.failures_text] for row in rows),
    ]


def year_html(year: AreaYear, templates: Path | None = None) -> str:
    rows = grid_rows(year)
    shown = {outcome for row in rows for outcome in row.outcomes}
    return render(
        "area-year.html",
        templates,
        year=year,
        lead=year_lead(year),
        rows=rows,
        looks={outcome: look for outcome, look in LOOKS.items() if outcome in shown},
        month_names=MONTHS,
        rates=[rate_words(year, month) for month in year.months],
        questions=year_questions(year),
        never_reported=never_reported(year),
    )
