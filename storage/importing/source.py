"""A file on its way in, and what is known about how to read it."""

import datetime as dt
import os
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path

from storage.importing.values.dates import Order
from storage.importing.values.numbers import Mark
from storage.notes import Note, Refusal

MOST_BYTES, MOST_LINES = 400 << 20, 8_000_000


@dataclass(frozen=True)
class Upload:
    name: str
    data: bytes

    @classmethod
    def from_path(cls, path: Path) -> "Upload":
        name = _readable(path.name)
        try:
            if path.stat().st_size > MOST_BYTES:
                cause = Note("files.too_large", most=MOST_BYTES >> 20)
                raise Refusal("files.refused", file=name, cause=cause)
            return cls(name, path.read_bytes())
        except OSError as error:
            raise Refusal(
                "files.cannot_open", path=_readable(str(path)), cause=error.strerror
            ) from None


def _readable(name: str) -> str:
    """Unzipping a Japanese Windows archive can leave names in Shift_JIS."""
    try:
        return name.encode().decode()
    except UnicodeEncodeError:
        return os.fsencode(name).decode("cp932", errors="replace")


@dataclass(frozen=True)
class Hints:
    """What the file cannot say for itself."""

    today: dt.date
    timezone: str
    shop: str | None = None
    date_order: Order | None = None
    decimal: Mark | None = None
    columns: Mapping[str, str] = field(default_factory=dict)  # our column → the file's header
    day: dt.date | None = None  # of a report that has no dates
    # What was once answered, by layout.layout_key: our column → the file's header.
    remembered: Mapping[str, Mapping[str, str]] = field(default_factory=dict)


class FileQuestion(Refusal):
    """The file can be read once a hint is given: `choices` are its values, with their labels."""

    def __init__(self, note: Note, hint: str, choices: Mapping[str, str | Note]) -> None:
        super().__init__(note.key, **note.facts)
        self.hint, self.choices = hint, choices


@dataclass
class Report:
    """What was understood, and what it changed."""

    file: str
    table: str = ""
    layout: Note = field(default_factory=lambda: Note("files.one_per_line"))
    key: str = ""  # of the layout, to remember answers by
    read: int = 0  # lines under the header, skipped ones included
    added: int = 0
    changed: int = 0  # stored rows that were replaced or removed
    skipped: int = 0
    summary: list[Note] = field(default_factory=list)
    notes: list[Note] = field(default_factory=list)


class NoTable(Refusal):
    """The sheet holds none of our tables, as far as its header shows."""
