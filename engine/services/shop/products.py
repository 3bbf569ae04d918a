"""One shop's products as the planner takes them: prices, pre-orders, and what leftovers earn."""

import datetime as dt
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from engine.demand import Demand
from engine.inventory.carry_over import demand_over_life, gamma_knots, worth_if_sold_later
from engine.production.problem import PlanProblem, Product
from engine.services.shop.business import Business
from engine.services.shop.expected import Expected
from engine.services.shop.lean import waste_weight
from engine.services.shop.prices import ASSUMED_HOLDING, Economics, economics
from storage.day_figures import StoredDay, stored_days
from storage.preorders import preorders
from storage.tables import Item

LOOK_AHEAD = 14  # days that are forecast past a plan, to tell whether its leftovers will sell
_LONGEST_LIFE = 120


def keeps(item: Item) -> bool:
    return (item.shelf_life or 0) > 1


class Products:
    """`expected` has the days to plan. `around` has the items that carry over, on every day from
    `around.dates[0]` until their lots have expired."""

    def __init__(self, business: Business, expected: Expected, around: Expected | None) -> None:
        self.expected, self.around, self.shop = expected, around, expected.shop
        self.on_sale = np.flatnonzero(expected.known.any(axis=1))
        items = [expected.items[n] for n in self.on_sale]
        self.money = economics(business, self.shop, items)
        last = max([*expected.dates, *(around.dates if around else [])])
        with business.db.read() as session:
            self.preorders = preorders(session, self.shop.id, business.today, last)
            ids = [item.id for item in items]
            self._stored = stored_days(session, self.shop.id, ids, business.today, last)
        self._lifetimes = self._over_each_life(around) if around else {}

    def margin(self, position: int) -> float:
        return float(self.money.price[np.searchsorted(self.on_sale, position)]) - self.cost(
            position
        )

    def cost(self, position: int) -> float:
        return float(self.money.cost[np.searchsorted(self.on_sale, position)])

    def stored(self, item: int, day: dt.date) -> StoredDay | None:
        return self._stored.get(item, {}).get(day)

    def made(self, item: int, day: dt.date) -> float | None:
        """By an accepted plan, or as staff typed it."""
        stored = self.stored(item, day)
        return stored.made if stored else None

    def cells(self, days: Sequence[dt.date]) -> tuple[np.ndarray, np.ndarray]:
        """The (item, day) positions in `expected` that have a figure on these days."""
        items, columns = self.expected.cells()
        wanted = np.isin(columns, [n for n, day in enumerate(self.expected.days) if day in days])
        return items[wanted], columns[wanted]

    def problem(self, items: np.ndarray, days: np.ndarray, carries: bool = True) -> PlanProblem:
        """For these positions, with nothing in stock. Unless it `carries`, a leftover is lost."""
        expected = self.expected
        goods, dates = [expected.items[n] for n in items], [expected.days[n] for n in days]
        rows = np.searchsorted(self.on_sale, items)
        problem = problem_for(
            goods, expected.demand(items, days), expected.fractional[items], self.money, rows
        )
        products = [
            replace(
                product,
                price=expected.prices.get((item.id, day), product.price),
                preorder=self.preorders.get((item.id, day), 0.0),
                service=item.service or 0.0,
                waste_weight=waste_weight(self.shop),
            )
            for product, item, day in zip(problem.products, goods, dates, strict=True)
        ]
        problem = replace(problem, products=products)
        if carries and any(item.id in self._lifetimes for item in goods):
            return self._with_carry_over(problem, goods, dates)
        return problem

    def _with_carry_over(
        self, problem: PlanProblem, items: Sequence[Item], days: Sequence[dt.date]
    ) -> PlanProblem:
        assert self.around is not None
        mean, sd = np.zeros((2, len(items)))
        for row, (item, day) in enumerate(zip(items, days, strict=True)):
            if item.id in self._lifetimes:
                means, sds = self._lifetimes[item.id]
                mean[row], sd[row] = (v[(day - self.around.dates[0]).days] for v in (means, sds))
        lifetime = Demand(gamma_knots(mean, sd), problem.demand.whole)
        sells_later = mean > 1.001 * (problem.demand.mean + problem.column("preorder"))
        price, cost, salvage, batch = map(problem.column, ("price", "cost", "salvage", "batch"))
        worth = np.where(
            sells_later, worth_if_sold_later(lifetime, price, cost, salvage, batch), cost
        )
        products = list(problem.products)
        for row, item in enumerate(items):
            if item.id in self._lifetimes:
                is_stated = item.holding_cost is not None and self.money.priced
                holding = item.holding_cost if is_stated else ASSUMED_HOLDING * cost[row]
                value = max(worth[row] - holding, salvage[row])
                products[row] = replace(products[row], keeps=sells_later[row], carry_value=value)
        return replace(problem, products=products, lifetime=lifetime)

    def _over_each_life(self, around: Expected) -> dict[int, tuple[np.ndarray, np.ndarray]]:
        """Item → the mean and the sd of demand over the life of each day's lot."""
        first, shares = around.dates[0], around.dependence
        columns = np.array([(day - first).days for day in around.days], dtype=int)
        items, days = around.cells()
        demand = around.demand(items, days)
        means, sds, lasting = np.zeros((3, len(around.items), len(around.dates)))
        means[items, columns[days]], sds[items, columns[days]] = demand.mean, demand.sd
        lasting[items, columns[days]] = np.where(
            around.own[items, days], 0, shares.shop + shares.item
        )
        found = {}
        for row, item in enumerate(around.items):
            if keeps(item):
                ordered = [self.preorders.get((item.id, day), 0.0) for day in around.dates]
                life = min(item.shelf_life or 0, _LONGEST_LIFE)
                found[item.id] = demand_over_life(
                    means[row] + ordered, sds[row], lasting[row], life
                )
        return found


def problem_for(
    items: Sequence[Item],
    demand: Demand,
    fractional: np.ndarray,
    money: Economics,
    rows: np.ndarray,
) -> PlanProblem:
    """`rows` are the items' places in `money`."""
    # Pieces go in ones. Weights go in tenths, or in ones once a tenth no longer matters.
    steps = np.where(fractional & (demand.mean < 100), 0.1, 1.0)
    products = [
        Product(
            name=item.name,
            price=money.price[row],
            cost=money.cost[row],
            salvage=(item.salvage or 0.0) if money.priced else 0.0,
            batch=item.batch or step,
            least=item.min or 0.0,
            most=np.inf if item.max is None else item.max,
        )
        for item, row, step in zip(items, rows, steps, strict=True)
    ]
    return PlanProblem(products, demand)
