"""Plans days in turn, for one shop or for a kitchen that supplies several."""

import datetime as dt
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from engine.days import DAY, each_day
from engine.demand import Demand
from engine.forecast.history import HORIZON
from engine.production.advice import Goal
from engine.production.kitchen import Branch, as_one, share_out
from engine.production.problem import Limit, PlanProblem, PricedPlan, Product, price_plan
from engine.production.solve import batch_range, most_profit
from engine.services.shop.business import Business
from engine.services.shop.demand_forecast import expect
from engine.services.shop.expected import Expected
from engine.services.shop.hours import LAST_HOUR
from engine.services.shop.limits import as_limit, gauge_of
from engine.services.shop.products import LOOK_AHEAD, Products, keeps
from engine.services.shop.shelf import OnTheShelf, Shelf
from engine.services.shop.standing_limits import StandingLimits
from engine.services.shop.stock_books import load_books
from engine.services.shop.suppositions import Supposition, suppose
from engine.services.shop.wishes import QuantityRange, Wishes
from storage.day_figures import StoredDay
from storage.tables import Item, Shop

ASSUMED_FLOOR = 0.95  # of the best profit, when least waste is asked for with no floor
# The items and days of a stage's products → limits from the ingredients that will be there.
StockLimits = Callable[[Sequence[Item], Sequence[dt.date]], list[Limit]]


@dataclass(frozen=True, eq=False)
class Share:
    """One shop's part of a stage."""

    shop: Shop
    rows: np.ndarray  # of its products, among the stage's
    plan: PricedPlan
    demand: Demand  # walk-in, as forecast
    expected: Expected  # where that comes from


@dataclass(frozen=True, eq=False)
class Stage:
    """Products that are planned together: one day's, or all the days' under a joint limit."""

    items: list[Item]  # of each product
    days: list[dt.date]  # on which each is sold
    problem: PlanProblem
    goal: Goal
    plan: PricedPlan | None  # None when nothing fits
    shares: Sequence[Share] = ()
    has_shop_limits: bool = False  # which hold for one shop's share alone

    @cached_property
    def held_by_stock(self) -> list[int]:
        """The ingredients of which the plan would use more, if there were more."""
        in_stock = [x for x in self.problem.limits if gauge_of(x).kind == "stock"]
        if not (in_stock and self.plan and self.plan.bound):
            return []
        others = [limit for limit in self.problem.limits if limit not in in_stock]
        free = self.goal.best(replace(self.problem, limits=others))
        return [gauge_of(x).item or 0 for x in in_stock if free and free.level(x) > x.most + 1e-6]


@dataclass(frozen=True, eq=False)
class _Counter:
    """One shop's products and their stock."""

    products: Products
    shelf: Shelf


class Planner:
    def __init__(
        self,
        business: Business,
        sheets: Sequence[Expected],
        wishes: Wishes,
        suppositions: Sequence[Supposition] = (),
        model: str | None = None,
    ) -> None:
        self._business, self._wishes = business, wishes
        self._limits = StandingLimits(business, [sheet.shop for sheet in sheets])
        self._counters = [
            _counter(business, sheet, suppositions, model) for sheet in sheets if sheet.known.any()
        ]
        self._is_central = len(sheets) > 1
        self.money = [counter.products.money for counter in self._counters]
        self.days = sorted({s.days[n] for s in sheets for n in np.flatnonzero(s.known.any(axis=0))})

    def stages(self, stock_limits: StockLimits | None = None) -> Iterator[Stage]:
        """In date order. It stops after one that nothing fits."""
        for days in [self.days] if self._wishes.in_total else [[day] for day in self.days]:
            yield (stage := self._stage(days, stock_limits))
            if stage.plan is None:
                return
            shelves = {counter.products.shop.id: counter.shelf for counter in self._counters}
            for share in stage.shares if len(days) == 1 else ():
                outcomes = share.plan.outcomes
                for row, made, sold in zip(share.rows, outcomes.make, outcomes.sold, strict=True):
                    shelves[share.shop.id].close(stage.items[row], stage.days[row], made, sold)

    def _stage(self, days: list[dt.date], stock_limits: StockLimits | None) -> Stage:
        """The first of the attempts that a plan fits."""
        counters = [c for c in self._counters if len(c.products.cells(days)[0])]
        cells = [_cells(counter.products, days) for counter in counters]
        every = sorted(set().union(*cells))
        places = {cell: row for row, cell in enumerate(every)}
        items, dates = [self._business.items[n] for _, n in every], [day for day, _ in every]
        own = [self._shop_problem(counter, days) for counter in counters]
        rows = [np.array([places[cell] for cell in own_cells]) for own_cells in cells]
        in_stock = stock_limits(items, dates) if stock_limits else []

        for problems, more_limits in _attempts(own, in_stock):
            branches = [
                Branch(problem, at, self._own_most(counter, problem, items, at, days))
                for counter, problem, at in zip(counters, problems, rows, strict=True)
            ]
            stage = self._solve(items, dates, branches, more_limits)
            if stage.plan is not None:
                return self._shared_out(stage, counters, branches, days)
        return stage

    def _solve(
        self, items: list[Item], days: list[dt.date], branches: list[Branch], more: list[Limit]
    ) -> Stage:
        wishes = self._wishes
        problem = as_one(branches, len(items)) if self._is_central else branches[0].problem
        products = [
            _as_wished(product, wishes.bounds_of(item.id, day))
            for product, item, day in zip(problem.products, items, days, strict=True)
        ]
        problem = replace(problem, products=products)
        limits = self._limits.for_plan(items, days, problem, wishes)
        products = _within_own_limits(products, limits)
        problem = replace(problem, products=products)
        problem = replace(problem, limits=[*limits, *(_reachable(x, problem) for x in more)])
        floor = wishes.min_profit
        if floor is not None and self._is_central:  # the kitchen's problem leaves out the stock
            floor -= sum(price_plan(b.problem, b.owed).profit for b in branches)
            floor += price_plan(problem, problem.column("preorder")).profit
        goal = Goal(min_profit=floor)
        if wishes.least:
            if floor is None and (richest := most_profit(problem)):
                floor = richest.profit - (1 - ASSUMED_FLOOR) * abs(richest.profit)
            goal = Goal(as_limit(self._business, items, problem, wishes.least, 0).measure, floor)
        capped = any(np.isfinite(branch.most).any() for branch in branches)
        return Stage(items, days, problem, goal, goal.best(problem), has_shop_limits=capped)

    def _shared_out(
        self, stage: Stage, counters: list[_Counter], branches: list[Branch], days: list[dt.date]
    ) -> Stage:
        assert stage.plan is not None
        plans = [stage.plan]
        if self._is_central:
            batch = stage.problem.column("batch")
            sent = share_out(branches, stage.plan.make, np.where(batch % 1 == 0, 1.0, batch))
            plans = [price_plan(b.problem, own) for b, own in zip(branches, sent, strict=True)]
        shares = [
            Share(
                c.products.shop,
                b.rows,
                plan,
                c.products.expected.demand(*c.products.cells(days)),
                c.products.expected,
            )
            for c, b, plan in zip(counters, branches, plans, strict=True)
        ]
        return replace(stage, shares=shares)

    def _shop_problem(self, counter: _Counter, days: list[dt.date]) -> PlanProblem:
        """Days that are planned together carry nothing over to each other."""
        problem = counter.products.problem(*counter.products.cells(days), carries=len(days) == 1)
        products, spreads = [], []
        for product, (day, item_id) in zip(
            problem.products, _cells(counter.products, days), strict=True
        ):
            item = self._business.items[item_id]
            there = counter.shelf.opening(item, day) if day == days[0] else OnTheShelf()
            stock = float(round(there.stock)) if product.batch >= 1 else there.stock
            product = replace(product, stock=stock, expiring=min(there.expiring, stock))
            stored = counter.products.stored(item_id, day)
            products.append(self._with_what_is_made(product, stored, item, day))
            spreads.append(there.sd)
        return replace(problem, products=products, demand=problem.demand.widened(np.array(spreads)))

    def _with_what_is_made(
        self, product: Product, stored: StoredDay | None, item: Item, day: dt.date
    ) -> Product:
        """An accepted plan can be changed until its work has begun, and added to on that day."""
        business, start = self._business, day - (item.prep_days or 0) * DAY
        if (
            stored is None
            or stored.made is None
            or self._wishes.bounds_of(item.id, day).most is not None
        ):
            return product
        if start < business.today:
            return replace(product, made=stored.made, is_final=True)
        has_begun = start == business.today and (
            business.hour >= LAST_HOUR or "made" not in stored.derived
        )
        return replace(product, made=stored.made) if has_begun else product

    def _own_most(
        self,
        counter: _Counter,
        problem: PlanProblem,
        items: list[Item],
        rows: np.ndarray,
        days: list[dt.date],
    ) -> np.ndarray:
        """What a shop would make under the limits that it has and the kitchen has not."""
        own, dates = (
            [items[row] for row in rows],
            [day for day, _ in _cells(counter.products, days)],
        )
        limits = [
            as_limit(self._business, own, problem, gauge, most, np.array(dates) == day)
            for day in days
            for gauge, most in self._limits.own(counter.products.shop, day).items()
        ]
        if limits:
            free = [replace(p, batch=min(p.batch, 1.0), least=0.0) for p in problem.products]
            plan = most_profit(replace(problem, products=free, limits=limits))
            if plan and plan.bound:
                return plan.make
        return np.full(len(rows), np.inf)


def _counter(
    business: Business, sheet: Expected, suppositions: Sequence[Supposition], model: str | None
) -> _Counter:
    items = [sheet.items[n] for n in np.flatnonzero(sheet.known.any(axis=1))]
    books = load_books(business, sheet.shop, (item.id for item in items))
    carried = [item for item in items if keeps(item) or books[item.id].is_kept]
    around = None
    if carried:
        first, last = sheet.days[0], sheet.days[-1]
        if (first - business.today).days < HORIZON:
            first = business.today
        ahead = min(max(item.shelf_life or 1 for item in carried) - 1, LOOK_AHEAD)
        last = max(min(last + ahead * DAY, business.today + (HORIZON - 1) * DAY), last)
        ids = [item.id for item in carried]
        around = expect(
            business, sheet.shop, each_day(first, last), ids, model, with_preorders=True
        )
        suppose(business, around, suppositions)
    products = Products(business, sheet, around)
    return _Counter(products, Shelf(business, products, books))


def _cells(products: Products, days: Sequence[dt.date]) -> list[tuple[dt.date, int]]:
    expected = products.expected
    return [
        (expected.days[day], expected.items[item].id)
        for item, day in zip(*products.cells(days), strict=True)
    ]


def _attempts(
    problems: list[PlanProblem], in_stock: list[Limit]
) -> Iterator[tuple[list[PlanProblem], list[Limit]]]:
    """Where the limits cannot all hold, service levels give way first. Minimums give way to the
    ingredients in stock, and then those and what is made give way to the other limits."""

    def all_with(**values: Any) -> list[PlanProblem]:
        return [replace(p, products=[replace(x, **values) for x in p.products]) for p in problems]

    def any_has(*columns: str) -> bool:
        return any(problem.column(name).any() for problem in problems for name in columns)

    yield problems, in_stock
    if any_has("service"):
        yield all_with(service=0.0), in_stock
    if in_stock:
        if any_has("least"):
            yield all_with(service=0.0, least=0.0), in_stock
        yield all_with(service=0.0), []
    if any_has("made", "is_final"):
        yield all_with(service=0.0, made=0.0, is_final=False), []


def _reachable(in_stock: Limit, problem: PlanProblem) -> Limit:
    """What is promised or already made is in the plan, even if the stock does not cover it."""
    products = [replace(p, least=0.0, service=0.0) for p in problem.products]
    fewest = batch_range(replace(problem, products=products))[0]
    owed = problem.column("made") + fewest * problem.column("batch")
    return replace(in_stock, most=max(in_stock.most, float(in_stock.measure.per_made @ owed)))


def _within_own_limits(products: list[Product], limits: Sequence[Limit]) -> list[Product]:
    """A limit on one product outweighs its minimum."""
    products = list(products)
    for limit in (limit for limit in limits if len(gauge_of(limit).among) == 1):
        for row in np.flatnonzero(limit.measure.per_made).tolist():
            if products[row].least > limit.most or not limit.most:
                products[row] = replace(products[row], least=0.0, service=0.0)
    return products


def _as_wished(product: Product, wished: QuantityRange) -> Product:
    """A quantity in the message outweighs the item's own minimum, maximum and batch."""
    least, most = wished.least, wished.most
    if least is not None:
        product = replace(product, least=least, most=max(product.most, least), is_final=False)
    if most is not None:
        lowest = min(product.least, most) if least is None else least
        product = replace(product, most=most, least=lowest)
    return replace(product, batch=least) if least and least == most else product
