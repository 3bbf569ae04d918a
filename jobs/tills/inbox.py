"""The watched folder, for any till that can save its export."""

import datetime as dt
import hashlib
import os
import sqlite3
from pathlib import Path
from stat import S_ISREG
from threading import Event

from sqlalchemy.exc import DatabaseError
from sqlmodel import select

from engine.services.shop.business import Business
from engine.services.tills.inbox_files import take_in
from jobs.tills.link import Synced
from storage.importing.source import FileQuestion, Upload
from storage.names import name_key
from storage.notes import Note, Refusal
from storage.tables import InboxFile

QUIET_SECONDS = 5.0  # for which a file must stay as it is
_UNFINISHED = (".tmp", ".part", ".partial", ".crdownload", ".download", ".filepart")
_CLUTTER = ("thumbs.db", "desktop.ini")


class Inbox:
    name = "inbox"

    def __init__(self, folder: Path) -> None:
        self._folder = folder

    def check(self, business: Business) -> list[Note]:
        files, known = self._files(business), _known(business)
        waiting = [path for path in files if (row := known.get(self._key(path))) and row.trouble]
        return [
            Note("tills.folder_works", path=str(self._folder), count=len(files)),
            *(Note("tills.file_waiting", file=self._key(path)) for path in waiting),
        ]

    def pull(self, business: Business, synced: Synced, stopping: Event) -> None:
        known, now = _known(business), business.now.timestamp()
        due = {
            path: stamp
            for path, stamp in self._files(business).items()
            if not (row := known.get(self._key(path))) or row.stamp != stamp or _is_due(row, now)
        }
        if not due or stopping.wait(QUIET_SECONDS):
            return
        uploads = {path: _read(path) for path in due if _stamp(path) == due[path]}
        uploads = {path: upload for path, upload in uploads.items() if _stamp(path) == due[path]}
        if growing := [self._key(path) for path in due if path not in uploads]:
            synced.notes.append(Note("tills.still_growing", names=growing))
        others = [upload for upload in uploads.values() if isinstance(upload, Upload)]
        refused, joined = [], set[str]()
        for path, upload in uploads.items():  # oldest first, so that the newest has the last word
            if stopping.is_set():
                break
            row = known.get(self._key(path)) or InboxFile(path=self._key(path), stamp="", digest="")
            row.stamp = due[path]
            try:
                joined |= self._take(business.reloaded(), path, upload, row, others, synced)
            except Refusal as why:
                refused.append((row, path.name, why))
            except (DatabaseError, sqlite3.DatabaseError):
                raise
            except Exception:  # a fault of ours, which is reported, and must not block the rest
                row.trouble = "common.unexpected"
                _save(business, row)
                raise
            else:
                _save(business, row)
        for row, name, refusal in refused:
            # A file of orders is no table by itself, but has done its job beside its lines.
            trouble = None if name in joined else refusal.note.key
            if trouble not in (None, row.trouble):
                is_question = isinstance(refusal, FileQuestion)
                key = "tills.file_unclear" if is_question else "tills.file_refused"
                synced.refusals.append(Note(key, file=row.path, cause=refusal.note))
            row.trouble = trouble
            _save(business, row)

    def _take(
        self,
        business: Business,
        path: Path,
        upload: Upload | Refusal,
        row: InboxFile,
        others: list[Upload],
        synced: Synced,
    ) -> set[str]:
        """Gives the names of the other files that it was read with."""
        was_unfinished, row.again_at = row.again_at is not None, None
        if isinstance(upload, Refusal):
            raise upload
        digest, before = hashlib.sha256(upload.data).hexdigest(), row.digest
        row.digest = digest
        if digest == before and not was_unfinished and not row.trouble:
            return set()
        saved = dt.datetime.fromtimestamp(int(row.stamp.split()[1]) / 1e9, dt.UTC)
        shop = None if path.parent == self._folder else path.parent.name
        taken = take_in(business, upload, saved, shop, [o for o in others if o is not upload])
        row.trouble = None
        row.again_at = int(taken.again_at.timestamp()) if taken.again_at else None
        synced.files.append(row.path)
        for report in taken.reports:
            notes = list(report.notes)
            if report.bad_lines:
                notes.append(
                    Note(
                        "tills.bad_lines",
                        count=len(report.bad_lines),
                        cause=report.bad_lines[0].problem,
                    )
                )
            synced.notes += [Note("tills.of_file", file=row.path, text=note) for note in notes]
        return {name for report in taken.reports for name in report.joined if name != upload.name}

    def _files(self, business: Business) -> dict[Path, str]:
        """With their stamps, oldest first. A folder that has a shop's name holds that shop's."""
        shops = {shop.key for shop in business.shops}
        try:
            paths = list(self._folder.iterdir())
            for folder in [
                path for path in paths if name_key(path.name) in shops and path.is_dir()
            ]:
                paths += folder.iterdir()
        except OSError as error:
            raise Refusal("tills.no_folder", path=str(self._folder), cause=error.strerror) from None
        stamps = {
            path: stamp for path in sorted(paths) if _is_export(path) and (stamp := _stamp(path))
        }
        return dict(sorted(stamps.items(), key=lambda pair: int(pair[1].split()[1])))

    def _key(self, path: Path) -> str:
        name = os.fsencode(path.relative_to(self._folder).as_posix())
        return name.decode(errors="backslashreplace")


def _is_export(path: Path) -> bool:
    name = path.name.lower()
    return not (name.startswith((".", "~")) or name.endswith(_UNFINISHED) or name in _CLUTTER)


def _stamp(path: Path) -> str | None:
    """None for what is gone, empty, or no file."""
    try:
        found = path.stat()
    except OSError:
        return None
    return (
        f"{found.st_size} {found.st_mtime_ns}" if found.st_size and S_ISREG(found.st_mode) else None
    )


def _read(path: Path) -> Upload | Refusal:
    try:
        return Upload.from_path(path)
    except Refusal as refusal:
        return refusal


def _is_due(row: InboxFile, now: float) -> bool:
    """Though it has not changed. One that could not be opened may only have been locked."""
    return row.trouble == "files.cannot_open" or (row.again_at is not None and now >= row.again_at)


def _known(business: Business) -> dict[str, InboxFile]:
    with business.db.read() as session:
        return {row.path: row for row in session.exec(select(InboxFile))}


def _save(business: Business, row: InboxFile) -> None:
    with business.db.write() as session:
        session.merge(row)
