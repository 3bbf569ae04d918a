"""The best order, and what any given order is worth.

With x bought, and N the demand until the following delivery that present stock will not meet:

    lost margin = margin · E[(N − x)⁺]
    holding     = holding · E[(x − N)⁺]
    spoilage    = spoiling · E[(x − L)⁺], where L is the same as N but over the shelf life

Their sum is minimised, within the budget if there is one.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from engine.choice import Options, choose
from engine.demand import Demand

_MOST_OPTIONS = 2_500_000
_TIE = 1e-6  # of the spend, so that of two equal orders the cheaper wins


@dataclass(frozen=True)
class Good:
    cost: float
    margin: float
    pack: float = 1.0
    min_order: float = 0.0  # if any is ordered at all
    least: float = 0.0
    most: float = np.inf
    holding: float = 0.0
    spoiling: float = 0.0


@dataclass(frozen=True, eq=False)
class OrderProblem:
    goods: Sequence[Good]
    need: Demand
    lifetime_need: Demand
    budget: float | None = None

    def column(self, name: str) -> np.ndarray:
        return np.array([getattr(good, name) for good in self.goods], dtype=float)


@dataclass(frozen=True, eq=False)
class PricedOrder:
    """Arrays run along `rows`, which are positions in the problem's goods."""

    rows: np.ndarray
    quantity: np.ndarray
    spend: np.ndarray
    lost_margin: np.ndarray
    gap: float = 0.0


def price_order(
    problem: OrderProblem, quantities: np.ndarray, rows: np.ndarray | None = None
) -> PricedOrder:
    rows = np.arange(len(quantities)) if rows is None else rows
    short = np.maximum(problem.need.mean[rows] - problem.need.sold(quantities, rows), 0)
    spend = problem.column("cost")[rows] * quantities
    return PricedOrder(rows, quantities, spend, problem.column("margin")[rows] * short)


def order_costs(problem: OrderProblem, menu: PricedOrder) -> np.ndarray:
    """Lost margin, holding and spoilage together."""
    rows, quantity, cost = menu.rows, menu.quantity, menu.lost_margin.copy()
    for name, need in (("spoiling", problem.lifetime_need), ("holding", problem.need)):
        if (rates := problem.column(name)).any():
            cost += rates[rows] * (quantity - need.sold(quantity, rows))
    return cost


def best_order(problem: OrderProblem) -> PricedOrder | None:
    """None when the least that must be bought is over the budget."""
    menu = price_order(problem, *_quantities_to_try(problem))
    size = np.maximum(menu.spend, problem.column("margin")[menu.rows] * menu.quantity)
    cost = order_costs(problem, menu) + _TIE * size
    limits = [] if problem.budget is None else [problem.budget]
    choice = choose(Options(menu.rows, cost, menu.spend[None][: len(limits)], np.array(limits)))
    if choice is None:
        return None
    return replace(price_order(problem, menu.quantity[choice.picks]), gap=choice.gap)


def split_budget(problem: OrderProblem, shares: np.ndarray) -> PricedOrder:
    """The paper's simple way: each good gets its share of the budget, in whole packs."""
    packs, cost = problem.column("pack"), np.maximum(problem.column("cost"), 1e-9)
    quantities = np.minimum(
        (problem.budget or 0) * shares / shares.sum() / cost, problem.column("most")
    )
    return price_order(problem, np.floor(quantities / packs + 1e-9) * packs)


def pack_range(problem: OrderProblem) -> tuple[np.ndarray, np.ndarray]:
    """The fewest packs if any are ordered, and the most that fit. Storage outweighs the least."""
    pack, least = problem.column("pack"), problem.column("least")
    room = np.floor(np.maximum(problem.column("most"), 0) / pack + 1e-9)
    smallest = np.maximum(np.ceil(problem.column("min_order") / pack - 1e-9), 1)
    return np.maximum(smallest, np.minimum(np.ceil(least / pack - 1e-9), room)), room


def _quantities_to_try(problem: OrderProblem) -> tuple[np.ndarray, np.ndarray]:
    pack, least = problem.column("pack"), problem.column("least")
    fewest, room = pack_range(problem)
    most = np.minimum(np.maximum(np.ceil(problem.need.most / pack), fewest), room)
    share = min(max(_MOST_OPTIONS / len(pack), 250), 20_000)
    stride = 10 ** np.ceil(np.log10(np.maximum((most - fewest) / share, 1)))
    may_skip = (least <= 0) | (most < fewest)
    counts = (most >= fewest) * (np.ceil((most - fewest) / stride).astype(int) + 1) + may_skip
    rows = np.repeat(np.arange(len(pack)), counts)
    steps = np.arange(len(rows)) - (np.cumsum(counts) - counts + may_skip)[rows]
    packs = np.where(steps < 0, 0, np.minimum(fewest[rows] + steps * stride[rows], most[rows]))
    return np.round(packs * pack[rows], 9), rows
