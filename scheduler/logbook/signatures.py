"""The weekly signature, and the check that what was signed is still there, unchanged.

A signature keeps a digest of each entry of its week, and its own digest takes in the signature
before it. Someone who can rewrite the file could recompute them all; the digest on a printed sheet
is what they cannot change.
"""

import hashlib
import json
from collections.abc import Iterator, Mapping, Sequence
from datetime import date, datetime
from typing import Any

from sqlalchemy import text

from scheduler.findings import Finding, Severity
from scheduler.logbook.book import Logbook
from scheduler.logbook.migrations import MIGRATIONS
from scheduler.logbook.records import Note
from scheduler.logbook.strikes import remark_key
from scheduler.times import Span, date_text
from scheduler.words import counted

_CITE = "47 CFR 73.1800, 73.1870(c)(3)"
_IN_WEEK = "{0} >= :start AND {0} < :end"
_WEEKS_ATTEMPTS = _IN_WEEK.format("coalesce(scheduled, recorded)")

# Signatures depend on these very columns, so a column that is added later must not join them.
_ENTRIES = {
    "event": "SELECT id, recorded, at, action, event, sender, locations, issued, originator, "
    "duration_minutes, ended, input, flags, remark, text, "
    f"origin FROM event WHERE {_IN_WEEK.format('at')}",
    "coverage": 'SELECT id, recorded, start, "end", reception, '
    "origination, forwarding, ipaws, origin "
    'FROM coverage WHERE "end" > :start AND start < :end',
    "attempt": "SELECT id, recorded, event, purpose, slot, scheduled, settings FROM attempt "
    f"WHERE {_WEEKS_ATTEMPTS}",
    "step": "SELECT id, recorded, attempt_id, state, detail, header FROM step "
    f"WHERE attempt_id IN (SELECT id FROM attempt WHERE {_WEEKS_ATTEMPTS})",
    "note": 'SELECT id, recorded, kind, "key", text, author, data FROM note '
    "WHERE (kind = 'explanation' AND \"key\" IN (:week, substr(:week, 1, 7))) "
    'OR (kind = \'remark\' AND "key" >= :first_key AND "key" < :last_key) '
    "OR (kind IN ('eom', 'outage', 'amber', 'pause', 'resume', "
    f"'lock', 'unlock') AND {_IN_WEEK.format('recorded')})",
}
_NOTE = 'SELECT id, recorded, kind, "key", text, author, data FROM note WHERE id = :id'
_CODE_LENGTH = 16


def sign_week(
    book: Logbook,
    week: date,
    span: Span,
    author: str,
    remark: str,
    sources: Sequence[Mapping[str, object]],
) -> Note:
    """Log the signature, with the monitoring sources that the week was checked against."""
    with book.transaction():
        before = book.notes("signature", last=1)
        data = {
            "span": [instant.isoformat() for instant in span],
            "entries": _entry_digests(book, week.isoformat(), span),
            "previous": before[0].data["digest"] if before else "",
            "signed": book.clock.now().isoformat(),
            "sources": list(sources),
        }
        note = Note("signature", week.isoformat(), remark, author, data)
        sealed = note._replace(data={**data, "digest": _seal(note)})
        book.add_note(sealed)
    return sealed


def verification_code(signature: Note) -> str:
    """The start of its digest, as printed on the week's sheet."""
    return str(signature.data["digest"][:_CODE_LENGTH])


def verify(book: Logbook) -> list[Finding]:
    findings = list(_file_findings(book))
    try:
        signatures = book.notes("signature")
        latest = {note.key: note for note in signatures}
        previous = ""
        for note in signatures:
            findings += _signature_findings(book, note, previous, latest[note.key] is note)
            previous = note.data["digest"]
    except (LookupError, TypeError, ValueError, AttributeError):
        findings.append(Finding("log-altered", "error", "A signature has been damaged.", _CITE))
    return findings


def _file_findings(book: Logbook) -> Iterator[Finding]:
    if book.database.pragma("integrity_check") != ["ok"]:
        yield Finding("log-damaged", "error", "The file is damaged. Restore a backup.", _CITE)
    present = {row[0] for row in book.database.rows(text("SELECT sql FROM sqlite_master"))}
    guards = [one for step in MIGRATIONS for one in step if one.startswith("CREATE TRIGGER")]
    if lost := [guard.split()[2] for guard in guards if guard not in present]:
        message = (
            "The safeguards against changing entries have been removed or altered "
            f"({', '.join(lost)})."
        )
        yield Finding("log-altered", "error", message, _CITE)


def _signature_findings(
    book: Logbook, note: Note, previous: str, latest: bool
) -> Iterator[Finding]:
    week = date.fromisoformat(note.key)

    def finding(rule: str, severity: Severity, words: str) -> Finding:
        message = f"Week of {date_text(week)}, signed by {note.author}: {words}"
        return Finding(rule, severity, message, _CITE, week=week)

    redated = abs(note.recorded - datetime.fromisoformat(note.data["signed"])).total_seconds() > 60
    if _seal(note) != note.data["digest"] or redated:
        yield finding("log-altered", "error", "the signature has been changed.")
    if note.data["previous"] != previous:
        yield finding("log-altered", "error", "the signature before this one has been removed.")
    signed = note.data["entries"]
    present = _entry_digests(book, note.key, Span(*map(datetime.fromisoformat, note.data["span"])))
    if altered := [name for name, digest in signed.items() if present.get(name) != digest]:
        names = ", ".join(
            f"{name} {'changed' if name in present else 'removed'}" for name in altered[:10]
        )
        yield finding("log-altered", "error", f"what was signed has been altered ({names}).")
    added = [
        name for name in present if name not in signed and not name.startswith(("coverage", "step"))
    ]
    if added and latest:
        words = f"{counted(len(added), 'record')} added after signing. Review and sign again."
        yield finding("added-after-signing", "warning", words)


def _entry_digests(book: Logbook, week: str, span: Span) -> dict[str, str]:
    values = {
        "start": span.start.timestamp(),
        "end": span.end.timestamp(),
        "week": week,
        "first_key": remark_key(span.start),
        "last_key": remark_key(span.end),
    }
    rows = {
        table: list(book.database.rows(text(query), **values)) for table, query in _ENTRIES.items()
    }
    ids = {table: {row[0] for row in found} for table, found in rows.items()}
    corrections = [(strike, [strike.id]) for strike in book.strikes()]
    corrections += [(strike, [strike.id, note.id]) for strike, note in book.restored()]
    for strike, note_ids in corrections:
        if (
            any(event_id in strike.events for event_id in ids["event"])
            or ids["coverage"].intersection(strike.coverage)
            or ids["note"].intersection(strike.remarks)
        ):
            for note_id in note_ids:
                rows["note"] += book.database.rows(text(_NOTE), id=note_id)
    return {f"{table} {row[0]}": _digest(list(row))[:16] for table in rows for row in rows[table]}


def _seal(note: Note) -> str:
    data: Mapping[str, Any] = {name: value for name, value in note.data.items() if name != "digest"}
    return _digest([note.key, note.text, note.author, data])


def _digest(value: object) -> str:
    return hashlib.sha256(json.dumps(value, sort_keys=True, default=repr).encode()).hexdigest()
