"""The text log of a Trilithic EASyCAP."""

import re
from datetime import date, datetime, time, timedelta, tzinfo

from scheduler.errors import InputError
from scheduler.inputs.dates import check_year, named_offset
from scheduler.logbook.importers.common import (
    PROGRESS_EVERY,
    LineCounter,
    LogFile,
    Reading,
    within_the_limit,
)
from scheduler.logbook.records import (
    DUPLICATE,
    EXPIRED,
    REJECTED,
    VOICE,
    Action,
    Coverage,
    Event,
    Format,
)
from scheduler.same.header import find_header
from scheduler.times import DAY, MINUTE, at_local

SIGNATURE = re.compile(
    r"Alert Log for |\d log records? from |[AP]M \w* ?: (?:Receive|Transmit)[\w ]{0,15} log"
)

_HEAD = re.compile(r"\n *(\d\d?/\d\d?/\d{4} \(\w+\) at [\d:]+ [AP]M ?\w*) ?: *(.*)", re.A)
_RULE = re.compile(r"\n[=<>]{3} ?[=<>]{7}")
_STAMP = r"(\d\d?/\d\d?/\d{4} [\d:]+ [AP]M)"
_REPORT = re.compile(
    rf"(?:{_STAMP}: Alert Log[^\n]*\s+)?([\d,]+) log records? from {_STAMP} to {_STAMP}"
)
_FIELD = re.compile(
    r"\n *+(MESSAGE STATUS|STATION ID|EVENT|ORIGINATOR"
    r"|ORIGINATION TIME|EFFECTIVE UNTIL|EAS PROTOCOL TEXT"
    r"|(?:EAS|CAP|USER) MESSAGE|(?:Header Tones|End of Message Tones"
    r"|Voice Audio) \w+)[^:\n]*+: *+(.*)"
)
_DATE_AND_TIME = re.compile(
    r" *(\d\d?)/(\d\d?)/(\d{4})\D+(\d\d?):(\d\d):(\d\d) +(?P<half>[AP]M)(?:.* (?P<letters>\w+))?"
)
_HOURS_BEFORE = {"AM": 0, "PM": 12}
_UNIT = re.compile(r"Alert Log for ([^,\n]*)")
_CODE = re.compile(r"\(([A-Z0-9]{3})\)\s*$")
_NOT_AIRED = re.compile(r"\bnot\b|fail|abort|cancel|expired|duplicate|reject", re.I)
_FLAGS = {"duplicate": DUPLICATE, "expired": EXPIRED, "rejected": REJECTED}
_HALF_A_DAY = DAY / 2
_WITH_VOICE = frozenset({VOICE})
_NO_FLAGS: frozenset[str] = frozenset()

_Fields = dict[str, str]  # a record's lines, by the words before the colon


def read(text: str, name: str, reading: Reading) -> LogFile:
    log, text = LogFile(name, Format.EASYCAP), f"\n{text}"
    lines, origin = LineCounter(text), log.origin
    log.unit = " ".join(dict.fromkeys(_UNIT.findall(text)))
    found = stated = 0
    reports, start = [], 0
    rules = within_the_limit(_RULE.finditer(text), name)
    for end in [*(rule.start() for rule in rules), len(text)]:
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
    stamp, kind = head.groups()
    if "Receive" not in kind and "Transmit" not in kind:
        return []
    fields = dict(reversed(_FIELD.findall(record.partition("\nDISPLAY TEXT")[0])))  # first wins
    message = _message(stamp, fields, record, reading.zone, origin)
    if message.event == "CAE":  # its other lines describe a child, and stay out of the logbook
        kept = [f"{name}: {value}" for name, value in reversed(fields.items())]
        message = message._replace(text="\n".join([head[0].strip(), *kept]))
    events = []
    if "Receive" in kind:
        events.append(_receipt(message, stamp, fields, reading.zone))
    if "Transmit" in kind and (sent := _transmission(message, stamp, fields, reading)):
        events.append(sent)
        if sent.action == "originated" and message.sender:
            log.originated_as.add(message.sender)
    return events


def _message(stamp: str, fields: _Fields, record: str, zone: tzinfo, origin: str) -> Event:
    """What the record says of the message, as if it had been received when it was logged."""
    logged = _instant(stamp, zone)
    sender = fields.get("STATION ID", "").strip()
    issued = header = minutes = None
    if "ORIGINATION TIME" in fields:
        issued = _instant(fields["ORIGINATION TIME"], zone)
    if "EAS PROTOCOL TEXT" in fields:
        header = find_header(record[record.find("EAS PROTOCOL TEXT") :])
    if header:
        originator, code, places = header.originator, header.event, header.locations
        minutes = header.duration_minutes
        sender, issued = sender or header.sender, issued or header.issued(logged)
    else:
        originator, code, places = _code(fields.get("ORIGINATOR", "")), _code(fields["EVENT"]), ()
        if issued and "EFFECTIVE UNTIL" in fields:
            minutes = (_instant(fields["EFFECTIVE UNTIL"], zone) - issued) // MINUTE
    if not code:
        raise ValueError
    status = fields.get("MESSAGE STATUS", "").strip()
    return Event(
        logged,
        "received",
        code,
        sender,
        places,
        issued,
        originator,
        minutes,
        None,
        _source(fields).strip(),
        _flags(status),
        status,
        record,
        origin,
    )


def _source(fields: _Fields) -> str:
    """The input that the message came in on. A message that began here has none."""
    return fields.get("EAS MESSAGE") or fields.get("CAP MESSAGE") or ""


def _receipt(message: Event, stamp: str, fields: _Fields, zone: tzinfo) -> Event:
    tones, end = fields.get("Header Tones Received"), fields.get("End of Message Tones Received")
    if message.sender and not tones and not end:
        return message
    return message._replace(
        at=_clock(tones, stamp, message.at, zone) or message.at,
        sender=message.sender or message.input.partition(" (")[0],
        ended=_clock(end, stamp, message.at, zone),
    )


def _transmission(message: Event, stamp: str, fields: _Fields, reading: Reading) -> Event | None:
    zone = reading.zone
    aired = _clock(fields.get("Header Tones Transmitted"), stamp, message.at, zone)
    if aired is None and _NOT_AIRED.search(message.remark):
        return None
    action: Action = "originated"
    sender = message.sender or reading.sender
    if _source(fields):  # a forward's record names only the station that it came from
        action, sender = "forwarded", reading.sender
    return message._replace(
        at=aired or message.at,
        action=action,
        sender=sender,
        ended=_clock(fields.get("End of Message Tones Transmitted"), stamp, message.at, zone),
        input="",
        flags=_WITH_VOICE if "Voice Audio Transmitted" in fields else _NO_FLAGS,
    )


def _code(text: str) -> str:
    match = _CODE.search(text)
    return match[1] if match else ""


def _flags(status: str) -> frozenset[str]:
    return frozenset(flag for word, flag in _FLAGS.items() if word in status.lower())


def _clock(text: str | None, stamp: str, logged: datetime, zone: tzinfo) -> datetime | None:
    """A time with no date, on whichever side of midnight is nearer to the record's own."""
    if not text or ":" not in text:
        return None
    day, zone_letters = stamp.partition(" ")[0], stamp[-4:]
    instant = _instant(f"{day} {text.strip()} {zone_letters}", zone)
    if logged - instant > _HALF_A_DAY:
        return instant + DAY
    if instant - logged > _HALF_A_DAY:
        return instant - DAY
    return instant


def _instant(text: str, zone: tzinfo) -> datetime:
    """From ``01/05/2027 (Tuesday) at 10:15:16 AM PST``, with or without the weekday and zone."""
    found = _DATE_AND_TIME.match(text)
    if found is None:
        raise ValueError
    month, day, year, hour, minute, second = map(int, found.groups()[:6])
    clock = time(hour % 12 + _HOURS_BEFORE[found["half"]], minute, second)
    its_zone = named_offset(found["letters"] or "") or zone
    return at_local(date(check_year(year), month, day), clock, its_zone)
