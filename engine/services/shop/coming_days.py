"""What one shop will sell and make over the coming days, on sample paths.

What is made is what is recorded for a day, and else what a plan would advise that morning, with
its minimums and batches. Day 0 is today, and closed days count.
"""

import datetime as dt
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from engine.days import DAY, each_day
from engine.forecast.history import HORIZON
from engine.inventory.lots import Lots
from engine.inventory.needs import Making
from engine.inventory.projection import project
from engine.paths import DRAWS
from engine.production.solve import top_up_levels
from engine.services.shop.business import Business
from engine.services.shop.demand_forecast import expect
from engine.services.shop.prices import known_prices
from engine.services.shop.products import LOOK_AHEAD, Products, keeps
from engine.services.shop.stock_books import StockBook, load_books
from engine.services.shop.suppositions import Supposition, suppose
from storage.day_figures import made_lately
from storage.tables import Item, Shop

_LEARNING = 0.2  # how much of a day's surprise the next morning's forecast takes on
_LATELY = 28


@dataclass(frozen=True)
class Scenario:
    """What to suppose of the coming days, and how to draw them."""

    suppositions: Sequence[Supposition] = ()
    model: str | None = None
    draws: int = DRAWS
    seed: int = 0
    typical: bool = False  # any weeks like these: today's stock and accepted plans do not count


@dataclass(frozen=True)
class Advised:
    """What the planner says of a product's day, where limits or a kitchen have a say."""

    make: float
    stock: float
    is_the_most: bool


@dataclass
class Decided:
    """By (item, day), what outweighs a product's own best quantity."""

    fixed: Mapping[tuple[int, dt.date], float] = field(default_factory=dict)
    advised: Mapping[tuple[int, dt.date], Advised] = field(default_factory=dict)
    from_a_kitchen: bool = False  # which has the minimums and the batches


class ComingDays:
    def __init__(
        self, business: Business, shop: Shop, items: Collection[int], days: int, scenario: Scenario
    ) -> None:
        self._business, self.shop, self.days, self._scenario = business, shop, days, scenario
        self.decided = Decided()
        made = [business.items[n] for n in items if n in business.recipes.direct]
        ahead = min(max((item.shelf_life or 1 for item in made), default=1) - 1, LOOK_AHEAD)
        last = business.today + (max(min(days + ahead, HORIZON), days) - 1) * DAY
        dates = each_day(business.today, last)
        expected = expect(
            business, shop, dates, model=scenario.model, with_preorders=True, among=items
        )
        suppose(business, expected, scenario.suppositions)
        self.expected = expected
        self.offsets = np.array([(day - business.today).days for day in expected.days], dtype=int)
        on_sale = np.flatnonzero(expected.known.any(axis=1)).tolist()
        self.positions = {expected.items[n].id: n for n in on_sale}
        self._made: dict[int, np.ndarray] = {}

    @cached_property
    def products(self) -> Products:
        has_carry = any(
            keeps(item) and item.id in self._with_recipes for item in self.expected.items
        )
        return Products(self._business, self.expected, self.expected if has_carry else None)

    @cached_property
    def priced(self) -> set[int]:
        return self.positions.keys() & known_prices(self._business, self.shop)[0].keys()

    def by_day(self, values: np.ndarray) -> np.ndarray:
        """From a row for each open day to a row for each of the coming days."""
        spread = np.zeros((self.days, *values.shape[1:]), np.float32)
        inside = self.offsets < self.days
        spread[self.offsets[inside]] = values[inside]
        return spread

    def preorders(self, item: int) -> np.ndarray:
        ordered = [self.products.preorders.get((item, day), 0.0) for day in self.expected.days]
        return self.by_day(np.array(ordered))

    def mean_sales(self, item: int) -> np.ndarray:
        return self.by_day(self.expected.means[self.positions[item]]) + self.preorders(item)

    def sales(self, item: int) -> np.ndarray:
        """Days × paths, of demand and pre-orders. Today's are as recorded, once they are."""
        scenario = self._scenario
        if item not in self.positions:
            return np.zeros((self.days, scenario.draws), np.float32)
        walk_in = self.expected.draw(self.positions[item], scenario.draws, scenario.seed)
        sales = self.by_day(walk_in) + self.preorders(item)[:, None]
        if (sold := self._sold_today(item)) is not None:
            sales[0] = sold
        return sales

    def made(self, item: int) -> np.ndarray | None:
        """Days × paths, by the day that it is for. None for an item that is not on sale."""
        if item in self.positions and item not in self._made:
            product, sales = self._business.items[item], self.sales(item)
            if product.made_to_order:
                return self._made.setdefault(item, sales)
            making = self._making(product, sales)
            lots, counted_today = self._lots(product, making)
            made_today = making(0, self._books[item].opening.stock)
            if counted_today:
                sales[0] = making.least[0] = making.most[0] = 0
            self._made[item] = project(lots, sales, making).added
            if counted_today:
                self._made[item][0] = made_today
        return self._made.get(item)

    def _sold_today(self, item: int) -> float | None:
        stored = self.products.stored(item, self._business.today)
        if self._scenario.typical or stored is None or stored.partial or self.expected.weekly:
            return None
        return stored.sold

    def _lots(self, item: Item, making: Making) -> tuple[Lots, bool]:
        """Its stock now, and whether that is from after today's closing."""
        book = self._books[item.id]
        if not self._scenario.typical:
            return book.now, book.after_closing is not None
        lots = Lots(book.opening.life)
        if keeps(item):
            lots.add(-1, max(float(np.mean(making.level[0]) - self.mean_sales(item.id)[0]), 0))
        return lots, False

    def _making(self, item: Item, sales: np.ndarray) -> Making:
        position, today = self.positions[item.id], self._business.today
        is_open = self.by_day(self.expected.known[position]) > 0
        mean = self.mean_sales(item.id)
        level = self.by_day(self._levels[position]) if item.id in self.priced else mean.copy()
        batch, least = item.batch or 0.0, np.where(is_open, item.min or 0.0, 0.0)
        if self.decided.from_a_kitchen:
            batch, least = 0.0, np.zeros(self.days)
        most = np.where(is_open, np.inf if item.max is None else item.max, 0.0)
        if batch:
            least = np.ceil(least / batch - 1e-9) * batch
            most = np.maximum(np.floor(most / batch + 1e-9) * batch, least)
        elif item.id in self.priced and not self.expected.fractional[position]:
            batch = 1.0

        for day, date in enumerate(each_day(today, today + (self.days - 1) * DAY)):
            if advised := self.decided.advised.get((item.id, date)):
                if self.decided.from_a_kitchen:
                    level[day] = advised.make + advised.stock
                if advised.is_the_most:
                    most[day] = advised.make
            if (known := self._known_making(item, date, is_open[day])) is not None:
                least[day] = most[day] = known
        level = level[:, None] + self._shift(item, sales, mean)
        if self._sold_today(item.id) is not None:
            level[0] = sales[0]
        return Making(level, batch, least, most)

    def _known_making(self, item: Item, date: dt.date, is_open: bool) -> float | None:
        if (item.id, date) in self.decided.fixed:
            return self.decided.fixed[item.id, date]
        if self._scenario.typical or not is_open:
            return None
        made = self.products.made(item.id, date)
        if made is None or keeps(item) or date <= self._business.today:
            return made
        return max(made, self.products.preorders.get((item.id, date), 0.0))  # if taken since

    def _shift(self, item: Item, sales: np.ndarray, mean: np.ndarray) -> np.ndarray:
        """How each path's level differs from the one that is advised today.

        A shop that records what it makes follows a forecast, which drifts after the sales. One
        that does not may well be making to demand, so it follows the day's own surprise.
        """
        surprise = sales - mean[:, None]
        if not keeps(item) and (self._scenario.typical or item.id not in self._recorded_lately):
            return surprise
        modelled = self.by_day(self.expected.own[self.positions[item.id]] == 0) * (mean > 0)
        shift, drift = np.zeros_like(surprise), np.zeros(surprise.shape[1], np.float32)
        for day in np.flatnonzero(modelled):
            shift[day] = drift * mean[day]
            drift += _LEARNING * (surprise[day] / mean[mean > 0].mean() - drift)
        return shift

    @cached_property
    def _with_recipes(self) -> set[int]:
        return self.positions.keys() & self._business.recipes.direct.keys()

    @cached_property
    def _books(self) -> dict[int, StockBook]:
        return load_books(self._business, self.shop, self._with_recipes)

    @cached_property
    def _recorded_lately(self) -> set[int]:
        since = self._business.today - _LATELY * DAY
        with self._business.db.read() as session:
            return made_lately(session, self.shop.id, self._with_recipes, since)

    @cached_property
    def _levels(self) -> np.ndarray:
        """Items × open days."""
        items, days = self.expected.cells()
        made = [self.positions[item] for item in self._with_recipes]
        wanted = np.isin(items, made) & (self.offsets[days] < self.days)
        levels = np.zeros(self.expected.known.shape)
        if wanted.any():
            problem = self.products.problem(items[wanted], days[wanted])
            levels[items[wanted], days[wanted]] = top_up_levels(problem)
        return levels
