"""Copies of the database, safe to take while the bot is running."""

import datetime as dt
import sqlite3
from contextlib import closing, suppress
from pathlib import Path

from storage.database import Database
from storage.notes import Refusal

KEPT = 7


def back_up(db: Database, path: Path) -> Path:
    """The copy appears whole or not at all. A folder gets a file of the database's own name."""
    path = path / db.path.name if path.is_dir() else path
    if path.resolve() == db.path.resolve():
        raise Refusal("database.backup_over_itself")
    if _is_another_kind_of_file(path):
        raise Refusal("database.backup_over_a_file", path=str(path))
    partial = path.with_name(path.name + ".partial")
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        partial.unlink(missing_ok=True)
        with closing(sqlite3.connect(db.path)) as source, closing(sqlite3.connect(partial)) as copy:
            source.backup(copy)
            copy.execute("PRAGMA journal_mode = DELETE")  # one file, with nothing beside it
        for suffix in ("-wal", "-shm"):  # an earlier copy's, which would be played over this one
            path.with_name(path.name + suffix).unlink(missing_ok=True)
        partial.replace(path)
    except (OSError, sqlite3.Error) as error:
        raise Refusal("database.backup_failed", path=str(path), cause=str(error)) from None
    return path


def _is_another_kind_of_file(path: Path) -> bool:
    with suppress(OSError), path.open("rb") as file:
        return file.read(15) not in (b"", b"SQLite format 3")
    return False


def rotate(db: Database, today: dt.date) -> None:
    """Today's copy, if there is none, in a folder beside the database. The oldest go."""
    folder = db.path.with_name(db.path.name + ".backups")
    if not (path := folder / f"{today}.db").exists():
        back_up(db, path)
        for old in sorted(folder.glob("????-??-??.db"))[:-KEPT]:
            old.unlink()
