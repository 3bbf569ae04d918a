"""A shop's items and expected demand, as a production problem."""

import datetime as dt
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from engine.business.economics import Economics, economics
from engine.business.expecting import FARTHEST_DAYS, Expected, each_day
from engine.business.snapshot import Business
from engine.demand import Demand
from engine.production.problem import PlanProblem, Product
from storage.history import own_forecasts
from storage.notes import Note
from storage.tables import Item, Shop

# Past this hour it is too late to change what is made today.
LAST_HOUR = 9


@dataclass(frozen=True, eq=False)
class Kitchen:
    """One day's problem before any limits. `items` are those of its products."""

    day: dt.date
    items: list[Item]
    problem: PlanProblem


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


def kitchens(business: Business, expected: Expected) -> tuple[list[Kitchen], Economics]:
    """One for each open day that has any figure."""
    planned = np.flatnonzero(expected.known.any(axis=1))
    money = economics(business, expected.shop, [expected.items[n] for n in planned])
    days = []
    for position, day in enumerate(expected.days):
        present = np.flatnonzero(expected.known[planned, position])
        if not len(present):
            continue
        items = [expected.items[n] for n in planned[present]]
        demand = expected.demand(planned[present], position)
        fractional = expected.fractional[planned[present]]
        days.append(Kitchen(day, items, problem_for(items, demand, fractional, money, present)))
    return days, money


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
    names = [
        i.name
        for i in business.items.values()
        if i.price and i.id not in seen and not i.discontinued
    ]
    return [Note("plan.no_history", items=names)] if names else []


def _steps(fractional: np.ndarray, mean: np.ndarray) -> np.ndarray:
    """Pieces go in ones. Weights go in tenths, or in ones once a tenth no longer matters."""
    return np.where(fractional & (mean < 100), 0.1, 1.0)
