"""Opens the SQLite file, migrates it, and hands out transactions."""

import secrets
import sqlite3
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from sqlalchemy import URL, Connection, event, exc, inspect
from sqlmodel import Session, create_engine

from storage.backups import backup_folder, dated_copies
from storage.notes import Refusal
from storage.settings import save_setting
from storage.soundness import FORMATS, MIGRATIONS, Unsound, check, is_nothing

BUSY_SECONDS = 60


class Database:
    """One business. Safe to share between threads: each task takes its own session."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self._turn = threading.RLock()  # SQLite's own wait for the lock polls, and is not fair
        self._engine = create_engine(
            URL.create("sqlite", database=str(path)),
            connect_args={"timeout": BUSY_SECONDS},
            max_overflow=-1,
        )
        event.listen(self._engine, "connect", _configure)
        event.listen(self._engine, "begin", _begin)
        try:
            if is_nothing(path):
                refuse_if_lost(path)
            path.parent.mkdir(parents=True, exist_ok=True)
            self._migrate()
        except (exc.DatabaseError, sqlite3.DatabaseError, OSError, UnicodeDecodeError) as error:
            cause = getattr(error, "orig", error)
            raise Refusal("database.unreadable", path=str(path), cause=str(cause)) from error

    @contextmanager
    def read(self) -> Iterator[Session]:
        """A consistent view. Rows stay readable after it closes."""
        with Session(self._engine, expire_on_commit=False) as session:
            yield session

    @contextmanager
    def write(self) -> Iterator[Session]:
        """A transaction: everything in it is stored, or nothing."""
        engine = self._engine.execution_options(writing=True)
        with self._turn, Session(engine, expire_on_commit=False) as session, session.begin():
            yield session

    def is_sound(self) -> bool:
        try:
            check(self.path)
        except Unsound:
            return False
        return True

    def try_writing(self) -> None:
        """Commits a change that means nothing. Only a commit reaches the disk."""
        try:
            with self.write() as session:
                save_setting(session, "_write_test", secrets.token_hex(4))
        except exc.OperationalError as error:
            cause = str(error.orig)
            raise Refusal("database.cannot_write", path=str(self.path), cause=cause) from None

    def close(self) -> None:
        self._engine.dispose()

    def _migrate(self) -> None:
        with self._engine.connect() as connection:
            tables = inspect(connection).get_table_names()
            found = None
            if "alembic_version" in tables:
                found = connection.exec_driver_sql("SELECT * FROM alembic_version").scalar()
        if found == FORMATS[-1]:
            return
        if not tables:
            refuse_if_lost(self.path)
        if tables and found is None:
            raise Refusal("database.foreign", path=str(self.path))
        if found is not None and found not in FORMATS:
            raise Refusal("database.newer", path=str(self.path))

        from alembic import command, config  # slow to load, and seldom needed

        with self.write() as session:
            alembic = config.Config(attributes={"connection": session.connection()})
            alembic.set_main_option("script_location", str(MIGRATIONS).replace("%", "%%"))
            command.upgrade(alembic, "head")


def refuse_if_lost(path: Path) -> None:
    """For a database that is empty or not there. With backups beside it, it is no new business."""
    if dated_copies(path):
        raise Refusal("database.lost", path=str(path), folder=str(backup_folder(path)))


def _configure(connection: sqlite3.Connection, _record: Any) -> None:
    connection.isolation_level = None  # _begin starts transactions, so DDL is inside them too
    connection.execute("PRAGMA journal_mode = WAL")
    connection.execute("PRAGMA foreign_keys = ON")


def _begin(connection: Connection) -> None:
    # A read that turns into a write fails at once when another writer got in first, whatever
    # the timeout. So writers take the lock up front.
    writing = connection.get_execution_options().get("writing")
    connection.exec_driver_sql("BEGIN IMMEDIATE" if writing else "BEGIN")
