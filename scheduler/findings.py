"""The one result type of plan checks, schedule checks, audits and message checks."""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date, datetime
from typing import Literal

from scheduler.errors import position

Severity = Literal["error", "warning", "note"]


@dataclass(frozen=True, slots=True)
class Finding:
    """Something a rule noticed. ``source`` names a monitoring source, ``file`` where to edit."""

    rule: str
    severity: Severity
    message: str
    cite: str
    month: str | None = None
    week: date | None = None
    source: str | None = None
    file: str | None = None
    line: int | None = None
    key: str | None = None
    area: str | None = None  # the area of a state plan that it is about
    nearest: datetime | None = None  # the nearest start that would pass, in the row's own zone

    @property
    def place(self) -> str:
        """The file, line and key, as far as they are known."""
        return ", ".join(part for part in (position(self.file, self.line), self.key) if part)

    @property
    def placed(self) -> str:
        """The message, after its place if it has one."""
        return f"{self.place}: {self.message}" if self.place else self.message

    def as_json(self) -> dict[str, object]:
        """The finding as ``--format json`` prints it, without the keys that do not apply."""
        values = {name: getattr(self, name) for name in self.__slots__}
        values["week"] = self.week.isoformat() if self.week else None
        values["nearest"] = self.nearest.isoformat() if self.nearest else None
        return {name: value for name, value in values.items() if value is not None}


def errors_in(findings: Iterable[Finding]) -> list[Finding]:
    """The findings that make a command exit with status 1."""
    return [finding for finding in findings if finding.severity == "error"]
