"""For each command: the words that call for it, and how it takes its slots from a message."""

from collections.abc import Callable
from dataclasses import dataclass

from bot.language.commands import Command, Question
from bot.language.reading import Reading


@dataclass(frozen=True)
class Grammar:
    """`build` is given the conversation's last question, and gives None if it does not apply."""

    triggers: tuple[str, ...]
    build: Callable[[Reading, Question | None], Command | None]
