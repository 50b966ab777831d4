"""What every importer takes and gives."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from datetime import datetime, tzinfo
from typing import TypeVar

from scheduler.errors import InputError
from scheduler.inputs.limits import LOG, LOG_LINES, LOG_PROBLEMS, LOG_RECORDS
from scheduler.inputs.text import check_size
from scheduler.logbook.records import Coverage, Event, Format
from scheduler.times import Span

Record = TypeVar("Record")

PROGRESS_EVERY = 5000
INSIDE = " > "  # in a log's name, between a zip or a mailbox and what it holds


@dataclass(frozen=True)
class Reading:
    """What a log may leave unsaid, and who is told of progress."""

    zone: tzinfo
    sender: str
    first_weekday: int
    near: datetime  # a capture with no dates is taken to end in the year before this, never after
    year: int | None = None
    progress: Callable[[float], None] = lambda fraction: None
    also_sends_as: frozenset[str] = frozenset()  # these two hold sender IDs as they are compared
    monitors: frozenset[str] = frozenset()
    columns: Mapping[str, str] = field(default_factory=dict)  # a table's headings, by column name


@dataclass
class LogFile:
    name: str
    format: Format
    events: list[Event] = field(default_factory=list)
    coverage: list[Coverage] = field(default_factory=list)
    problems: list[InputError] = field(default_factory=list)
    simulated: bool = False
    unit: str = ""  # the name that the encoder gives itself in the report
    originated_as: set[str] = field(default_factory=set)  # sender IDs that the file itself shows
    forwarded_as: set[str] = field(default_factory=set)
    outages: list[Span] = field(default_factory=list)  # when the encoder says that it was off
    remarks: list[str] = field(default_factory=list)  # what the person importing should know

    @property
    def origin(self) -> str:
        """Like ``DASDEC: reports.zip/week.txt``. An import is struck by this name."""
        path, *members = self.name.replace("\\", "/").split(INSIDE)
        return f"{self.format}: {'/'.join([path.rpartition('/')[2], *members])}"

    def note_sender(self, event: Event) -> None:
        """Keep the ID on a message that the unit sent, as evidence of whose log this is."""
        if event.action == "originated":
            self.originated_as.add(event.sender)
        elif event.action == "forwarded":
            self.forwarded_as.add(event.sender)

    def problem(self, line: int | None, text: str) -> None:
        self.problems.append(InputError(text, self.name, line))
        if len(self.problems) > LOG_PROBLEMS:
            raise InputError(
                f"{self.problems[0]} Over {LOG_PROBLEMS:,} records cannot be read, so none was."
            )

    def check_total(self, line: int | None, stated: int, found: int) -> None:
        """A file that fails its own count may have lost records, so it covers no period."""
        if stated != found:
            self.problem(
                line, f"the file says {stated:,} records, and has {found:,}. Export it again."
            )
            self.coverage.clear()


def check_log_size(data: bytes, file: str) -> None:
    check_size(data, LOG, file)
    if max(data.count(b"\n"), data.count(b"\r") // 2) > LOG_LINES:
        raise InputError(f"has more than {LOG_LINES:,} lines, the limit for a log. Split it.", file)


def check_record_count(count: int, file: str) -> None:
    if count > LOG_RECORDS:
        raise InputError(
            f"has more than {LOG_RECORDS:,} records, the limit for a log. Split it.", file
        )


def within_the_limit(records: Iterable[Record], file: str) -> Iterator[Record]:
    for count, record in enumerate(records, 1):
        check_record_count(count, file)
        yield record


class LineCounter:
    """Line numbers for positions in a text, asked for in order."""

    def __init__(self, text: str) -> None:
        self._text, self._position, self._line = text, 0, 1

    def at(self, position: int) -> int:
        self._line += self._text.count("\n", self._position, position)
        self._position = position
        return self._line
