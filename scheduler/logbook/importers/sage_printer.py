"""A capture of a Sage's printer stream, or of any maker's news feed."""

import re
from datetime import datetime
from itertools import pairwise

from scheduler.encoders.feed import WRAPPED_HEADER, Heard
from scheduler.encoders.newsfeed import MARKER, read_message
from scheduler.encoders.sage_printer import (
    ALREADY_HEARD,
    DIRECTIONS,
    RULE,
    Says,
    TimedLine,
    printed_header,
    timed_lines,
)
from scheduler.errors import InputError
from scheduler.logbook.importers.common import (
    PROGRESS_EVERY,
    LineCounter,
    LogFile,
    Reading,
    check_record_count,
    within_the_limit,
)
from scheduler.logbook.importers.printed import CAPTURE_STARTS, Printed, add_captured, unit_instant
from scheduler.logbook.printer_status import OpenReceipts, last_up_time, off_since
from scheduler.logbook.records import Coverage, Format
from scheduler.same.header import HEADER, Header, header_of
from scheduler.times import Span

_HEADER = re.compile(WRAPPED_HEADER)
_LEAD_LINES = 150  # characters
_NO_HEADER = "this message has no header that can be read."

Boundary = TimedLine | re.Match[str] | None  # a timed line, a marker, or an end of the file


def is_printer_stream(text: str) -> bool:
    return any(line.says in DIRECTIONS for line in timed_lines(text))


def read(text: str, name: str, reading: Reading) -> LogFile:
    markers = list(within_the_limit(MARKER.finditer(text), name))
    log = LogFile(name, Format.NEWS_FEED if markers else Format.SAGE_PRINTER)
    lines = within_the_limit(timed_lines(text), name)
    boundaries: list[tuple[int, Boundary]] = [(line.start, line) for line in lines]
    if markers:
        boundaries += [(marker.start(), marker) for marker in markers]
        boundaries.sort(key=lambda boundary: boundary[0])
    stream = _Stream(text, log, reading)
    restarts = []
    pieces = pairwise([(0, None), *boundaries, (len(text), None)])
    for count, ((start, boundary), (end, following)) in enumerate(pieces, 1):
        if isinstance(boundary, TimedLine):
            stream.take_timed(boundary, text[start:end])
        else:
            after_marker = boundary.end() if boundary else start
            stream.take_unstamped(boundary, text[after_marker:end], following)
        if text.find(CAPTURE_STARTS, start, end) >= 0:
            restarts.append(len(stream.messages))
        if not count % PROGRESS_EVERY:
            reading.progress(start / len(text))
    add_captured(log, stream.messages, reading, restarts)
    return log


class _Stream:
    """Takes the pieces of a capture in order. Each runs up to the next timed line or marker."""

    def __init__(self, text: str, log: LogFile, reading: Reading) -> None:
        self.messages: list[Printed] = []
        self._log, self._zone, self._lines = log, reading.zone, LineCounter(text)
        self._open: OpenReceipts[Printed] = OpenReceipts()
        self._last_seen: datetime | None = None  # the latest time that the unit has printed

    def take_timed(self, line: TimedLine, piece: str) -> None:
        if line.says is Says.REPRINT:
            self._take_bare_headers(piece.partition(RULE)[2])
            return
        try:
            stamp = line.stamp()
        except (ValueError, InputError):
            self._problem(line.start, "this date or time is not on the calendar.")
            return
        if line.says in DIRECTIONS:
            piece = self._take_message(line, stamp, piece)
        elif line.says is Says.STARTUP:
            self._take_startup(stamp, piece)
        else:
            self._take_ending(line, stamp)
        if not line.replay:
            self._last_seen = stamp
        self._take_bare_headers(piece)

    def take_unstamped(self, marker: re.Match[str] | None, piece: str, following: Boundary) -> None:
        """What follows a marker, or the start of the file, up to the next marker or timed line."""
        opened = marker is not None and _is_start(marker)
        closed = isinstance(following, re.Match) and not _is_start(following)
        lead_follows = isinstance(following, TimedLine) and following.says in DIRECTIONS
        heard = read_message(piece) if opened or closed else None
        if heard:  # a message in another maker's words
            self.messages.append(Printed(heard))
            first = _HEADER.search(piece)
            piece = piece[first.end() :] if first else ""
        elif marker and opened and not lead_follows:
            self._problem(marker.end(), _NO_HEADER)
        self._take_bare_headers(piece, but=heard.header if heard else None)

    def _take_bare_headers(self, piece: str, but: Header | None = None) -> None:
        """Their lead lines were lost. A time that is printed nearby may be another's."""
        if "Z" not in piece:  # most have none, and the import's target needs them passed quickly
            return
        for found in _HEADER.finditer(piece):
            header = printed_header(found[0])
            if header and header != but:
                self.messages.append(Printed(Heard(header, str(header))))
                check_record_count(len(self.messages), self._log.name)

    def _take_message(self, line: TimedLine, stamp: datetime, piece: str) -> str:
        """Gives back what follows the header."""
        text, rule, after = piece.partition(RULE)
        found = HEADER.search(text)
        if found:
            header = header_of(found)
        elif (found := _HEADER.search(text)) and (joined := printed_header(found[0])):
            header = joined
        else:
            self._problem(line.start, _NO_HEADER)
            return after
        words, source = text[: found.end()], line.input
        duplicate = bool(ALREADY_HEARD.search(words, 0, _LEAD_LINES))
        direction = DIRECTIONS[line.says]
        message = Printed(Heard(header, words, direction, line.replay, duplicate, stamp, source))
        self.messages.append(message)
        if line.says is Says.RECEIVED and not line.replay:
            self._open.add(source, stamp, message)
        return text[found.end() :] + rule + after

    def _take_ending(self, line: TimedLine, stamp: datetime) -> None:
        message = self._open.ended_by(line, stamp)
        if message and line.says is Says.NO_EOM:
            message.no_eom = True
        elif message:
            message.ended = stamp

    def _take_startup(self, stamp: datetime, piece: str) -> None:
        self._open.clear()
        if since := off_since(stamp, last_up_time(piece), self._last_seen):
            start, end = (unit_instant(one, self._zone) for one in (since, stamp))
            self._log.outages.append(Span(start, end))
        elif self._last_seen is None and last_up_time(piece) is None:  # off since the last file
            back = unit_instant(stamp, self._zone)
            self._log.coverage.append(Coverage.of_nothing(Span(back, back), self._log.origin))

    def _problem(self, position: int, text: str) -> None:
        self._log.problem(self._lines.at(position), text)


def _is_start(marker: re.Match[str]) -> bool:
    return bool(marker[1])
