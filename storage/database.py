"""Opens a business's database, migrates it, and hands out transactions."""

import secrets
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from sqlalchemy import Column, MetaData, String, Table, exc, inspect
from sqlmodel import Session, SQLModel

from storage.address import Address
from storage.dialects import database_fault, dialect_for
from storage.notes import Refusal
from storage.settings import save_setting
from storage.soundness import FORMATS, MIGRATIONS, is_nothing
from storage.sql import run

_FORMAT = Table("alembic_version", MetaData(), Column("version_num", String, primary_key=True))


class Database:
    """One business. Safe to share between threads: each task takes its own session."""

    def __init__(self, address: Address, *, must_exist: bool = False) -> None:
        self.address, self.dialect = address, dialect_for(address)
        self._turn = threading.RLock()  # SQLite's own wait for the lock polls, and is not fair
        self._engine = self.dialect.connect()
        if must_exist and isinstance(address, Path) and is_nothing(address):
            self.dialect.refuse_if_lost()
            raise Refusal("database.missing", path=str(address))
        try:
            with self.dialect.opening():
                self._migrate(must_exist)
        except Refusal:
            self.close()
            raise

    @contextmanager
    def read(self) -> Iterator[Session]:
        """A consistent view. Rows stay readable after it closes."""
        with self._session(writing=False) as session:
            yield session

    @contextmanager
    def write(self) -> Iterator[Session]:
        """A transaction: everything in it is stored, or nothing."""
        with self._turn, self._session(writing=True) as session, session.begin():
            yield session

    def is_sound(self) -> bool:
        with self.read() as session:
            return self.dialect.is_sound(session)

    def try_writing(self) -> None:
        """Commits a change that means nothing. Only a commit reaches the disk."""
        try:
            with self.write() as session:
                save_setting(session, "_write_test", secrets.token_hex(4))
        except exc.DBAPIError as error:
            if not (cause := database_fault(error)):
                raise
            raise Refusal("database.cannot_write", path=str(self.address), cause=cause) from None

    def close(self) -> None:
        self._engine.dispose()

    def _session(self, writing: bool) -> Session:
        engine = self._engine.execution_options(writing=True) if writing else self._engine
        return Session(engine, expire_on_commit=False, info={"dialect": self.dialect})

    def _migrate(self, must_exist: bool) -> None:
        with self.read() as session:
            found = self._format(session)
        if found == FORMATS[-1]:
            return
        if found is None:
            self.dialect.refuse_if_lost()
            if must_exist:
                raise Refusal("database.missing", path=str(self.address))
        with self.write() as session:
            if self._format(session):  # asked again, since another process may have been first
                upgrade(session)
            else:
                SQLModel.metadata.create_all(session.connection(), checkfirst=False)
                _FORMAT.create(session.connection())
                run(session, "INSERT INTO alembic_version VALUES (?)", FORMATS[-1])
            self.dialect.after_migrating(session)

    def _format(self, session: Session) -> str | None:
        """None for a database with no tables."""
        tables = inspect(session.connection()).get_table_names()
        if not tables:
            return None
        found = run(session, "SELECT * FROM alembic_version") if _FORMAT.name in tables else []
        if not found:
            raise Refusal("database.foreign", path=str(self.address))
        if found[0][0] not in FORMATS:
            raise Refusal("database.newer", path=str(self.address))
        return found[0][0]


def upgrade(session: Session) -> None:
    from alembic import command, config  # slow to load, and seldom needed

    alembic = config.Config(attributes={"connection": session.connection()})
    alembic.set_main_option("script_location", str(MIGRATIONS).replace("%", "%%"))
    command.upgrade(alembic, "head")
