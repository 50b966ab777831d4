"""Why a file was not imported, where a person's answer could let it in.

Each carries a complete message for a terminal, and the facts that a page needs to ask.
"""

from collections.abc import Mapping, Sequence

from scheduler.errors import InputError


class NotALogError(InputError):
    """Nothing in the file looks like a log."""


class WhoseLogError(InputError):
    """The log carries IDs that are not known to be this station's. ``ours`` answers it."""

    def __init__(self, problem: str, file: str, sender_ids: Sequence[str]) -> None:
        super().__init__(problem, file)
        self.sender_ids = tuple(sender_ids)


class WhichSenderError(InputError):
    """A capture has several IDs that could be ours. ``sender_id`` answers it."""

    def __init__(self, problem: str, file: str, sender_ids: Sequence[str]) -> None:
        super().__init__(problem, file)
        self.sender_ids = tuple(sender_ids)


class WhichStationError(InputError):
    """The log fits none of a cluster's stations, or several. Importing it to one answers it."""

    def __init__(
        self, problem: str, file: str, call_signs: Sequence[str], sender_ids: Sequence[str] = ()
    ) -> None:
        super().__init__(problem, file)
        self.sender_ids = tuple(sender_ids)  # those that mark it as some station's own
        self.call_signs = tuple(call_signs)  # the stations that it could belong to


class WhichColumnsError(InputError):
    """A table's headings do not say which column is which. ``columns`` answers it."""

    def __init__(
        self,
        problem: str,
        file: str,
        line: int,
        headings: Sequence[str],
        suggested: Mapping[str, str],
    ) -> None:
        super().__init__(problem, file, line)
        self.headings = tuple(headings)
        self.suggested = dict(suggested)  # a heading by column name; "" where none stands out


class BadRecordsError(InputError):
    """Some records cannot be read. ``skip_unreadable`` lets the others in."""

    _SHOWN = 20

    def __init__(self, file: str, problems: Sequence[InputError]) -> None:
        lines = [str(one) for one in problems[: self._SHOWN]]
        if len(problems) > self._SHOWN:
            lines.append(f"and {len(problems) - self._SHOWN:,} more.")
        lines.append(f"Nothing from {file} was imported. Fix it, or give --skip-unreadable.")
        super().__init__("\n".join(lines))
        self.problems = tuple(problems)
