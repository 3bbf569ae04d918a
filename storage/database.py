"""Opens the SQLite file, migrates it, and hands out transactions."""

import sqlite3
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from sqlalchemy import URL, Connection, event, exc, inspect
from sqlmodel import Session, create_engine

from storage.notes import Refusal

MIGRATIONS = Path(__file__).parent / "migrations"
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
            path.parent.mkdir(parents=True, exist_ok=True)
            self._migrate()
        except (exc.DatabaseError, sqlite3.DatabaseError, OSError) as error:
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
            with self._engine.connect() as connection:
                return connection.exec_driver_sql("PRAGMA quick_check").scalar() == "ok"
        except exc.DatabaseError:
            return False

    def close(self) -> None:
        self._engine.dispose()

    def _migrate(self) -> None:
        known = sorted(file.name.split("_")[0] for file in MIGRATIONS.glob("versions/[0-9]*.py"))
        with self._engine.connect() as connection:
            tables = inspect(connection).get_table_names()
            found = None
            if "alembic_version" in tables:
                found = connection.exec_driver_sql("SELECT * FROM alembic_version").scalar()
        if found == known[-1]:
            return
        if tables and found is None:
            raise Refusal("database.foreign", path=str(self.path))
        if found is not None and found not in known:
            raise Refusal("database.newer", path=str(self.path))

        from alembic import command, config  # slow to load, and seldom needed

        with self.write() as session:
            alembic = config.Config(attributes={"connection": session.connection()})
            alembic.set_main_option("script_location", str(MIGRATIONS).replace("%", "%%"))
            command.upgrade(alembic, "head")


def _configure(connection: sqlite3.Connection, _record: Any) -> None:
    connection.isolation_level = None  # _begin starts transactions, so DDL is inside them too
    connection.execute("PRAGMA journal_mode = WAL")
    connection.execute("PRAGMA foreign_keys = ON")


def _begin(connection: Connection) -> None:
    # A read that turns into a write fails at once when another writer got in first, whatever
    # the timeout. So writers take the lock up front.
    writing = connection.get_execution_options().get("writing")
    connection.exec_driver_sql("BEGIN IMMEDIATE" if writing else "BEGIN")
