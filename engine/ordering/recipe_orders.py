"""An order of ingredients, judged by what can be made from it.

A cake needs all of its ingredients, so they cannot be chosen one by one. With x bought of each
good, and c fewer made in each run of a product, every shortfall of an ingredient must be met:

    x + substituted + Σ amount·c ≥ shortfall

The least profit is given up for that. A run's profit is concave in what is made, so it is a sum
of straight pieces, and with whole packs and a budget this is a small integer programme.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from engine.choice import SECONDS, OutOfTime
from engine.ordering.orders import OrderProblem, pack_range

_NODES = 5000
_CLOSE_ENOUGH = 1e-4
_TIE = 1e-6  # of the spend, so that of two equal orders the cheaper wins
_WORTH_MAKING = 1e-3  # of the margin: the least that one more of a planned quantity counts for


@dataclass(frozen=True, eq=False)
class Run:
    """What is to be made of one product over some days."""

    amounts: np.ndarray  # rising from 0 to what is planned
    profits: np.ndarray  # at each of those
    margin: float
    wanted: float  # the demand that the planned amount would meet


@dataclass(frozen=True, eq=False)
class Shortfall:
    """What one good's stock leaves unmet over some days, if all that is planned is made."""

    good: int
    amount: float
    uses: Mapping[int, float]  # run → the amount in each one made
    order_helps: bool  # else these days are before the delivery, or after it has expired
    substitute_cost: float | None = None


@dataclass(frozen=True, eq=False)
class Mix:
    quantity: np.ndarray  # of each good
    made: np.ndarray  # in each run
    lost_margin: float
    gap: float = 0.0


@dataclass(frozen=True, eq=False)
class RecipeProblem:
    runs: Sequence[Run]
    shortfalls: Sequence[Shortfall]


def price_mix(problem: RecipeProblem, quantity: np.ndarray) -> Mix:
    """The best that can be made from this order."""
    if all(s.amount <= s.order_helps * quantity[s.good] + 1e-9 for s in problem.shortfalls):
        return Mix(quantity, np.array([run.amounts[-1] for run in problem.runs]), 0.0)
    programme = _Programme(problem, "GLOP", quantity.tolist())
    found = programme.solve()
    assert found is not None  # making nothing always meets the shortfalls
    return found


def best_mix(problem: RecipeProblem, order: OrderProblem, enough: np.ndarray) -> Mix | None:
    """The best order within the budget, with no more than `enough` of any good.

    None when the least that must be bought is over the budget.
    """
    programme = _Programme(problem, "SCIP")
    solver, spend = programme.solver, []
    fewest, _ = pack_range(order)
    for good, smallest, most in zip(
        order.goods, fewest, enough / order.column("pack"), strict=True
    ):
        most = round(most)
        packs = solver.IntVar(min(smallest, most) if good.least > 0 else 0, most, "")
        if good.least <= 0 and 1 < smallest <= most:
            any_at_all = solver.BoolVar("")
            solver.Add(packs >= float(smallest) * any_at_all)
            solver.Add(packs <= most * any_at_all)
        programme.bought.append(float(good.pack) * packs)
        programme.losses.append(_TIE * max(good.cost, 1e-3) * good.pack * packs)
        spend.append(float(good.cost * good.pack) * packs)
    solver.Add(solver.Sum(spend) <= order.budget)
    solver.SetSolverSpecificParametersAsString(f"limits/nodes = {_NODES}\n")
    solver.SetTimeLimit(int(1000 * SECONDS))
    return programme.solve()


class _Programme:
    def __init__(self, problem: RecipeProblem, name: str, bought: list[Any] | None = None) -> None:
        from ortools.linear_solver import pywraplp  # slow to load, and seldom needed

        self._problem, self.solver = problem, pywraplp.Solver.CreateSolver(name)
        self._parameters = pywraplp.MPSolverParameters()
        self._is_whole = bought is None
        self.bought: list[Any] = bought or []  # of each good: a number, or an expression
        self.losses: list[Any] = []
        self._cuts = [self._cut(run) for run in problem.runs]

    def _cut(self, run: Run) -> Any:
        widths, pieces = np.diff(run.amounts), []
        slopes = np.diff(run.profits) / np.maximum(widths, 1e-12)
        for width, slope in zip(widths.tolist(), slopes.tolist(), strict=True):
            pieces.append(piece := self.solver.NumVar(0, width, ""))
            self.losses.append(max(slope, _WORTH_MAKING * run.margin, 1e-9) * piece)
        return self.solver.Sum(pieces)

    def solve(self) -> Mix | None:
        solver, substitutes = self.solver, []
        for shortfall in self._problem.shortfalls:
            met = [float(amount) * self._cuts[run] for run, amount in shortfall.uses.items()]
            most = sum(n * self._problem.runs[run].amounts[-1] for run, n in shortfall.uses.items())
            if shortfall.order_helps:
                met.append(self.bought[shortfall.good])
            if shortfall.substitute_cost is not None:
                met.append(substituted := solver.NumVar(0, solver.infinity(), ""))
                substitutes.append(float(shortfall.substitute_cost) * substituted)
            solver.Add(solver.Sum(met) >= float(min(shortfall.amount, most)) * (1 - 1e-7))
        solver.Minimize(solver.Sum([*self.losses, *substitutes]))
        if self._is_whole:
            self._parameters.SetDoubleParam(self._parameters.RELATIVE_MIP_GAP, _CLOSE_ENOUGH)
        status = solver.Solve(self._parameters)
        if status == solver.INFEASIBLE:
            return None
        if status not in (solver.OPTIMAL, solver.FEASIBLE):
            raise OutOfTime
        runs, objective = self._problem.runs, solver.Objective()
        made = [run.amounts[-1] - _value(cut) for run, cut in zip(runs, self._cuts, strict=True)]
        lost = sum(run.margin * max(run.wanted - n, 0) for run, n in zip(runs, made, strict=True))
        gap = 1 - objective.BestBound() / max(objective.Value(), 1e-9) if self._is_whole else 0.0
        return Mix(
            np.round([_value(amount) for amount in self.bought], 6),
            np.round(made, 3),
            float(lost + sum(map(_value, substitutes))),
            gap if 1e-7 < gap < 1 else 0.0,
        )


def _value(amount: Any) -> float:
    return float(amount.solution_value() if hasattr(amount, "solution_value") else amount)
