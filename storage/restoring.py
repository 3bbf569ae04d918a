"""Puts a backup in the database's place, and keeps what was there."""

import datetime as dt
import itertools
import os
import shutil
import sqlite3
from contextlib import suppress
from pathlib import Path

from storage.address import Address
from storage.backups import SIDE_FILES, backup_folder, beside, checked_backups, copied, newest_good
from storage.dialects import dialect_for
from storage.notes import Note, Refusal
from storage.soundness import Unsound, check, connect, is_nothing


def restore(database: Address, source: Path | None, today: dt.date) -> list[Note]:
    """From `source`, or the newest good backup. Gives an account of what it did."""
    if not isinstance(database, Path):
        raise Refusal("copying.no_restore")
    real = database.resolve()
    if real.is_dir():
        raise Refusal("backups.not_a_file", path=str(database))
    with dialect_for(real).sole_use(Refusal("backups.in_use", path=str(database))):
        if _is_open_elsewhere(real):
            raise Refusal("backups.in_use", path=str(database))
        source, passed_over = (source, []) if source else _choose(database, today)
        if not source.is_file():
            raise Refusal("backups.not_a_file", path=str(source))
        if real.exists() and source.samefile(real):
            raise Refusal("backups.restore_from_itself")
        partial = beside(real, ".partial")
        try:
            with copied(source, partial):
                holdings = check(partial)
                _give_same_access(real if real.exists() else source, partial)
                kept = _set_aside(real, today)
                partial.replace(real)
        except Unsound as unsound:
            raise Refusal("backups.not_restored", path=str(source), why=unsound.why) from None
        except (OSError, sqlite3.Error) as error:
            raise Refusal("backups.restore_failed", path=str(database), cause=str(error)) from None
    done = Note(
        "backups.restored",
        path=str(database),
        source=str(source),
        items=holdings.items,
        sales=holdings.sales,
    )
    return [*passed_over, done, *([Note("backups.kept", path=str(kept))] if kept else [])]


def _choose(database: Path, today: dt.date) -> tuple[Path, list[Note]]:
    backups = checked_backups(database)
    if not (chosen := newest_good(backups, today)):
        raise Refusal("backups.none_good", folder=str(backup_folder(database)))
    ahead = Note("backups.is_dated_ahead")
    return chosen.path, [
        Note("backups.passed_over", path=str(backup.path), why=backup.fault or ahead)
        for backup in reversed(backups)
        if backup.day > chosen.day
    ]


def _is_open_elsewhere(database: Path) -> bool:
    """Such as by `shikomi chat`, which would go on writing to the file that was set aside."""
    if is_nothing(database):
        return False
    try:
        with connect(database, wait=0) as db:
            db.execute("PRAGMA locking_mode = EXCLUSIVE")
            db.execute("BEGIN EXCLUSIVE")
    except (sqlite3.Error, UnicodeDecodeError) as error:
        return getattr(error, "sqlite_errorname", "").startswith("SQLITE_BUSY")
    return False


def _give_same_access(model: Path, path: Path) -> None:
    """So that the bot's own user can still write after root has restored."""
    shutil.copymode(model, path)
    path.chmod(path.stat().st_mode | 0o600)
    with suppress(PermissionError, AttributeError):  # not root; Windows
        os.chown(path, model.stat().st_uid, model.stat().st_gid)


def _set_aside(database: Path, today: dt.date) -> Path | None:
    """With its log, which may hold its last changes, under a name that nothing else has."""
    parts = ("", *SIDE_FILES)
    names = (beside(database, f".replaced-{today}-{n}") for n in itertools.count(1))
    kept = next(name for name in names if not any(beside(name, part).exists() for part in parts))
    moved = [
        beside(database, part).rename(beside(kept, part))
        for part in parts
        if beside(database, part).exists()
    ]
    return moved[0] if moved else None
