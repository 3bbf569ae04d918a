"""What goes into one unit of an item, through any depth of sub-recipes."""

from collections.abc import Mapping


class Recipes:
    def __init__(self, direct: Mapping[int, Mapping[int, float]]) -> None:
        self.direct = direct
        self._needs: dict[int, dict[int, float]] = {}

    def needs(self, item: int) -> dict[int, float]:
        """Every ingredient at every level: both the dough, and the flour in the dough."""
        if item not in self._needs:
            totals: dict[int, float] = {}
            for ingredient, amount in self.direct.get(item, {}).items():
                for part, each in {ingredient: 1.0, **self.needs(ingredient)}.items():
                    totals[part] = totals.get(part, 0.0) + amount * each
            self._needs[item] = totals
        return self._needs[item]

    @property
    def ingredients(self) -> set[int]:
        return {ingredient for recipe in self.direct.values() for ingredient in recipe}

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
