"""A file on its way in, and what is known about how to read it."""

import datetime as dt
import os
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any, Literal

from storage.notes import Note, Refusal

MOST_BYTES, MOST_LINES = 400 << 20, 8_000_000
Order = Literal["ymd", "dmy", "mdy"]
Mark = Literal[".", ","]  # the decimal one
NO_COLUMN = "-"  # in place of a header: each line is one piece, or the lines are to be added up
Columns = Mapping[str, str]  # our column → the file's header or number; and "table" → its kind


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
    columns: Columns = field(default_factory=dict)  # for every sheet
    day: dt.date | None = None  # of a report that has no dates
    encoding: str | None = None
    strays: str | None = None  # what to do with dates far from the rest: move, keep or skip
    skip_bad_lines: bool = False  # however many
    remembered: Mapping[str, Columns] = field(default_factory=dict)  # answers, by `layout_key`
    # What the business already knows.
    day_starts: int | None = None  # as a minute of the day
    items: frozenset[str] = frozenset()  # by their keys
    shops: Sequence[str] = ()
    others: Sequence[Upload] = ()  # files that came with it, which may hold its dates or names


@dataclass(frozen=True)
class FileChoice:
    """An answer to a question about a file."""

    label: str | Note
    hints: Mapping[str, Any] = field(default_factory=dict)
    columns: Columns = field(default_factory=dict)
    layout: str = ""  # the key of the sheets that `columns` are for

    def given(self, hints: Hints) -> Hints:
        if self.columns:
            answer = {**hints.remembered.get(self.layout, {}), **self.columns}
            hints = replace(hints, remembered={**hints.remembered, self.layout: answer})
        return replace(hints, **self.hints)


class FileQuestion(Refusal):
    """The file can be read once one of the choices is taken. The likeliest comes first."""

    def __init__(self, note: Note, choices: Sequence[FileChoice]) -> None:
        super().__init__(note.key, **note.facts)
        self.choices = choices


@dataclass(frozen=True)
class BadLine:
    sheet: str
    line: int
    problem: Note
    cells: Mapping[str, str]  # under the file's own headers, of the columns that we read


@dataclass
class Report:
    """What was understood, and what it changed."""

    file: str
    table: str = ""
    layout: Note = field(default_factory=lambda: Note("files.one_per_line"))
    answers: dict[str, Columns] = field(default_factory=dict)  # to remember, by layout
    joined: list[str] = field(default_factory=list)  # other files that were read with it
    bad_lines: list[BadLine] = field(default_factory=list)  # they count among the skipped
    read: int = 0  # lines under the header, skipped ones included
    added: int = 0
    changed: int = 0  # stored rows that were replaced or removed
    skipped: int = 0
    summary: list[Note] = field(default_factory=list)
    notes: list[Note] = field(default_factory=list)


class NoTable(Refusal):
    """The sheet holds none of our tables, as far as its header shows."""
