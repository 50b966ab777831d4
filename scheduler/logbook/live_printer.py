"""Logs the timeouts and restarts that a Sage prints on a live port."""

import re
from collections import deque
from contextlib import suppress
from datetime import datetime, tzinfo

from scheduler.encoders.feed import Heard
from scheduler.encoders.sage_printer import Says, TimedLine, timed_lines
from scheduler.errors import InputError
from scheduler.logbook.book import Logbook
from scheduler.logbook.coverage import unit_down_note
from scheduler.logbook.importers.printed import unit_instant
from scheduler.logbook.merge import add_once
from scheduler.logbook.printer_status import OpenReceipts, last_up_time, off_since
from scheduler.times import Span

_LONGEST_LINE = 400
_REMEMBERED = 50  # receipts; a unit has six monitors

_Receipt = tuple[str, datetime]  # its monitor, and its time on the unit's clock


class LivePrinter:
    """Reads the port's bytes beside the feed, which passes on only the headers."""

    def __init__(self, zone: tzinfo) -> None:
        self._zone = zone
        self._partial = ""
        self._open: OpenReceipts[_Receipt] = OpenReceipts()
        self._last_seen: datetime | None = None
        self._startup: datetime | None = None  # its "Last up time" line may yet come
        self._logged: deque[tuple[_Receipt, int]] = deque(maxlen=_REMEMBERED)
        self._unended: deque[_Receipt] = deque(maxlen=_REMEMBERED)
        self._outages: deque[Span] = deque()

    def feed(self, data: bytes) -> None:
        *lines, partial = re.split(r"[\r\n]", self._partial + data.decode("latin-1"))
        self._partial = partial[-_LONGEST_LINE:]
        for text in lines:
            if last_up := last_up_time(text):
                self._end_outage(last_up)
            for line in timed_lines(text):
                with suppress(InputError, ValueError):  # a garbled time says nothing
                    self._take(line, line.stamp())

    def lose_track(self) -> None:
        """The port was not heard for a time, so an end or a sign of life may have been missed."""
        self._partial, self._last_seen = "", None
        self._open.clear()

    def note_logged(self, heard: Heard, event_id: int) -> None:
        if heard.direction == "received" and heard.stamp:
            self._logged.append(((heard.input, heard.stamp), event_id))

    def log(self, book: Logbook) -> None:
        """A timeout waits for its receipt, which a news feed may print around it."""
        for receipt, event_id in list(self._logged):
            if receipt in self._unended:
                book.end_event(event_id, None)
                self._unended.remove(receipt)
                self._logged.remove((receipt, event_id))
        while self._outages:
            add_once(book, unit_down_note(self._outages[0], origin=""))
            self._outages.popleft()

    def _take(self, line: TimedLine, stamp: datetime) -> None:
        if line.replay or line.says is Says.REPRINT:
            return
        self._end_outage(None)
        if line.says is Says.STARTUP:
            self._open.clear()
            self._startup = stamp
            return
        self._last_seen = stamp
        if line.says is Says.RECEIVED:
            self._open.add(line.input, stamp, (line.input, stamp))
        elif line.says in (Says.EOM, Says.NO_EOM):
            receipt = self._open.ended_by(line, stamp)
            if receipt and line.says is Says.NO_EOM:
                self._unended.append(receipt)

    def _end_outage(self, last_up: datetime | None) -> None:
        if self._startup is None:
            return
        if start := off_since(self._startup, last_up, self._last_seen):
            back = unit_instant(self._startup, self._zone)
            self._outages.append(Span(unit_instant(start, self._zone), back))
        self._last_seen, self._startup = self._startup, None
