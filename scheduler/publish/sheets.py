"""An audit as numbered weekly log sheets, under a grid of the weeks."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from datetime import date, datetime
from itertools import groupby
from operator import attrgetter
from typing import Any, NamedTuple

from scheduler.audit.finding import UNSIGNED, AuditFinding
from scheduler.audit.grid import Cell, Mark, grid_of
from scheduler.audit.signing import added_later, strikes_in
from scheduler.audit.station import Audit, Sheet
from scheduler.audit.week import Week
from scheduler.audit.weekly import OUTCOMES
from scheduler.logbook import records
from scheduler.logbook.corrections import BY_HAND
from scheduler.logbook.records import Attempt, Event, Note, Purpose
from scheduler.logbook.signatures import verification_code
from scheduler.logbook.strikes import Strike, remark_time, strike_of, strike_of_remark
from scheduler.outputs import csv_bytes
from scheduler.rendering import render
from scheduler.same.locations import is_whole_state, location_name, postal_letters
from scheduler.times import DAY, MONTHS, clock_text, date_text, local_date, stamp, within
from scheduler.words import counted, listed

SIMULATED = "SIMULATED: not a station's log"

_MOST_STATES = 3
_ADDED = "added after signing"
_NOTE_WORDS = {
    "pause": "Sending paused",
    "resume": "Sending resumed",
    "lock": "Sending locked",
    "unlock": "Sending unlocked",
    "accept": "Test time accepted",
    records.SKIP: "Monthly test skipped",
    records.ANSWER: "Question answered",
}
_FLAG_WORDS = {
    records.NO_EOM: "no end of message",
    records.UNTIMED: "time not logged",
    records.CUT_OFF: "printout cut off",
    records.OFF_AIR: "sent off the air",
    records.TRUE_ALERT: "confirmed as a real alert",
    records.TOLD_BETTER: "also in another log",
    records.VOICE: "with audio",
}
_ATTEMPTS: dict[Purpose, str] = {
    "scheduled": "The scheduled test",
    "manual": "The manual test",
    "resend": "The resend",
    "commission": "The commissioning test",
}


class Entry(NamedTuple):
    """A line of a sheet. Users' templates print these fields in turn, so none may be added."""

    at: datetime
    action: str
    event: str = ""
    sender: str = ""
    source: str = ""
    locations: str = ""
    remark: str = ""


class Line(NamedTuple):
    """An entry, with the rest of what a sheet shows of it."""

    entry: Entry
    number: str = ""  # what "log strike --entry" takes
    places: str = ""  # the counties by name
    struck: bool = False
    restorable: bool = False  # it was struck by itself, and not with its import


class Page(NamedTuple):
    """One week's sheet, as the templates are given it."""

    number: str
    start: date
    last: date
    status: str
    marks: dict[str, Mark]
    entries: list[Entry]
    lines: list[Line]
    findings: list[AuditFinding]
    signature: Note | None
    needs_signing: bool


def pages_of(audit: Audit) -> list[Page]:
    grid = grid_of(audit)
    notes = [note for note in audit.evidence.notes if note.kind in _NOTE_WORDS]
    notes.sort(key=attrgetter("recorded"))
    return [_page(sheet, grid[sheet.week.start], notes) for sheet in audit.sheets]


def _page(sheet: Sheet, cells: Mapping[str, Cell], notes: Sequence[Note]) -> Page:
    week = sheet.week
    lines = _lines(week, within(notes, week.span, attrgetter("recorded")))
    return Page(
        number=sheet_number(week.start),
        start=week.start,
        last=week.start + 6 * DAY,
        status=sheet.status,
        marks={name: cell.mark for name, cell in cells.items()},
        entries=[line.entry for line in lines],
        lines=lines,
        findings=[
            *(finding for finding in sheet.findings if finding.rule != UNSIGNED),
            *(finding for finding in sheet.open_rmt if finding.week is None),
        ],
        signature=sheet.signature,
        needs_signing=sheet.needs_signing,
    )


def sheet_number(start: date) -> str:
    """The year and the week within it, so that a week keeps its number in every printout."""
    return f"{start.year}-W{(start.timetuple().tm_yday + 6) // 7:02}"


def _lines(week: Week, notes: Sequence[Note]) -> list[Line]:
    strikes = strikes_in(week)
    lines = [_event_line(week, event, None) for event in week.all_events]
    lines += [_event_line(week, one, strike_of(one.id, strikes)) for one in week.struck_events]
    lines += [_remark_line(week, note, strike_of_remark(note.id, strikes)) for note in week.remarks]
    lines += map(_attempt_line, week.attempts)
    lines += map(_note_line, notes)
    return sorted(lines, key=lambda line: line.entry.at)


def event_remarks(event: Event) -> list[str]:
    remarks = [_FLAG_WORDS.get(flag, flag) for flag in sorted(event.flags)]
    if event.heard_from != event.sender:
        remarks.append(f"from {event.heard_from}")
    if event.remark:
        remarks.append(event.remark)
    if event.origin.startswith(BY_HAND):
        remarks.append(f"entered by {event.origin.removeprefix(BY_HAND)}")
    return remarks


def _event_line(week: Week, event: Event, strike: Strike | None) -> Line:
    sender_ids = week.sender_ids_of(event)
    source = next((one.name for one in week.sources if sender_ids.intersection(one.senders)), "")
    remarks = event_remarks(event)
    if event.origin.startswith(BY_HAND) and event.recorded:
        remarks[-1] += f" on {_day(week, event.recorded)}"
    remarks += _restorations(week, lambda undone: event.id in undone.events)
    remarks += _standing(week, f"event {event.id}", strike)
    codes = " ".join(event.locations)
    entry = Entry(
        event.at, event.action, event.event, event.sender, source, codes, "; ".join(remarks)
    )
    places = places_text(event.locations, week.evidence.site.locations)
    return Line(entry, str(event.id), places, strike is not None, _can_be_restored(strike))


def _remark_line(week: Week, note: Note, strike: Strike | None) -> Line:
    remarks = [note.text, f"entered by {note.author} on {_day(week, note.recorded)}"]
    remarks += _restorations(week, lambda undone: note.id in undone.remarks)
    remarks += _standing(week, f"note {note.id}", strike)
    entry = Entry(remark_time(note), "remark", remark="; ".join(remarks))
    return Line(
        entry, f"R{note.id}", struck=strike is not None, restorable=_can_be_restored(strike)
    )


def _can_be_restored(strike: Strike | None) -> bool:
    return strike is not None and not strike.origin


def _restorations(week: Week, is_of_the_entry: Callable[[Strike], bool]) -> list[str]:
    words = []
    for strike, note in week.evidence.restored:
        if is_of_the_entry(strike):
            words.append(
                f"struck by {strike.author} on {_day(week, strike.recorded)}: {strike.reason}"
            )
            words.append(f"RESTORED by {note.author} on {_day(week, note.recorded)}: {note.text}")
    return words


def _standing(week: Week, entry_name: str, strike: Strike | None) -> list[str]:
    """Whether the entry was struck, and whether it or its strike came after the signature."""
    if strike is None:
        return [_ADDED] if added_later(week, entry_name) else []
    words = [f"STRUCK by {strike.author} on {_day(week, strike.recorded)}: {strike.reason}"]
    if added_later(week, f"note {strike.id}"):
        words.append(f"strike {_ADDED}")
    return words


def _day(week: Week, instant: datetime) -> str:
    return date_text(local_date(instant, week.evidence.site.zone))


def _attempt_line(attempt: Attempt) -> Line:
    remark = f"{_ATTEMPTS[attempt.purpose]} {OUTCOMES[attempt.state]}. {attempt.detail}"
    return Line(Entry(attempt.at, "attempt", attempt.event, remark=remark.strip()))


def _note_line(note: Note) -> Line:
    who = f" by {note.author}" if note.author else ""
    remark = f"{_NOTE_WORDS[note.kind]}{who}. {note.text}".strip()
    return Line(Entry(note.recorded, "note", remark=remark))


def places_text(codes: Sequence[str], ours: Sequence[str] = ()) -> str:
    """``Benton, Franklin, WA; Umatilla, OR``: by name, with each state said once.

    A list of many states is counted, and names only those of ``ours``.
    """
    states = postal_letters(codes)
    if len(states) > _MOST_STATES:
        own = [state for state in postal_letters(ours) if state in states]
        count = counted(len(states), "state")
        if not all(map(is_whole_state, codes)):
            count = f"Parts of {count}"
        return f"{count}, including {listed(own)}" if own else count
    by_state: dict[str, list[str]] = {}
    for code in codes:
        name = location_name(code)
        county, comma, state = name.rpartition(", ")
        if comma:
            by_state.setdefault(state, []).append(county.removesuffix(" County"))
        else:
            by_state[name] = []
    return "; ".join(", ".join([*counties, state]) for state, counties in by_state.items())


def sheets_html(audit: Audit) -> str:
    site = audit.evidence.site
    weeks = [page._asdict() for page in pages_of(audit)]
    return render(
        "audit.html",
        site.templates,
        site=site,
        zone=site.zone,
        now=audit.evidence.now,
        general=audit.general,
        weeks=weeks,
        years=_grids(weeks, months=12),
        quarters=_grids(weeks, months=3),  # what fits a phone
    )


def _grids(weeks: Sequence[Mapping[str, Any]], months: int) -> list[dict[str, object]]:
    """The weeks in runs of that many calendar months."""

    def part(week: Mapping[str, Any]) -> tuple[int, int]:
        return _midweek(week).year, (_midweek(week).month - 1) // months

    runs = [(year, list(run)) for (year, _), run in groupby(weeks, part)]
    return [{"year": year, "weeks": run, "months": _month_runs(run)} for year, run in runs]


def _midweek(week: Mapping[str, Any]) -> date:
    start: date = week["start"]
    return start + 3 * DAY


def _month_runs(weeks: Sequence[Mapping[str, Any]]) -> list[tuple[str, int]]:
    """Each month's short name, and how many of the weeks lie mostly in it."""
    months = (_midweek(week).month for week in weeks)
    return [(MONTHS[month - 1][:3], len(list(run))) for month, run in groupby(months)]


def sheets_csv(audit: Audit) -> bytes:
    rows = [["sheet", "week", "status", "time", *Entry._fields[1:]]]
    if audit.evidence.site.station.simulated:
        rows.append([SIMULATED, "", "", "", "", "", "", "", "", ""])
    for sheet, page in zip(audit.sheets, pages_of(audit), strict=True):
        rows += _csv_rows(sheet, page)
    for finding in audit.general:
        rows.append(["", "", "", "", finding.severity, "", "", "", "", _cited(finding)])
    return csv_bytes(rows)


def _csv_rows(sheet: Sheet, page: Page) -> Iterator[list[str]]:
    zone = sheet.week.evidence.site.zone
    lead = [page.number, page.start.isoformat(), page.status]
    for name, mark in page.marks.items():
        yield [*lead, "", "check", "", "", name, "", mark]
    for line in page.lines:
        at, action, *rest = line.entry
        time = f"{at.astimezone(zone):%Y-%m-%d} {clock_text(at, zone, seconds=True)}"
        yield [*lead, time, f"struck ({action})" if line.struck else action, *rest]
    for finding in sheet.findings:
        yield [*lead, "", finding.severity, "", "", finding.source or "", "", _cited(finding)]
    words = "Signature:"
    if signed := sheet.signature:
        words = (
            f"Signed by {signed.author} on {stamp(signed.recorded, zone)}; "
            f"verification code {verification_code(signed)}"
        )
    yield [*lead, "", "signature", "", "", "", "", words]


def _cited(finding: AuditFinding) -> str:
    return finding.with_tag(f"[{finding.cite}]")
