"""Text captured from a Sage's decoder port, or from a raw port: headers, with few or no times."""

import re
from bisect import bisect_left
from collections.abc import Iterator
from datetime import datetime, timedelta
from itertools import chain
from typing import NamedTuple

from scheduler.encoders.feed import SIMULATOR_MARK, WRAPPED_HEADER, Heard
from scheduler.encoders.sage_decoder import labelled
from scheduler.encoders.sage_printer import printed_header
from scheduler.errors import InputError
from scheduler.inputs.dates import parse_wall_time
from scheduler.logbook.importers.common import (
    PROGRESS_EVERY,
    LineCounter,
    LogFile,
    Reading,
    within_the_limit,
)
from scheduler.logbook.importers.printed import CAPTURE_STARTS, Printed, add_captured
from scheduler.logbook.records import Format
from scheduler.same.header import Header

LABELED = re.compile(r"(?:local|match|dup):\s*ZCZC", re.I)
PREAMBLE = "\xab\xab"

_PART = re.compile(
    rf"(?P<header>{WRAPPED_HEADER})|(?P<end>N\n?N\n?N\n?N)|(?P<garbled>ZCZC[^\n\xab]{{0,270}}?)"
    r"(?=ZCZC|NNNN|[\n\xab]|$)"
)
_LABEL = re.compile(r"(?:local|nomatch|match|dup):\s*$", re.I)
_PREFIX = re.compile(r"EAS(?: \(part\))?:")  # multimon-ng's
# What the programs that make a capture write about themselves.
_PROGRAM_LINE = re.compile(
    r"multimon-ng|\(C\) \d{4}|(?:Available|Enabled) demodulators|"
    f"{CAPTURE_STARTS}|{re.escape(SIMULATOR_MARK)}"
)
_PART_OF_HEADER = re.compile(r"-\d{6}[-+]|\+\d{4}-|-\d{7}-")
_TIME = re.compile(r"\d[:/]\d\d|\d{4}-\d\d")
_WORD_OR_TIME = re.compile(rf"[A-Za-z][a-z]{{2}}|(?![NZC]{{3}})[A-Z]{{3}}|{_TIME.pattern}")
_NOISE = re.compile(r"[^\t -~]")
_NOISY_SHARE = 0.2  # of a line's characters; in random bytes it is 0.6
_COPIES = 3
_MOST_SLIPS = 3  # characters in which a garbled copy may differ
_ONE_BURST = timedelta(seconds=30)
_UNREADABLE = "this message has no header that can be read."


class _Copy(NamedTuple):
    position: int
    header: Header | None  # none if it is garbled
    stamp: datetime | None


def read_decoder(text: str, name: str, reading: Reading) -> LogFile:
    log, lines, messages = LogFile(name, Format.DECODER_CAPTURE), LineCounter(text), []
    positions = []
    for part in within_the_limit(_PART.finditer(text), name):
        if part["end"]:
            continue
        before = text[max(part.start() - 100, 0) : part.start()]
        label = _LABEL.search(before)
        header = printed_header(part[0])
        if header is None:
            log.problem(lines.at(part.start()), _UNREADABLE)
        elif label is None:
            log.problem(lines.at(part.start()), "this header is not marked as sent or received.")
        else:
            stamp = _line_stamp(before[: label.start()].rpartition("\n")[2])
            messages.append(Printed(labelled(label[0], Heard(header, str(header), stamp=stamp))))
            positions.append(part.start())
            if not len(messages) % PROGRESS_EVERY:
                reading.progress(part.start() / len(text))
    add_captured(log, messages, reading, _restarts(text, positions))
    return log


def _restarts(text: str, positions: list[int]) -> set[int]:
    """The index of the first message after each start of the recording."""
    return {bisect_left(positions, mark.start()) for mark in re.finditer(CAPTURE_STARTS, text)}


def other_text_at(text: str) -> int | None:
    """The first line that a raw capture would not hold, or nothing if the text is one."""
    # Preamble bytes show that it came straight from a port, where noise can spell anything.
    meaningful = _TIME if PREAMBLE in text else _WORD_OR_TIME
    start = 0
    for part in chain(_PART.finditer(text), [None]):
        between = text[start : part.start() if part else None]
        for index, line in enumerate(between.split("\n")):
            if _says_something(line, meaningful):
                return text.count("\n", 0, start) + index + 1
        start = part.end() if part else start
    return None


def _says_something(line: str, meaningful: re.Pattern[str]) -> bool:
    line = _PREFIX.sub("", line).strip()
    if not meaningful.search(line):
        return False
    if len(_NOISE.findall(line)) > len(line) * _NOISY_SHARE:
        return False
    return not (_PROGRAM_LINE.search(line) or _PART_OF_HEADER.search(line) or _line_stamp(line))


def read_raw(text: str, name: str, reading: Reading) -> LogFile:
    log, lines, messages = LogFile(name, Format.RAW_CAPTURE), LineCounter(text), []
    positions = []
    bursts = list(_bursts(text, name))
    shows_eom = any(ended for _, ended in bursts)
    for count, (copies, ended) in enumerate(bursts, 1):
        # A capture that ends before a message does has not shown that the EOM was missing.
        no_eom = shows_eom and not ended and count < len(bursts)
        on_air = ended or "\xab" in text[max(copies[0].position - 4, 0) : copies[0].position]
        headers = _voted(copies, outvote=on_air)
        if not headers:
            log.problem(lines.at(copies[0].position), _UNREADABLE)
        for header in headers:
            heard = Heard(header, str(header), stamp=copies[0].stamp)
            messages.append(Printed(heard, no_eom=no_eom))
            positions.append(copies[0].position)
        if not count % PROGRESS_EVERY:
            reading.progress(count / len(bursts))
    add_captured(log, messages, reading, _restarts(text, positions))
    return log


def _bursts(text: str, name: str) -> Iterator[tuple[list[_Copy], bool]]:
    """The copies of each header, and whether an end of message followed them."""
    copies: list[_Copy] = []
    start = 0
    for part in within_the_limit(_PART.finditer(text), name):
        before, start = text[start : part.start()], part.end()
        if part["end"]:
            if copies:
                yield copies, True
            copies = []
            continue
        stamp = _line_stamp(before.rpartition("\n")[2])
        copy = _Copy(part.start(), printed_header(part[0]), stamp)
        if copies and not _same_burst(copies, copy):
            yield copies, False
            copies = []
        copies.append(copy)
    if copies:
        yield copies, False


def _same_burst(copies: list[_Copy], copy: _Copy) -> bool:
    first = copies[0].stamp
    if first and copy.stamp:
        if abs(copy.stamp.replace(tzinfo=None) - first.replace(tzinfo=None)) > _ONE_BURST:
            return False
    headers = [one.header for one in copies if one.header]
    if copy.header in headers:
        return True
    if len(copies) >= _COPIES:
        return False
    return copy.header is None or not headers or any(_alike(copy.header, one) for one in headers)


def _alike(one: Header, other: Header) -> bool:
    first, second = str(one), str(other)
    if len(first) != len(second):
        return False
    return sum(a != b for a, b in zip(first, second, strict=True)) <= _MOST_SLIPS


def _voted(copies: list[_Copy], *, outvote: bool) -> list[Header]:
    """Two copies that agree outvote a third (47 CFR 11.33(a)(10)).

    In a bare list of headers, nothing shows that the third is a copy, so it is kept.
    """
    headers = [one.header for one in copies if one.header]
    distinct = list(dict.fromkeys(headers))
    agreed = [header for header in distinct if headers.count(header) > 1]
    return agreed if agreed and outvote else distinct


def _line_stamp(before: str) -> datetime | None:
    """The time with which multimon-ng or a terminal program begins a line."""
    if ":" not in before:
        return None
    words = _PREFIX.sub("", before[:100]).strip(" \t[]():-,|>\xab")
    if not any(character.isdigit() for character in words):
        return None
    try:
        return parse_wall_time(words)
    except InputError:
        return None
