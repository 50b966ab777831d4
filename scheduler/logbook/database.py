"""The SQLite file: opening, upgrading, and transactions that lose nothing."""

import sqlite3
import threading
import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from sqlalchemy import Executable, StaticPool
from sqlalchemy.exc import DBAPIError
from sqlmodel import create_engine

from scheduler.errors import LogbookError
from scheduler.logbook.migrations import APPLICATION_ID, MIGRATIONS

_BUSY_SECONDS = 30
_PRIMARY_CODE = 0xFF
_NO_ACCESS = "Check that its folder exists, and that this user can write to it and to the file."
_PROBLEMS = {
    sqlite3.SQLITE_FULL: "The disk is full. Make room.",
    sqlite3.SQLITE_IOERR: "The disk is full, read-only or failing. Check it.",
    sqlite3.SQLITE_READONLY: f"It is read-only. {_NO_ACCESS}",
    sqlite3.SQLITE_CANTOPEN: f"It cannot be opened. {_NO_ACCESS}",
    sqlite3.SQLITE_BUSY: "Another program has it locked. Close that program.",
    sqlite3.SQLITE_CORRUPT: "The file is damaged. Restore a backup.",
    sqlite3.SQLITE_NOTADB: "The file is not a database, or is damaged. Restore a backup.",
}


class Database:
    """One connection, shared by threads in turn.

    With ``on_disk`` false it is private, and holds nothing but what it is a ``copy_of``.
    """

    def __init__(self, path: Path, *, on_disk: bool = True, copy_of: bytes = b"") -> None:
        self.path = path
        self._turn = threading.RLock()
        with self._guard():
            self._sqlite = sqlite3.connect(
                path if on_disk else ":memory:", timeout=_BUSY_SECONDS, check_same_thread=False
            )
            if copy_of:
                self._sqlite.deserialize(_without_wal(copy_of))
            engine = create_engine(
                "sqlite://",
                creator=lambda: self._sqlite,
                poolclass=StaticPool,
                isolation_level="AUTOCOMMIT",
            )
            self._connection = engine.connect()
        try:
            self._prepare()
        except LogbookError:
            self.close()
            raise

    def close(self) -> None:
        with self._turn:
            self._connection.close()
            self._sqlite.close()

    @property
    def in_transaction(self) -> bool:
        """Whether this thread has writes that are not yet committed."""
        with self._turn:
            return self._sqlite.in_transaction

    @contextmanager
    def transaction(self) -> Iterator[None]:
        """All or nothing, with every other writer kept out from the start. It may be nested."""
        with self._guard():
            if self._sqlite.in_transaction:
                yield
                return
            self._sqlite.execute("BEGIN IMMEDIATE")
            try:
                yield
                self._sqlite.execute("COMMIT")
            finally:
                self._sqlite.rollback()

    def rows(self, statement: Executable, **values: object) -> Sequence[Sequence[Any]]:
        with self._guard():
            return self._connection.execute(statement, values).all()

    def write(self, statement: Executable, **values: object) -> int:
        """Run the statement, and give the id of the row that it added."""
        with self._guard():
            return self._connection.execute(statement, values).lastrowid

    def run(self, sql: str, *values: object) -> list[Any]:
        """Run plain SQL and give its rows. This is for what every pass asks many times."""
        with self._guard():
            return self._sqlite.execute(sql, values).fetchall()

    def write_many(self, table: str, columns: Sequence[str], rows: list[tuple[Any, ...]]) -> None:
        """Add rows in bulk, skipping the per-row work of the layers above the driver."""
        marks = ", ".join("?" * len(columns))
        with self._guard():
            self._sqlite.executemany(
                f"INSERT INTO {table} ({', '.join(columns)}) VALUES ({marks})", rows
            )

    def pragma(self, name: str) -> list[Any]:
        with self._guard():
            return [row[0] for row in self._sqlite.execute(f"PRAGMA {name}")]

    def copy_to(self, target: sqlite3.Connection) -> None:
        """A consistent copy, whoever is writing meanwhile."""
        with self._guard():
            self._sqlite.backup(target)

    def _prepare(self) -> None:
        current = self._version() == len(MIGRATIONS)
        self._use_wal()
        self.pragma("synchronous = FULL")
        self.pragma("foreign_keys = ON")
        if not current:
            with self.transaction():
                for statements in MIGRATIONS[self._version() :]:
                    for statement in statements:
                        self._sqlite.execute(statement)
                self.pragma(f"user_version = {len(MIGRATIONS)}")

    def _version(self) -> int:
        """The format's number. A file that is not ours to change is refused before any write."""
        with self._guard():
            version, application, tables = self._sqlite.execute(
                "SELECT *, (SELECT count(*) FROM sqlite_master) "
                "FROM pragma_user_version, pragma_application_id"
            ).fetchone()
        if version > len(MIGRATIONS):
            raise LogbookError(
                f"{self.path}: this logbook was written by a newer easplan, and has been left "
                "untouched. Upgrade easplan."
            )
        if tables and application != APPLICATION_ID:
            raise LogbookError(
                f"{self.path}: this is another program's database, and has been left untouched. "
                "In the station file, set database to another file name."
            )
        return int(version)

    def _use_wal(self) -> None:
        """SQLite does not wait for this switch, and processes started together race for it."""
        with self._guard():
            for tries_left in reversed(range(_BUSY_SECONDS * 10)):
                try:
                    self._sqlite.execute("PRAGMA journal_mode = WAL").fetchall()
                    return
                except sqlite3.OperationalError as error:
                    if error.sqlite_errorname != "SQLITE_BUSY" or not tries_left:
                        raise
                    time.sleep(0.1)

    @contextmanager
    def _guard(self) -> Iterator[None]:
        with self._turn:
            try:
                yield
            except (DBAPIError, sqlite3.Error) as error:
                problem = _explain(getattr(error, "orig", error))
                raise LogbookError(f"{self.path}: the logbook cannot be used. {problem}") from None


def _without_wal(file: bytes) -> bytes:
    """SQLite opens a file's bytes in memory only if bytes 18 and 19 name its older journal."""
    return file[:18] + b"\1\1" + file[20:]


def _explain(error: BaseException) -> str:
    """A restored backup forgets later tests, so only a damaged file gets that advice."""
    extended_code = getattr(error, "sqlite_errorcode", 0)
    if extended_code == sqlite3.SQLITE_CONSTRAINT_TRIGGER:  # a trigger gives its own reason
        return f"It refused a change: {error}."
    if known := _PROBLEMS.get(extended_code & _PRIMARY_CODE):
        return known
    return f"The cause is not known (code {extended_code}). Check the file and its disk."
