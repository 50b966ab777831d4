"""What a logbook holds, as plain values that need no database. Instants are in UTC."""

from collections.abc import Mapping
from datetime import datetime
from enum import StrEnum
from typing import Any, Literal, NamedTuple

from scheduler.same.events import is_live
from scheduler.same.header import IPAWS, find_header, sender_key
from scheduler.times import Span

# The last two occur only for wireless tests.
Action = Literal["received", "originated", "forwarded", "acknowledged", "excused"]
State = Literal["sending", "confirmed", "unconfirmed", "mismatch", "failed", "missed", "skipped"]
Purpose = Literal["scheduled", "manual", "resend", "commission"]

WEA_EVENTS = frozenset({"WEA-MONTHLY", "WEA-INTERFACE", "WEA-LOCAL"})

# Kinds of note.
UNIT_DOWN = "unit-down"  # the encoder was off. Its key is the start
SKIP = "skip"  # the station will not send that month's RMT
ANSWER = "answer"  # a person says whether a month's or a week's test aired

# An event's flags.
DUPLICATE = "duplicate"  # the unit had already heard this message from another source
EXPIRED = "expired"  # the unit found it expired on arrival
REJECTED = "rejected"  # the unit refused it for a bad signature
REPLAY = "replay"  # the unit printed an old message again; nothing went on air
CUT_OFF = "cut-off"  # the printout of our own message broke off, so it may not have aired
OFF_AIR = "off-air"  # sent while commissioning
NO_EOM = "no-eom"  # the read-back shows ends of message, and none followed
UNTIMED = "untimed"  # the log gave no time, so the header's issue time stands for it
TOLD_BETTER = "told-better"  # never stored: another log shows that its signature was bad
TRUE_ALERT = "true-alert"  # it came after our command, and a person has said that it was real
VOICE = "voice"  # the log shows that audio was sent

_NOT_ON_AIR = frozenset({REPLAY, OFF_AIR, CUT_OFF})

CAP_INPUT = "CAP"  # a Sage's name for it


class Format(StrEnum):
    """A kind of log. An origin is one of these, a colon, and the file's name."""

    SAGE_PRINTER = "Sage printer"
    NEWS_FEED = "news feed"
    SAGE_EXPORT = "Sage export"
    DASDEC = "DASDEC"
    EASYCAP = "EASyCAP"
    DECODER_CAPTURE = "decoder capture"
    RAW_CAPTURE = "raw capture"
    PLAIN = "plain log"
    BY_HAND = "by hand"  # a person's name stands for the file's


def format_of(origin: str) -> str:
    """Empty for what easplan heard itself."""
    return origin.partition(": ")[0]


def file_of(origin: str) -> str:
    return origin.partition(": ")[2]


class Event(NamedTuple):
    """One message that an encoder received or sent."""

    at: datetime
    action: Action
    event: str
    sender: str
    locations: tuple[str, ...] = ()
    issued: datetime | None = None
    originator: str = ""
    duration_minutes: int | None = None
    ended: datetime | None = None  # when the end of message came, where that is known
    input: str = ""  # the encoder's name for the input it came in on
    flags: frozenset[str] = frozenset()
    remark: str = ""
    text: str = ""  # the record as the encoder or the operator wrote it
    origin: str = ""  # the import's format and file name; empty when easplan heard it itself
    id: int = 0  # this and the next are set by the logbook
    recorded: datetime | None = None

    @property
    def aired(self) -> bool:
        """Whether this station put the message on air."""
        return self.action in ("originated", "forwarded") and not self.flags & _NOT_ON_AIR

    @property
    def heard_from(self) -> str:
        """Who a receipt came from. CAP has no sender ID, so a Sage gives it the station's own."""
        if self.action == "received" and sender_key(self.input) == IPAWS:
            return IPAWS
        return self.sender


class Coverage(NamedTuple):
    """A period for which the log is complete: an export's range, or a time of listening."""

    start: datetime
    end: datetime
    reception: bool = True
    origination: bool = True
    forwarding: bool = True
    ipaws: bool = True  # a DASDEC reports what came over the internet apart
    origin: str = ""  # the imported file's name; empty for listening
    id: int = 0
    recorded: datetime | None = None

    @property
    def span(self) -> Span:
        return Span(self.start, self.end)

    def touches(self, span: Span) -> bool:
        return self.start < span.end and span.start < self.end

    @classmethod
    def of_nothing(cls, span: Span, origin: str) -> "Coverage":
        """Marks a time when a capture was not recording, back to whatever was logged before."""
        return cls(
            *span, reception=False, origination=False, forwarding=False, ipaws=False, origin=origin
        )

    @property
    def shows_nothing(self) -> bool:
        return not (self.reception or self.origination or self.forwarding or self.ipaws)


class Cause(StrEnum):
    """Why an attempt reached its state."""

    CLAIMED = "claimed"
    WRITTEN = "written"
    NOTHING_LEFT = "nothing-left"  # no byte left the computer
    TURNED_AWAY = "turned-away"  # the encoder asked for a login in place of acting
    TOO_LATE = "too-late"
    HELD_BACK = "held-back"
    HANDED_OVER = "handed-over"
    MATCHING_HEADER = "matching-header"
    OTHER_HEADER = "other-header"
    NO_HEADER = "no-header"
    NO_READBACK = "no-readback"
    INTERRUPTED = "interrupted"
    TRUE_ALERT = "true-alert"
    UNKNOWN = ""  # format 1 did not record it


class Claim(NamedTuple):
    """A right to send, which the database gives out once. See ``sending/claim.py``."""

    event: str
    slot: str
    kind: Literal["first", "by-itself", "resend", "request"]


class Attempt(NamedTuple):
    """One try at sending a test, in its latest state."""

    event: str
    purpose: Purpose
    slot: str  # an RMT's month, or the first date of an RWT's week
    scheduled: datetime | None
    started: datetime
    state: State
    detail: str = ""
    header: str = ""  # what was read back
    settings: str = ""  # a digest of the encoder settings in force
    changed: datetime | None = None  # when it reached this state
    id: int = 0
    cause: Cause = Cause.UNKNOWN

    @property
    def at(self) -> datetime:
        """When it was due or, if it was asked for by hand, when it began."""
        return self.scheduled or self.started

    @property
    def unsent(self) -> bool:
        """Whether it is certain that no byte left."""
        return self.state in ("failed", "missed", "skipped")

    @property
    def may_have_aired(self) -> bool:
        """Whether any byte may have left for an encoder that was on air."""
        return self.purpose != "commission" and not self.unsent

    @property
    def went_badly(self) -> bool:
        """With no read-back, ``unconfirmed`` is as well as a test can go."""
        if self.state == "unconfirmed":
            return self.cause is not Cause.NO_READBACK
        return self.state in ("failed", "missed", "mismatch")

    @property
    def last_changed(self) -> datetime:
        return self.changed or self.started

    def was_waiting_at(self, instant: datetime) -> bool:
        """Whether it had begun by then, and not yet ended."""
        return self.started <= instant <= self.last_changed

    @property
    def code_heard(self) -> str:
        header = find_header(self.header)
        return header.event if header else ""

    @property
    def went_live(self) -> bool:
        """Whether a real alert's code came back."""
        return self.state == "mismatch" and is_live(self.code_heard)


class Note(NamedTuple):
    """Any other entry: an explanation, a signature, a pause, a draw, an alarm."""

    kind: str
    key: str = ""  # what it is about, within its kind
    text: str = ""
    author: str = ""
    data: Mapping[str, Any] = {}
    id: int = 0  # this and the next are set by the logbook
    recorded: datetime = datetime.min
