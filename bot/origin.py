"""Where a message came from, and from whom."""

from collections.abc import Callable
from dataclasses import dataclass

from storage.changes import Author

_AT_THE_TERMINAL = Author("terminal")


@dataclass(frozen=True)
class Origin:
    conversation: str | None = None  # messages with the same key can build on each other
    channel: str | None = None
    author: Author = _AT_THE_TERMINAL
    manager: bool = True  # whoever has the terminal has the database too
    name_of: Callable[[str], str] = str  # an author's name, to show


TERMINAL = Origin()
