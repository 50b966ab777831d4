"""What one row says about one test, with every word given a role."""

from dataclasses import dataclass, field
from typing import NamedTuple

from scheduler.findings import Severity
from scheduler.inputs.tables import Row
from scheduler.schedule.reading.columns import Role
from scheduler.schedule.reading.tokens import FOOTNOTE, Kind, Token


class Doubt(NamedTuple):
    """Something about a row that only a person can settle."""

    text: str
    severity: Severity = "error"
    rule: str = "row-question"


@dataclass
class Entry:
    row: Row
    day: list[Token] = field(default_factory=list)  # its date, month, day, weekday and year
    makeup: list[Token] = field(default_factory=list)  # the same, for the make-up
    times: list[str] = field(default_factory=list)  # several, if it is given in several zones
    hours: str = ""  # the legal hours, which are not its time
    texts: dict[Role, str] = field(default_factory=dict)
    others: list[str] = field(default_factory=list)  # cells that can only put it in doubt
    cancelled: bool = False
    sentence: bool = False  # it mentions a date, and may or may not be a test
    beside: tuple[int, int] = (0, 1)  # its place among its row's tests, and how many they are
    problem: str = ""  # why it cannot be read at all
    doubts: list[Doubt] = field(default_factory=list)
    inferred: list[str] = field(default_factory=list)

    @property
    def marks(self) -> set[str]:
        """Its footnote marks."""
        return set(FOOTNOTE.findall(" ".join(self.row.cells)))

    @property
    def dated(self) -> bool:
        """Whether it names a day, rightly or wrongly."""
        kinds = {token.kind for token in self.day}
        if kinds & {Kind.DATE, Kind.DAYS}:
            return True
        return Kind.MONTH in kinds and bool(kinds & {Kind.NUMBER, Kind.RULE})

    def add_half(self, half: str) -> None:
        """AM or PM, from a cell of its own, belongs to the time before it."""
        if self.times:
            self.times[-1] += f" {half}"
        else:
            self.problem = f'"{half}" has no time before it.'

    def add_note(self, words: str) -> None:
        self.texts[Role.NOTE] = "; ".join(filter(None, [self.texts.get(Role.NOTE), words]))

    def add_unplaced(self, words: str) -> None:
        """Words that have no role are kept as a note, and pointed out."""
        self.add_note(words)
        advice = "If it changes the test, correct the row. If not, give it a column headed Note."
        self.doubts.append(Doubt(f'"{words[:60]}" was read as a note. {advice}', "warning"))


def shown(row: Row) -> str:
    """The row as a message quotes it."""
    return " | ".join(filter(None, row.cells))[:80]
