"""The demand that one shop expects over some days, as the planners take it."""

import datetime as dt
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from engine.demand import Demand
from engine.launch.past import DAYS as LAUNCH_DAYS
from engine.paths import DRAWS, Dependence, Paths
from engine.services.shop.stored_forecasts import ShopForecast
from storage.notes import Note
from storage.tables import Item, Shop

_UNTRIED = 0.8  # of the error in a launch's day, before any sales


@dataclass(eq=False)
class Expected:
    """Arrays are items × days. Closed days are not among the days."""

    shop: Shop
    items: list[Item]
    days: list[dt.date]
    closed: list[dt.date]
    knots: np.ndarray
    known: np.ndarray  # False where neither the model nor the user has a figure
    own: np.ndarray  # 0 for the model's figure, else a number for each of the user's
    fractional: np.ndarray  # items → sold by weight or volume
    forecast: ShopForecast | None
    notes: list[Note]
    # What a what-if has supposed: other prices, by item id and day, and effects left unknown.
    prices: dict[tuple[int, dt.date], float] = field(default_factory=dict)
    cannot_tell: list[Note] = field(default_factory=list)
    price_factors: dict[int, float] = field(default_factory=dict)  # for newly set prices
    launched: set[int] = field(default_factory=set)  # positions that a launch forecast leads
    from_menu: set[int] = field(default_factory=set)  # positions of dishes that take turns
    returned: set[int] = field(default_factory=set)  # and of items that past seasons bear on
    # Positions that the owner's estimate still bears on → their days of real sales.
    estimated: dict[int, int] = field(default_factory=dict)
    factors: dict[str, np.ndarray] = field(default_factory=dict)  # of the owner's word, by cause
    _paths: dict[tuple[int, int], Paths] = field(default_factory=dict)

    def demand(self, items: np.ndarray, days: np.ndarray | int) -> Demand:
        """A row for each (item, day) pair of positions."""
        whole, knots = (
            ~self.fractional[items] & (self.own[items, days] == 0),
            self.knots[items, days],
        )
        if self.weekly:  # a day is a seventh of a whole number
            return Demand(
                np.where(whole[:, None], np.round(7 * knots) / 7, knots), np.zeros_like(whole)
            )
        return Demand(knots, whole)

    def cells(self) -> tuple[np.ndarray, np.ndarray]:
        """The (item, day) positions that have a figure, day by day."""
        days, items = np.nonzero(self.known.T)
        return items, days

    def draw(self, item: int, draws: int = DRAWS, seed: int = 0) -> np.ndarray:
        """Sample paths for the item at this position: days × draws, zero where not known."""
        days = np.array([day.toordinal() for day in self.days], dtype=int)
        if (draws, seed) not in self._paths:
            self._paths[draws, seed] = Paths(self.dependence, self.shop.id, days, seed, draws)
        step, own = 7 if self.weekly else 1, self.own[item]
        demand = Demand(step * self.knots[item], ~self.fractional[item] & (own == 0))
        periods = days
        if self.forecast and self.weekly:
            periods = (days - self.forecast["week_starts"][0]) // 7
        paths = self._paths[draws, seed].draw(
            self.items[item].id, demand, own, periods, self._untried(item)
        )
        return paths * (self.known[item] / step)[:, None]

    def _untried(self, item: int) -> float:
        """The share of a launch's error that lasts. It fades as sales come in."""
        if item not in self.launched:
            return 0.0
        row = self.forecast.rows().get(self.items[item].id) if self.forecast else None
        days = self.forecast["days_known"][row] if self.forecast and row is not None else 0
        return _UNTRIED * max(1 - float(days) / LAUNCH_DAYS, 0.0)

    @property
    def dependence(self) -> Dependence:
        found = self.forecast.arrays.get("dependence", [()]) if self.forecast else [()]
        return Dependence(*np.ravel(found[:1]).tolist())

    @cached_property
    def dates(self) -> list[dt.date]:
        """Open and closed."""
        return sorted([*self.days, *self.closed])

    @cached_property
    def means(self) -> np.ndarray:
        """Read it only once the knots are final."""
        means = np.zeros(self.known.shape)
        means[self.cells()] = self.demand(*self.cells()).mean
        return means

    @property
    def weekly(self) -> bool:
        return self.forecast is not None and "week_starts" in self.forecast.arrays
