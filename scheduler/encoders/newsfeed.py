"""The news feed of Sage, DASDEC and Trilithic units: text between two markers.

A Sage's printer stream, which has the same words and no markers, reads here too. Its ends of
message are not passed on: one monitor's says nothing of another's, or of what is being forwarded.
"""

import re
from collections.abc import Iterator
from contextlib import suppress
from datetime import datetime

from scheduler.encoders.feed import WRAPPED_HEADER, Direction, Feed, Heard, Item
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
from scheduler.inputs.dates import parse_wall_time


def _wrapped(word: str) -> str:
    return r"[\r\n]*".join(word)


MARKER = re.compile(rf"{_wrapped('<ENDEC')}[\r\n]*(?:({_wrapped('START>')})|{_wrapped('END>')})")

_STAMP = re.compile(
    r"(\d\d?)/(\d\d?)/(\d{4}|\d\d),?\s+(?:at\s+)?(\d\d?):(\d\d):(\d\d)(\s*[AP]M)?", re.I
)
_LEADS = re.compile(
    r"(?P<originated>local\s*alert|generated|originated)|(?P<received>received)"
    r"|(?P<forwarded>forwarded|alert\s*(?:re)?sent)|(?P<sent>transmitted)",
    re.I,
)
_DIRECTIONS: dict[str | None, Direction] = {
    "originated": "originated",
    "received": "received",
    "forwarded": "forwarded",
    "sent": "sent",
}
_OLD = re.compile(r"^\W*old\b|\bold\s*(?:local|alert)|\bre-?sent\b", re.I)
_INPUT = re.compile(r"\s*(?:on (monitor #\s?\d+)|from (.{1,40}))")
_HEADER = re.compile(WRAPPED_HEADER)


class Newsfeed(Feed):
    def __init__(self) -> None:
        super().__init__()
        self._inside = False  # a start marker has come, and its end marker has not

    @property
    def mid_message(self) -> bool:
        if self._inside or super().mid_message or _HEADER.search(self.buffer):
            return True
        return any(line.says in DIRECTIONS for line in timed_lines(self.buffer))

    def _take(self) -> Iterator[Item]:
        while True:
            marker = MARKER.search(self.buffer)
            end = marker.start() if marker else len(self.buffer)
            if not self._inside and (printed := self._take_printed(end)):
                yield printed
            elif marker:
                text, self.buffer = self.buffer[:end], self.buffer[marker.end() :]
                starts = bool(marker[1])
                if heard := read_message(text):
                    yield heard._replace(whole=not starts)
                self._inside = starts
            else:
                return

    def _take_printed(self, end: int) -> Heard | None:
        """The first message outside markers. One with a lead line is complete at its header."""
        headers = (one for one in _HEADER.finditer(self.buffer, 0, end) if printed_header(one[0]))
        header = next(headers, None)
        if header is None:
            return None
        lead = _lead_line(self.buffer[: header.start()])
        if lead is None and next(headers, None) is None:
            return None  # it may have lost its start marker, so its end marker may yet come
        start = lead.start if lead else 0
        text, self.buffer = self.buffer[start : header.end()], self.buffer[header.end() :]
        if lead is None:
            return _unframed(header[0])
        heard = read_message(text)
        if heard and lead.says is Says.REPRINT:
            return heard._replace(replay=True)
        return heard

    def settle(self) -> list[Item]:
        heard = None if self._inside else _unframed(self.buffer)
        if heard is None:
            return []
        self.buffer = ""
        return [heard]

    def flush(self) -> list[Item]:
        heard = read_message(self.buffer) if self._inside else _unframed(self.buffer)
        self.buffer, self._inside = "", False
        return [heard._replace(whole=False)] if heard else []


def _lead_line(before: str) -> TimedLine | None:
    """The line that introduces a header, given all that came before the header."""
    leads = [
        line for line in timed_lines(before) if line.says in DIRECTIONS or line.says is Says.REPRINT
    ]
    if not leads:
        return None
    since = before[leads[-1].start :]
    if RULE in since or "ZCZC" in since:  # that message broke off, and this is another
        return None
    return leads[-1]


def _unframed(text: str) -> Heard | None:
    """A header with no lead line and no marker. It is logged, and it confirms nothing."""
    header = printed_header(text)
    return Heard(header, str(header), whole=False) if header else None


def read_message(text: str) -> Heard | None:
    """The message that stood between two markers, if it has a header."""
    if (header := printed_header(text)) is None:
        return None
    text = "\n".join(filter(None, re.split(r"[\r\n]+", text))).strip()
    stamp = _STAMP.search(text, 0, 200)
    lead = _lead_of(text, stamp)
    said = _LEADS.search(lead)
    source = _INPUT.match(text, stamp.end()) if stamp else None
    return Heard(
        header,
        text,
        _DIRECTIONS[said.lastgroup] if said else None,
        replay=bool(_OLD.search(lead)),
        duplicate=bool(ALREADY_HEARD.search(text)),
        stamp=_unit_time(stamp) if stamp else None,
        input=(source[1] or source[2]).strip() if source else "",
    )


def _lead_of(text: str, stamp: re.Match[str] | None) -> str:
    """Only the lead says which way the message went. An alert's own words could say anything."""
    end = len(text.partition("\n")[0])
    if stamp:  # the lead may have wrapped before its time
        end = max(end, stamp.start())
    unwrapped = text[:end].replace("\n", "")
    return re.split("has issued|ZCZC", unwrapped)[0]


def _unit_time(stamp: re.Match[str]) -> datetime | None:
    with suppress(InputError, ValueError):
        return parse_wall_time(stamp[0])
    return None
