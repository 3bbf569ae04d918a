"""Limits in the user's terms, and what they measure in a production problem."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass
from typing import cast

import numpy as np

from engine.production.problem import Limit, Measure, PlanProblem
from engine.services.shop.business import Business
from storage.notes import Refusal
from storage.tables import Item
from storage.units import find_unit


@dataclass(frozen=True)
class Gauge:
    """What a limit is on.

    use        an ingredient, in its own unit
    stock      the same, where the limit is what the shop has of it
    waste      an ingredient in what is left over
    weight     grams left over, of all ingredients together
    pieces     the number left over
    retail     what is left over, at its selling price
    share      that, against the selling price of all that is made
    budget     the cost of what is made
    make       the number made, of the items `among` or else of all
    """

    kind: str
    item: int | None = None
    among: tuple[int, ...] = ()


def grams(item: Item) -> float:
    """In one of the item's units; 0 if it is not weighed."""
    unit = find_unit(item.unit)
    return unit.size if unit and unit.measures == "weight" else 0.0


def ingredient_at_issue(business: Business, named: Collection[int | None] = ()) -> int | None:
    """The one ingredient that a weight of waste can mean, if there is only one."""
    weighed = {n for n in business.recipes.ingredients if grams(business.items[n])}
    found = weighed & set(named) or weighed - business.recipes.direct.keys()
    return found.pop() if len(found) == 1 else None


def gauge_of(limit: Limit) -> Gauge:
    return cast(Gauge, limit.name)


def amounts_of(business: Business, items: Sequence[Item], ingredient: int) -> np.ndarray:
    return np.array([business.recipes.needs(item.id).get(ingredient, 0.0) for item in items])


def as_limit(
    business: Business,
    items: Sequence[Item],
    problem: PlanProblem,
    gauge: Gauge,
    most: float,
    on: np.ndarray | bool = True,
) -> Limit:
    """`items` are those of the problem's products, and `on` marks the ones that count."""
    price = problem.column("price") * on
    if gauge.item is not None:
        amounts = amounts_of(business, items, gauge.item) * on
        return Limit(
            gauge, Measure.use(amounts) if gauge.kind == "use" else Measure.waste(amounts), most
        )
    if gauge.kind == "budget":
        return Limit(gauge, Measure.use(problem.column("cost") * on), most)
    if gauge.kind == "make":
        counted = np.array([item.id in (gauge.among or [item.id]) for item in items], dtype=float)
        return Limit(gauge, Measure.use(counted * on), most)
    if gauge.kind == "weight":
        weights = np.array([_weight(business, item) for item in items])
        if not weights.any():
            raise Refusal("plan.no_weights")
        return Limit(gauge, Measure.waste(weights * on), most)
    if gauge.kind == "pieces":
        return Limit(gauge, Measure.waste(np.ones(len(items)) * on), most)
    return Limit(
        gauge, Measure.waste(price), most, Measure.use(price) if gauge.kind == "share" else None
    )


def _weight(business: Business, item: Item) -> float:
    parts = business.recipes.direct.get(item.id, {})
    return grams(item) or sum(
        n * _weight(business, business.items[part]) for part, n in parts.items()
    )
