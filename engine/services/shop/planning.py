"""A shop's items and expected demand, as production problems, and their best plans."""

import datetime as dt
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from engine.days import each_day
from engine.demand import Demand
from engine.production.advice import Goal
from engine.production.problem import Limit, PlanProblem, PricedPlan, Product
from engine.production.solve import most_profit
from engine.services.shop.business import Business
from engine.services.shop.carrying import Shelf
from engine.services.shop.demand_forecast import FARTHEST_DAYS
from engine.services.shop.expected import Expected
from engine.services.shop.limits import Gauge, as_limit
from engine.services.shop.prices import Economics, economics
from storage.history import own_forecasts
from storage.launches import saved_launches
from storage.notes import Note, Refusal
from storage.plan_inputs import WASTE_KINDS, preorders, shop_limits
from storage.tables import Item, Shop

# Past this hour it is too late to change what is made today.
LAST_HOUR = 9
ASSUMED_FLOOR = 0.95  # of the best profit, when least waste is asked for with no floor


@dataclass(frozen=True)
class Wishes:
    """What the message asks of a plan, beyond the shop's standing limits."""

    limits: Mapping[Gauge, float] = field(default_factory=dict)
    bounds: Mapping[int, tuple[float | None, float | None]] = field(default_factory=dict)
    least: Gauge | None = None  # what to keep lowest, in place of seeking the most profit
    min_profit: float | None = None
    in_total: bool = False  # the limits and the floor are for all the days together
    by_day: Mapping[dt.date, "Wishes"] = field(default_factory=dict)  # more for single days


@dataclass(frozen=True, eq=False)
class Baking:
    """Products that are planned together: one day's, or all the days' under a joint limit."""

    items: list[Item]  # of each product
    days: list[dt.date]  # on which each is sold
    problem: PlanProblem
    goal: Goal
    plan: PricedPlan | None  # None when nothing fits


def next_day_to_plan(business: Business, shop: Shop) -> dt.date:
    """The next open day that there is still time to prepare for."""
    opening = business.opening(shop)
    too_late = business.now.hour >= LAST_HOUR or business.today in opening.traded
    lead = max((i.prep_days or 0 for i in business.items.values() if not i.discontinued), default=0)
    first = business.today + dt.timedelta(days=lead or too_late)
    last = business.today + dt.timedelta(days=FARTHEST_DAYS)
    if not opening.traded:  # only the user's own figures can be planned for
        with business.db.read() as session:
            figures = own_forecasts(session, shop.id, first, last)
        first = max(first, min((figure.date for figure in figures), default=first))
    return next((day for day in each_day(first, last) if opening.is_open(day)), first)


class Planner:
    def __init__(self, business: Business, expected: Expected, wishes: Wishes) -> None:
        self.business, self.expected, self.wishes = business, expected, wishes
        with business.db.read() as session:  # a shop's limits and shelf are not its kitchen's
            self._standing = [] if expected.parts else shop_limits(session, expected.shop.id)
            period, sheets = (expected.days[0], expected.days[-1]), expected.parts or [expected]
            self._preorders = [preorders(session, sheet.shop.id, *period) for sheet in sheets]
        self._planned = np.flatnonzero(expected.known.any(axis=1))
        items = [expected.items[n] for n in self._planned]
        self.money = economics(business, expected.shop, items)
        self._shelf = Shelf(
            business, expected.shop, [] if expected.parts else items, expected.days[0]
        )
        in_money = any(g.kind in ("retail", "budget") for g in wishes.limits) or wishes.min_profit
        if in_money and not self.money.priced:
            raise Refusal("plan.needs_prices", item=items[0].name)

    def bakings(self) -> list[Baking]:
        """In date order. It stops after one that nothing fits."""
        days = np.flatnonzero(self.expected.known.any(axis=0)).tolist()
        found = []
        for together in [days] if self.wishes.in_total else [[day] for day in days]:
            found.append(baking := self._bake(together))
            if baking.plan is None:
                break
            for item, day, made, sold in zip(
                baking.items, baking.days, baking.plan.make, baking.plan.outcomes.sold, strict=True
            ):
                self._shelf.close_day(item, day, made, sold)
        return found

    def ordered(self, item: Item, day: dt.date) -> list[float]:
        """Each shop's pre-orders."""
        return [own.get((item.id, day), 0.0) for own in self._preorders]

    def _bake(self, together: list[int]) -> Baking:
        expected, wishes = self.expected, self.wishes
        columns, rows = np.nonzero(expected.known[self._planned][:, together].T)
        cells = self._planned[rows], np.array(together)[columns]
        items, days = [expected.items[n] for n in cells[0]], [expected.days[n] for n in cells[1]]
        problem = problem_for(
            items, expected.demand(*cells), expected.fractional[cells[0]], self.money, rows
        )
        products = [
            self._as_wished(product, item, day, day == days[0])
            for product, item, day in zip(problem.products, items, days, strict=True)
        ]
        problem = replace(problem, products=products)
        problem = replace(problem, limits=self._limits(items, days, problem))
        goal = Goal(min_profit=wishes.min_profit)
        if wishes.least:
            floor = wishes.min_profit
            if floor is None and (richest := most_profit(problem)):
                floor = richest.profit - (1 - ASSUMED_FLOOR) * abs(richest.profit)
            goal = Goal(as_limit(self.business, items, problem, wishes.least, 0).measure, floor)
        return Baking(items, days, problem, goal, goal.best(problem))

    def _as_wished(self, product: Product, item: Item, day: dt.date, first: bool) -> Product:
        """A quantity in the message outweighs the item's own minimum, maximum and batch."""
        usual = self.wishes.bounds.get(item.id, (None, None))
        least, most = self.wishes.by_day.get(day, self.wishes).bounds.get(item.id, usual)
        if least is not None:
            product = replace(product, least=least, most=max(product.most, least))
        if most is not None:
            product = replace(
                product, most=most, least=min(product.least, most) if least is None else least
            )
        if least and least == most:
            product = replace(product, batch=least)
        stock = self._shelf.on_hand(item, day) if first else 0.0
        return replace(
            product,
            price=self.expected.prices.get((item.id, day), product.price),
            preorder=sum(self.ordered(item, day)),
            stock=float(np.floor(stock + 1e-6)) if product.batch >= 1 else stock,
        )

    def _limits(self, items: list[Item], days: list[dt.date], problem: PlanProblem) -> list[Limit]:
        business, asked = self.business, self.wishes.limits
        own = {day: wishes.limits for day, wishes in self.wishes.by_day.items()}
        if not self.wishes.in_total:
            asked = {
                gauge: most for gauge, most in asked.items() if gauge not in own.get(days[0], {})
            }
        limits = [as_limit(business, items, problem, gauge, most) for gauge, most in asked.items()]
        used = set().union(*(business.recipes.needs(item.id) for item in items)) - {
            i.id for i in items
        }
        for day in dict.fromkeys(days):
            capped = (item for n in sorted(used) if (item := business.items[n]).max is not None)
            standing = {
                _topic(Gauge("use", i.id)): (Gauge("use", i.id), i.max or 0.0) for i in capped
            }
            for row in self._standing:
                if row.weekday in (None, day.weekday()):
                    gauge = Gauge(row.kind, row.item_id)
                    standing[_topic(gauge)] = gauge, row.most
            if not self.wishes.in_total:
                for gauge in asked:
                    standing.pop(_topic(gauge), None)
            for gauge, most in own.get(day, {}).items():
                standing[_topic(gauge)] = gauge, most
            limits += [
                as_limit(business, items, problem, gauge, most, np.array(days) == day)
                for gauge, most in standing.values()
            ]
        return limits


def _topic(gauge: Gauge) -> Gauge:
    """Limits on one topic replace each other."""
    return Gauge("waste") if gauge.kind in WASTE_KINDS else gauge


def problem_for(
    items: Sequence[Item],
    demand: Demand,
    fractional: np.ndarray,
    money: Economics,
    rows: np.ndarray,
) -> PlanProblem:
    """`rows` are the items' places in `money`."""
    steps = _steps(fractional, demand.mean)
    products = [
        Product(
            name=item.name,
            price=money.price[row],
            cost=money.cost[row],
            salvage=(item.salvage or 0.0) * money.priced,
            batch=item.batch or step,
            least=item.min or 0.0,
            most=np.inf if item.max is None else item.max,
        )
        for item, row, step in zip(items, rows, steps, strict=True)
    ]
    return PlanProblem(products, demand)


def unplanned(business: Business, expected: Expected) -> Sequence[Note]:
    """Items that have a price, and so are for sale, but that nothing can be said about."""
    seen = {item.id for item in expected.items} | business.recipes.ingredients
    seen |= expected.forecast.rows().keys() if expected.forecast else set()
    with business.db.read() as session:
        seen |= {launch.item_id for launch in saved_launches(session)}
    names = [
        i.name
        for i in business.items.values()
        if i.price and i.id not in seen and not i.discontinued
    ]
    return [Note("plan.no_history", items=names)] if names else []


def _steps(fractional: np.ndarray, mean: np.ndarray) -> np.ndarray:
    """Pieces go in ones. Weights go in tenths, or in ones once a tenth no longer matters."""
    return np.where(fractional & (mean < 100), 0.1, 1.0)
