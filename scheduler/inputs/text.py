"""A user's file as text, however it was saved."""

import codecs
import re
import unicodedata
from pathlib import Path

from scheduler.errors import InputError
from scheduler.inputs.limits import LINE_CHARACTERS, MB, Limit

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_PICTURE = "is a picture, which easplan cannot read. Ask for the original file."
_OTHER_FILES = {
    b"\x89PNG": _PICTURE,
    b"\xff\xd8\xff": _PICTURE,
    b"%PDF": "is a PDF. Copy its text into a text file, and give that.",
    b"\xd0\xcf\x11\xe0": "is an old or password-protected Office file. Save it as .xlsx or CSV.",
    b"PK\x03\x04": "is a zip or Office file, not text. Save it as plain text.",
    b"{\\rtf": "is rich text (RTF). Save it as plain text.",
    b"\x1f\x8b": "is compressed. Unpack it first.",
}
# What a wrong code page leaves in American text: unusual signs, or a dash inside a word.
_GARBLED = re.compile(
    r"[^\x00-\x7f\xa0áéíóúüñàèçâêôöäëïÁÉÍÓÚÑ‘’“”–—…•·°§†‡½©®×]|(?<=[a-z])[–—†‡·•…§°\xa0](?=[a-z])"
)


def read_bytes(path: Path, limit: Limit) -> bytes:
    """The file's bytes, refused if there are more than the limit allows."""
    data = read_start(path, limit.size + 1)
    check_size(data, limit, path)
    return data


def read_start(path: Path, size: int) -> bytes:
    try:
        with path.open("rb") as file:
            return file.read(size)
    except FileNotFoundError:
        raise InputError("no such file. Check the name and the folder.", path) from None
    except (OSError, ValueError) as error:
        reason = getattr(error, "strerror", "no file can have that name")
        if path.is_dir():
            reason = "it is a folder"
        raise InputError(f"cannot be read ({reason}). Name a readable file.", path) from None


def check_size(data: bytes, limit: Limit, file: object) -> None:
    if len(data) > limit.size:
        raise InputError(
            f"is larger than {limit.size // MB} MB, the limit for {limit.kind}. "
            "Check that it is the right file, or split it.",
            file,
        )


def read_text(path: Path, limit: Limit) -> str:
    return decode(read_bytes(path, limit), path)


def decode(data: bytes, file: object, *, long_lines: bool = False) -> str:
    """Text with ``\\n`` line ends, from any Unicode encoding or a common American code page."""
    for signature, advice in _OTHER_FILES.items():
        if data.startswith(signature):
            raise InputError(advice, file)
    text = _characters(data, file).lstrip("\ufeff").rstrip("\x1a\x00")
    if "\x00" in text:
        raise InputError("is not a text file. Save it as plain text or CSV (UTF-8).", file)
    if "\r" in text:
        text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    if not long_lines:
        _refuse_endless_line(text, file)
    return text if text.isascii() else unicodedata.normalize("NFC", text)


def _characters(data: bytes, file: object) -> str:
    marked = next((name for mark, name in _MARKS if data.startswith(mark)), None)
    encoding = marked or _unmarked_utf16(data[:400]) or "utf-8"
    try:
        return data.decode(encoding)
    except UnicodeDecodeError as error:
        line = data.count(b"\n", 0, error.start) + 1
    if encoding == "utf-8" and (text := _legacy(data)) is not None:
        return text
    raise InputError(
        'has characters that cannot be read for sure. Save it as UTF-8 (in Excel, "CSV UTF-8").',
        file,
        line,
    )


def _unmarked_utf16(head: bytes) -> str | None:
    for zeros, encoding in ((head[1::2], "utf-16-le"), (head[::2], "utf-16-be")):
        if zeros.count(0) > len(head) * 0.4:
            return encoding
    return None


def _legacy(data: bytes) -> str | None:
    """Windows-1252 where that reads sensibly, else the one other code page that does."""
    windows = data.decode("cp1252", "replace")
    if not _GARBLED.search(windows):
        return windows
    from charset_normalizer import from_bytes

    guesses = from_bytes(data, cp_isolation=["mac_roman", "cp437", "cp850"], threshold=0.5)
    sensible = {str(guess) for guess in guesses if not _GARBLED.search(str(guess))}
    return sensible.pop() if len(sensible) == 1 else None


def _refuse_endless_line(text: str, file: object) -> None:
    start = 0
    while len(text) - start > LINE_CHARACTERS:
        end = text.rfind("\n", start, start + LINE_CHARACTERS + 1)
        if end < 0:
            raise InputError(
                f"the line is longer than {LINE_CHARACTERS:,} characters. "
                "Check that this is the right file.",
                file,
                text.count("\n", 0, start) + 1,
            )
        start = end + 1
