"""A log as a table: the plain log, or a station's own spreadsheet."""

import re
from collections.abc import Iterator
from datetime import UTC, datetime, tzinfo
from itertools import chain, groupby, islice
from operator import attrgetter, itemgetter

from scheduler.errors import InputError
from scheduler.inputs.dates import DayFirstError
from scheduler.inputs.tables import Row
from scheduler.logbook.coverage import runs_of
from scheduler.logbook.importers.cells import action_and_event, instant_in, location_codes
from scheduler.logbook.importers.columns import (
    COLUMNS,
    SAMPLE_ROWS,
    TITLE_ROWS,
    Layout,
    find_layout,
    is_time_of_day,
)
from scheduler.logbook.importers.common import PROGRESS_EVERY, LogFile, Reading, check_record_count
from scheduler.logbook.importers.questions import NotALogError
from scheduler.logbook.importers.typed_forwards import forward_on_same_row, mark_forwards
from scheduler.logbook.importers.typed_rows import (
    may_be_afternoon,
    refuse_what_did_not_happen,
    shows_24_hour_clock,
    with_colon,
)
from scheduler.logbook.records import WEA_EVENTS, Coverage, Event, Format
from scheduler.same.header import Header, find_header
from scheduler.times import WEEK, days_span, local_date, week_of

_NO_FLAGS: frozenset[str] = frozenset()
_NOTHING = ("", "-", "--", "–", "—", "n/a", "na", "no", "none")  # in place of a time
_IN_UTC = re.compile(r"\b(?:UTC|GMT|Zulu|Z)\b", re.I)  # in a heading
_STRAY_DATE = 26 * WEEK  # rows this far apart say nothing of the time between; one may be a typo
KNOWN_LOGS = (
    "Give a Sage, DASDEC or EASyCAP log, a serial capture, or a table with headings such as "
    "Date, Time, Sent/Received, Type and From."
)


_Comments = list[tuple[str, str]]  # a row's remark and unread cells, each with its heading


def read(rows: Iterator[Row], name: str, reading: Reading, lines: int) -> LogFile:
    log = LogFile(name, Format.PLAIN)
    table, layout = _Rows(log, reading), None
    skipped = []
    for sheet, sheet_rows in groupby(rows, attrgetter("sheet")):
        top = list(islice(sheet_rows, TITLE_ROWS + SAMPLE_ROWS))
        if own := find_layout(top, reading.columns, name):
            layout, top = own, top[top.index(own.heading) + 1 :]
        if layout is None:
            skipped.append(sheet)
        else:  # a later sheet with no headings continues the one before it
            table.read(chain(top, sheet_rows), layout, lines)  # noqa: B031 - it resumes the sheet
    if layout is None:
        raise NotALogError(f"is not a log that easplan knows. {KNOWN_LOGS}", name)
    table.finish()
    if skipped:
        log.remarks.append(f"These sheets were not read: {', '.join(skipped)}.")
    if layout.unread:
        log.remarks.append(f"These columns were not read: {', '.join(layout.unread)[:200]}.")
    return log


class _Rows:
    def __init__(self, log: LogFile, reading: Reading) -> None:
        self._log, self._reading, self._origin = log, reading, log.origin
        self._sent: list[int] = []  # the events that say only "sent"
        self._zone = reading.zone  # of the times in the sheet being read
        self._is_24_hour = False  # some time in the table shows it
        self._afternoon_or_night: list[tuple[int, str]] = []  # lines, and their times
        self._line = 0

    def read(self, rows: Iterator[Row], layout: Layout, lines: int) -> None:
        log, width = self._log, len(layout.heading.cells)
        blanks = [""] * (width + 1)  # they fill a short row, and the columns that the table lacks
        pick = itemgetter(*(layout.columns.get(column, width) for column in COLUMNS))
        add = self._add if "action" in layout.columns else self._add_pair
        comments = layout.comments
        self._zone = _zone_of_times(layout, self._reading.zone)
        for count, row in enumerate(rows, 1):
            line, cells = row.line, row.cells
            self._line = line
            try:
                if len(cells) > width and any(cells[width:]):
                    raise InputError(
                        "there are more cells than headings. Put quotes around text with commas."
                    )
                padded = cells + blanks
                said = []
                for index, heading in comments:
                    if padded[index]:
                        said.append((heading, padded[index]))
                add(pick(padded), ", ".join(cells), said)
            except DayFirstError as error:
                raise InputError(error.problem, log.name, line) from None
            except InputError as error:
                if cells != layout.heading.cells:  # repeated where two logs were joined
                    log.problem(line, error.problem)
            check_record_count(len(log.events), log.name)
            if not count % PROGRESS_EVERY:
                self._reading.progress(min(line / lines, 1))

    def _add_pair(self, picked: tuple[str, ...], text: str, comments: _Comments) -> None:
        """A row with one column for the time received, and one for the time sent."""
        cells = dict(zip(COLUMNS, picked, strict=True))
        actions = [one for one in ("received", "sent") if cells[one].lower() not in _NOTHING]
        if not actions:
            raise InputError("there is no time received and no time sent. Fill one in.")
        for heading, cell in comments:
            refuse_what_did_not_happen(actions, heading, cell)
        events = []
        for action in actions:
            one = cells | {"action": action, "time": cells[action]}
            if not is_time_of_day(with_colon(cells[action])):
                one["date"] = ""
            events.append(self._event(tuple(one.values()), text)[0])
        if len(events) == 2:
            events[1] = forward_on_same_row(*events)
        self._log.events += events

    def _add(self, picked: tuple[str, ...], text: str, comments: _Comments) -> None:
        event, only_sent = self._event(picked, text)
        for heading, cell in comments:
            if event.event not in WEA_EVENTS:  # an excuse says just that
                refuse_what_did_not_happen([event.action], heading, cell)
        if only_sent:
            self._sent.append(len(self._log.events))
        self._log.events.append(event)

    def _event(self, picked: tuple[str, ...], text: str) -> tuple[Event, bool]:
        """The event, and whether the row leaves open if it was originated or forwarded."""
        day, time, said, named, sender, places, issued, ended, remark, zczc, _, _ = picked
        header = _header(zczc) if zczc else None
        if header and not named:
            named = header.event
        action, code = action_and_event(said, named)
        at = self._instant(day, time) if day else _dated_instant(time, self._zone)
        event = Event(
            at,
            "originated" if action == "sent" else action,
            code,
            sender,
            location_codes(places),
            self._related_time(issued, day, at) if issued else None,
            "",
            None,
            self._related_time(ended, day, at) if ended else None,
            "",
            _NO_FLAGS,
            remark,
            text,
            self._origin,
        )
        if header:
            event = _with_header(event, header)
        if not event.sender and action == "received" and code not in WEA_EVENTS:
            raise InputError("the sender is missing. Give the ID that was in the header.")
        return event, action == "sent"

    def _instant(self, day: str, time: str) -> datetime:
        time = with_colon(time)
        at = instant_in(f"{day} {time}".strip(), self._zone)
        if not self._is_24_hour:
            self._is_24_hour = shows_24_hour_clock(time)
            if may_be_afternoon(time):
                self._afternoon_or_night.append((self._line, time))
        return at

    def _refuse_unclear_times(self) -> None:
        """Skipping such rows would leave gaps that are not real, so the whole table waits."""
        if self._afternoon_or_night and not self._is_24_hour:
            line, time = self._afternoon_or_night[0]
            raise InputError(
                f'"{time}" may be AM or PM. Give each time its AM or PM. '
                f"On the 24-hour clock, write it like 0{time}.",
                self._log.name,
                line,
            )

    def _related_time(self, text: str, day: str, at: datetime) -> datetime:
        if day and is_time_of_day(text):
            text = f"{day} {text}"
        return instant_in(text, self._zone, at)

    def finish(self) -> None:
        log = self._log
        self._refuse_unclear_times()
        mark_forwards(log.events, self._sent, self._reading)
        for index, event in enumerate(log.events):
            if event.action == "received" or event.event in WEA_EVENTS:
                continue
            if event.sender:
                log.note_sender(event)
            else:
                log.events[index] = event._replace(sender=self._reading.sender)
        instants = [one.at for one in log.events if one.event not in WEA_EVENTS]
        log.coverage = _whole_weeks(instants, self._reading, self._origin)


def _zone_of_times(layout: Layout, local: tzinfo) -> tzinfo:
    names = ("time", "received", "sent")
    headings = [layout.heading.cells[at] for name, at in layout.columns.items() if name in names]
    return UTC if any(map(_IN_UTC.search, headings)) else local


def _dated_instant(text: str, zone: tzinfo) -> datetime:
    try:
        return instant_in(text, zone)
    except InputError:
        if is_time_of_day(text):
            raise InputError("the date is missing. Give it on every row.") from None
        raise


def _header(text: str) -> Header:
    header = find_header(text)
    if header is None:
        raise InputError(f'"{text[:60]}" is not a complete header. Correct it or remove it.')
    return header


def _with_header(event: Event, header: Header) -> Event:
    if header.event != event.event:
        raise InputError(f"the row says {event.event} and its header {header.event}. Correct one.")
    return event._replace(
        sender=header.sender,
        locations=header.locations,
        issued=header.issued(event.at),
        originator=header.originator,
        duration_minutes=header.duration_minutes,
    )


def _whole_weeks(instants: list[datetime], reading: Reading, origin: str) -> list[Coverage]:
    coverage = []
    for run in runs_of(instants, lambda before, after: after - before > _STRAY_DATE):
        first, last = (week_of(local_date(one, reading.zone), reading.first_weekday) for one in run)
        weeks = days_span(first, (last - first).days + 7, reading.zone)
        coverage.append(Coverage(*weeks, origin=origin))
    return coverage
