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
LOG = Limit("a log", 100 * MB)

LINE_CHARACTERS = 100_000
WORKBOOK_UNPACKED = 50 * MB
WORKBOOK_COLUMNS = 200
SCHEDULE_ROWS = 2_000
SCHEDULE_ROW_CHARACTERS = 5_000
PDF_PAGES = 300
LOG_PROBLEMS = 10_000
PACKED_SIZE = 500 * MB  # all that comes out of one zip or mailbox
PACKED_FILES = 5_000
PACKED_DEPTH = 4  # zips and mail inside one another
NESTING = 32
FIRST_YEAR, LAST_YEAR = 1990, 2199
RANGE_DAYS = 20 * 366
