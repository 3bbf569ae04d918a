"""Checks that a file is a whole database of ours, and says how much it holds."""

import sqlite3
from contextlib import closing
from dataclasses import dataclass
from pathlib import Path

from sqlmodel import SQLModel

import storage.tables  # noqa: F401  (fills SQLModel.metadata)
from storage.notes import Note

MIGRATIONS = Path(__file__).parent / "migrations"
FORMATS = sorted(file.name.split("_")[0] for file in MIGRATIONS.glob("versions/[0-9]*.py"))
_SMALLEST_PAGE = 512


class Unsound(Exception):
    def __init__(self, why: Note) -> None:
        super().__init__(why.key)
        self.why = why


@dataclass(frozen=True)
class Holdings:
    items: int
    sales: int
    last_change: int
    last_undo: int

    def is_emptied_since(self, earlier: "Holdings") -> bool:
        """All the items or all the sales have gone, and nobody has undone an import."""
        gone = self.items == 0 < earlier.items or self.sales == 0 < earlier.sales
        return gone and self.last_undo <= earlier.last_change


def is_nothing(path: Path) -> bool:
    """Ask before connecting: SQLite would start such a file anew, and delete the log beside it."""
    return not path.exists() or (path.is_file() and path.stat().st_size < _SMALLEST_PAGE)


def connect(path: Path, wait: float = 60) -> closing[sqlite3.Connection]:
    """Never creates the file. A new connection reads the disk, and not pages that it remembers."""
    return closing(sqlite3.connect(f"{path.resolve().as_uri()}?mode=rw", uri=True, timeout=wait))


def check(path: Path) -> Holdings:
    """Reads every page and index. Raises Unsound."""
    try:
        if is_nothing(path):
            raise Unsound(Note("backups.is_empty"))
        with connect(path) as db:
            db.execute("BEGIN")
            if db.execute("PRAGMA integrity_check(1)").fetchone() != ("ok",):
                raise Unsound(Note("backups.is_damaged"))
            _check_tables(db)
            (items,), (sales,), (last_change,), (last_undo,) = db.execute(
                "SELECT count(*) FROM item UNION ALL SELECT count(*) FROM sale"
                " UNION ALL SELECT max(id) FROM change"
                " UNION ALL SELECT max(id) FROM change WHERE undoes IS NOT NULL"
            )
            return Holdings(items, sales, last_change or 0, last_undo or 0)
    except (sqlite3.Error, OSError, UnicodeDecodeError) as error:
        raise Unsound(reason(error)) from None


def reason(error: Exception) -> Note:
    if is_damage(error):
        return Note("backups.is_damaged")
    return Note("backups.is_unreadable", cause=str(error))


def is_damage(error: Exception) -> bool:
    name = getattr(error, "sqlite_errorname", "")
    garbled = isinstance(error, UnicodeDecodeError)  # SQLite's message quotes the damaged bytes
    return garbled or name.startswith(("SQLITE_CORRUPT", "SQLITE_NOTADB"))


def _check_tables(db: sqlite3.Connection) -> None:
    tables = {name for (name,) in db.execute("SELECT name FROM sqlite_master WHERE type = 'table'")}
    if "alembic_version" not in tables:
        raise Unsound(Note("backups.is_foreign" if tables else "backups.is_empty"))
    (found,) = db.execute("SELECT * FROM alembic_version").fetchone() or (None,)
    if found is None or (found == FORMATS[-1] and SQLModel.metadata.tables.keys() - tables):
        raise Unsound(Note("backups.is_damaged"))
    if found not in FORMATS:
        raise Unsound(Note("backups.is_newer"))
