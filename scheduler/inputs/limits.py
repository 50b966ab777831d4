"""How much of each kind of input is accepted: far above real use, and quick to refuse."""

from typing import NamedTuple

MB = 1_000_000


class Limit(NamedTuple):
    kind: str
    size: int  # bytes in the file


SETTINGS = Limit("a plan, station or case file", 1 * MB)
TEMPLATE = Limit("a template", 1 * MB)
SCHEDULE = Limit("a schedule", 2 * MB)
DOCUMENT = Limit("a PDF or Word file", 25 * MB)
MESSAGE = Limit("a CAP message", 5 * MB)
LOG = Limit("a log or a mail message", 25 * MB)
# The most that is read before a file's kind is known.
LOGS = Limit(f"a zip or a mailbox (one log may be {LOG.size // MB} MB)", 50 * MB)
LOGBOOK = Limit("a logbook sent to a committee", 100 * MB)

LINE_CHARACTERS = 100_000
WORKBOOK_UNPACKED = 50 * MB
WORKBOOK_COLUMNS = 200
SCHEDULE_ROWS = 2_000
SCHEDULE_ROW_CHARACTERS = 5_000
SCHEDULE_CHARACTERS = 400_000  # in all its cells
SCHEDULE_DATES = 2_000
SCHEDULE_STATED_TIMES = 200  # in headings and footnotes
DOCUMENT_ROWS = 20_000
DOCUMENT_CHARACTERS = 1_000_000
DOCUMENT_MARKUP = 10 * MB  # the XML in a Word or OpenDocument file
PAGE_TAGS = 100_000
PDF_PAGES = 300
PDF_CLOSE_CHARACTERS = 50_000  # on the pages that are read closely
PDF_PAGE_OBJECTS = 30_000  # likewise
PDF_PAGE_RULES = 2_000  # a page with more lines is taken for a drawing
# With the two sizes above, these keep an import under 500 MB of memory.
LOG_LINES = 1_000_000
LOG_RECORDS = 200_000
LOG_PROBLEMS = 10_000
PACKED_SIZE = 500 * MB  # all that comes out of one zip or mailbox
PACKED_FILES = 5_000  # and as many mail messages
PACKED_DEPTH = 4  # zips and mail inside one another
NESTING = 32
FIRST_YEAR, LAST_YEAR = 1990, 2199
RANGE_DAYS = 20 * 366
