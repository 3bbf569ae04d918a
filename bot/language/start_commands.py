"""What a message can ask for on a shop's first day."""

from dataclasses import dataclass

from bot.language.commands import Command, Lookup


@dataclass(frozen=True, kw_only=True)
class SetPlace(Command):
    town: str


@dataclass(frozen=True, kw_only=True)
class StartForm(Command):
    """The form for a shop's first products, or with values beside it, what was filled in."""


@dataclass(frozen=True, kw_only=True)
class ShowDemo(Lookup):
    pass
