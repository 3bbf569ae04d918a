"""A central kitchen that supplies several shops.

A batch earns most when it is shared so that each shop has the same chance of selling out. The
shops then act as one, whose demand quantiles are the sums of what each lacks beyond its stock.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from engine.demand import SCORES, Demand
from engine.production.problem import PlanProblem, Product
from engine.production.runs import split


@dataclass(frozen=True, eq=False)
class Branch:
    """One shop's own problem."""

    problem: PlanProblem
    rows: np.ndarray  # of each of its products, among the kitchen's
    most: np.ndarray  # that its own limits let it take

    @property
    def owed(self) -> np.ndarray:
        """What it must be sent: pre-orders that its stock does not cover, or what is made."""
        column = self.problem.column
        ordered = np.maximum(column("preorder") - column("stock"), column("made"))
        return np.where(column("is_final"), column("made"), ordered)

    def lacks(self, knots: np.ndarray, covered: np.ndarray) -> np.ndarray:
        """The knots of what it could sell beyond what is `covered` and what it is owed."""
        room = np.maximum(self.most - self.owed, 0)
        return np.clip(knots - (covered + self.owed)[:, None], 0, room[:, None])

    @property
    def lacks_today(self) -> np.ndarray:
        column = self.problem.column
        return self.lacks(self.problem.demand.knots, column("stock") - column("preorder"))

    @property
    def lacks_over_life(self) -> np.ndarray:
        problem = self.problem
        if problem.lifetime is None:
            return self.lacks_today
        older = problem.column("stock") - problem.column("expiring")
        keeps = problem.column("keeps")[:, None] > 0
        return np.where(keeps, self.lacks(problem.lifetime.knots, older), self.lacks_today)


def as_one(branches: Sequence[Branch], count: int) -> PlanProblem:
    """The kitchen's problem, over `count` products."""
    today, over_life = np.zeros((2, count, len(SCORES)))
    owed, made, most = np.zeros((3, count))
    whole = np.ones(count, dtype=bool)
    products: dict[int, Product] = {}
    for branch in branches:
        rows = branch.rows
        today[rows] += branch.lacks_today
        over_life[rows] += branch.lacks_over_life + branch.owed[:, None]
        owed[rows] += branch.owed
        made[rows] += branch.problem.column("made")
        most[rows] += branch.most
        whole[rows] &= branch.problem.demand.whole
        for row, product in zip(rows.tolist(), branch.problem.products, strict=True):
            if row not in products or product.keeps > products[row].keeps:
                products[row] = product
    pooled = [
        replace(
            p, stock=0.0, expiring=0.0, preorder=owed[n], made=made[n], most=min(p.most, most[n])
        )
        for n, p in sorted(products.items())
    ]
    lifetime = Demand(over_life, whole) if any(p.keeps for p in pooled) else None
    return PlanProblem(pooled, Demand(today, whole), lifetime=lifetime)


def share_out(branches: Sequence[Branch], make: np.ndarray, steps: np.ndarray) -> list[np.ndarray]:
    """What each branch is sent of each of its products. The parts add up to `make`."""
    lacks = np.zeros((len(make), len(branches), len(SCORES)))
    owed, sent = np.zeros((2, len(make), len(branches)))
    for number, branch in enumerate(branches):
        lacks[branch.rows, number] = branch.lacks_today + 1e-9
        owed[branch.rows, number] = branch.owed
    for row, quantity in enumerate(make):
        free = max(quantity - owed[row].sum(), 0.0)
        shares = np.array([np.interp(free, lacks[row].sum(axis=0), own) for own in lacks[row]])
        sent[row] = owed[row] + split(free, shares, steps[row])
    return [sent[branch.rows, number] for number, branch in enumerate(branches)]
