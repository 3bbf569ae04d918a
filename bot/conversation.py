"""What a thread remembers: its last question, and the choices last offered."""

import json
from dataclasses import asdict, dataclass, field
from functools import cache
from typing import Any

from pydantic import TypeAdapter, ValidationError

from bot.language import commands
from bot.language.commands import Question, WhatIf
from bot.language.names import key_of
from bot.reply import Action


@dataclass(frozen=True)
class _Stored:
    question: dict[str, Any] | None
    choices: list[Action]
    proposal: str | None = None
    failed: bool = False


@dataclass
class Memory:
    question: Question | None = None
    choices: list[Action] = field(default_factory=list)
    proposal: str | None = None
    failed: bool = False  # the last message was asked about or refused

    @classmethod
    def from_json(cls, text: str) -> "Memory":
        """What an earlier version stored in another shape is simply forgotten."""
        try:
            stored = _adapter(_Stored).validate_python(json.loads(text))
            return cls(
                _read(stored.question) if stored.question else None,
                stored.choices,
                stored.proposal,
                stored.failed,
            )
        except (ValidationError, KeyError, AttributeError):
            return cls()

    def to_json(self) -> str:
        stored = _Stored(
            _written(self.question) if self.question else None,
            self.choices,
            self.proposal,
            self.failed,
        )
        return json.dumps(asdict(stored), default=str)

    def resolve(self, text: str) -> str:
        """The message that a typed choice stands for: its label, or its number in the list."""
        key = key_of(text).rstrip(".。")
        for labels in ([key_of(c.label) for c in self.choices], map(str, range(1, 99))):
            for choice, label in zip(self.choices, labels, strict=False):
                if key == label:
                    return choice.message
        return text


def _written(question: Question) -> dict[str, Any]:
    if isinstance(question, WhatIf):
        return {"before": _written(question.before), "after": _written(question.after)}
    return {"kind": type(question).__name__, "fields": asdict(question)}


def _read(stored: dict[str, Any]) -> Question:
    if "before" in stored:
        return WhatIf(before=_read(stored["before"]), after=_read(stored["after"]))
    return _adapter(getattr(commands, stored["kind"])).validate_python(stored["fields"])


@cache
def _adapter(kind: type) -> TypeAdapter[Any]:
    return TypeAdapter(kind)
