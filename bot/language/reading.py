"""A message's tokens, from which a grammar takes the slots that it knows."""

import datetime as dt
import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field

from bot.language.names import Named, Names
from bot.language.tokens import Option, Token, Unclear
from engine.amounts import Amount
from storage.names import name_key
from storage.notes import Note, Refusal
from storage.tables import Item

MOST_OPTIONS = 10


@dataclass(frozen=True, eq=False)
class Catalogue:
    """What the words of a message are read against."""

    today: dt.date
    names: Names
    categories: Mapping[str, tuple[int, ...]] = field(default_factory=dict)  # → item ids
    ingredients: frozenset[int] = frozenset()
    month_first: bool = True  # whether 3/4 is in March
    weighed: frozenset[int] = frozenset()  # the items whose unit is a weight
    keeping: frozenset[int] = frozenset()  # those whose leftovers carry over
    items: Mapping[int, Item] = field(default_factory=dict)
    goods: frozenset[int] = frozenset()  # bought, and sold as they are

    def kind_of(self, item: int) -> str:
        if item in self.ingredients:
            return "ingredient"
        return "goods" if item in self.goods else "product"


class Reading:
    def __init__(self, text: str, tokens: list[Token], catalogue: Catalogue) -> None:
        self.text = text
        self.tokens = tokens
        self.catalogue = catalogue
        self.taken: set[Token] = set()
        self.open_ended = False  # the dates were "from Monday", with no end
        self.dated: list[tuple[int, list[dt.date]]] = []  # where each date stands, and its days
        self.guesses: list[Note] = []  # to be said aloud

    def part(self, start: int, end: int) -> "Reading":
        """One stretch of the message. What it uses counts as used here too."""
        part = Reading(
            self.text, [t for t in self.tokens if start <= t.start < end], self.catalogue
        )
        part.taken = self.taken
        return part

    def says(self, pattern: str) -> re.Match[str] | None:
        return re.search(pattern, self.text, re.IGNORECASE)

    def typed(self, token: Token) -> str:
        return self.text[token.start : token.end]

    def find(self, *tags: str) -> list[Token]:
        return [token for token in self.tokens if token not in self.taken and token.has(*tags)]

    def family(self, family: str) -> list[Token]:
        return [token for token in self.tokens if token not in self.taken and token.kind(family)]

    def use(self, *tokens: Token) -> None:
        self.taken.update(tokens)

    def take(self, *tags: str) -> bool:
        """Uses every word with one of these meanings, and tells whether there was one."""
        found = self.find(*tags)
        self.use(*found)
        return bool(found)

    def take_kind(self, family: str) -> str | None:
        """The first of a family such as "model". A different second one stays unused."""
        found = self.family(family)
        kind = found[0].kind(family) if found else None
        self.take(f"{family}.{kind}")
        return kind

    def beside(self, token: Token, step: int, *tags: str) -> Token | None:
        """The unused token with one of these tags just before (-1) or after (1), past filler."""
        position = self.tokens.index(token) + step
        while 0 <= position < len(self.tokens):
            other = self.tokens[position]
            if other.has(*tags) and other not in self.taken:
                return other
            if not other.droppable:
                return None
            position += step
        return None

    def take_beside(self, token: Token, step: int, *tags: str) -> bool:
        other = self.beside(token, step, *tags)
        self.use(*filter(None, [other]))
        return other is not None

    def named(self, token: Token, *tags: str) -> Named:
        """Uses a name. Asks if several things go by it; earlier `tags` are preferred."""
        self.use(token)
        found = [named for named in token.value if named.tag in tags]
        exact = [named for named in self.catalogue.names.exact(self.typed(token)) if named in found]
        if exact:
            best = min(tags.index(named.tag) for named in exact)
            found = [named for named in exact if named.tag == tags[best]]
        spelt = [
            n for n in found if name_key(n.name) == name_key(self.typed(token).strip("\"'「」『』"))
        ]
        if len(found := spelt or found) > 1:
            question = Note("language.which", typed=self.typed(token))
            raise Unclear(question, self.options(token.start, token.end, found))
        return found[0]

    def item(self, token: Token) -> int:
        return int(self.named(token, "item").id)

    def items_of(self, token: Token) -> tuple[int, ...]:
        named = self.named(token, "item", "category")
        return (int(named.id),) if named.tag == "item" else self.catalogue.categories[named.name]

    def take_items(self) -> tuple[int, ...]:
        """Every item named, by itself or by its category."""
        ids: list[int] = []
        for token in self.find("item", "category"):
            ids += self.items_of(token)
        for token in self.find("amount"):  # a product code such as 126
            codes = [n for n in self.catalogue.names.exact(self.typed(token)) if n.tag == "item"]
            if len(codes) == 1:
                self.use(token)
                ids.append(int(codes[0].id))
        return tuple(dict.fromkeys(ids))

    def take_shop(self) -> int | None:
        for position, token in enumerate(self.tokens):
            after_at = position > 0 and self.typed(self.tokens[position - 1]).lower() == "at"
            if token in self.find("shop") and (after_at or not token.has("item", "category")):
                return int(self.named(token, "shop").id)
            codes = [n for n in self.catalogue.names.exact(self.typed(token)) if n.tag == "shop"]
            if after_at and codes and token not in self.taken:
                self.use(token)
                return int(codes[0].id)
        return None

    def amount(self, token: Token) -> Amount:
        """Uses an amount that may not be negative."""
        self.use(token)
        amount: Amount = token.value
        if amount.value < 0:
            raise Refusal("language.negative", typed=self.typed(token))
        following = self.tokens[self.tokens.index(token) + 1 :][:1]
        is_unit = following and not self.beside(following[0], 1, "item")  # "12 almond buns"
        if amount.unit is None and is_unit and following[0] in self.find("unknown"):
            unit = self.typed(following[0])
            raise Refusal("language.unknown_unit", unit=unit, typed=self.typed(token))
        return amount

    def take_text(self, start: int, end: int) -> str:
        """Uses a stretch of the message as free text, such as a name or a time zone."""
        inside = [token for token in self.tokens if token.start < end and token.end > start]
        self.use(*inside)
        return self.text[start:end].strip(" \"'「」『』")

    def take_rest(self) -> str | None:
        """Uses the first unbroken stretch of words that nothing else has used, as free text."""
        unused = self.unused()
        if not unused:
            return None
        run = [unused[0]]
        for token in self.tokens[self.tokens.index(unused[0]) + 1 :]:
            if token in self.taken:
                break
            run.append(token)
        return self.take_text(run[0].start, max(t.end for t in run if not t.droppable))

    def unused(self) -> list[Token]:
        return [token for token in self.tokens if token not in self.taken and not token.droppable]

    def options(self, start: int, end: int, choices: Iterable[Named]) -> tuple[Option, ...]:
        """The same message, with this stretch swapped for each of the choices."""
        names = list(dict.fromkeys(named.name for named in choices))[:MOST_OPTIONS]
        return tuple(
            Option(name, f"{self.text[:start]} {name} {self.text[end:]}".strip()) for name in names
        )
