"""What ``easplan area`` prints, in each format."""

from collections.abc import Iterable, Sequence
from pathlib import Path

from scheduler.audit.area import AreaReport
from scheduler.audit.area_year import AreaYear, never_reported
from scheduler.cli.options import ReportFormat
from scheduler.cli.printing import findings_text, json_text
from scheduler.jobs.area import AreaFollowed
from scheduler.outputs import csv_bytes, one_line
from scheduler.publish.area import LOOKS, Lead, area_html, section_of, station_rows, station_zone
from scheduler.publish.area_year import (
    grid_rows,
    rate_words,
    year_html,
    year_lead,
    year_questions,
    year_rows,
)
from scheduler.times import MONTHS, iso
from scheduler.words import listed

_DEEPEST = 8  # levels of the chain that are indented
_NAME_WIDTH = 22
_ASCII_SIGNS = {"originated": "*", "forwarded": "ok", "not-received": "X", "not-reported": "-"}
_SAID_ABOVE = ("shared-fact", "not-reported")


def month_output(
    followed: AreaFollowed, format: ReportFormat, templates: Path | None
) -> str | bytes:
    if format is ReportFormat.JSON:
        report = {
            "simulated": followed.simulated,
            "relay_rate": followed.relay_rate,
            "stations": _stations_json(followed.reports),
            "not_reported": [name for one in followed.reports for name in one.not_reported],
        }
        return json_text(report, followed.findings)
    if format is ReportFormat.HTML:
        return area_html(followed.reports, followed.file_findings, templates).encode()
    if format is ReportFormat.CSV:
        return csv_bytes(station_rows(followed.reports, for_csv=True))
    parts = [part for report in followed.reports for part in _test_text(report)]
    return _paragraphs([*parts, findings_text(followed.file_findings)])


def year_output(year: AreaYear, format: ReportFormat, templates: Path | None) -> str | bytes:
    if format is ReportFormat.JSON:
        return json_text(_year_json(year), year.findings)
    if format is ReportFormat.HTML:
        return year_html(year, templates).encode()
    if format is ReportFormat.CSV:
        return csv_bytes(year_rows(year))
    rates = [
        f"  {name[:3]}  {rate_words(year, month)}"
        for name, month in zip(MONTHS, year.months, strict=True)
    ]
    silent = never_reported(year)
    return _paragraphs(
        [
            _title(f"{year.plan.name}: the RMTs of {year.year}", year.simulated),
            _lead_text(year_lead(year)),
            _lines(one.message for one in year.findings if one.rule.startswith("repeat-")),
            "\n".join(["Relay rate by month", *rates]),
            _grid_text(year),
            _lines([f"Not reported all year: {listed(silent)}."] if silent else []),
            _lines(year_questions(year)),
            findings_text(
                [one for one in year.findings if one.rule in ("log-unreadable", "schedule")]
            ),
        ]
    )


def _stations_json(reports: Sequence[AreaReport]) -> list[dict[str, object]]:
    return [
        {
            "name": one.name,
            "outcome": one.outcome,
            "heard_from": one.heard_from or None,
            "received": iso(one.received, station_zone(report, one)) if one.received else None,
            "aired": iso(one.aired, station_zone(report, one)) if one.aired else None,
            "area": one.area or None,
            "basis": one.basis,
            "remark": one.remark or None,
        }
        for report in reports
        for one in report.stations
    ]


def _year_json(year: AreaYear) -> dict[str, object]:
    months = [
        {"month": one.month, "relay_rate": one.relay_rate, "stations": _stations_json(one.reports)}
        for one in year.months
    ]
    return {
        "simulated": year.simulated,
        "months": months,
        "repeats": [{"name": one.name, "months": list(one.outcomes)} for one in year.repeats],
        "links": [
            {"source": one.source, "station": one.station, "months": one.months}
            for one in year.links
        ],
    }


def _test_text(report: AreaReport) -> list[str]:
    """The chain carries each station's times, so that no table runs past 80 columns."""
    section = section_of(report)
    cells = {row[0]: dict(zip(section.headings, row, strict=True)) for row in section.rows}
    chain = []
    for link in section.chain:
        indent = "   " * min(link.depth, _DEEPEST)
        chain.append(indent + one_line(f"{link.name}: {link.words}"))
        if details := _details(cells.get(link.name, {})):
            chain.append(f"{indent}  {one_line(details)}")
    waiting = report.not_reported
    return [
        _title(f"{report.plan.name}: the RMT of {section.scheduled}", report.simulated),
        _lead_text(section.lead),
        _lines(f"{name}: {result}" for name, result in section.areas),
        _lines([f"Not reported: {listed(waiting)}."] if waiting else []),
        "\n".join(["Relay chain", *chain]) if chain else "",
        findings_text([one for one in report.findings if one.rule not in _SAID_ABOVE]),
    ]


def _details(cells: dict[str, str]) -> str:
    labels = {"Received": "received", "Took": "took", "Remark": "remark:"}
    return "; ".join(f"{label} {cells[key]}" for key, label in labels.items() if cells.get(key))


def _grid_text(year: AreaYear) -> str:
    rows = grid_rows(year)
    if not rows:
        return ""
    signs = {outcome: _ASCII_SIGNS.get(outcome, look.sign) for outcome, look in LOOKS.items()}
    width = min(_NAME_WIDTH, max(len("Station"), *(len(row.name) for row in rows)))
    lines = [f"{'Station':{width}}" + "".join(f"{name[:3]:>4}" for name in MONTHS) + "  Failed"]
    for row in rows:
        name = one_line(row.name)
        if len(name) > width:
            lines.append(name)
            name = ""
        marks = "".join(f"{signs.get(outcome, ''):>4}" for outcome in row.outcomes)
        lines.append(f"{name:{width}}{marks}{row.failures_text:>8}")
    shown = {outcome for row in rows for outcome in row.outcomes}
    key = [f"{signs[one]:>4}  {look.words}" for one, look in LOOKS.items() if one in shown]
    return "\n".join([*lines, "", *key])


def _title(text: str, simulated: bool) -> str:
    return one_line(f"{text} (SIMULATED)" if simulated else text)


def _lead_text(lead: Lead) -> str:
    return _lines([lead.headline, *lead.details])


def _lines(texts: Iterable[str]) -> str:
    return "\n".join(map(one_line, texts))


def _paragraphs(parts: Iterable[str]) -> str:
    return "\n\n".join(filter(None, parts)) + "\n"
