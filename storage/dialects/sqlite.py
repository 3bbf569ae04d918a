"""SQLite: one file, and nothing to set up."""

import datetime as dt
import json
import re
import sqlite3
from collections.abc import Callable, Collection, Iterator, Sequence
from contextlib import closing, contextmanager
from itertools import chain
from pathlib import Path
from typing import Any

from filelock import FileLock, Timeout
from sqlalchemy import URL, Connection, Engine, event, exc
from sqlmodel import Session, SQLModel, create_engine

from storage.backups import backup_folder, dated_copies
from storage.dialects.base import BUSY_SECONDS, Dialect, JsonType, logged_tables
from storage.notes import Refusal
from storage.soundness import Unsound, check, is_nothing

_ROWS_AT_ONCE = 500  # in one statement, which is twice as quick as one for each
# How SQLite names the faults of a file or a disk, as against those of a query.
_OF_THE_FILE = re.compile("SQLITE_(FULL|IOERR|READONLY|CORRUPT|NOTADB|CANTOPEN|BUSY|PERM|NOMEM)")


class Sqlite(Dialect):
    def __init__(self, path: Path) -> None:
        self._path = path

    def connect(self) -> Engine:
        engine = create_engine(
            URL.create("sqlite", database=str(self._path)),
            connect_args={"timeout": BUSY_SECONDS},
            max_overflow=-1,
        )
        event.listen(engine, "connect", _configure)
        event.listen(engine, "begin", _begin)
        return engine

    @contextmanager
    def opening(self) -> Iterator[None]:
        try:
            if is_nothing(self._path):
                self.refuse_if_lost()
            self._path.parent.mkdir(parents=True, exist_ok=True)
            yield
        except (exc.DatabaseError, sqlite3.DatabaseError, OSError, UnicodeDecodeError) as error:
            cause = getattr(error, "orig", error)
            raise Refusal("database.unreadable", path=str(self._path), cause=str(cause)) from error

    def refuse_if_lost(self) -> None:
        if dated_copies(self._path):
            folder = backup_folder(self._path)
            raise Refusal("database.lost", path=str(self._path), folder=str(folder))

    def after_migrating(self, session: Session) -> None:
        """Its triggers are temporary, so none is left to bring up to date."""

    def is_sound(self, session: Session) -> bool:
        try:
            check(self._path)
        except Unsound:
            return False
        return True

    @contextmanager
    def sole_use(self, if_taken: Refusal, purpose: str = "") -> Iterator[Callable[[], None]]:
        real = self._path.resolve()  # the same lock, by whichever link or spelling
        path = real.parent / ".".join(filter(None, (real.name, purpose, "lock")))
        lock = FileLock(path, timeout=0)
        try:
            real.parent.mkdir(parents=True, exist_ok=True)
            lock.acquire()
        except Timeout:
            raise if_taken from None
        except (OSError, NotImplementedError) as error:
            raise Refusal("database.cannot_lock", path=str(path), cause=str(error)) from None
        try:
            yield lambda: None  # a file's lock cannot be lost
        finally:
            lock.release()

    @staticmethod
    def fault(error: BaseException) -> str | None:
        return str(error) if _OF_THE_FILE.match(getattr(error, "sqlite_errorname", "")) else None

    def execute(
        self, session: Session, query: str, parameters: Sequence[Any]
    ) -> tuple[list[str], list[tuple[Any, ...]]]:
        query = re.sub(r"\bIN (\?\d*)", r"IN (SELECT value FROM json_each(\1))", query)
        with _cursor(session) as cursor:
            cursor.execute(query, [_plain(value) for value in parameters])
            return [column[0] for column in cursor.description or ()], cursor.fetchall()

    def execute_many(self, session: Session, query: str, rows: Sequence[Sequence[Any]]) -> None:
        with _cursor(session) as cursor:
            cursor.executemany(query, rows)

    def insert(
        self, session: Session, table: str, columns: Sequence[str], values: Sequence[list[Any]]
    ) -> None:
        names, row = ", ".join(f'"{name}"' for name in columns), ", ".join("?" * len(columns))
        flat, width = list(chain.from_iterable(zip(*values, strict=True))), len(columns)
        with _cursor(session) as cursor:
            for start in range(0, len(flat), _ROWS_AT_ONCE * width):
                part = flat[start : start + _ROWS_AT_ONCE * width]
                rows = ", ".join([f"({row})"] * (len(part) // width))
                cursor.execute(f'INSERT INTO "{table}" ({names}) VALUES {rows}', part)

    def log_rows(self, session: Session, change_id: int) -> None:
        with _cursor(session) as cursor:
            for table in logged_tables():
                for verb in _ROWS_NOTED:
                    cursor.execute(_trigger(table, verb, change_id))

    def stop_logging_rows(self, session: Session) -> None:
        with _cursor(session) as cursor:
            for table in logged_tables():
                for verb in _ROWS_NOTED:
                    cursor.execute(f"DROP TRIGGER log_{table}_{verb}")

    @contextmanager
    def new_sales_unlogged(self, session: Session, change_id: int) -> Iterator[None]:
        self.execute(session, "DROP TRIGGER log_sale_INSERT", ())
        yield
        self.execute(session, _trigger("sale", "INSERT", change_id), ())

    def defer_references(self, session: Session) -> None:
        self.execute(session, "PRAGMA defer_foreign_keys = ON", ())

    def references_hold(self, session: Session) -> bool:
        return not self.execute(session, "SELECT 1 FROM pragma_foreign_key_check LIMIT 1", ())[1]

    def last_numbers(self, session: Session) -> dict[str, int]:
        return dict(self.execute(session, "SELECT name, seq FROM sqlite_sequence", ())[1])

    def after_filling(
        self, session: Session, tables: Collection[str], used: dict[str, int]
    ) -> None:
        for table in set(tables) & used.keys():
            if SQLModel.metadata.tables[table].dialect_options["sqlite"]["autoincrement"]:
                self.execute(session, "DELETE FROM sqlite_sequence WHERE name = ?", [table])
                self.insert(session, "sqlite_sequence", ["name", "seq"], [[table], [used[table]]])

    def json_value(self, text: str, at: int | str, kind: JsonType) -> str:
        path = f"$[{at}]" if isinstance(at, int) else f'$."{at}"'
        return f"json_extract({text}, '{path}')"

    def item_dates(self, parameter: str) -> str:
        columns = "CAST(key AS INTEGER) AS wanted_id, value AS wanted_date"
        return f"(SELECT {columns} FROM json_each({parameter})) AS wanted"

    def days_between(self, first: str, last: str) -> str:
        return f"CAST(julianday({last}) - julianday({first}) AS INTEGER)"

    def joined_as_text(self, value: str) -> str:
        return f"group_concat({value})"

    def figure_as_text(self, value: str) -> str:
        whole = f"CAST({value} AS INTEGER)"  # SQLite writes these much faster than fractions
        return f"IFNULL(CASE WHEN {value} = {whole} THEN {whole} ELSE {value} END, '-1')"

    def same(self, one: str, other: str) -> str:
        return f"{one} IS {other}"


_ROWS_NOTED = {"INSERT": ["NEW"], "UPDATE": ["OLD", "NEW"], "DELETE": ["OLD"]}


def _trigger(name: str, verb: str, change_id: int) -> str:
    table = SQLModel.metadata.tables[name]
    old = ", ".join(f"'{column.name}', OLD.\"{column.name}\"" for column in table.columns)
    notes = []
    for row in _ROWS_NOTED[verb]:
        key = ", ".join(f'{row}."{column.name}"' for column in table.primary_key)
        was = f"json_object({old})" if row == "OLD" else "NULL"
        notes.append(f"({change_id}, '{name}', json_array({key}), {was})")
    ours = f"WHEN {_ROWS_NOTED[verb][0]}.key NOT GLOB '_*'" if name == "setting" else ""
    return (
        f'CREATE TEMP TRIGGER log_{name}_{verb} AFTER {verb} ON main."{name}" {ours} BEGIN'
        f" INSERT INTO changed_row (change_id, tbl, key, old) VALUES {', '.join(notes)}; END"
    )


def _cursor(session: Session) -> closing[Any]:
    return closing(session.connection().connection.cursor())


def _plain(value: Any) -> Any:
    if isinstance(value, list | dict):
        return json.dumps(value, default=str)
    return str(value) if isinstance(value, dt.date) else value


def _configure(connection: sqlite3.Connection, _record: Any) -> None:
    connection.isolation_level = None  # _begin starts transactions, so DDL is inside them too
    connection.execute("PRAGMA journal_mode = WAL")
    connection.execute("PRAGMA foreign_keys = ON")


def _begin(connection: Connection) -> None:
    # A read that turns into a write fails at once when another writer got in first, whatever
    # the timeout. So writers take the lock up front.
    writing = connection.get_execution_options().get("writing")
    connection.exec_driver_sql("BEGIN IMMEDIATE" if writing else "BEGIN")
