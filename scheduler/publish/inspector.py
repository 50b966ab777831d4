"""A station's log as an inspector reads it: one page of answers, then compact weekly sheets.

The PDF and the web page are filled from the same content, which is all plain text.
"""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import asdict, dataclass
from datetime import date, datetime, tzinfo
from pathlib import Path

from scheduler.audit.assignments import Assignment
from scheduler.audit.causes import days_text, said_once, weeks_text
from scheduler.audit.finding import (
    ADDED_AFTER_SIGNING,
    STAND_IN,
    STILL_OWED,
    UNKNOWN,
    UNSIGNED,
    AuditFinding,
    sentences,
)
from scheduler.audit.grid import RMT_ROW, Cell, Mark, grid_of, rmt_mark
from scheduler.audit.month import Absence, Month
from scheduler.audit.outages import outages, shutdowns
from scheduler.audit.reception import was_heard
from scheduler.audit.relays import aired_without_receipt
from scheduler.audit.signing import restored_in, strikes_in
from scheduler.audit.station import Audit, MonthSheet
from scheduler.audit.week import Week
from scheduler.findings import Finding
from scheduler.logbook.forwarding import Forwarding
from scheduler.logbook.records import UNTIMED, Event, Format, file_of, format_of
from scheduler.logbook.signatures import verification_code
from scheduler.publish.pdf import pdf_bytes
from scheduler.publish.sheets import SIMULATED, Line, Page, pages_of
from scheduler.rendering import render
from scheduler.times import (
    Span,
    clock_text,
    date_text,
    date_without_weekday,
    local_date,
    month_text,
    stamp,
)
from scheduler.words import counted, listed

# These have sections of their own, or are no exception yet.
_NOT_EXCEPTIONS = (UNSIGNED, ADDED_AFTER_SIGNING, STILL_OWED, "unit-down")
_FORWARDING_RESULTS = {
    Forwarding.ORIGINATED: "OK",
    Forwarding.NOT_REQUIRED: "Received; need not forward",
    Forwarding.ON_TIME: "On time",
    Forwarding.LATE: "Late",
    Forwarding.PENDING: "Still to be forwarded",
    Forwarding.NOT_FORWARDED: "Not forwarded",
    Forwarding.EXPIRED: "Expired on arrival",
    Forwarding.NO_TIMES: "Unknown: no times logged",
    Forwarding.NOT_SHOWN: "Unknown: what was sent is not logged",
}
_ABSENCE_RESULTS = {
    Absence.CANCELED: "Canceled",
    Absence.NATIONAL_TEST: "Replaced",
    Absence.WRONG_CODE: "Wrong code",
    Absence.TO_COME: "Still to come",
    Absence.NOT_SENT: "Missing",
    Absence.NOT_RECEIVED: "Missing",
    Absence.NOT_AIRED: "Not aired",
    Absence.NOT_COVERED: "Not in the log",
}


@dataclass
class Row:
    cells: list[str]
    alert: bool = False  # it needs attention, and its words say so too
    struck: bool = False


@dataclass
class Section:
    title: str
    headings: list[str]
    rows: list[Row]
    empty: str  # said when there are no rows


@dataclass
class WeeklySheet:
    title: str
    status: str
    checks: str
    rows: list[Row]
    findings: list[str]
    signature: str


@dataclass
class Content:
    title: str
    about: str
    label: str  # a warning that the log is simulated, or empty
    summary: str
    sections: list[Section]
    entry_headings: list[str]
    sheets: list[WeeklySheet]


def inspector_content(
    audit: Audit, first: date, last: date, alterations: Sequence[Finding] = ()
) -> Content:
    """``alterations`` are the errors that verifying the logbook found."""
    site = audit.evidence.site
    months = [one for one in audit.months if f"{first:%Y-%m}" <= one.month.name <= f"{last:%Y-%m}"]
    period, station = days_text(first, last), site.station
    return Content(
        title=f"{site.station.call_sign} EAS log",
        about=sentences(
            f"{period}. {site.plan.name}.",
            f"Licensee: {station.licensee.removesuffix('.')}." if station.licensee else "",
            f"Facility ID {station.facility_id}." if station.facility_id else "",
            f"Printed {stamp(audit.evidence.now, site.zone)}.",
        ),
        label=SIMULATED if site.station.simulated else "",
        summary=_summary(audit, months),
        sections=[
            _sources(audit),
            _monthly_tests(audit, months),
            _outages(audit),
            _unsigned_weeks(audit),
            _exceptions(audit, months, alterations),  # late, since they can run past the page
            _corrections(audit),
            _records(audit),
        ],
        entry_headings=["Time", "Action", "Event", "From", "Counties", "Remarks"],
        sheets=[_weekly_sheet(page, site.zone) for page in pages_of(audit)],
    )


def inspector_pdf(content: Content, templates: Path | None) -> bytes | None:
    """Nothing, unless the ``pdf`` extra is installed."""
    return pdf_bytes(asdict(content), templates, "inspector.typ")


def inspector_html(content: Content, templates: Path | None) -> str:
    return render("inspector.html", templates, report=content)


def _summary(audit: Audit, months: Sequence[MonthSheet]) -> str:
    counts: Counter[str] = Counter(sheet.status for sheet in audit.sheets)
    statuses = ("ok", "explained", "failed", "unknown")
    parts = listed(f"{counts[status]} {status}" for status in statuses if counts[status])
    summary = f"{counted(len(audit.sheets), 'week')}: {parts}."
    if failed := sum(rmt_mark(month) == "failed" for month in months):
        return f"{summary} The RMT failed in {counted(failed, 'month')}."
    return summary


def _sources(audit: Audit) -> Section:
    assigned: dict[tuple[str, tuple[str, ...]], list[tuple[Week, Assignment]]] = {}
    for sheet in audit.sheets:
        for source in sheet.week.sources:
            assigned.setdefault((source.name, source.senders), []).append((sheet.week, source))
    rows = []
    for (name, senders), weeks in sorted(assigned.items(), key=lambda item: item[0][0]):
        when = weeks_text([week.start for week, _ in weeks], None)
        if len(weeks) == len(audit.sheets):
            when = "The whole period"
        heard = [was_heard(week, source) for week, source in weeks]
        rows.append(Row([name, ", ".join(senders), when, _heard_in(heard)]))
    headings = ["Source", "Sender IDs", "Assigned", "Heard in"]
    return Section("Assigned sources", headings, rows, "None are set, so reception is not checked.")


def _heard_in(weeks: Sequence[bool | None]) -> str:
    unknown = weeks.count(None)
    if unknown == len(weeks):
        return "Unknown"
    count = f"{weeks.count(True)} of {counted(len(weeks) - unknown, 'week')}"
    return f"{count}; {unknown} more unknown" if unknown else count


def _monthly_tests(audit: Audit, months: Sequence[MonthSheet]) -> Section:
    cells = grid_of(audit)
    headings = ["Month", "Received", "From", "Forwarded", "Minutes", "Result"]
    rows = [_rmt_row(sheet, _mark(sheet, cells)) for sheet in months]
    return Section("Required Monthly Tests", headings, rows, "None.")


def _mark(sheet: MonthSheet, cells: Mapping[date, Mapping[str, Cell]]) -> Mark:
    """A test that was due in a week with no log stands as that week does."""
    month = sheet.month
    if month.absence is Absence.NOT_COVERED and month.row:
        if week := cells.get(month.week_at(month.row.start).start):
            return week[RMT_ROW].mark
    return rmt_mark(sheet)


def _rmt_row(sheet: MonthSheet, mark: Mark) -> Row:
    month = sheet.month
    zone, took = month.evidence.site.zone, month.relay.took
    heard, aired, _ = month.relay
    received, sender, minutes = "", "", ""
    if heard:
        received, sender = _event_time(heard, zone), heard.heard_from
    elif month.forwarding is Forwarding.ORIGINATED:
        received = "Originated here"
    elif aired or month.absence is Absence.NOT_AIRED:
        received = "Unknown"
    if took is not None:
        whole, seconds = divmod(max(round(took.total_seconds()), 0), 60)
        minutes = f"{whole}:{seconds:02}"
    forwarded = _event_time(aired, zone) if aired else ""
    cells = [month_text(month.name), received, sender, forwarded, minutes, _result(sheet, mark)]
    return Row(cells, alert=mark == "failed")


def _result(sheet: MonthSheet, mark: Mark) -> str:
    words = _what_became_of(sheet.month)
    went_well = sheet.month.forwarding in (Forwarding.ORIGINATED, Forwarding.ON_TIME)
    if went_well and mark in ("failed", "explained"):  # its header or its time was wrong
        words = "Faulty"
    if any(finding.rule == STAND_IN for finding in sheet.findings):
        return "Replaced"
    return f"{words}, explained" if mark == "explained" else words


def _what_became_of(month: Month) -> str:
    if month.excused_from_forwarding:
        return "Replaced"
    if month.forwarding is Forwarding.NO_RECEIPT and month.relay.aired:
        return aired_without_receipt(month.relay.aired)
    if month.forwarding is Forwarding.NOT_REQUIRED and month.relay.took:
        return "Aired late; need not forward"
    if month.forwarding:
        return _FORWARDING_RESULTS[month.forwarding]
    return _ABSENCE_RESULTS[month.absence or Absence.NOT_COVERED]


def _event_time(event: Event, zone: tzinfo) -> str:
    if UNTIMED in event.flags:
        return f"{_short_date(event.at, zone)}, time not logged"
    return _short_stamp(event.at, zone)


def _short_date(instant: datetime, zone: tzinfo) -> str:
    return date_without_weekday(local_date(instant, zone))


def _short_stamp(instant: datetime, zone: tzinfo) -> str:
    return f"{_short_date(instant, zone)}, {clock_text(instant, zone, seconds=True)}"


def _exceptions(
    audit: Audit, months: Sequence[MonthSheet], alterations: Sequence[Finding]
) -> Section:
    """Every gap, explained or not, and every warning."""
    found = [*audit.week_by_week, *(one for sheet in months for one in sheet.findings)]
    exceptions = [one for one in dict.fromkeys(found) if _is_exception(one)]
    rows = [Row(["The logbook", one.message, ""], alert=True) for one in alterations]
    rows += map(_exception_row, said_once(exceptions))
    return Section("Exceptions", ["When", "What", "Reason"], rows, "None.")


def _is_exception(finding: AuditFinding) -> bool:
    if finding.rule in _NOT_EXCEPTIONS:
        return False
    return finding.severity != "note" or bool(finding.reason) or finding.rule == "rmt-cancelled"


def _exception_row(finding: AuditFinding) -> Row:
    when, what = "The period", finding.fact
    if finding.weeks:
        is_gap = finding.severity == "error" or finding.reason or finding.rule == UNKNOWN
        when = weeks_text(finding.weeks, None) if is_gap else weeks_text(finding.weeks)
        what = f"{finding.cause}, in {len(finding.weeks)} weeks."
    elif finding.week:
        when = weeks_text([finding.week])
    elif finding.month:
        when = month_text(finding.month)
    if finding.takes_a_reason and not finding.reason:
        return Row([when, what, "No reason is logged."], alert=finding.severity == "error")
    return Row([when, what, finding.reason])


def _outages(audit: Audit) -> Section:
    evidence, when = audit.evidence, audit.evidence.log.when
    span = Span(audit.sheets[0].week.span.start, audit.sheets[-1].week.span.end)
    every = [*outages(evidence.notes_of("outage")), *shutdowns(evidence)]
    rows = []
    for outage in sorted(every, key=lambda one: one.start):
        if outage.touches(span):
            reason = "Shown by the encoder's own log."
            if outage.note.author:
                reason = f"{outage.note.text} ({outage.note.author})"
            back = when(outage.end) if outage.end else "Still out"
            rows.append(Row([when(outage.start), back, reason], alert=outage.end is None))
    return Section(
        "Outages", ["Out of service", "Back in service", "Reason"], rows, "None are logged."
    )


def _unsigned_weeks(audit: Audit) -> Section:
    rows = []
    for rule, words in (
        (UNSIGNED, "Not signed"),
        (ADDED_AFTER_SIGNING, "Entries added after signing"),
    ):
        weeks = [one.week for one in audit.week_by_week if one.rule == rule and one.week]
        if weeks:
            cells = [f"{words}: {counted(len(weeks), 'week')}", weeks_text(weeks, None)]
            rows.append(Row(cells, alert=True))
    return Section("Unsigned weeks", ["Status", "Weeks"], rows, "Every finished week is signed.")


def _corrections(audit: Audit) -> Section:
    zone = audit.evidence.site.zone
    weeks_of: dict[int, list[Week]] = {}
    for sheet in audit.sheets:
        for strike in strikes_in(sheet.week):
            weeks_of.setdefault(strike.id, []).append(sheet.week)
    rows = []
    for strike in audit.evidence.strikes:
        if strike.id in weeks_of:
            file = file_of(strike.origin)
            what = f"The import of {file} was struck." if file else "One entry was struck."
            day = date_text(local_date(strike.recorded, zone))
            when = weeks_text([week.start for week in weeks_of[strike.id]])
            rows.append(Row([when, what, f"{strike.author} on {day}: {strike.reason}"]))
    for sheet in audit.sheets:
        for strike, note in restored_in(sheet.week):
            what = f"One entry was struck by {strike.author} ({strike.reason}), and then restored."
            day = date_text(local_date(note.recorded, zone))
            when = weeks_text([sheet.week.start])
            rows.append(Row([when, what, f"{note.author} on {day}: {note.text}"]))
    return Section("Corrections", ["When", "What", "Reason"], rows, "None.")


def _records(audit: Audit) -> Section:
    """The files that the period's entries, and its coverage, came from."""
    span = Span(audit.sheets[0].week.span.start, audit.sheets[-1].week.span.end)
    evidence = audit.evidence
    origins = [period.origin for period in evidence.periods.standing if period.touches(span)]
    origins += [event.origin for event in evidence.log.all_in(span)]
    by_format: dict[str, list[str]] = {}
    for origin in dict.fromkeys(origins):
        by_format.setdefault(format_of(origin), []).append(file_of(origin))
    rows = []
    for format, files in by_format.items():
        if not format:
            rows.append(Row(["Heard live", "easplan listened to the encoder's printout."]))
        elif format == Format.BY_HAND:
            rows.append(Row(["Entered by hand", ", ".join(files)]))
        else:
            rows.append(Row([format[0].upper() + format[1:], ", ".join(files)]))
    return Section("Where the records came from", ["Kind", "From"], rows, "Nothing is logged.")


def _weekly_sheet(page: Page, zone: tzinfo) -> WeeklySheet:
    checks = (f"{name}: {mark}" for name, mark in page.marks.items() if mark != "exempt")
    return WeeklySheet(
        title=f"Sheet {page.number}: {days_text(page.start, page.last)}",
        status=page.status,
        checks="; ".join(checks),
        rows=[_entry_row(line, zone) for line in page.lines],
        findings=list(_finding_texts(page)),
        signature=_signature_text(page, zone),
    )


def _entry_row(line: Line, zone: tzinfo) -> Row:
    entry = line.entry
    sender = entry.sender
    if entry.source not in ("", entry.sender):
        sender += f" ({entry.source})"
    when = _short_stamp(entry.at, zone)
    cells = [when, entry.action, entry.event, sender, line.places, entry.remark]
    return Row(cells, struck=line.struck)


def _finding_texts(page: Page) -> Iterator[str]:
    for finding in page.findings:
        if finding.severity == "error":
            yield f"{finding.fact} No reason is logged."
        else:
            yield f"{finding.fact} {finding.reason}".strip()


def _signature_text(page: Page, zone: tzinfo) -> str:
    signed = page.signature
    if signed is None:
        return "Not signed."
    words = (
        f"Signed by {signed.author} on {stamp(signed.recorded, zone)}. "
        f"Verification code {verification_code(signed)}. {signed.text}"
    )
    return words.strip()
