"""Office files are zips, and a small one can unpack to a great deal."""

import io
import zipfile

from scheduler.errors import InputError
from scheduler.inputs.limits import MB, WORKBOOK_UNPACKED


def check_unpacked(data: bytes, file: object, markup_limit: int = WORKBOOK_UNPACKED) -> None:
    """``markup_limit`` is for the XML alone, which takes far longer to read than a picture."""
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        members = archive.infolist()
    markup = [member for member in members if member.filename.endswith(".xml")]
    for parts, limit in ((members, WORKBOOK_UNPACKED), (markup, markup_limit)):
        if sum(member.file_size for member in parts) > limit:
            raise InputError(
                f"unpacks to more than {limit // MB} MB, the limit for such a file. "
                "Save just the table you need as CSV.",
                file,
            )
