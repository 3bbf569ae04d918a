"""What every handler is given, and the steps that many of them share."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial
from typing import TypeVar

from bot.language.commands import Command
from bot.language.reading import MOST_OPTIONS
from bot.language.tokens import Option, Unclear
from bot.messages.voice import Voice
from bot.origin import Origin
from bot.reply import PHONE_ROWS, Reply
from engine.services.accept import is_an_acceptance
from engine.services.change_log import change_already_made, is_a_redo
from engine.services.examples import example_of
from engine.services.shop.business import Business
from engine.services.shop.edits import Edit
from engine.services.shop.rights import Right
from engine.services.shops import chosen_shops, shops_to_change
from storage.notes import Note, Refusal
from storage.tables import Shop

T = TypeVar("T")


@dataclass(frozen=True)
class Context:
    business: Business
    say: Voice
    text: str  # the plain command
    origin: Origin
    channel_shop: int | None = None
    confirmed: bool = False  # its author has said yes to this change
    doubt: Note | None = None  # to ask about before anything is stored
    typed: str = ""  # the message, as it came

    def __post_init__(self) -> None:
        examples, hides_money = partial(example_of, self.business), not self.origin.may(Right.MONEY)
        say = replace(self.say, examples=examples, hides_money=hides_money)
        object.__setattr__(self, "say", say)
        object.__setattr__(self, "business", replace(self.business, name_of_stand_in=self._slot))

    def _slot(self, category: str | None) -> str:
        key = "menus.stand_in_of" if category else "menus.stand_in"
        return str(self.say(key, category=category))

    def wanted_shop(self, command: Command) -> int | None:
        """The shop named, else the channel's. None means all of them."""
        return command.shop or self.channel_shop

    def shops(self, command: Command) -> list[Shop]:
        return chosen_shops(self.business, self.wanted_shop(command))

    def shop(self, command: Command, or_all: bool = False) -> Shop:
        """Asks which, if there is a choice. `or_all` offers a central kitchen too."""
        shops = self.shops(command)
        if len(shops) > 1:
            options = [
                Option(shop.name, Note("common.at_shop", text=self.text, shop=shop.name))
                for shop in shops[:MOST_OPTIONS]
            ]
            if or_all:
                message = Note("common.for_all_shops", text=self.text)
                options.append(Option(Note("common.all_shops"), message))
            names = [shop.name for shop in shops]
            raise Unclear(Note("common.which_shop", shops=names), tuple(options))
        return shops[0]

    def shops_to_change(self, command: Command) -> list[Shop]:
        """Like `shops`, but a business with none gets its first."""
        return shops_to_change(self.business, self.wanted_shop(command))

    @property
    def edit(self) -> Edit:
        """For a service that changes something."""
        origin = self.origin
        return Edit(origin.author, self.typed or self.text, self.confirmed, self.doubt, origin.role)

    @property
    def may_accept(self) -> bool:
        """Whether a plan or an order is kept, for a later message to accept."""
        return bool(self.origin.conversation) and self.origin.may(Right.RECORDS)

    def done_before(self) -> Reply | None:
        """For a request that made its change, but whose reply was cut off."""
        done = change_already_made(self.business, self.origin.author)
        if done is None or is_an_acceptance(self.business, done):
            return None
        is_undo = done.undoes and not is_a_redo(self.business, done)
        key = "records.undone" if is_undo else "records.done"
        return Reply("recorded", self.say(key, what=done.what))

    def number(self, key: str, usual: float) -> float:
        """A form's value."""
        typed = self.origin.values.get(key) or str(usual)
        with suppress(ValueError):
            if 0 <= float(typed) < 1e12:
                return float(typed)
        raise Refusal("forms.bad_number", typed=typed[:40])

    def at_shop(self, command: Command, message: str) -> str:
        """A message for a button, which must mean the same shop wherever it is pressed."""
        if len(self.business.shops) <= 1:
            return message
        return self.say("common.at_shop", shop=self.shop(command).name, text=message)

    def where(self, shops: Sequence[Shop]) -> str:
        """Words for a headline. A business with one shop never sees its name."""
        if len(self.business.shops) <= 1:
            return ""
        if len(shops) == 1:
            return self.say("common.in_shop", shop=shops[0].name)
        return self.say("common.in_shops", count=len(shops))


def for_a_phone(rows: Sequence[T], weights: Sequence[float], most: int = PHONE_ROWS) -> list[T]:
    """The rows that weigh most, in their own order."""
    heaviest = sorted(range(len(rows)), key=lambda row: -weights[row])[:most]
    return [rows[row] for row in sorted(heaviest)]
