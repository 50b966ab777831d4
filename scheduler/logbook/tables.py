"""The logbook's tables. Instants are seconds since 1970, UTC. ``migrations`` creates them."""

from sqlmodel import Field, SQLModel


class Entry(SQLModel):
    """A row that the database refuses to change or delete."""

    id: int | None = Field(default=None, primary_key=True)
    recorded: float


class EventRow(Entry, table=True):
    __tablename__ = "event"
    at: float
    action: str
    event: str
    sender: str
    locations: str
    issued: float | None
    originator: str
    duration_minutes: int | None
    ended: float | None
    input: str
    flags: str
    remark: str
    text: str
    origin: str


class CoverageRow(Entry, table=True):
    __tablename__ = "coverage"
    start: float
    end: float
    reception: bool
    origination: bool
    forwarding: bool
    ipaws: bool
    origin: str


class AttemptRow(Entry, table=True):
    """The intent to send, committed before the first byte."""

    __tablename__ = "attempt"
    event: str
    purpose: str
    slot: str
    scheduled: float | None
    settings: str


class StepRow(Entry, table=True):
    """A state that an attempt reached."""

    __tablename__ = "step"
    attempt_id: int
    state: str
    detail: str
    header: str
    cause: str


class ClaimRow(SQLModel, table=True):
    """A right to send that has been used. A hand-over to a person has no attempt."""

    __tablename__ = "claim"
    event: str = Field(primary_key=True)
    slot: str = Field(primary_key=True)
    kind: str = Field(primary_key=True)
    attempt_id: int | None


class NoteRow(Entry, table=True):
    __tablename__ = "note"
    kind: str
    key: str
    text: str
    author: str
    data: str


class ScratchRow(SQLModel, table=True):
    """Working state that is no part of the log, such as notifications waiting to go."""

    __tablename__ = "scratch"
    key: str = Field(primary_key=True)
    value: str
