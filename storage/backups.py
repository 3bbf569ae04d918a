"""Checked copies of the database, safe to take while the bot is running."""

import datetime as dt
import sqlite3
from collections.abc import Iterator, Sequence
from contextlib import closing, contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path

from storage.notes import Note, Refusal
from storage.soundness import Holdings, Unsound, check, connect, is_damage, is_nothing

DAYS, WEEKS, MONTHS = 7, 5, 12
SIDE_FILES = ("-wal", "-shm", "-journal")  # SQLite plays these over whatever file has their name


@dataclass(frozen=True)
class Backup:
    path: Path
    day: dt.date
    holdings: Holdings | None  # None if it does not count
    fault: Note | None = None


def beside(path: Path, suffix: str) -> Path:
    return path.parent / (path.name + suffix)


def backup_folder(database: Path) -> Path:
    """Beside the real file, unless there is one beside a link to it."""
    folder = beside(database, ".backups")
    return folder if folder.is_dir() else beside(database.resolve(), ".backups")


def dated_copies(database: Path) -> dict[dt.date, Path]:
    """Oldest first, and unchecked."""
    found = {}
    for path in sorted(backup_folder(database).glob("????-??-??.db")):
        with suppress(ValueError):
            found[dt.date.fromisoformat(path.stem)] = path
    return found


def checked_backups(database: Path) -> list[Backup]:
    """Oldest first."""
    backups, last = [], None
    for day, path in dated_copies(database).items():
        try:
            last = _check_against(path, [last] if last else [])
            backups.append(Backup(path, day, last))
        except Unsound as unsound:
            backups.append(Backup(path, day, None, unsound.why))
    return backups


def newest_good(backups: Sequence[Backup], today: dt.date) -> Backup | None:
    """One dated after tomorrow was taken by a wrong clock, and is the last resort."""
    good = [backup for backup in backups if backup.holdings]
    return max(good, key=lambda b: ((b.day - today).days <= 1, b.day), default=None)


def back_up(database: Path, path: Path) -> None:
    """The copy appears whole and checked, or not at all."""
    if path.exists() and database.exists() and path.samefile(database):
        raise Refusal("database.backup_over_itself")
    if _is_another_kind_of_file(path):
        raise Refusal("database.backup_over_a_file", path=str(path))
    earlier = _newest(checked_backups(database))
    with suppress(Unsound):
        earlier.append(check(path))
    _save(database, path, earlier)


def rotate(database: Path, today: dt.date) -> None:
    """Today's copy, if there is no good one. Only then do old ones go, and only good ones count."""
    folder = backup_folder(database)
    with suppress(Unsound):
        check(folder / f"{today}.db")
        return
    good = [b for b in checked_backups(database) if b.holdings and b.day < today]
    _save(database, folder / f"{today}.db", _newest(good))
    kept = days_kept([*(backup.day for backup in good), today])
    unfinished = folder.glob("????-??-??.db.partial*")
    with _writing(folder):
        for old in [*(backup.path for backup in good if backup.day not in kept), *unfinished]:
            old.unlink(missing_ok=True)


def days_kept(days: Sequence[dt.date]) -> set[dt.date]:
    """The latest, and the first of each recent week and month. Time with no copies uses up none."""
    newest_first = sorted(days, reverse=True)
    weeks = {day.isocalendar()[:2]: day for day in newest_first}
    months = {(day.year, day.month): day for day in newest_first}
    return {*newest_first[:DAYS], *[*weeks.values()][:WEEKS], *[*months.values()][:MONTHS]}


@contextmanager
def copied(source: Path, partial: Path) -> Iterator[None]:
    """`partial` is a copy, to be checked and moved to its place. Nothing of it is left behind."""
    if is_nothing(source):
        raise Unsound(Note("backups.is_empty"))
    partial.parent.mkdir(parents=True, exist_ok=True)
    _remove(partial, "", *SIDE_FILES)
    try:
        try:
            with connect(source) as original, closing(sqlite3.connect(partial)) as copy:
                original.backup(copy)
                copy.execute("PRAGMA journal_mode = DELETE")  # one file, with nothing beside it
        except (sqlite3.Error, UnicodeDecodeError) as error:
            if is_damage(error):
                raise Unsound(Note("backups.is_damaged")) from None
            raise
        yield
    finally:
        _remove(partial, "", *SIDE_FILES)


def _save(database: Path, path: Path, earlier: Sequence[Holdings]) -> None:
    partial = beside(path, ".partial")
    try:
        with _writing(path), copied(database, partial):
            _check_against(partial, earlier)
            _remove(path, *SIDE_FILES)
            partial.replace(path)
    except Unsound as unsound:
        if unsound.why.key == "backups.is_emptied":
            folder = str(backup_folder(database))
            raise Refusal("backups.emptied", path=str(database), folder=folder) from None
        raise Refusal("backups.not_taken", path=str(database), why=unsound.why) from None


def _check_against(path: Path, earlier: Sequence[Holdings]) -> Holdings:
    holdings = check(path)
    if any(map(holdings.is_emptied_since, earlier)):
        raise Unsound(Note("backups.is_emptied"))
    return holdings


def _newest(backups: Sequence[Backup]) -> list[Holdings]:
    return [backup.holdings for backup in backups if backup.holdings][-1:]


@contextmanager
def _writing(path: Path) -> Iterator[None]:
    try:
        yield
    except (OSError, sqlite3.Error) as error:
        raise Refusal("database.backup_failed", path=str(path), cause=str(error)) from None


def _remove(path: Path, *suffixes: str) -> None:
    for suffix in suffixes:
        beside(path, suffix).unlink(missing_ok=True)


def _is_another_kind_of_file(path: Path) -> bool:
    with suppress(OSError), path.open("rb") as file:
        return file.read(15) not in (b"", b"SQLite format 3")
    return False
