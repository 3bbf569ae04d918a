"""A file on its way in, and what is known about how to read it."""

import datetime as dt
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path

from storage.importing.dates import Order
from storage.importing.numbers import Mark
from storage.notes import Note, Refusal

MOST_BYTES = 400 << 20


@dataclass(frozen=True)
class Upload:
    name: str
    data: bytes

    @classmethod
    def from_path(cls, path: Path) -> "Upload":
        try:
            return cls(path.name, path.read_bytes())
        except OSError as error:
            raise Refusal("files.cannot_open", path=str(path), cause=error.strerror) from None


@dataclass(frozen=True)
class Hints:
    """What the file cannot say for itself."""

    today: dt.date
    timezone: str
    shop: str | None = None
    date_order: Order | None = None
    decimal: Mark | None = None
    columns: Mapping[str, str] = field(default_factory=dict)  # our column → the file's header


@dataclass
class Report:
    """What was understood, and what it changed."""

    file: str
    table: str = ""
    read: int = 0  # lines under the header, skipped ones included
    added: int = 0
    changed: int = 0  # stored rows that were replaced or removed
    skipped: int = 0
    summary: list[Note] = field(default_factory=list)
    notes: list[Note] = field(default_factory=list)
