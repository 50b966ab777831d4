"""The files in a zip, read in memory. Nothing is ever unpacked to disk."""

import io
import zipfile
from collections.abc import Iterator
from typing import NamedTuple

from scheduler.errors import InputError
from scheduler.inputs.limits import MB, Limit

# Excel and OpenDocument files are zips too.
_OFFICE_PARTS = ("[Content_Types].xml", "mimetype", "xl/", "docProps/")
_ENCRYPTED = 0x1


class Member(NamedTuple):
    archive: zipfile.ZipFile
    entry: zipfile.ZipInfo

    @property
    def name(self) -> str:
        return self.entry.filename.replace("\\", "/")

    def read(self, limit: Limit, file: object) -> bytes:
        if self.entry.flag_bits & _ENCRYPTED:
            raise InputError("is protected by a password. Unzip it first.", file)
        if self.entry.file_size > limit.size:
            raise InputError(
                f"is larger than {limit.size // MB} MB, the limit for {limit.kind}. Split it.", file
            )
        # The library holds only these two methods to the size asked for.
        if self.entry.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
            raise InputError("is compressed in an unusual way. Unzip it first.", file)
        try:
            with self.archive.open(self.entry) as member:
                return member.read(self.entry.file_size + 1)
        except MemoryError:
            raise
        except Exception:  # each decompressor has errors of its own
            raise InputError("is damaged. Zip it again.", file) from None


def is_zip(data: bytes) -> bool:
    """A zip of files, even a damaged one, and not a workbook."""
    if not data.startswith((b"PK\x03\x04", b"PK\x05\x06")):
        return False
    try:
        names = _opened(data, None).namelist()
    except InputError:
        return not any(part.encode() in data for part in _OFFICE_PARTS)
    return not any(name.startswith(_OFFICE_PARTS) for name in names)


def zip_members(data: bytes, file: object) -> Iterator[Member]:
    """In order of name."""
    with _opened(data, file) as archive:
        for entry in sorted(archive.infolist(), key=lambda one: one.filename):
            if not entry.is_dir():
                yield Member(archive, entry)


def _opened(data: bytes, file: object) -> zipfile.ZipFile:
    try:
        return zipfile.ZipFile(io.BytesIO(data))
    except (zipfile.BadZipFile, ValueError, NotImplementedError, OSError):
        raise InputError("is a zip file that is cut off or damaged. Get it again.", file) from None
