"""The pieces that a message is cut into."""

from dataclasses import dataclass
from typing import Any

from engine.services.lessons import Lesson
from storage.notes import Note


@dataclass(frozen=True, eq=False)
class Token:
    """`tags` are a word's meanings, or one of: item, category, shop, amount, date, time, quoted,
    unknown. All but words and unknowns have a `value`."""

    start: int
    end: int
    tags: frozenset[str]
    value: Any = None

    @classmethod
    def of(cls, start: int, end: int, tag: str, value: Any = None) -> "Token":
        return cls(start, end, frozenset({tag}), value)

    def has(self, *tags: str) -> bool:
        return not self.tags.isdisjoint(tags)

    def kind(self, family: str) -> str | None:
        """For the family "weekday", the "4" of the tag "weekday.4"."""
        prefix = family + "."
        return min(
            (t.removeprefix(prefix) for t in self.tags if t.startswith(prefix)), default=None
        )

    @property
    def droppable(self) -> bool:
        return self.has("filler", "ending") or self.kind("cue") is not None


@dataclass(frozen=True)
class Option:
    """One answer to a question back, as the whole message that it would make."""

    label: str | Note
    message: str | Note
    lesson: Lesson | None = None  # what picking it teaches


class Unclear(Exception):
    """The message needs a question back."""

    def __init__(self, question: Note, options: tuple[Option, ...] = ()) -> None:
        super().__init__(question.key)
        self.question = question
        self.options = options
