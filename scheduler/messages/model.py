"""A CAP alert or a SAME header as it was read. Any part may be missing or wrong."""

from dataclasses import dataclass
from datetime import datetime

from scheduler.findings import Finding
from scheduler.same.header import Header


@dataclass(frozen=True)
class Resource:
    """A file that comes with a CAP alert, by address or embedded as base64."""

    description: str
    mime_type: str
    uri: str
    embedded: str


@dataclass(frozen=True)
class Message:
    """A bare header, or one ``info`` block of a CAP alert with what the alert says of it."""

    is_cap: bool
    originator: str
    events: tuple[str, ...]
    locations: tuple[str, ...]
    header: Header | None = None  # for CAP, the header that it would become
    sent: datetime | None = None
    expires: datetime | None = None
    has_expires: bool = False  # the element is there, whether or not it can be read
    status: str = ""
    language: str = ""
    event_title: str = ""
    urgency: str = ""
    severity: str = ""
    certainty: str = ""
    sender_name: str = ""
    headline: str = ""
    description: str = ""
    instruction: str = ""
    phone_text: str = ""
    long_phone_text: str = ""
    eas_text: str = ""
    wea_handling: str = ""
    blocked_channels: frozenset[str] = frozenset()
    resources: tuple[Resource, ...] = ()

    @property
    def event(self) -> str:
        return self.events[0] if self.events else ""

    @property
    def body(self) -> str:
        return f"{self.description} {self.instruction}".strip()

    @property
    def public_texts(self) -> list[tuple[str, str]]:
        """Each text that people may see or hear, after its name in CAP."""
        texts = [
            ("CMAMtext", self.phone_text),
            ("CMAMlongtext", self.long_phone_text),
            ("headline", self.headline),
            ("description", self.description),
            ("instruction", self.instruction),
            ("EASText", self.eas_text),
        ]
        return [(name, text) for name, text in texts if text]

    @property
    def for_eas(self) -> bool:
        return "EAS" not in self.blocked_channels

    @property
    def for_phones(self) -> bool:
        return "CMAS" not in self.blocked_channels

    @property
    def for_weather_radio(self) -> bool:
        """IPAWS never passes a weekly test to weather radio."""
        return self.is_cap and self.event != "RWT" and "NWEM" not in self.blocked_channels


@dataclass(frozen=True)
class Alert:
    """What a CAP alert says outside its ``info`` blocks."""

    identifier: str
    sender: str
    status: str
    message_type: str
    scope: str
    codes: tuple[str, ...]
    references: str
    schema_findings: tuple[Finding, ...]

    @property
    def carries_a_message(self) -> bool:
        """A Cancel, Ack or Error speaks only of an earlier alert, and never airs."""
        return self.message_type not in ("Cancel", "Ack", "Error")


@dataclass(frozen=True)
class Submission:
    """All of one file: a CAP alert with its ``info`` blocks, or one header with no alert."""

    alert: Alert | None
    messages: tuple[Message, ...]

    @property
    def deliverable(self) -> tuple[Message, ...]:
        """The messages that could reach people."""
        if self.alert and not self.alert.carries_a_message:
            return ()
        return self.messages
