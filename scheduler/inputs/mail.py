"""The bodies and attachments of saved mail: one .eml message, or an mbox of many."""

import codecs
import re
from collections.abc import Iterator
from email import message_from_bytes, policy
from email.message import EmailMessage, Message
from html.parser import HTMLParser
from itertools import chain, pairwise
from typing import NamedTuple

from scheduler.errors import InputError

# A DASDEC report's "From 'Sun ..." line does not fit: a header must follow.
_MBOX_FROM = re.compile(rb"^From [^\n]*\n(?=[A-Za-z][\w-]*:[ \t])", re.M)
_ESCAPED_FROM = re.compile(r"^>(?=From )", re.M)
_HEADER_LINE = re.compile(rb"([A-Za-z][\w-]*):")
_MAIL_HEADERS = {b"from", b"to", b"subject", b"received", b"mime-version", b"content-type"}
_QUOTING = re.compile(r"^(?:> ?)+", re.M)


class Part(NamedTuple):
    name: str  # an attachment's file name; empty for a body
    data: bytes


def is_mbox(data: bytes) -> bool:
    return bool(_MBOX_FROM.match(data[:2000].removeprefix(codecs.BOM_UTF8).lstrip()))


def is_mail(data: bytes) -> bool:
    """Whether the file opens with a block of mail headers."""
    names = set()
    for line in data[:50_000].removeprefix(codecs.BOM_UTF8).lstrip().splitlines():
        if header := _HEADER_LINE.match(line):
            names.add(header[1].lower())
        elif not line.strip() or not line.startswith((b" ", b"\t")):
            break
    return len(names & _MAIL_HEADERS) >= 2


def mbox_messages(data: bytes) -> Iterator[bytes]:
    """The library's own mbox reader needs a file on disk, and cuts a report at its "From" line."""
    data = data.removeprefix(codecs.BOM_UTF8).lstrip()
    for line, following in pairwise(chain(_MBOX_FROM.finditer(data), [None])):
        if line:
            yield data[line.end() : following.start() if following else None]


def mail_parts(data: bytes, file: object) -> list[Part]:
    """Bodies come out as UTF-8, and attachments as they were. Pictures and sounds are left out."""
    try:
        data = data.removeprefix(codecs.BOM_UTF8).lstrip()
        message = message_from_bytes(data, EmailMessage, policy=policy.default)
        parts = list(_parts(message))
        damaged = any(_is_cut_off(part) for part in message.walk())
    except MemoryError:
        raise
    except Exception:  # the parser lets many kinds through, from headers it cannot make out
        damaged = True
    if damaged:
        raise InputError("is a mail message that is cut off or damaged. Save it again.", file)
    return parts


def _is_cut_off(part: Message) -> bool:
    signs = ("CloseBoundaryNotFound", "StartBoundaryNotFound", "InvalidBase64Length")
    return any(type(defect).__name__.startswith(signs) for defect in part.defects)


def _parts(message: Message) -> Iterator[Part]:
    kind = message.get_content_type()
    if message.is_multipart():
        inner = [one for one in message.get_payload() if isinstance(one, Message)]
        if kind == "multipart/alternative":  # the same words twice, the plainest first
            inner = [one for one in inner if one.get_content_type() != "text/html"] or inner
        for one in inner:
            yield from _parts(one)
        return
    if message.get_content_maintype() in ("image", "audio", "video") or "signature" in kind:
        return
    data = message.get_payload(decode=True)
    if not isinstance(data, bytes) or not data.strip():
        return
    if name := message.get_filename():
        yield Part(name, _unescaped(message, data))
    elif kind in ("text/plain", "text/html"):
        yield Part("", _body(message, data).encode())
    else:
        yield Part("attachment", data)


def _unescaped(message: Message, data: bytes) -> bytes:
    """An mbox puts ">" before each line that starts with "From", unless it is in base64."""
    if str(message.get("Content-Transfer-Encoding", "")).strip().lower() == "base64":
        return data
    return data.replace(b"\n>From ", b"\nFrom ")


def _body(message: Message, data: bytes) -> str:
    try:
        text = data.decode(message.get_content_charset() or "utf-8", "replace")
    except LookupError:
        text = data.decode("utf-8", "replace")
    text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\xa0", " ")
    if message.get_content_type() == "text/html":
        text = html_text(text)
    return _unquoted(_ESCAPED_FROM.sub("", text))


def _unquoted(text: str) -> str:
    """A report that someone forwarded has ">" before every line."""
    lines = [line for line in text.split("\n") if line.strip()]
    quoted = sum(line.startswith(">") for line in lines)
    return _QUOTING.sub("", text) if quoted > len(lines) / 2 else text


def html_text(html: str) -> str:
    """What a page shows, with a line for each block and tabs between a table's cells."""
    page = _Page()
    page.feed(html)
    page.close()
    return "".join(page.pieces).replace("\xa0", " ")


class _Page(HTMLParser):
    _BLOCKS = ("br", "p", "div", "tr", "pre", "li", "hr", "h1", "h2", "h3", "table")
    _UNSEEN = ("style", "script", "title")

    def __init__(self) -> None:
        super().__init__()
        self.pieces: list[str] = []
        self._hidden = self._in_cell = self._in_table = False

    def handle_starttag(self, tag: str, attrs: object) -> None:
        self._hidden = tag in self._UNSEEN
        self._in_cell |= tag in ("td", "th")
        self._in_table |= tag == "table"
        if tag in self._BLOCKS:
            self.pieces.append("\n")

    def handle_endtag(self, tag: str) -> None:
        self._hidden = False
        if tag in ("td", "th"):
            self._in_cell = False
            self.pieces.append("\t")
        elif tag == "table":
            self._in_table = False
            self.pieces.append("\n")

    def handle_data(self, data: str) -> None:
        between_cells = self._in_table and not self._in_cell
        if not self._hidden and not between_cells:
            self.pieces.append(data)
