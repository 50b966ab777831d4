"""A finding of a station's audit, with the parts that sheets, grids and summaries need apart."""

from dataclasses import dataclass, fields
from datetime import date
from typing import Literal, NamedTuple

from scheduler.findings import Finding
from scheduler.logbook.records import Event

# The row of the grid that a finding belongs to.
Duty = Literal["source", "rwt", "rmt", "other"]

UNKNOWN = "log-gap"
STILL_OWED = "still-owed"
UNDECIDED = (UNKNOWN, STILL_OWED)  # the rules that leave a week unknown
STAND_IN = "stand-in"
CONTINUOUS_UNSET = "continuous-unset"
UNSIGNED = "week-unsigned"
ADDED_AFTER_SIGNING = "added-after-signing"
ALERT_REJECTED = "alert-rejected"

LOG_THE_REASON = "Log the reason."
FIND_OUT = "Find out why, and log the reason."


class GapName(NamedTuple):
    """What one reason explains, within a week or a month."""

    rule: str
    source: str | None
    subject: str


@dataclass(frozen=True, slots=True)
class AuditFinding(Finding):
    duty: Duty = "other"
    advice: str = ""  # how the message ends: what to do about it
    cause: str = ""  # the fact with no date and no period, if it can recur week after week
    reason: str = ""  # how the message ends once a person has explained it
    paste: str = ""  # the message's last lines, when they are TOML for the station file
    weeks: tuple[date, ...] = ()  # every week that it stands for, if more than one
    about: str = ""  # for a duty that is unknown: the rule that it breaks if it was not done
    subject: str = ""  # the one message that it is about, where a week or month may have several
    implied: bool = False  # the week's having no log says it already

    @property
    def takes_a_reason(self) -> bool:
        """47 CFR 11.35(a) wants the cause of a test that is missing, or not known to have come."""
        return self.severity == "error" or bool(self.about or self.reason)

    @property
    def gap_rule(self) -> str:
        """What a reason is logged under. It stands when a later log shows the duty undone."""
        return self.about or self.rule

    @property
    def gap_name(self) -> GapName:
        return GapName(self.gap_rule, self.source, self.subject)

    @property
    def is_undecided(self) -> bool:
        return self.rule in UNDECIDED and not self.reason

    @property
    def fact(self) -> str:
        """The message without its advice or its reason."""
        return self.words.removesuffix(self.reason or self.advice).rstrip()

    @property
    def words(self) -> str:
        """The message without any lines to paste."""
        return self.message.removesuffix(self.paste).rstrip()

    def with_tag(self, tag: str) -> str:
        """The message with its citation, which must stay out of the lines to paste."""
        return f"{self.words} {tag}\n\n{self.paste}".rstrip()

    def as_json(self) -> dict[str, object]:
        plain = Finding(**{field.name: getattr(self, field.name) for field in fields(Finding)})
        values = plain.as_json()
        if self.weeks:
            values["weeks"] = [week.isoformat() for week in self.weeks]
        return values


def subject_of(event: Event) -> str:
    return f"{event.event} {(event.issued or event.at).isoformat(timespec='minutes')}"


def sentences(*parts: str) -> str:
    return " ".join(part for part in parts if part)
