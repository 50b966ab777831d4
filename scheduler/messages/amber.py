"""When AMBER follow-ups are due. They are spoken announcements, with no EAS tones or codes."""

from collections.abc import Iterable, Iterator
from datetime import datetime
from typing import Literal, NamedTuple

from scheduler.logbook.records import Note
from scheduler.plan.message_rules import Amber
from scheduler.times import DAY, HOUR, MINUTE

Step = Literal["start", "done", "end"]

OPEN_ENDED = DAY  # how far a cadence with no end is followed, unless the alert's end is known


class Case(NamedTuple):
    """A live case, as times alone: nothing about a child is ever logged."""

    start: datetime
    made: list[datetime]
    ended: datetime | None

    def is_open(self, rules: Amber, now: datetime) -> bool:
        """One that nobody ended lapses in time, so that the next alert gets a case of its own."""
        last = max([self.start, *self.made])
        return self.ended is None and now < last + 2 * rules.review_hours * HOUR + HOUR

    def coming(self, rules: Amber) -> Iterator[datetime]:
        """The follow-ups due after the last one made, since the plan sets a minimum rate."""
        return follow_ups(rules, self.start, self.ended, max([self.start, *self.made]))


def follow_ups(
    rules: Amber, start: datetime, ended: datetime | None = None, after: datetime | None = None
) -> Iterator[datetime]:
    """In elapsed time from the station's broadcast, up to the alert's end."""
    due, phase_end = after or start, start
    for number, phase in enumerate(rules.follow_ups, 1):
        if phase.for_minutes:
            phase_end += phase.for_minutes * MINUTE
        else:
            phase_end = ended or start + OPEN_ENDED
        is_last_phase = number == len(rules.follow_ups) or not phase.for_minutes
        while due < phase_end:
            due += phase.every_minutes * MINUTE
            if ended and due >= ended:
                return
            if is_last_phase and due > phase_end:
                return
            yield due


def step_note(step: Step, case_start: datetime, at: datetime, author: str = "") -> Note:
    return Note("amber", case_start.isoformat(), step, author, {"at": at.isoformat()})


def cases_in(notes: Iterable[Note]) -> list[Case]:
    steps: dict[str, dict[str, list[datetime]]] = {}
    for note in notes:
        times = steps.setdefault(note.key, {"start": [], "done": [], "end": []})
        times[note.text].append(datetime.fromisoformat(note.data["at"]))
    return sorted(
        Case(datetime.fromisoformat(key), sorted(times["done"]), min(times["end"], default=None))
        for key, times in steps.items()
    )
