"""The production problem, and what any given plan is worth.

With x made, s carried over, p ordered in advance and walk-in demand D:

    sold     = p + E[min(D, x + s − p)]
    leftover = x + s − sold
    wasted   = leftover
    profit   = price·sold + salvage·wasted − cost·x

A product that keeps has demand L over the life of today's lot, and s' of its stock will sell
before it expires. Only what of x cannot be sold in that time is wasted, and the rest of the
leftover has a value v, which the day that starts with it pays for:

    wasted   = x − E[min(L, x + s')] + E[min(L, s')]
    profit   = price·sold + salvage·wasted − cost·x + v·(leftover − wasted − s)
"""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from engine.demand import Demand


@dataclass(frozen=True)
class Product:
    name: str
    price: float
    cost: float
    salvage: float = 0.0
    batch: float = 1.0  # it is made in multiples of this
    least: float = 0.0
    most: float = np.inf
    preorder: float = 0.0
    stock: float = 0.0
    made: float = 0.0  # already, so that it is part of any plan; batches come on top
    is_final: bool = False  # it is too late to start any more
    keeps: bool = False
    carry_value: float = 0.0  # v
    expiring: float = 0.0  # s − s'
    service: float = 0.0  # the chance of not selling out that must be reached
    waste_weight: float = 1.0  # how many times its cost a wasted one counts for in choosing


@dataclass(frozen=True, eq=False)
class Measure:
    """Σ per_made·x + per_wasted·wasted: an ingredient's use, its waste, or their like."""

    per_made: np.ndarray
    per_wasted: np.ndarray

    @classmethod
    def use(cls, amounts: Sequence[float] | np.ndarray) -> "Measure":
        return cls(np.asarray(amounts, dtype=float), np.zeros(len(amounts)))

    @classmethod
    def waste(cls, amounts: Sequence[float] | np.ndarray) -> "Measure":
        return cls(np.zeros(len(amounts)), np.asarray(amounts, dtype=float))

    def of(self, outcomes: "Outcomes") -> np.ndarray:
        rows = outcomes.rows
        return self.per_made[rows] * outcomes.make + self.per_wasted[rows] * outcomes.wasted


@dataclass(frozen=True, eq=False)
class Limit:
    """measure ≤ most, or with `of`, measure ≤ most · of."""

    name: Hashable
    measure: Measure
    most: float
    of: Measure | None = None

    @property
    def linear(self) -> tuple[Measure, float]:
        if self.of is None:
            return self.measure, self.most
        per_made = self.measure.per_made - self.most * self.of.per_made
        return Measure(per_made, self.measure.per_wasted - self.most * self.of.per_wasted), 0.0


@dataclass(frozen=True, eq=False)
class PlanProblem:
    products: Sequence[Product]
    demand: Demand  # walk-in demand, a row for each product
    limits: Sequence[Limit] = ()
    lifetime: Demand | None = None  # L, pre-orders included; needed if any product keeps

    def column(self, name: str) -> np.ndarray:
        if name not in self._columns:
            self._columns[name] = np.array([getattr(p, name) for p in self.products], dtype=float)
        return self._columns[name]

    @cached_property
    def _columns(self) -> dict[str, np.ndarray]:
        return {}


@dataclass(frozen=True, eq=False)
class Outcomes:
    """What to expect from making `make[n]` of product `rows[n]`."""

    rows: np.ndarray
    make: np.ndarray
    sold: np.ndarray
    leftover: np.ndarray
    wasted: np.ndarray
    revenue: np.ndarray
    profit: np.ndarray
    merit: np.ndarray  # what the best plan has most of: profit, with waste at its weight


@dataclass(frozen=True, eq=False)
class PricedPlan:
    problem: PlanProblem
    outcomes: Outcomes  # one for each product
    gap: float = 0.0
    timed_out: bool = False
    prices: Sequence[float] = ()  # about what one more unit of each limit would earn
    bound: bool = False  # whether the limits made any difference

    @property
    def make(self) -> np.ndarray:
        return self.outcomes.make

    @property
    def profit(self) -> float:
        return float(self.outcomes.profit.sum())

    @property
    def revenue(self) -> float:
        return float(self.outcomes.revenue.sum())

    @cached_property
    def sellout_chance(self) -> np.ndarray:
        problem = self.problem
        return problem.demand.sellout_chance(
            self.make + problem.column("stock") - problem.column("preorder")
        )

    def level(self, limit: Limit) -> float:
        """Where the plan stands, in the terms of the limit's `most`."""
        return self.total(limit.measure) / (max(self.total(limit.of), 1e-12) if limit.of else 1)

    def total(self, measure: Measure) -> float:
        return float(measure.of(self.outcomes).sum())


def outcomes(
    problem: PlanProblem, make: np.ndarray, rows: np.ndarray, stock: np.ndarray | None = None
) -> Outcomes:
    """`stock` stands in for the products' own."""
    price, cost, salvage, preorder, carry_value = (
        problem.column(name)[rows]
        for name in ("price", "cost", "salvage", "preorder", "carry_value")
    )
    stock = problem.column("stock")[rows] if stock is None else stock
    on_hand = make + stock
    sold = np.minimum(preorder, on_hand) + problem.demand.sold(on_hand - preorder, rows)
    leftover = on_hand - sold
    wasted = leftover.copy()
    if problem.lifetime is not None:
        keeps = problem.column("keeps")[rows] > 0
        own, older = rows[keeps], (stock - problem.column("expiring")[rows])[keeps]
        sells = problem.lifetime.sold(make[keeps] + older, own) - problem.lifetime.sold(older, own)
        wasted[keeps] = np.clip(make[keeps] - sells, 0, leftover[keeps])
    revenue = price * sold
    profit = revenue + salvage * wasted - cost * make + carry_value * (leftover - wasted - stock)
    dislike = (problem.column("waste_weight")[rows] - 1) * np.maximum(cost - salvage, 0)
    return Outcomes(rows, make, sold, leftover, wasted, revenue, profit, profit - dislike * wasted)


def price_plan(problem: PlanProblem, quantities: Sequence[float] | np.ndarray) -> PricedPlan:
    """What these quantities are worth, whether or not they keep to the limits."""
    make = np.asarray(quantities, dtype=float)
    return PricedPlan(problem, outcomes(problem, make, np.arange(len(make))))
