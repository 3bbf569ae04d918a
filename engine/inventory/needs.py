"""Needs run one way: what is made → prepared parts, less their stock → ingredients."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass

import numpy as np

from engine.inventory.lots import Amounts, Lots
from engine.inventory.projection import Projection, project
from engine.recipes import Recipes


@dataclass(frozen=True, eq=False)
class Making:
    """How an item is made, day by day: the fewest batches that bring its stock up to a level."""

    level: np.ndarray  # days, or days × paths
    batch: float  # 0 for any amount
    least: np.ndarray
    most: np.ndarray

    def __call__(self, day: int, stock: Amounts) -> Amounts:
        wanted = np.maximum(self.level[day] - stock, 0)
        if self.batch:
            wanted = np.ceil(wanted / self.batch - 1e-6) * self.batch
        return np.clip(wanted, self.least[day], self.most[day])


@dataclass(frozen=True, eq=False)
class Part:
    """Something that is prepared for other recipes."""

    lots: Lots
    batch: float
    recorded: np.ndarray  # what is known to be made for each day
    used_today: bool  # whether today's use is already out of `lots`


def used_on(made: np.ndarray, prep_days: int) -> np.ndarray:
    """`made` is by the day that it is ready. This is by the day that it is started."""
    if not prep_days:
        return made
    started = np.zeros_like(made)
    started[:-prep_days] = made[prep_days:]
    return started


class Needs:
    """What recipes will use of each item: days × paths. A part's needs are worked out once."""

    def __init__(
        self,
        recipes: Recipes,
        prep_days: Mapping[int, int],
        made_for_sale: Callable[[int], np.ndarray | None],
        part: Callable[[int], Part],
        shape: tuple[int, int],
    ) -> None:
        self._recipes, self._prep_days, self._shape = recipes, prep_days, shape
        self._made_for_sale, self._part = made_for_sale, part
        self._prepared: dict[int, Projection] = {}

    def of(self, item: int) -> np.ndarray:
        total = np.zeros(self._shape, np.float32)
        for user, amount in self._recipes.users(item).items():
            for made in (self._made_for_sale(user), self.prepared(user)):
                if made is not None:
                    total += np.float32(amount) * used_on(made, self._prep_days.get(user, 0))
        return total

    def prepared(self, item: int) -> np.ndarray | None:
        """What must be made of a part, for the day that it is ready. None if it is no part."""
        return self.stock_of(item).added if self._recipes.users(item) else None

    def stock_of(self, item: int) -> Projection:
        if item not in self._prepared:
            part, wanted = self._part(item), self.of(item)
            if part.used_today:
                wanted[0] = 0
            making = Making(wanted, part.batch, part.recorded, np.full(len(wanted), np.inf))
            self._prepared[item] = project(part.lots, wanted, making)
        return self._prepared[item]
