"""What the bot says, as data. Slack, the terminal and JSON each lay it out their own way.

Every string here is plain text in the reader's language, and may hold users' own words.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any, Protocol

PHONE_ROWS = 15


@dataclass(frozen=True)
class Table:
    """Cells ready to show. The first `text_columns` columns align left, the rest right."""

    header: Sequence[str]
    rows: Sequence[Sequence[str]]
    text_columns: int = 1


@dataclass(frozen=True)
class Action:
    """A button. Pressing it is the same as typing `message` in that conversation."""

    label: str
    message: str


class Attachment(Protocol):
    """A chart or a spreadsheet. It is made on demand, so that the text never waits for it."""

    @property
    def filename(self) -> str: ...

    @property
    def title(self) -> str: ...

    def render(self) -> bytes: ...


@dataclass
class Reply:
    """Shown in this order: headline, table, details, notes, actions, charts, files."""

    kind: str
    headline: str
    table: Table | None = None  # cut to fit a phone; `files` then holds the whole
    details: list[str] = field(default_factory=list)  # reasons, a short paragraph each
    notes: list[str] = field(default_factory=list)  # assumptions, in small print
    doubts: list[str] = field(default_factory=list)  # for a what-if to say: effects left unknown
    actions: list[Action] = field(default_factory=list)
    charts: list[Attachment] = field(default_factory=list)  # PNG
    files: list[Attachment] = field(default_factory=list)
    rows: list[dict[str, Any]] = field(default_factory=list)  # for JSON, never cut
    totals: dict[str, Any] = field(default_factory=dict)
    language: str = "en"

    @property
    def failed(self) -> bool:
        return self.kind in ("clarify", "error")
