"""What to tell the baker beyond the plan: what holds it back, why none fits, what waste buys."""

from dataclasses import dataclass, replace

import numpy as np

from engine.choice import SECONDS, OutOfTime
from engine.production.problem import Limit, Measure, PlanProblem, PricedPlan
from engine.production.solve import least_waste, most_profit

_SEARCHED = 15  # products
_POINTS = 9


@dataclass(frozen=True)
class Goal:
    """Most profit, or with `waste`, the least of that."""

    waste: Measure | None = None
    min_profit: float | None = None

    def best(self, problem: PlanProblem) -> PricedPlan | None:
        if self.waste is None:
            plan = most_profit(problem)
            return (
                plan
                if plan and (self.min_profit is None or plan.profit >= self.min_profit)
                else None
            )
        return least_waste(problem, self.waste, self.min_profit)


def with_limit(problem: PlanProblem, position: int, most: float) -> PlanProblem:
    limits = list(problem.limits)
    limits[position] = replace(limits[position], most=most)
    return replace(problem, limits=limits)


def roughly_best(problem: PlanProblem) -> PricedPlan | None:
    """For a figure that is only quoted. A large plan gets the greedy answer, with no search."""
    try:
        return most_profit(problem, SECONDS * (len(problem.products) <= _SEARCHED))
    except OutOfTime:
        return None


def gain_from_easing(plan: PricedPlan, position: int, most: float) -> float:
    """The extra profit of a most-profit plan, were this limit `most`."""
    if eased := roughly_best(with_limit(plan.problem, position, most)):
        return max(eased.profit - plan.profit, 0.0)
    limit = plan.problem.limits[position]  # else by the limit's shadow price
    return plan.prices[position] * (most - limit.most) * (plan.total(limit.of) if limit.of else 1)


@dataclass(frozen=True)
class Conflict:
    """Limits that cannot hold together, though any fewer of them could."""

    limits: list[int]  # positions in the problem's limits
    profit: bool  # whether the profit floor is among them
    needed: dict[int, float]  # the least that would do, for each limit that is enough alone
    best_profit: float | None  # the highest floor that would do


def find_conflict(problem: PlanProblem, min_profit: float | None) -> Conflict:
    """For a problem that no plan fits, though each product alone has a quantity that does."""

    def only(positions: list[int]) -> PlanProblem:
        return replace(problem, limits=[problem.limits[n] for n in positions])

    everything = list(range(len(problem.limits)))
    unfloored = most_profit(problem)
    floor = min_profit if unfloored else None
    kept = everything
    for position in everything:
        fewer = [n for n in kept if n != position]
        if Goal(min_profit=floor).best(only(fewer)) is None:
            kept = fewer
    needed = {}
    for position in kept:
        for others in (everything, kept):  # failing a cure for all, a cure for this conflict
            rest = only([n for n in others if n != position])
            least = _least(
                rest, problem.limits[position], min_profit if others is everything else floor
            )
            if least is not None:
                needed[position] = least
                break
    return Conflict(kept, floor is not None, needed, unfloored.profit if unfloored else None)


def _least(problem: PlanProblem, limit: Limit, min_profit: float | None) -> float | None:
    """The lowest level of a limit that any plan reaches; for a share, by Dinkelbach's method."""
    for _ in range(6 if limit.of else 1):
        plan = least_waste(problem, limit.linear[0], min_profit)
        if plan is None:
            return None
        limit = replace(limit, most=plan.level(limit))
    return limit.most


def profit_curve(problem: PlanProblem, waste: Limit) -> list[PricedPlan]:
    """The best plans from the least waste to the most profit, within the problem's limits."""
    richest, leanest = most_profit(problem), least_waste(problem, waste.measure, None)
    if richest is None or leanest is None:
        return []
    low, high = leanest.level(waste), richest.level(waste)
    caps = low + (high - low) * np.linspace(0, 1, _POINTS + 1)[1:-1] ** 1.7  # it bends early
    plans = [
        roughly_best(replace(problem, limits=[*problem.limits, replace(waste, most=cap)]))
        for cap in caps
    ]
    return [plan for plan in (*plans, richest) if plan]
