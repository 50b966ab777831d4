"""The logbook's format, as numbered steps. ``PRAGMA user_version`` counts the steps taken.

A released step is never edited: add another.
"""

APPLICATION_ID = 0x45415350  # "EASP"


def _entry_table(name: str, columns: str) -> tuple[str, ...]:
    refuse = "BEGIN SELECT RAISE(ABORT, 'log entries are never changed or deleted'); END"
    return (
        f"CREATE TABLE {name} (id INTEGER PRIMARY KEY, recorded REAL NOT NULL, {columns})",
        f"CREATE TRIGGER {name}_no_update BEFORE UPDATE ON {name} {refuse}",
        f"CREATE TRIGGER {name}_no_delete BEFORE DELETE ON {name} {refuse}",
        # INSERT OR REPLACE deletes without firing the trigger above.
        f"CREATE TRIGGER {name}_no_replace BEFORE INSERT ON {name} "
        f"WHEN NEW.id > 0 AND EXISTS (SELECT 1 FROM {name} WHERE id = NEW.id) {refuse}",
    )


_MAY_HAVE_AIRED = (
    "FROM attempt WHERE purpose != 'commission' AND NOT EXISTS (SELECT 1 FROM step "
    "WHERE attempt_id = attempt.id AND state IN ('failed', 'missed', 'skipped')) "
)

MIGRATIONS: tuple[tuple[str, ...], ...] = (
    (
        f"PRAGMA application_id = {APPLICATION_ID}",
        *_entry_table(
            "event",
            "at REAL NOT NULL, action TEXT NOT NULL, event TEXT NOT NULL, sender TEXT NOT NULL, "
            "locations TEXT NOT NULL, issued REAL, originator TEXT NOT NULL, "
            "duration_minutes INTEGER, ended REAL, input TEXT NOT NULL, flags TEXT NOT NULL, "
            "remark TEXT NOT NULL, text TEXT NOT NULL, origin TEXT NOT NULL",
        ),
        "CREATE INDEX event_at ON event (at)",
        *_entry_table(
            "coverage",
            'start REAL NOT NULL, "end" REAL NOT NULL, reception INTEGER NOT NULL, '
            "origination INTEGER NOT NULL, forwarding INTEGER NOT NULL, "
            "ipaws INTEGER NOT NULL, origin TEXT NOT NULL",
        ),
        'CREATE INDEX coverage_end ON coverage ("end")',
        *_entry_table(
            "attempt",
            "event TEXT NOT NULL, purpose TEXT NOT NULL, slot TEXT NOT NULL, scheduled REAL, "
            "settings TEXT NOT NULL",
        ),
        "CREATE INDEX attempt_slot ON attempt (slot)",
        *_entry_table(
            "step",
            "attempt_id INTEGER NOT NULL REFERENCES attempt (id), state TEXT NOT NULL, "
            "detail TEXT NOT NULL, header TEXT NOT NULL",
        ),
        "CREATE INDEX step_attempt ON step (attempt_id)",
        *_entry_table(
            "note",
            'kind TEXT NOT NULL, "key" TEXT NOT NULL, text TEXT NOT NULL, author TEXT NOT NULL, '
            "data TEXT NOT NULL",
        ),
        'CREATE INDEX note_key ON note (kind, "key")',
        "CREATE INDEX note_recorded ON note (kind, recorded)",
        'CREATE TABLE scratch ("key" TEXT PRIMARY KEY, value TEXT NOT NULL)',
    ),
    (
        "ALTER TABLE step ADD COLUMN cause TEXT NOT NULL DEFAULT ''",
        "CREATE TABLE claim (event TEXT NOT NULL, slot TEXT NOT NULL, kind TEXT NOT NULL, "
        "attempt_id INTEGER REFERENCES attempt (id), PRIMARY KEY (event, slot, kind))",
        "CREATE INDEX claim_attempt ON claim (attempt_id)",
        # Whatever may have aired under format 1 has used its claims.
        f"INSERT OR IGNORE INTO claim SELECT event, slot, 'first', id {_MAY_HAVE_AIRED}ORDER BY id",
        "INSERT OR IGNORE INTO claim "
        "SELECT event, slot || ' ' || CAST(scheduled AS INTEGER), 'resend', id "
        f"{_MAY_HAVE_AIRED}AND purpose = 'resend' ORDER BY id",
        # So has a test that it told a person to send. Its reminders named a time, not a month.
        "INSERT OR IGNORE INTO claim "
        "SELECT 'RMT', substr(\"key\", instr(\"key\", ':') + 1), 'by-itself', NULL FROM note "
        "WHERE kind = 'bulletin' AND substr(\"key\", 1, instr(\"key\", ':')) "
        "IN ('rmt-day:', 'rmt-hour:', 'rmt-overdue:')",
        "CREATE TRIGGER claim_no_update BEFORE UPDATE ON claim "
        "BEGIN SELECT RAISE(ABORT, 'a claim is never changed'); END",
        "CREATE TRIGGER claim_kept BEFORE DELETE ON claim WHEN NOT EXISTS (SELECT 1 FROM step "
        "WHERE attempt_id = OLD.attempt_id AND cause IN ('nothing-left', 'too-late')) "
        "BEGIN SELECT RAISE(ABORT, 'a claim is kept once a byte may have left'); END",
        "CREATE TRIGGER step_needs_claim BEFORE INSERT ON step WHEN NEW.state = 'sending' "
        "AND NOT EXISTS (SELECT 1 FROM claim WHERE attempt_id = NEW.attempt_id) "
        "BEGIN SELECT RAISE(ABORT, 'nothing is sent without a claim; "
        "after an upgrade, restart easplan'); END",
    ),
)
