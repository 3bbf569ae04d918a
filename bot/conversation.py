"""What a thread remembers: its last question, the choices last offered, and a change to confirm."""

import datetime as dt
import json
import re
from dataclasses import asdict, dataclass, field
from functools import cache
from typing import Any

from pydantic import TypeAdapter, ValidationError

from bot.language import commands, report_commands
from bot.language.commands import Command, Question, WhatIf
from bot.language.earlier import Earlier
from bot.language.names import key_of
from bot.language.tokens import Unclear
from bot.language.vocabulary import normalise
from bot.reply import Action, Reply
from engine.services.lessons import Lesson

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
    typed: str
    language: str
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
    last_answer: dict[str, Any] | None = None
    earlier: Earlier | None = None
    lessons: dict[str, Lesson] = field(default_factory=dict)
    language: str | None = None


@dataclass
class Memory:
    question: Question | None = None
    choices: list[Action] = field(default_factory=list)
    proposal: str | None = None
    failed: bool = False  # the last message was asked about or refused
    pending: Pending | None = None
    last_answer: Command | None = None  # the last question whose answer had a table
    earlier: Earlier | None = None
    lessons: dict[str, Lesson] = field(default_factory=dict)  # by the message that would teach each
    language: str | None = None  # of the last reply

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
                _read(stored.last_answer) if stored.last_answer else None,
                stored.earlier,
                stored.lessons,
                stored.language,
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
            _written(self.last_answer) if self.last_answer else None,
            self.earlier,
            self.lessons,
            self.language,
        )
        return json.dumps(asdict(stored), default=str)

    def take_pending(self, text: str, today: dt.date) -> Pending | None:
        """The change that this says yes to. Whatever it says, none waits any longer."""
        pending, self.pending = self.pending, None
        return (
            pending if pending and pending.day == today and pending.is_accepted_by(text) else None
        )

    def expect_pick(self, action: Action, lesson: Lesson | None) -> None:
        if lesson:
            self.lessons[action.message] = lesson

    def expect_picks(self, error: Exception, reply: Reply) -> None:
        options = error.options if isinstance(error, Unclear) else ()
        for action, option in zip(reply.actions, options, strict=False):
            self.expect_pick(action, option.lesson)

    def resolve(self, text: str) -> str:
        """The message that a typed choice stands for: its label, or its number in the list."""
        key = key_of(text).rstrip(".。")
        for labels in ([key_of(c.label) for c in self.choices], map(str, range(1, 99))):
            for choice, label in zip(self.choices, labels, strict=False):
                if key == label:
                    return choice.message
        return text


def _written(question: Command) -> dict[str, Any]:
    if isinstance(question, WhatIf):
        return {"before": _written(question.before), "after": _written(question.after)}
    return {"kind": type(question).__name__, "fields": asdict(question)}


def _read(stored: dict[str, Any]) -> Any:
    if "before" in stored:
        return WhatIf(before=_read(stored["before"]), after=_read(stored["after"]))
    kind = getattr(commands, stored["kind"], None) or getattr(report_commands, stored["kind"])
    return _adapter(kind).validate_python(stored["fields"])


@cache
def _adapter(kind: type) -> TypeAdapter[Any]:
    return TypeAdapter(kind)
