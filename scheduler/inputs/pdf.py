"""Opens a PDF for its text. Needs the ``pdf`` extra."""

import io
import logging
from collections.abc import Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING

from scheduler.errors import InputError
from scheduler.inputs.limits import DOCUMENT, MB, PDF_PAGES

if TYPE_CHECKING:
    from pdfplumber.pdf import PDF

SCANNED = (
    "is a scan: it holds pictures of pages, and no text. Ask for the file that it was printed "
    "from, or type it into a spreadsheet."
)


def is_pdf(data: bytes) -> bool:
    return data.lstrip()[:5] == b"%PDF-"


def pdf_pages(data: bytes, file: object, *, layout: bool = False) -> list[str]:
    """The text of each page. With ``layout``, spaces keep the columns where they were printed."""
    pages = []
    with opened_pdf(data, file) as pdf:
        for page in pdf.pages:
            pages.append(page.extract_text(layout=layout))
            page.close()  # frees the page's characters
    if not any(text.strip() for text in pages):
        raise InputError(SCANNED, file)
    return pages


@contextmanager
def opened_pdf(data: bytes, file: object) -> Iterator["PDF"]:
    """The document. Whatever goes wrong while it is open becomes one message."""
    try:
        import pdfplumber
    except ImportError:
        raise InputError(
            'is a PDF, and reading one needs an extra. Run: pip install "easplan[pdf]"', file
        ) from None
    if len(data) > DOCUMENT.size:
        raise InputError(
            f"is larger than {DOCUMENT.size // MB} MB, the limit for a PDF. "
            "Print just the pages you need to a new PDF.",
            file,
        )
    logging.getLogger("pdfminer").setLevel(logging.CRITICAL)  # it remarks on every odd font
    try:
        with pdfplumber.open(io.BytesIO(data)) as pdf:
            if len(pdf.pages) > PDF_PAGES:
                raise InputError(
                    f"has more than {PDF_PAGES} pages, the limit for a PDF. "
                    "Print just the pages you need to a new PDF.",
                    file,
                )
            yield pdf
    except (InputError, MemoryError):
        raise
    except Exception as error:  # a damaged file can fail anywhere in the parser
        raise InputError(_problem(error), file) from None


def _problem(error: Exception) -> str:
    from pdfminer.pdfdocument import PDFEncryptionError

    if any(isinstance(cause, PDFEncryptionError) for cause in (error, *error.args)):
        return "is protected by a password. Open it, print it to a new PDF, and give that."
    return "is a damaged PDF. Download it again, or open it and print it to a new PDF."
