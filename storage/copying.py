"""Copies a whole business to another database, of either kind, and checks the copy."""

import hashlib
import tempfile
from collections.abc import Iterator, Sequence
from contextlib import closing
from pathlib import Path
from typing import Any

from sqlalchemy import DateTime, Table, select, tuple_
from sqlmodel import Session, SQLModel

from storage.address import Address
from storage.backups import back_up
from storage.database import Database
from storage.dialects import dialect_of
from storage.notes import Note, Refusal
from storage.sql import run

_AT_ONCE = 50_000  # rows
_ARRAYS_AT_ONCE = 8  # each may be many megabytes


def move_business(source: Database, address: Address) -> Note:
    """Not while the bot runs, or what it stored meanwhile would be left behind."""
    if address == source.address:
        raise Refusal("database.backup_over_itself")
    serving = Refusal("copying.in_use", path=str(source.address))
    with source.dialect.sole_use(serving), closing(Database(address)) as target:
        counts = copy_business(source, target)
    facts = {"items": counts["item"], "sales": counts["sale"], "rows": sum(counts.values())}
    return Note("copying.done", source=str(source.address), path=str(address), **facts)


def back_up_to_a_file(db: Database, path: Path) -> Path:
    """Whichever kind `db` is, the copy is a SQLite file. `path` may be its folder."""
    if isinstance(db.address, Path):
        back_up(db.address, path := path / db.address.name if path.is_dir() else path)
        return path
    path = path / "shikomi.db" if path.is_dir() else path
    with tempfile.TemporaryDirectory(dir=path.parent if path.parent.is_dir() else None) as folder:
        with closing(Database(copy := Path(folder) / "copy.db")) as target:
            copy_business(db, target)
        back_up(copy, path)
    return path


def copy_business(source: Database, target: Database) -> dict[str, int]:
    """Gives the rows in each table. The target gets all that the source held at one moment, or
    nothing."""
    tables = SQLModel.metadata.sorted_tables
    with source.read() as ours, target.write() as theirs:
        if _holds_anything(theirs):
            raise Refusal("copying.not_empty", path=str(target.address))
        run(theirs, "DELETE FROM setting")
        counts = {table.name: _copy(table, ours, theirs) for table in tables}
        if faulty := [name for name, count in counts.items() if count is None]:
            raise Refusal("copying.differs", path=str(target.address), tables=faulty)
        target.dialect.after_filling(theirs, counts, source.dialect.last_numbers(ours))
    return {name: count or 0 for name, count in counts.items()}


def _holds_anything(session: Session) -> bool:
    """Besides our own book-keeping, which `doctor` may have written."""
    queries = [
        f'SELECT 1 FROM "{name}"' + (" WHERE substr(key, 1, 1) != '_'" if name == "setting" else "")
        for name in SQLModel.metadata.tables
    ]
    return any(run(session, f"{query} LIMIT 1") for query in queries)


def _copy(table: Table, ours: Session, theirs: Session) -> int | None:
    """None if what is read back differs from what was sent."""
    count, sent, arrived = 0, hashlib.sha256(), hashlib.sha256()
    has_times = any(isinstance(getattr(c.type, "impl", c.type), DateTime) for c in table.columns)
    for rows in _batches(ours, table):
        count += len(rows)
        sent.update(_as_bytes(rows))
        if has_times:  # each database has its own way to write them
            theirs.connection().execute(table.insert(), [row._asdict() for row in rows])
        else:
            columns = [_as_stored(column) for column in zip(*rows, strict=True)]
            dialect_of(theirs).insert(theirs, table.name, table.columns.keys(), columns)
    for rows in _batches(theirs, table):
        arrived.update(_as_bytes(rows))
    return count if sent.digest() == arrived.digest() else None


def _batches(session: Session, table: Table) -> Iterator[Sequence[Any]]:
    size = _ARRAYS_AT_ONCE if "arrays" in table.columns else _AT_ONCE
    first = query = select(table).order_by(*table.primary_key).limit(size)
    while rows := session.connection().execute(query).all():
        yield rows
        last = [rows[-1]._mapping[column] for column in table.primary_key]
        query = first.where(tuple_(*table.primary_key) > tuple(last))


def _as_stored(column: Sequence[Any]) -> list[Any]:
    is_a_date = hasattr(next((value for value in column if value is not None), None), "isoformat")
    return [value and value.isoformat() for value in column] if is_a_date else list(column)


def _as_bytes(rows: Sequence[Any]) -> bytes:
    """PostgreSQL stores the replacement character for a NUL."""
    columns = []
    for column in zip(*rows, strict=True):
        sample = next((value for value in column if value is not None), None)
        if isinstance(sample, bytes):
            column = tuple(hashlib.sha256(value).hexdigest() for value in column)
        elif isinstance(sample, str):
            column = tuple(value and value.replace("\0", "\ufffd") for value in column)
        elif hasattr(sample, "isoformat"):
            column = tuple(value and value.isoformat() for value in column)
        columns.append(column)
    return ascii(columns).encode()
