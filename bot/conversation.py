"""What a thread remembers: its last question, and the choices last offered."""

from dataclasses import dataclass, field
from functools import cache
from typing import Any

from pydantic import TypeAdapter, ValidationError

from bot.language import commands
from bot.language.commands import Question
from bot.language.names import key_of
from bot.reply import Action


@dataclass(frozen=True)
class _Stored:
    kind: str | None
    question: Any
    choices: list[Action]


@dataclass
class Memory:
    question: Question | None = None
    choices: list[Action] = field(default_factory=list)

    @classmethod
    def from_json(cls, text: str) -> "Memory":
        """What an earlier version stored in another shape is simply forgotten."""
        try:
            stored = _adapter(_Stored).validate_json(text)
            kind = getattr(commands, stored.kind or "", None)
            return cls(kind and _adapter(kind).validate_python(stored.question), stored.choices)
        except ValidationError:
            return cls()

    def to_json(self) -> str:
        kind, question = None, None
        if self.question:
            kind = type(self.question).__name__
            question = _adapter(getattr(commands, kind)).dump_python(self.question, mode="json")
        return str(_adapter(_Stored).dump_json(_Stored(kind, question, self.choices)).decode())

    def resolve(self, text: str) -> str:
        """The message that a typed choice stands for: its label, or its number in the list."""
        key = key_of(text).rstrip(".。")
        for labels in ([key_of(c.label) for c in self.choices], map(str, range(1, 99))):
            for choice, label in zip(self.choices, labels, strict=False):
                if key == label:
                    return choice.message
        return text


@cache
def _adapter(kind: type) -> TypeAdapter[Any]:
    return TypeAdapter(kind)
