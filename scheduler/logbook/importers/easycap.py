"""The text log of a Trilithic EASyCAP."""

import re
from datetime import datetime, timedelta, tzinfo
from functools import lru_cache

from scheduler.errors import InputError
from scheduler.logbook.importers.common import (
    PROGRESS_EVERY,
    LineCounter,
    LogFile,
    Reading,
    into_day,
    midnight,
)
from scheduler.logbook.records import DUPLICATE, EXPIRED, REJECTED, VOICE, Action, Coverage, Event
from scheduler.same.header import find_header
from scheduler.times import DAY

SIGNATURE = re.compile(
    r"Alert Log for |\d log records? from |[AP]M \w* ?: (?:Receive|Transmit)[\w ]{0,15} log"
)

_HEAD = re.compile(r"\n *(\d\d?/\d\d?/\d{4} \(\w+\) at [\d:]+ [AP]M ?\w*) ?: *([^\n]*)")
_RULE = re.compile(r"\n[=<>]{3} ?[=<>]{7}")
_STAMP = r"(\d\d?/\d\d?/\d{4} [\d:]+ [AP]M)"
_REPORT = re.compile(
    rf"(?:{_STAMP}: Alert Log[^\n]*\s+)?([\d,]+) log records? from {_STAMP} to {_STAMP}"
)
_FIELD = re.compile(
    r"\n *(MESSAGE STATUS|STATION ID|EVENT|ORIGINATOR"
    r"|ORIGINATION TIME|EFFECTIVE UNTIL|EAS PROTOCOL TEXT"
    r"|(?:EAS|CAP|USER) MESSAGE|(?:Header Tones|End of Message Tones"
    r"|Voice Audio) \w+)[^:\n]*: *([^\n]*)"
)
_UNIT = re.compile(r"Alert Log for ([^,\n]*)")
_CODE = re.compile(r"\(([A-Z0-9]{3})\)\s*$")
_NOT_AIRED = re.compile(r"\bnot\b|fail|abort|cancel|expired|duplicate|reject", re.I)
_FLAGS = {"duplicate": DUPLICATE, "expired": EXPIRED, "rejected": REJECTED}
_HALF_A_DAY = DAY / 2
_HOURS_BEFORE = {"AM": 0, "PM": 12}


def read(text: str, name: str, reading: Reading) -> LogFile:
    log, text = LogFile(name, "EASyCAP"), f"\n{text}"
    lines, origin = LineCounter(text), log.origin
    log.unit = " ".join(dict.fromkeys(_UNIT.findall(text)))
    found = stated = 0
    reports, start = [], 0
    for end in [*(rule.start() for rule in _RULE.finditer(text)), len(text)]:
        try:
            if head := _HEAD.search(text, start, min(end, start + 400)):
                found += 1
                record = text[head.start() + 1 : end].rstrip()
                log.events += _events(head, record, reading, log, origin)
                if not found % PROGRESS_EVERY:
                    reading.progress(end / len(text))
            elif report := _REPORT.search(text, start, min(end, start + 1000)):
                reports.append(lines.at(report.start(2)) - 1)
                stated += int(report[2].replace(",", ""))
                first, last = (_instant(one, reading.zone) for one in (report[3], report[4]))
                last += timedelta(seconds=1)
                made = _instant(report[1], reading.zone) if report[1] else last
                log.coverage.append(Coverage(first, min(last, made), origin=origin))
            elif start and text[start:end].strip("=<>\n "):
                found += 1
                raise ValueError
        except (InputError, LookupError, ValueError, OverflowError):
            log.problem(lines.at(start) + 1, "this does not match the layout of an EASyCAP record.")
        start = end
    if reports:
        log.check_total(reports[0], stated, found)
    else:
        log.problem(1, 'the line "N log records from ... to ..." is missing. Export it again.')
    return log


def _events(
    head: re.Match[str], record: str, reading: Reading, log: LogFile, origin: str
) -> list[Event]:
    """A receipt, a transmission, or both. A record of the unit's own affairs has neither."""
    kind, zone = head[2], reading.zone
    if "Receive" not in kind and "Transmit" not in kind:
        return []
    logged = _instant(head[1], zone)
    fields = dict(reversed(_FIELD.findall(record.partition("\nDISPLAY TEXT")[0])))
    header = (
        find_header(record[record.find("EAS PROTOCOL TEXT") :])
        if "EAS PROTOCOL TEXT" in fields
        else None
    )
    code = header.event if header else _code(fields["EVENT"])
    if not code:
        raise ValueError
    issued = _instant(fields["ORIGINATION TIME"], zone) if "ORIGINATION TIME" in fields else None
    minutes = header.duration_minutes if header else None
    if issued and minutes is None and "EFFECTIVE UNTIL" in fields:
        minutes = int((_instant(fields["EFFECTIVE UNTIL"], zone) - issued).total_seconds()) // 60
    if code == "CAE":  # its other lines describe a child, and stay out of the logbook
        record = "\n".join(
            [head[0].strip(), *(f"{name}: {value}" for name, value in reversed(fields.items()))]
        )
    status = fields.get("MESSAGE STATUS", "").strip()
    sender = fields.get("STATION ID", "").strip() or (header.sender if header else "")
    places = header.locations if header else ()
    issued = issued or (header.issued(logged) if header else None)
    originator = header.originator if header else _code(fields.get("ORIGINATOR", ""))

    def event(
        at: datetime, action: Action, by: str, end: str, source: str, flags: frozenset[str]
    ) -> Event:
        ended = _clock(fields.get(f"End of Message Tones {end}"), head[1], logged, zone)
        return Event(
            at,
            action,
            code,
            by,
            places,
            issued,
            originator,
            minutes,
            ended,
            source,
            flags,
            status,
            record,
            origin,
        )

    events = []
    source = fields.get("EAS MESSAGE") or fields.get("CAP MESSAGE")
    if "Receive" in kind:
        at = _clock(fields.get("Header Tones Received"), head[1], logged, zone) or logged
        heard_on = (source or "").strip()
        events.append(
            event(
                at,
                "received",
                sender or heard_on.partition(" (")[0],
                "Received",
                heard_on,
                _flags(status),
            )
        )
    aired = _clock(fields.get("Header Tones Transmitted"), head[1], logged, zone)
    if "Transmit" in kind and (aired or not _NOT_AIRED.search(status)):
        action: Action = "forwarded" if source else "originated"
        by = reading.sender  # a forward's record names only the station that it came from
        if action == "originated" and sender:
            by = sender
            log.originated_as.add(sender)
        events.append(
            event(
                aired or logged,
                action,
                by,
                "Transmitted",
                "",
                _flags("", "Voice Audio Transmitted" in fields),
            )
        )
    return events


def _code(text: str) -> str:
    match = _CODE.search(text)
    return match[1] if match else ""


@lru_cache(maxsize=256)
def _flags(status: str, voice: bool = False) -> frozenset[str]:
    flags = [flag for word, flag in _FLAGS.items() if word in status.lower()]
    if voice:
        flags.append(VOICE)
    return frozenset(flags)


def _clock(text: str | None, head: str, logged: datetime, zone: tzinfo) -> datetime | None:
    """A time with no date, on whichever side of midnight is nearer to the record's own."""
    if not text or ":" not in text:
        return None
    instant = _instant(f"{head[: head.index(' ')]} {text.strip()} {head[-4:]}", zone)
    if abs(instant - logged) > _HALF_A_DAY:
        instant += DAY if instant < logged else -DAY
    return instant


def _instant(text: str, zone: tzinfo) -> datetime:
    """From ``01/05/2027 (Tuesday) at 10:15:16 AM PST``, with or without the weekday and zone."""
    colon = text.index(":")
    start, noon = _day(text[: colon - 2], text[colon + 6 :], zone)
    return into_day(start, int(text[colon - 2 : colon]) % 12 + noon, text[colon + 1 : colon + 6])


@lru_cache(maxsize=4096)
def _day(before: str, after: str, zone: tzinfo) -> tuple[datetime, int]:
    half, *letters = after.split()
    month, day, year = map(int, before.split()[0].split("/"))
    start = midnight((year, month, day), letters[-1] if letters else "", zone)
    return start, _HOURS_BEFORE[half]
