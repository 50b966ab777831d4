"""A year of monthly tests across an area: the relay rate, and what fails again and again."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import datetime
from typing import NamedTuple

from scheduler.audit.area import CITE, AreaReport, carriers_of, relay_counts, relay_share
from scheduler.audit.area_station import FAILED, UNKNOWN, StationResult
from scheduler.findings import Finding
from scheduler.plan.model import Plan
from scheduler.times import MONTHS
from scheduler.words import listed

REPEATEDLY = 2  # months
_FAILURES = {
    "not-received": "did not receive it",
    "not-forwarded": "did not forward it",
    "late": "forwarded it late",
    "not-sent": "did not send it",
    "not-aired": "did not air it",
}


@dataclass
class AreaMonth:
    month: str
    reports: list[AreaReport]  # one for each test; none if the schedule has no test

    @property
    def stations(self) -> list[StationResult]:
        return [station for report in self.reports for station in report.stations]

    @property
    def relay_counts(self) -> tuple[int, int]:
        return relay_counts(self.stations)

    @property
    def relay_rate(self) -> float | None:
        return relay_share(self.stations)


class Repeat(NamedTuple):
    """A station that failed in several months."""

    name: str
    outcomes: dict[str, str]  # what happened, by month


class WeakLink(NamedTuple):
    """A station that missed the test in several months, and the source that it depends on."""

    source: str
    station: str
    months: list[str]
    source_aired: list[str]  # those of the months in which the source did put it on air


@dataclass
class AreaYear:
    plan: Plan
    year: int
    months: list[AreaMonth]
    ahead: set[str]  # months whose tests are still to come
    repeats: list[Repeat]
    links: list[WeakLink]
    findings: list[Finding]

    @property
    def simulated(self) -> bool:
        return any(report.simulated for month in self.months for report in month.reports)


def area_year(plan: Plan, year: int, reports: Sequence[AreaReport], now: datetime) -> AreaYear:
    names = [f"{year}-{number:02}" for number in range(1, 13)]
    held = [report for report in reports if not _is_ahead(report, now)]
    months = [AreaMonth(name, [one for one in held if one.test.month == name]) for name in names]
    ahead = {one.test.month for one in reports} - {one.test.month for one in held}
    repeats, links = _repeats(months), _weak_links(held)
    findings = [
        *(_repeat_finding(repeat) for repeat in repeats),
        *(_link_finding(link) for link in links),
        *(finding for report in held for finding in report.findings),
    ]
    return AreaYear(plan, year, months, ahead, repeats, links, findings)


def month_names(months: Sequence[str]) -> str:
    return listed(MONTHS[int(month[5:]) - 1] for month in months)


def _is_ahead(report: AreaReport, now: datetime) -> bool:
    """A log that already shows the test speaks for it, whatever this computer's clock says."""
    shown = any(one.received or one.aired for one in report.stations)
    return now < report.test.latest(report.plan) and not shown


def _repeats(months: Sequence[AreaMonth]) -> list[Repeat]:
    failures: dict[str, dict[str, str]] = defaultdict(dict)
    for month in months:
        for station in month.stations:
            if station.outcome in FAILED and station.real_alert is None:  # else it may be excused
                failures[station.name][month.month] = station.what_happened
    repeats = [Repeat(*one) for one in failures.items() if len(one[1]) >= REPEATEDLY]
    return sorted(repeats, key=lambda one: (-len(one.outcomes), one.name))


def _weak_links(reports: Sequence[AreaReport]) -> list[WeakLink]:
    """A month in which no station had the test tells nothing about any one link."""
    sources: dict[str, Counter[str]] = defaultdict(Counter)
    for station in (one for report in reports for one in report.stations if one.heard_from):
        sources[station.name][station.source] += 1
    links: dict[tuple[str, str], WeakLink] = {}
    for report in reports:
        carriers = carriers_of(report.stations)
        if not carriers:
            continue
        for name, source in _missed_links(report, sources):
            link = links.setdefault((source, name), WeakLink(source, name, [], []))
            link.months.append(report.test.month)
            if source in carriers:
                link.source_aired.append(report.test.month)
    weak = [link for link in links.values() if len(link.months) >= REPEATEDLY]
    return sorted(weak, key=lambda one: (-len(one.months), one.source, one.station))


def _missed_links(
    report: AreaReport, sources: dict[str, Counter[str]]
) -> Iterator[tuple[str, str]]:
    """By where the station got other months' tests, or else by the stations that it hears."""
    in_the_area = {sign for one in report.stations for sign in one.callsigns}
    for station in report.stations:
        if station.outcome != "not-received":
            continue
        usual = [source for source, _ in sources[station.name].most_common(1)]
        for source in usual or sorted(station.usually_hears & in_the_area):
            yield station.name, source


def _repeat_finding(repeat: Repeat) -> Finding:
    parts = []
    for outcome, words in _FAILURES.items():
        if months := [month for month, one in repeat.outcomes.items() if one == outcome]:
            parts.append(f"It {words} in {month_names(months)}.")
    message = " ".join([f"{repeat.name} failed {len(repeat.outcomes)} tests.", *parts])
    return Finding("repeat-failure", "error", message, CITE, source=repeat.name)


def _link_finding(link: WeakLink) -> Finding:
    if link.source_aired == link.months:
        aired = f"{link.source} aired it each time."
    elif link.source_aired:
        aired = f"{link.source} aired it in {month_names(link.source_aired)}."
    else:
        aired = f"No report shows that {link.source} aired it."
    message = (
        f"{link.station} did not receive the test from {link.source} in "
        f"{month_names(link.months)}. {aired}"
    )
    return Finding("repeat-link", "warning", message, CITE, source=link.station)


def never_reported(year: AreaYear) -> list[str]:
    """The stations of which no month tells anything."""
    stations = [one for month in year.months for one in month.stations]
    known = {one.name for one in stations if one.outcome not in (*UNKNOWN, "cancelled")}
    asked = (one.name for one in stations if one.outcome in UNKNOWN)
    return [name for name in dict.fromkeys(asked) if name not in known]
