"""What goes into one unit of an item, through any depth of sub-recipes."""

from collections.abc import Container, Iterable, Iterator, Mapping
from typing import NamedTuple


class TimedNeed(NamedTuple):
    ingredient: int
    amount: float
    days_early: int


class Recipes:
    def __init__(self, direct: Mapping[int, Mapping[int, float]]) -> None:
        self.direct: dict[int, Mapping[int, float]] = {}
        self._needs: dict[int, dict[int, float]] = {}
        self._users: dict[int, dict[int, float]] = {}
        for item, recipe in direct.items():
            self.put(item, recipe)

    def put(self, item: int, recipe: Mapping[int, float]) -> None:
        """In place of any that it had."""
        for ingredient in self.direct.get(item, {}):
            del self._users[ingredient][item]
        self.direct[item] = recipe
        self._needs.clear()
        for ingredient, amount in recipe.items():
            self._users.setdefault(ingredient, {})[item] = amount

    def users(self, ingredient: int) -> dict[int, float]:
        """The items whose own recipe has it, with the amount in one of each."""
        return self._users.get(ingredient, {})

    def made_from(self, ingredients: Iterable[int]) -> set[int]:
        """Every item that has one of these in it, at any level."""
        found: set[int] = set()
        waiting = list(ingredients)
        while waiting:
            new = self.users(waiting.pop()).keys() - found
            found |= new
            waiting += new
        return found

    def needs(self, item: int) -> dict[int, float]:
        """Every ingredient at every level: both the dough, and the flour in the dough."""
        if item not in self._needs:
            totals: dict[int, float] = {}
            for ingredient, amount in self.direct.get(item, {}).items():
                for part, each in {ingredient: 1.0, **self.needs(ingredient)}.items():
                    totals[part] = totals.get(part, 0.0) + amount * each
            self._needs[item] = totals
        return self._needs[item]

    def timed_needs(
        self, item: int, prep_days: Mapping[int, int], in_stock: Container[int] = ()
    ) -> Iterator[TimedNeed]:
        """As `needs`, each with how long before the item is ready it is used. Nothing is needed
        for the parts that are `in_stock`."""
        early = prep_days.get(item, 0)
        for ingredient, amount in self.direct.get(item, {}).items():
            yield TimedNeed(ingredient, amount, early)
            if ingredient not in in_stock:
                for need in self.timed_needs(ingredient, prep_days, in_stock):
                    yield TimedNeed(need.ingredient, amount * need.amount, early + need.days_early)

    @property
    def ingredients(self) -> set[int]:
        return set(self._users)

    def cost(self, item: int, known: Mapping[int, float]) -> float | None:
        """The item's own cost, else its ingredients' if every one of those is known."""
        if item in known or item not in self.direct:
            return known.get(item)
        total = 0.0
        for ingredient, amount in self.direct[item].items():
            each = self.cost(ingredient, known)
            if each is None:
                return None
            total += amount * each
        return total
