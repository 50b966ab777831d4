"""A consistent copy of the logbook, safe to make while the service runs."""

import sqlite3
from contextlib import closing, suppress
from pathlib import Path

from scheduler.errors import InputError
from scheduler.logbook.book import Logbook
from scheduler.outputs import refuse_to_replace, replace_file


def back_up(book: Logbook, target: Path) -> None:
    refuse_to_replace(target)
    draft = target.with_name(f".{target.name}.tmp")
    try:
        target.parent.mkdir(parents=True, exist_ok=True)
        with closing(sqlite3.connect(draft)) as copy:
            book.database.copy_to(copy)
            copy.execute("PRAGMA journal_mode = DELETE")  # one file, with nothing beside it
        replace_file(draft, target)
    except (OSError, sqlite3.Error):
        raise InputError(
            "cannot be written. Check that the folder can be written to and has room.", target
        ) from None
    finally:
        with suppress(OSError):
            draft.unlink()
