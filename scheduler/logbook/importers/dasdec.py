"""The text report of a DASDEC."""

import re
from collections.abc import Iterator
from datetime import date, datetime, time, tzinfo
from functools import lru_cache

from scheduler.errors import InputError
from scheduler.inputs.dates import check_year, month_number, named_offset
from scheduler.logbook.importers.common import (
    PROGRESS_EVERY,
    LineCounter,
    LogFile,
    Reading,
    within_the_limit,
)
from scheduler.logbook.records import DUPLICATE, EXPIRED, REJECTED, Action, Coverage, Event, Format
from scheduler.times import MINUTE, at_local

SIGNATURE = re.compile(r"dasdec_\w{1,30}_events|Alert Report at '")

_PART = re.compile(
    r"\n(?:[ ]*(?P<record>\d+):\s"
    r"|[ \t]*(?P<count>\d+|No) (?P<total>total )?events? (?:found )?for this time period"
    r"|[ \t]*From '(?P<start>[^'\n]+)' to '(?P<end>[^'\n]+)'"
    r"|(?P<rule>-{10}|\+{10})"
    r"|(?P<section>[^\t\n][^\n]{0,200}?(?:dasdec_\w+_events"
    r"|Alert Report at ')[^\n]*|dasdec_[^\n]*))"
)
_RECORD = re.compile(
    r"\s*\d+:\s+([A-Z0-9]{3})\s[^\n]*?(?:'([^\n]*)'|\s([^\s(']+))\s*\(([^\n]{0,12})\)\s*ORG=(\w*)"
    r"[^']*'([^'\n]+)'\s+to\s+'([^'\n]+)'"
)
_ACTION = re.compile(r"\n\s*(Originated|Forwarded|Decoded)\s*:\s*'([^'\n]+)'")
_ACTIONS: dict[str, Action] = {
    "Originated": "originated",
    "Forwarded": "forwarded",
    "Decoded": "received",
}
_HEADING_BEGUN = re.compile(
    r"\n[ \t]*(?:Server: *'|From ')|dasdec_\w+_events|Alert Report at|\n-{70}[\s\w:]{0,10}\Z"
)
_SERVER = re.compile(r"Server: *'([^\n]*)'")
# What a mail program or a printed page leaves when it folds a long line.
_FOLDED_TIME = re.compile(r"'(?:Sun|Mon|Tue|Wed|Thu|Fri|Sat)(?=[\w \t:]*+\n)\s[\w\s:]{18,40}'")
_FOLDED_HEADING = re.compile(r"Alert\s+Report\s+at\s+'")
_FOLDED_RANGE = re.compile(r"'(?! to ')\s+to\s+'")
_FOLDED_PLACE = re.compile(r"\((?=\d*+\n)(?:\n?\d){6}\n?\)")
_PLACE = re.compile(r"\((\d{6})\)")
_FLAGS = {"Duplicate": DUPLICATE, "expired upon arrival": EXPIRED, "Invalid, Rejected": REJECTED}


def _unfolded(text: str) -> str:
    """The report with its times, headings and county codes each on one line again."""
    text = _FOLDED_TIME.sub(_one_line, text)
    text = _FOLDED_HEADING.sub(_one_line, text)
    text = _FOLDED_RANGE.sub(_one_line, text)
    return _FOLDED_PLACE.sub(lambda place: place[0].replace("\n", ""), text)


def _one_line(match: re.Match[str]) -> str:
    return " ".join(match[0].split())


def read(text: str, name: str, reading: Reading) -> LogFile:
    log, text = LogFile(name, Format.DASDEC), f"\n{_unfolded(text)}"
    log.unit = " ".join(dict.fromkeys(_SERVER.findall(text)))
    lines, origin, zone = LineCounter(text), log.origin, reading.zone
    section, tally = _Section(), _Tally()
    mixed_in = False  # it lists IPAWS among its other receipts
    for part, end in within_the_limit(_parts(text), name):
        try:
            if part["record"]:
                tally.records += 1
                record = text[part.start() + 1 : end].rstrip()
                event = _event(record, section.kinds, zone, origin)
                log.events.append(event)
                log.note_sender(event)
                if event.sender == "IPAWSCAP" and "decoded" in section.kinds:
                    mixed_in = True
                if not tally.records % PROGRESS_EVERY:
                    reading.progress(part.start() / len(text))
            elif part["count"]:
                stated = 0 if part["count"] == "No" else int(part["count"])
                tally.count(lines.at(part.start()), stated, total=bool(part["total"]))
                tally.last_count_ends = part.end()
            else:
                if part["section"]:
                    log.coverage += section.coverage(origin)
                    tally.section_start = tally.records
                section.take(part, zone)
        except (InputError, LookupError, ValueError, OverflowError):
            log.problem(
                lines.at(part.start()), "this does not match the layout of a DASDEC report."
            )
    periods = (*log.coverage, *section.coverage(origin))
    log.coverage = list(
        dict.fromkeys(
            one._replace(ipaws=one.ipaws or (one.reception and mixed_in)) for one in periods
        )
    )
    for line, stated, found in tally.wrong:
        log.check_total(line, stated, found)
    if tally.counted != tally.records or _HEADING_BEGUN.search(text, tally.last_count_ends):
        log.problem(
            text.count("\n"),
            "the report is cut off: it ends before its count of events. Export it again.",
        )
        log.coverage.clear()
    elif not tally.ends_with_total:
        log.remarks.append("It has no total at its end, so it may be cut off.")
    return log


def _parts(text: str) -> Iterator[tuple[re.Match[str], int]]:
    """Each record, count and heading, with where the next one starts."""
    last = None
    for part in _PART.finditer(text):
        if last:
            yield last, part.start()
        last = part
    if last:
        yield last, len(text)


class _Tally:
    """Checks the records against the counts that the report states."""

    def __init__(self) -> None:
        self.records = self._totaled = 0
        self.counted = -1  # the records so far when the last count came
        self.section_start = 0
        self.last_count_ends = 0  # its place in the text
        self.ends_with_total = False
        self.wrong: list[tuple[int, int, int]] = []

    def count(self, line: int, stated: int, *, total: bool) -> None:
        """A total is for the sections since the last one, or for all of them."""
        if total:
            firsts = (self._totaled, 0)
        else:
            firsts = (max(self.section_start, self.counted), max(self.counted, 0))
        if self.records - stated not in firsts:
            self.wrong.append((line, stated, self.records - firsts[0]))
        self.counted, self.ends_with_total = self.records, total
        if total:
            self._totaled = self.records


class _Section:
    """What the headings so far say about the records under them."""

    def __init__(self) -> None:
        self.kinds: list[str] = []
        self._period: tuple[datetime, datetime] | None = None
        self._made: datetime | None = None

    def take(self, part: re.Match[str], zone: tzinfo) -> None:
        if part["start"]:
            self._period = _instant(part["start"], zone), _instant(part["end"], zone)
        elif heading := part["section"]:
            self.kinds = re.findall(r"dasdec_(\w+?)_events", heading) or self.kinds
            _, says_when, made = heading.partition("Report at '")
            if says_when:
                self._made = _instant(made[: made.index("'")], zone)

    def coverage(self, origin: str) -> list[Coverage]:
        if self._period is None:
            return []
        start, end = self._period
        period = Coverage(
            start,
            min(end, self._made or end),
            reception="decoded" in self.kinds,
            origination="originated" in self.kinds,
            forwarding="forwarded" in self.kinds,
            ipaws="cap_eas_decoded" in self.kinds,
            origin=origin,
        )
        return [period]


def _event(record: str, kinds: list[str], zone: tzinfo, origin: str) -> Event:
    head = _RECORD.match(record, 0, 1000)
    if head is None:
        raise ValueError
    code, quoted, bare, sender, originator, start, end = head.groups()
    actions = _ACTION.findall(record, head.end())
    word, at = actions[0]
    if len(actions) > 1:  # the section says which of them this record is for
        word, at = next((one for one in actions if one[0].lower() in kinds), actions[0])
    body, _, remark = record.partition("Event Log:")
    if remark:
        remark = " ".join(remark.split())
    issued = _instant(start, zone)
    return Event(
        _instant(at, zone),
        _ACTIONS[word],
        code,
        sender.strip(),
        tuple(_PLACE.findall(body, head.end())),
        issued,
        originator,
        (_instant(end, zone) - issued) // MINUTE,
        None,
        quoted or bare or "",
        _flags(remark),
        remark,
        record,
        origin,
    )


@lru_cache(maxsize=256)  # the events of a large import share these
def _flags(remark: str) -> frozenset[str]:
    return frozenset(flag for words, flag in _FLAGS.items() if words in remark)


def _instant(text: str, zone: tzinfo) -> datetime:
    """From ``Tue Jan  5 10:15:00 2027 PST``."""
    colon = text.index(":")
    day, its_zone = _day(text[: colon - 2], text[colon + 6 :], zone)
    clock = time.fromisoformat(text[colon - 2 : colon + 6].replace(" ", "0"))
    return at_local(day, clock, its_zone)


@lru_cache(maxsize=4096)  # a record has three times, and the import's target needs this
def _day(before: str, after: str, zone: tzinfo) -> tuple[date, tzinfo]:
    """From the words around the time. The zone's letters may come first, or not at all."""
    _, month, day = before.split()
    year, *letters = sorted(after.split())
    on = date(check_year(int(year)), month_number(month) or 0, int(day))
    return on, named_offset("".join(letters[:1])) or zone
