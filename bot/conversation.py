"""What a thread remembers: its last question, the choices last offered, and a change to confirm."""

import datetime as dt
import json
import re
from dataclasses import asdict, dataclass, field
from functools import cache
from typing import Any

from pydantic import TypeAdapter, ValidationError

from bot.language import commands
from bot.language.commands import Question, WhatIf
from bot.language.names import key_of
from bot.language.vocabulary import normalise
from bot.reply import Action

_YES = re.compile(
    r"(?:y|yes|yeah|yep|yup|ok|okay|sure|correct|right|confirm|go ahead|do it"
    r"|はい|うん|ええ|そうです|それで)"
    r"(?:[,、 ]*(?:please|thanks|お願いします|おねがいします|お願い|です))?"
    r"[.。! ]*(?P<key>#[0-9a-f]{8})?"
)
_NO = re.compile(
    r"(?:n|no|nope|cancel|いいえ|いや|キャンセル|やめる|やめます)(?:,? thanks)?[.。! ]*"
)


@dataclass(frozen=True)
class Pending:
    """A change that waits for a yes."""

    key: str
    messages: list[str]
    day: dt.date  # on which words such as "tomorrow" mean what they did
    values: dict[str, str] = field(default_factory=dict)  # from a form

    def is_accepted_by(self, text: str) -> bool:
        match = _YES.fullmatch(normalise(text).lower())
        return match is not None and match["key"] in (None, f"#{self.key}")


def is_a_yes_button(text: str) -> bool:
    match = _YES.fullmatch(normalise(text).lower())
    return bool(match and match["key"])


def is_a_no(text: str) -> bool:
    return bool(_NO.fullmatch(normalise(text).lower()))


@dataclass(frozen=True)
class _Stored:
    question: dict[str, Any] | None
    choices: list[Action]
    proposal: str | None = None
    failed: bool = False
    pending: Pending | None = None


@dataclass
class Memory:
    question: Question | None = None
    choices: list[Action] = field(default_factory=list)
    proposal: str | None = None
    failed: bool = False  # the last message was asked about or refused
    pending: Pending | None = None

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
                stored.pending,
            )
        except (ValidationError, KeyError, AttributeError):
            return cls()

    def to_json(self) -> str:
        stored = _Stored(
            _written(self.question) if self.question else None,
            self.choices,
            self.proposal,
            self.failed,
            self.pending,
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
