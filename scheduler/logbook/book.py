"""The logbook: records in, records out. Nothing here changes or removes a log entry."""

import json
from collections.abc import Iterable, Sequence
from contextlib import AbstractContextManager
from datetime import UTC, datetime, timedelta
from pathlib import Path
from typing import Any, Self

from sqlalchemy import ColumnElement
from sqlmodel import SQLModel, and_, col, delete, func, insert, or_, select, true

from scheduler.clock import Clock
from scheduler.errors import InputError, LogbookError
from scheduler.logbook.coverage import Periods, unit_down_notes, unit_down_span
from scheduler.logbook.database import Database
from scheduler.logbook.records import (
    TRUE_ALERT,
    UNIT_DOWN,
    Attempt,
    Cause,
    Claim,
    Coverage,
    Event,
    Note,
    State,
)
from scheduler.logbook.rows import (
    EVENT_COLUMNS,
    attempt_of_row,
    event_of_row,
    instant_of,
    row_of_event,
    seconds_of,
)
from scheduler.logbook.strikes import RESTORE, STRIKE, Restored, Strike, strike_of
from scheduler.logbook.tables import AttemptRow, ClaimRow, CoverageRow, EventRow, NoteRow, StepRow
from scheduler.station.site import Site
from scheduler.times import Span

EOM = "eom"  # a note's kind: an end of message comes after its header has been logged
_LAST_ENTRY = "last-entry"
_END_OF_TIME = datetime.max.replace(tzinfo=UTC)
_NO_LIMIT = -1

# Each pass asks these many times, and building a query takes longer than running it.
_NOTES = f"SELECT {', '.join(Note._fields)} FROM note"
_EVENTS = select(*(getattr(EventRow, name) for name in Event._fields))
_EVENTS_FOR_SENDING = f"""
    WITH alike AS (
        SELECT min(id) AS first, max(id) AS last FROM event
        WHERE at >= ?1 AND at < ?2 AND origin != ''
        GROUP BY CAST(at / 86400 AS INTEGER), event, action, flags,
            CASE event WHEN 'RWT' THEN '' ELSE locations END
        ORDER BY event NOT IN ('RMT', 'NPT'), action = 'received', min(abs(at - ?3)) LIMIT 500
    )
    SELECT {", ".join(Event._fields)} FROM event WHERE id IN (
        SELECT first FROM alike UNION SELECT last FROM alike
        UNION SELECT id FROM event WHERE at >= ?1 AND at < ?2 AND origin = ''
    ) ORDER BY at, id
"""
_LISTENED_SINCE = """
    SELECT total("end" - max(start, ?1)) FROM coverage WHERE "end" > ?1 AND origin = ''
"""
_STEPS = SQLModel.metadata.tables["step"].alias()
_LAST_STEP = select(func.max(_STEPS.c.id)).where(_STEPS.c.attempt_id == AttemptRow.id)
_ATTEMPTS = select(AttemptRow, StepRow).join(
    StepRow, col(StepRow.id) == _LAST_STEP.scalar_subquery()
)


class Logbook:
    """One station's logbook. It is either simulated or real for life, so the two never mix."""

    def __init__(
        self,
        path: Path,
        clock: Clock,
        *,
        simulated: bool = False,
        create: bool = True,
        copy_of: bytes = b"",
    ) -> None:
        self.clock = clock
        on_disk = not copy_of and (create or path.exists())
        self.database = Database(path, on_disk=on_disk, copy_of=copy_of)
        try:
            self.opened = self._first_entry(simulated)
        except LogbookError:
            self.database.close()
            raise

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.database.close()

    def transaction(self) -> AbstractContextManager[None]:
        """Make several reads and writes one step. Never hold it across serial I/O."""
        return self.database.transaction()

    def add_event(self, event: Event) -> int:
        """Log one event, and give its id."""
        with self.transaction():
            row = dict(zip(EVENT_COLUMNS, row_of_event(event, self._stamp()), strict=True))
            return self.database.write(insert(EventRow), **row)

    def add_events(self, events: Iterable[Event]) -> None:
        with self.transaction():
            recorded = self._stamp()
            rows = [row_of_event(event, recorded) for event in events]
            self.database.write_many("event", EVENT_COLUMNS, rows)

    def end_event(self, event_id: int, ended: datetime | None) -> None:
        """Log when an event's end of message came, or that none did."""
        self.add_note(Note(EOM, str(event_id), data={"ended": seconds_of(ended)}))

    def mark_true_alert(self, event_id: int, reason: str, author: str) -> None:
        """Log a person's word that the event was a real alert, and no test gone wrong."""
        self.add_note(Note(TRUE_ALERT, str(event_id), reason, author))

    def events(self, span: Span | None = None, *, with_struck: bool = False) -> list[Event]:
        """Events in order of time. Struck ones are left out unless asked for."""
        query = _EVENTS
        if span:
            query = query.where(
                EventRow.at >= span.start.timestamp(), EventRow.at < span.end.timestamp()
            )
        rows = self.database.rows(query.order_by(col(EventRow.at), col(EventRow.id)))
        events = self._events_of(rows, span)
        if events and not with_struck and (strikes := self.strikes()):
            return [event for event in events if strike_of(event.id, strikes) is None]
        return events

    def events_for_sending(self, span: Span) -> list[Event]:
        """As ``events`` with the struck ones, but few enough however large a log was imported.

        All that easplan heard itself is here. Of imported records that are alike and fall on one
        day, only the first and the last are. Of a flood, monthly tests are kept first, then what
        the station sent, and then what is nearest to now.
        """
        instants = [instant.timestamp() for instant in (*span, self.clock.now())]
        return self._events_of(self.database.run(_EVENTS_FOR_SENDING, *instants), span)

    def count_events(self, span: Span) -> int:
        query = "SELECT count(*) FROM event WHERE at >= ? AND at < ?"
        return int(self.database.run(query, span.start.timestamp(), span.end.timestamp())[0][0])

    def last_event_id(self) -> int:
        return int(self.database.run("SELECT coalesce(max(id), 0) FROM event")[0][0])

    def _events_of(self, rows: Sequence[Sequence[Any]], span: Span | None) -> list[Event]:
        endings = self._endings(span) if rows else {}
        events = [event_of_row(row, endings) for row in rows]
        if events and (true_alerts := {int(note.key) for note in self.notes(TRUE_ALERT)}):
            events = [
                one._replace(flags=one.flags | {TRUE_ALERT}) if one.id in true_alerts else one
                for one in events
            ]
        return events

    def _endings(self, span: Span | None) -> dict[int, float | None]:
        """By event. An import can tell of one long after the event, and can be struck."""
        notes = self.notes(EOM, span=Span(span.start, _END_OF_TIME) if span else None)
        if any("origin" in note.data for note in notes):
            struck = {note_id for strike in self.strikes() for note_id in strike.remarks}
            notes = [note for note in notes if note.id not in struck]
        return {int(note.key): note.data["ended"] for note in notes}

    def add_coverage(self, coverage: Coverage) -> None:
        self._add(
            CoverageRow,
            start=coverage.start.timestamp(),
            end=coverage.end.timestamp(),
            reception=coverage.reception,
            origination=coverage.origination,
            forwarding=coverage.forwarding,
            ipaws=coverage.ipaws,
            origin=coverage.origin,
        )

    def coverage(self, span: Span | None = None, *, with_struck: bool = False) -> list[Coverage]:
        """The covered periods that touch the span. Struck ones are left out unless asked for."""
        periods = self._periods(_touches(span) if span else true())
        if with_struck:
            return periods
        struck = self._struck_periods()
        return [period for period in periods if period.id not in struck]

    def periods(self, span: Span) -> Periods:
        """All that decides what is covered in the span. Any file may bear on its neighbors."""
        periods = self._periods(or_(_touches(span), CoverageRow.origin != ""))
        struck = self._struck_periods()
        standing = [period for period in periods if period.id not in struck]
        outages = [
            unit_down_span(note) for note in unit_down_notes(self.notes(UNIT_DOWN), standing)
        ]
        return Periods(standing, [period for period in periods if period.id in struck], outages)

    def _periods(self, condition: ColumnElement[bool]) -> list[Coverage]:
        query = select(*(getattr(CoverageRow, name) for name in Coverage._fields)).where(condition)
        return sorted(
            Coverage._make(
                (instant_of(row[0]), instant_of(row[1]), *row[2:-1], instant_of(row[-1]))
            )
            for row in self.database.rows(query)
        )

    def _struck_periods(self) -> set[int]:
        return {period_id for strike in self.strikes() for period_id in strike.coverage}

    def time_in_silence(self) -> timedelta:
        """How long easplan has listened to the read-back since it last heard anything there."""
        heard = self.database.run("SELECT at FROM event WHERE origin = '' ORDER BY at DESC LIMIT 1")
        return timedelta(
            seconds=self.database.run(_LISTENED_SINCE, heard[0][0] if heard else 0)[0][0]
        )

    def strikes(self) -> list[Strike]:
        """What has been withdrawn from the log, oldest first."""
        notes = self.notes(STRIKE, RESTORE)
        undone = {int(note.key) for note in notes if note.kind == RESTORE}
        strikes = [Strike.from_note(note) for note in notes if note.kind == STRIKE]
        return [strike for strike in strikes if strike.id not in undone]

    def restored(self) -> list[Restored]:
        """The strikes that a person has undone, oldest first."""
        strikes = {str(note.id): Strike.from_note(note) for note in self.notes(STRIKE)}
        return [Restored(strikes[note.key], note) for note in self.notes(RESTORE)]

    def add_attempt(
        self, attempt: Attempt, claims: Iterable[Claim] = (), if_free: Iterable[Claim] = ()
    ) -> Attempt:
        """Log an attempt in its first state. If any of ``claims`` is taken, nothing is logged."""
        with self.transaction():
            attempt_id = self._add(
                AttemptRow,
                event=attempt.event,
                purpose=attempt.purpose,
                slot=attempt.slot,
                scheduled=seconds_of(attempt.scheduled),
                settings=attempt.settings,
            )
            for claim in claims:
                self.database.write(insert(ClaimRow), attempt_id=attempt_id, **claim._asdict())
            for claim in if_free:
                self.add_claim(claim, attempt_id)
            logged = attempt._replace(id=attempt_id)
            return self.add_step(
                logged, attempt.state, attempt.detail, attempt.header, attempt.cause
            )

    def add_step(
        self,
        attempt: Attempt,
        state: State,
        detail: str,
        header: str = "",
        cause: Cause = Cause.UNKNOWN,
    ) -> Attempt:
        """Log an attempt's next state."""
        step = {"state": state, "detail": detail, "header": header, "cause": cause.value}
        self._add(StepRow, attempt_id=attempt.id, **step)
        now = self.clock.now()
        return attempt._replace(state=state, detail=detail, header=header, cause=cause, changed=now)

    def add_claim(self, claim: Claim, attempt_id: int | None) -> None:
        """Take the claim if it is free."""
        statement = insert(ClaimRow).prefix_with("OR IGNORE")
        self.database.write(statement, attempt_id=attempt_id, **claim._asdict())

    def claims(self, slots: Iterable[str]) -> dict[Claim, int | None]:
        """The claims that are taken in those slots, each with the id of its attempt."""
        query = select(ClaimRow).where(col(ClaimRow.slot).in_(list(slots)))
        return {Claim(*row[:3]): row[3] for row in self.database.rows(query)}

    def give_back_claims(self, attempt: Attempt) -> None:
        """The database refuses this unless the attempt has ended with no byte sent."""
        self.database.write(delete(ClaimRow).where(col(ClaimRow.attempt_id) == attempt.id))

    def attempts(
        self, *, slots: Iterable[str] | None = None, last: int | None = None
    ) -> list[Attempt]:
        """Attempts, oldest first: all, those for some slots, or the last few."""
        query = _ATTEMPTS
        if slots is not None:
            query = query.where(col(AttemptRow.slot).in_(list(slots)))
        rows = self.database.rows(query.order_by(col(AttemptRow.id).desc()).limit(last))
        return [attempt_of_row(row) for row in reversed(rows)]

    def last_attempt_id(self) -> int:
        return int(self.database.run("SELECT coalesce(max(id), 0) FROM attempt")[0][0])

    def last_command(self, event: str | None = None) -> Attempt | None:
        """The latest attempt for which a byte may have left, commissioning included."""
        bytes_left = or_(
            col(StepRow.state).in_(["confirmed", "unconfirmed", "mismatch"]),
            StepRow.cause == Cause.TURNED_AWAY.value,
        )
        query = _ATTEMPTS.where(bytes_left).order_by(col(AttemptRow.id).desc()).limit(1)
        if event:
            query = query.where(AttemptRow.event == event)
        return next(map(attempt_of_row, self.database.rows(query)), None)

    def add_note(self, note: Note) -> None:
        data = json.dumps(dict(note.data), sort_keys=True)
        self._add(
            NoteRow, kind=note.kind, key=note.key, text=note.text, author=note.author, data=data
        )

    def notes(
        self, *kinds: str, key: str | None = None, span: Span | None = None, last: int | None = None
    ) -> list[Note]:
        """Notes of those kinds, oldest first: about a key, recorded in a span, or the last few."""
        query = f"{_NOTES} WHERE kind IN ({', '.join('?' for _ in kinds)})"
        values: list[object] = list(kinds)
        if key is not None:
            query += " AND key = ?"
            values.append(key)
        if span:
            query += " AND recorded >= ? AND recorded < ?"
            values += [span.start.timestamp(), span.end.timestamp()]
        query += " ORDER BY id DESC LIMIT ?"
        rows = self.database.run(query, *values, _NO_LIMIT if last is None else last)
        return [
            Note._make((*row[:4], json.loads(row[4]), row[5], instant_of(row[6])))
            for row in reversed(rows)
        ]

    def scratch(self, key: str) -> Any:
        """A piece of working state, or ``None``."""
        rows = self.database.run("SELECT value FROM scratch WHERE key = ?", key)
        return json.loads(rows[0][0]) if rows else None

    def set_scratch(self, key: str, value: object) -> None:
        """Keep a piece of working state; ``None`` drops it."""
        with self.transaction():
            self.database.run("DELETE FROM scratch WHERE key = ?", key)
            if value is not None:
                text = json.dumps(value)
                self.database.run("INSERT INTO scratch (key, value) VALUES (?, ?)", key, text)

    def last_entry(self) -> datetime:
        """The latest time that the clock has shown while an entry was written."""
        return instant_of(self.scratch(_LAST_ENTRY) or 0)

    def trust_clock(self) -> None:
        """Forget entries dated ahead of the clock, once an operator has confirmed it."""
        self.set_scratch(_LAST_ENTRY, self.clock.now().timestamp())

    def _add(self, table: type[SQLModel], **values: object) -> int:
        with self.transaction():
            return self.database.write(insert(table), recorded=self._stamp(), **values)

    def _stamp(self) -> float:
        now = self.clock.now()
        if now > self.last_entry():
            self.set_scratch(_LAST_ENTRY, now.timestamp())
        return now.timestamp()

    def _first_entry(self, simulated: bool) -> datetime:
        if not (first := self.notes("opened")):
            with self.transaction():
                if not self.notes("opened"):
                    self.add_note(Note("opened", data={"simulated": simulated}))
            first = self.notes("opened")
        if first[0].data["simulated"] != simulated:
            held, wanted = ("real", "simulated") if simulated else ("simulated", "real")
            raise LogbookError(
                f"{self.database.path}: this logbook holds {held} events, but the station is "
                f"{wanted}. In the station file, set database to another file name."
            )
        return first[0].recorded


def _touches(span: Span) -> ColumnElement[bool]:
    return and_(CoverageRow.end >= span.start.timestamp(), CoverageRow.start < span.end.timestamp())


def open_logbook(site: Site, clock: Clock, *, create: bool = True) -> Logbook:
    """The station's logbook. Without ``create``, one that does not exist reads as empty."""
    return Logbook(site.database, clock, simulated=site.station.simulated, create=create)


def existing_logbook(site: Site, clock: Clock) -> Logbook:
    if not site.database.exists():
        advice = 'Start one with "easplan log import" or "easplan run".'
        raise InputError(f"there is no logbook yet. {advice}", site.database)
    return open_logbook(site, clock)
