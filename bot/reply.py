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
    opens_form: bool = False  # the message's reply has a form, to show in place of the reply
    main: bool = False


@dataclass(frozen=True)
class Field:
    key: str
    label: str
    kind: str  # number, whole, text, choice or files
    initial: str = ""
    choices: Sequence[str] = ()
    hint: str = ""


@dataclass(frozen=True)
class Form:
    """Submitting it sends the message `submit`, with the values beside it or joined onto it."""

    title: str
    fields: Sequence[Field]
    submit: str
    hint: str = ""
    joins: bool = False
    button: str = ""  # in place of "Send"


class Attachment(Protocol):
    """A chart or a spreadsheet. It is made on demand, so that the text never waits for it."""

    @property
    def filename(self) -> str: ...

    @property
    def title(self) -> str: ...

    def render(self) -> bytes: ...


@dataclass
class Reply:
    """Shown in this order: headline, table, details, actions, lists, notes, charts, files."""

    kind: str
    headline: str
    table: Table | None = None  # cut to fit a phone; `files` then holds the whole
    details: list[str] = field(default_factory=list)  # reasons, a short paragraph each
    notes: list[str] = field(default_factory=list)  # assumptions, in small print
    doubts: list[str] = field(default_factory=list)  # notes that a what-if should stress
    actions: list[Action] = field(default_factory=list)
    charts: list[Attachment] = field(default_factory=list)  # PNG
    files: list[Attachment] = field(default_factory=list)
    rows: list[dict[str, Any]] = field(default_factory=list)  # for JSON, never cut
    totals: dict[str, Any] = field(default_factory=dict)
    language: str = "en"
    form: Form | None = None
    proposal: str | None = None  # what a bare "accept" now means
    lists: list[str] = field(default_factory=list)  # long ones, which would push the buttons away
    hidden_notes: list[str] = field(default_factory=list)  # those of `notes` behind Details
    understood: list[str] = field(default_factory=list)  # the plain commands that were read

    @property
    def shown_notes(self) -> list[str]:
        return [note for note in dict.fromkeys(self.notes) if note not in self.hidden_notes]

    @property
    def asks(self) -> bool:
        """Whether it is a question back, whose actions are the answers."""
        return self.kind in ("clarify", "confirm")

    @property
    def failed(self) -> bool:
        return self.asks or self.kind == "error"
