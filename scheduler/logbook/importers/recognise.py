"""Tells which kind of log a file is, and reads it."""

import codecs
import quopri
import re
from contextlib import suppress

from scheduler.encoders.feed import SIMULATOR_MARK
from scheduler.errors import InputError
from scheduler.inputs.mail import html_text
from scheduler.inputs.pdf import is_pdf, pdf_pages
from scheduler.inputs.tables import find_separator, is_workbook, is_xls, table_rows, text_rows
from scheduler.inputs.text import decode
from scheduler.logbook.importers import capture, dasdec, easycap, plain, sage_printer, sage_xml
from scheduler.logbook.importers.columns import could_be_headings
from scheduler.logbook.importers.common import LogFile, Reading, check_log_size, within_the_limit
from scheduler.logbook.importers.questions import NotALogError

_SNIFFED = 20_000
_XML_ROOT = re.compile(r"\s*(?:<[?!][^>]*>[\]>\s]*)*<(?:\w+:)?(?!ENDEC)([A-Za-z]\w*)[\s>/]")
_CAP = "urn:oasis:names:tc:emergency:cap"
_STILL_ENCODED = "ORG=3D"  # a report copied from the source of a mail message
_PRINTED_QUOTES = str.maketrans("‘’\xa0\f", "'' \n")


def parse_log(data: bytes, name: str, reading: Reading) -> LogFile:
    check_log_size(data, name)
    if is_xls(data) and name.lower().endswith(".msg"):
        raise InputError("is an Outlook message. Save its attachment, or save it as .eml.", name)
    if is_workbook(data) or is_xls(data):
        rows = list(within_the_limit(table_rows(data, name), name))
        log = plain.read(iter(rows), name, reading, len(rows))
        log.simulated = any(SIMULATOR_MARK in row.cells[0] for row in rows[:5])
        return log
    text = _text(data, name)
    log = _parse_text(text, name, reading)
    log.simulated = SIMULATOR_MARK in text
    return log


def _parse_text(text: str, name: str, reading: Reading) -> LogFile:
    head = text[:_SNIFFED]
    root = _XML_ROOT.match(head)
    if _CAP in head or (root and root[1] == "alert"):
        raise NotALogError(
            "is a CAP message, not a log. It does not show that any encoder received it. "
            'To check it, use "easplan message check".',
            name,
        )
    if root and root[1] == "log":
        return sage_xml.read(text.lstrip(), name, reading)
    if root and root[1].lower() in ("html", "pre", "body", "div"):
        text = html_text(text)
        head = text[:_SNIFFED]
    if dasdec.SIGNATURE.search(head):
        if _STILL_ENCODED in text:
            text = quopri.decodestring(text.encode()).decode(errors="replace")
        return dasdec.read(text, name, reading)
    if easycap.SIGNATURE.search(head):
        return easycap.read(text, name, reading)
    if _has_plain_headings(head):
        return _read_table(text, name, reading)
    if "<ENDEC" in text or sage_printer.is_printer_stream(text):
        return sage_printer.read(text, name, reading)
    if "ZCZC" not in text:
        return _read_table(text, name, reading)
    return _parse_headers(text, name, reading)


def _parse_headers(text: str, name: str, reading: Reading) -> LogFile:
    """Headers are a raw capture only if the file holds nothing else."""
    if capture.LABELED.search(text):
        return capture.read_decoder(text, name, reading)
    line = capture.other_text_at(text)
    if line is None:
        return capture.read_raw(text, name, reading)
    try:
        return _read_table(text, name, reading)
    except NotALogError:
        raise InputError(
            "this text is not part of any log that easplan knows, so the EAS headers in the file "
            f"were not imported. {plain.KNOWN_LOGS}",
            name,
            line,
        ) from None


def _read_table(text: str, name: str, reading: Reading) -> LogFile:
    rows = text_rows(text, name, find_separator(text, could_be_headings))
    return plain.read(rows, name, reading, text.count("\n") + 1)


def _text(data: bytes, name: str) -> str:
    """A capture is not tidy text: it may have preamble bytes, line noise and no line ends."""
    if is_pdf(data):
        return "\n".join(pdf_pages(data, name)).translate(_PRINTED_QUOTES)
    if b"ZCZC" not in data or data.startswith(b"{\\rtf"):
        return decode(data, name)
    data = data.replace(b"\0", b"")
    if capture.PREAMBLE.encode("latin-1") not in data:
        with suppress(InputError):
            return decode(data, name)
    text = data.removeprefix(codecs.BOM_UTF8).decode("latin-1")
    return text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")


def _has_plain_headings(head: str) -> bool:
    lines = head.lower().split("\n")[:30]
    return any(
        all(word in line for word in ("action", "event", "sender")) and len(line) < 200
        for line in lines
    )
