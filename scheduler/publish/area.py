"""An area's report in words, rows and a page, with the relay chain."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import replace
from datetime import UTC, datetime
from pathlib import Path
from typing import Literal, NamedTuple
from zoneinfo import ZoneInfo

from scheduler.audit.area import AreaReport, relay_counts
from scheduler.audit.area_station import UNKNOWN, StationResult
from scheduler.findings import Finding
from scheduler.publish.zones import when_in_zones, zones_of
from scheduler.rendering import render
from scheduler.times import clock_text, duration_text
from scheduler.words import counted, listed

Tone = Literal["good", "warn", "bad", "soft"]

_MOST_NAMED = 3  # in the finding; more are counted
_FAILURES = {
    "not-sent": "did not send the test",
    "not-received": "did not receive the test",
    "not-aired": "did not air the test",
    "not-forwarded": "did not forward the test",
    "late": "forwarded the test late",
}


class Look(NamedTuple):
    """How an outcome is shown. The sign and the words each tell it without the color."""

    sign: str
    words: str
    tone: Tone


LOOKS = {
    "originated": Look("★", "originated it", "good"),
    "forwarded": Look("✓", "forwarded on time", "good"),
    "late": Look("L", "forwarded late", "bad"),
    "pending": Look("P", "received it; still has time to forward", "warn"),
    "not-forwarded": Look("F", "did not forward", "bad"),
    "not-received": Look("✕", "did not receive it", "bad"),
    "received": Look("R", "received it", "soft"),
    "not-covered": Look("?", "report does not cover it", "warn"),
    "unreadable": Look("!", "report cannot be read", "warn"),
    "not-reported": Look("–", "has not reported", "warn"),
    "cancelled": Look("C", "test canceled", "soft"),
    "excused": Look("N", "replaced by a national test", "soft"),
    "not-sent": Look("S", "did not send it", "bad"),
    "not-aired": Look("A", "did not air it; what it received is not logged", "bad"),
    "real-alert": Look("E", "replaced by a real alert", "soft"),
    "no-log": Look("–", "sent no log", "soft"),
}
# Scripts read these words from the CSV, so they keep their released spelling there.
_CSV_WORDS = {
    "received": "received it; forwarding not owed or not shown",
    "not-covered": "log does not cover it",
    "unreadable": "log cannot be read",
    "cancelled": "test cancelled",
}


class Link(NamedTuple):
    """A row of the relay chain."""

    name: str
    outcome: str
    words: str
    depth: int
    parent: int | None  # the row it heard the test from


class Lead(NamedTuple):
    """The finding, which comes before all else."""

    tone: Tone
    headline: str
    details: list[str]


class Section(NamedTuple):
    """All that a page shows of one test."""

    report: AreaReport
    scheduled: str
    lead: Lead
    chain: list[Link]
    headings: list[str]
    rows: list[list[str]]
    areas: list[tuple[str, str]]  # for a statewide test: each area, and how it did


def section_of(report: AreaReport) -> Section:
    headings, *rows = station_rows([report])
    scheduled = when_in_zones(report.plan, report.test, zones_of(report.plan))
    return Section(
        report, scheduled, lead_of(report), relay_chain(report), headings, rows, _by_area(report)
    )


def lead_of(report: AreaReport) -> Lead:
    outcomes = Counter(one.outcome for one in report.stations)
    wrong = [f"The test {fault.observed}." for fault in report.faults]
    wrong += filter(None, (_who(report, what, words) for what, words in _FAILURES.items()))
    stood_in = _who(report, "real-alert", "aired a real alert in place of the test")
    unknown = sum(outcomes[outcome] for outcome in UNKNOWN)
    details = list(report.facts)
    if report.test.cancelled:
        return Lead("soft", "The test was canceled.", wrong + details)
    if report.relay_counts[1]:
        details.append(relay_rate(report))
    if unknown:
        details.append(f"No result yet from {counted(unknown, 'station')}.")
    if outcomes["pending"]:
        details.append(
            f"The time to forward it is not up at {counted(outcomes['pending'], 'station')}."
        )
    if wrong:
        return Lead("bad", wrong[0], [*wrong[1:], *filter(None, [stood_in]), *details])
    if stood_in:
        return Lead("warn", stood_in, details)
    if any(one.replaced_by_a_national_test for one in report.stations):
        return Lead("soft", "A national test replaced this month's test.", details)
    if unknown == len(report.stations):
        return Lead("warn", "No report shows what happened yet.", details)
    if unknown or outcomes["pending"] or any(one.questions for one in report.stations):
        return Lead("warn", "No failure has been reported so far.", details)
    return Lead("good", "Every station that reported got the test.", details)


def _who(report: AreaReport, what_happened: str, words: str) -> str:
    """A sentence about those stations, if there are any."""
    names = [station.name for station in report.stations if station.what_happened == what_happened]
    if not names:
        return ""
    who = listed(names) if len(names) <= _MOST_NAMED else counted(len(names), "station")
    return f"{who} {words}."


def relay_rate(report: AreaReport) -> str:
    on_time, required = report.relay_counts
    if not required:
        return "There is no relay rate. No report counts toward it."
    return f"Relay rate: {on_time} of {required} forwarded on time ({on_time / required:.0%})."


def relay_chain(report: AreaReport) -> list[Link]:
    """Each station under the one it first heard the test from. One that missed it stands alone."""
    never = datetime.max.replace(tzinfo=UTC)
    stations = sorted(report.stations, key=lambda one: one.received or one.aired or never)
    by_sign = {sign: one.name for one in stations for sign in one.callsigns}
    by_sign |= {sign: one.name for one in reversed(stations) if one.aired for sign in one.callsigns}
    known = {one.name: one for one in stations}
    below: dict[str | None, list[str]] = defaultdict(list)
    for one in stations:
        source = by_sign.get(one.source, one.heard_from) if one.heard_from else None
        if source and source not in known and source not in below[None]:
            below[None].append(source)
        below[None if source == one.name else source].append(one.name)
    tops = sorted(below[None], key=lambda name: name not in below)  # whole chains come first
    links: list[Link] = []
    placed: set[str] = set()
    # Wrong clocks can make a ring with no top, so every station is also tried as one.
    stack: list[tuple[str, int | None]] = [(name, None) for name in reversed([*tops, *known])]
    while stack:
        name, parent = stack.pop()
        if name not in placed:
            placed.add(name)
            depth = 0 if parent is None else links[parent].depth + 1
            links.append(_link(report, name, known.get(name), depth, parent))
            stack += [(child, len(links) - 1) for child in reversed(below.get(name, []))]
    return links


def station_rows(reports: Sequence[AreaReport], *, for_csv: bool = False) -> list[list[str]]:
    """Headings, then a row for each station. Area and Remark are there only where used."""
    stations = [(report, one) for report in reports for one in report.stations]
    with_area = any(one.area for _, one in stations)
    with_remark = any(one.remark for _, one in stations)
    headings = ["Station", "Outcome", "Heard from", "Received", "On air", "Took"]
    if with_area:
        headings.append("Area")
    if with_remark:
        headings.append("Remark")
    rows = [headings]
    for report, one in stations:
        zone, words = station_zone(report, one), LOOKS[one.what_happened].words
        row = [
            one.name,
            _CSV_WORDS.get(one.outcome, words) if for_csv else words,
            one.heard_from,
            _time(one, one.received, zone),
            _time(one, one.aired, zone),
            "" if one.relay_time is None else duration_text(one.relay_time),
        ]
        if with_area:
            row.append(one.area)
        if with_remark:
            row.append(one.remark)
        rows.append(row)
    return rows


def station_zone(report: AreaReport, station: StationResult) -> ZoneInfo:
    area = report.plan.area_named(station.area)
    if area is None:
        return report.plan.zone
    return report.plan.zone_named(area.timezone or report.plan.state.timezone)


def area_html(
    reports: Sequence[AreaReport], file_findings: Sequence[Finding], templates: Path | None = None
) -> str:
    """One test's page, or a page for a month in which each area had its own."""
    sections = [section_of(report) for report in reports]
    shared = {"sections": sections, "looks": LOOKS, "file_findings": file_findings}
    if len(sections) > 1:
        return render("areas.html", templates, plan=reports[0].plan.state, **shared)
    section = sections[0]
    return render(
        "area.html",
        templates,
        report=replace(section.report, findings=[*section.report.findings, *file_findings]),
        scheduled=section.scheduled,
        rate=relay_rate(section.report),
        chain=section.chain,
        headings=section.headings,
        rows=section.rows,
        **shared,
    )


def _by_area(report: AreaReport) -> list[tuple[str, str]]:
    if report.plan.area_name:
        return []
    results = []
    for name in report.plan.area_names:
        stations = [one for one in report.stations if one.area == name]
        on_time, required = relay_counts(stations)
        unknown = sum(one.outcome in UNKNOWN for one in stations)
        parts = []
        if required:
            parts.append(f"{on_time} of {required} forwarded on time")
        if missed := sum(one.outcome == "not-received" for one in stations):
            parts.append(f"{missed} did not receive it")
        if unknown:
            parts.append(f"{unknown} not known")
        results.append((name, ", ".join(parts) or "no relay rate"))
    return results


def _time(station: StationResult, instant: datetime | None, zone: ZoneInfo) -> str:
    """People reply to the minute."""
    if instant is None:
        return ""
    return clock_text(instant, zone, seconds=station.basis == "log" or bool(instant.second))


def _link(
    report: AreaReport, name: str, station: StationResult | None, depth: int, parent: int | None
) -> Link:
    if station is None:
        return Link(name, "no-log", LOOKS["no-log"].words, depth, parent)
    words = LOOKS[station.what_happened].words
    if station.aired:
        words += f", {clock_text(station.aired, station_zone(report, station))}"
    if station.basis == "reply":
        words += " (by its reply)"
    if station.questions:
        words += " (see the questions)"
    return Link(name, station.what_happened, words, depth, parent)
