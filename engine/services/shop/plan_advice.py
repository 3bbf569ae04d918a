"""A plan's limits: how full they are, which holds it back, why none fits, and what waste buys."""

import datetime as dt
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Literal

import numpy as np

from engine.production.advice import find_conflict, gain_from_easing, profit_curve
from engine.production.problem import PricedPlan, Product
from engine.production.solve import batch_range
from engine.services.shop.business import Business
from engine.services.shop.limits import Gauge, as_limit, gauge_of
from engine.services.shop.planner import Stage
from engine.services.shop.wishes import Wishes
from storage.plan_inputs import WASTE_KINDS

_MOST_EASED = 28  # limits, over all the days, that are worth solving again for


@dataclass(frozen=True)
class LimitLevel:
    gauge: Gauge
    level: float
    most: float


@dataclass(frozen=True)
class Easing:
    """So much more of a limit earns so much; or so much less profit saves so much waste."""

    gauge: Gauge
    step: float
    gain: float


@dataclass(frozen=True)
class Hindrance:
    cause: Literal["limits", "floor", "together", "maximums", "quantities", "nothing"]
    easings: list[Easing] = field(default_factory=list)  # the most rewarding first
    items: list[str] = field(default_factory=list)  # at their maximum


@dataclass(frozen=True)
class NoFit:
    """Either one product that has no quantity at all, or limits that cannot hold together."""

    days: list[dt.date]
    product: Product | None = None
    must_make: float = 0.0
    by_preorders: bool = False
    limits: list[tuple[Gauge, float]] = field(default_factory=list)
    needed: dict[Gauge, float] = field(default_factory=dict)  # each of which would do alone
    floor: float | None = None  # if the profit floor is among them
    best_profit: float = 0.0


@dataclass(frozen=True)
class CurvePoint:
    waste: float
    profit: float


class WasteCurve:
    """Profit against waste, without the plan's own waste limit. It is solved when it is read."""

    def __init__(self, business: Business, stage: Stage, gauge: Gauge) -> None:
        assert stage.plan is not None
        self.gauge, self._problem = gauge, stage.problem
        self._waste = as_limit(business, stage.items, stage.problem, gauge, 0)
        self.here = CurvePoint(stage.plan.level(self._waste), stage.plan.profit)

    @cached_property
    def points(self) -> list[CurvePoint]:
        others = [x for x in self._problem.limits if gauge_of(x).kind not in WASTE_KINDS]
        plans = profit_curve(replace(self._problem, limits=others), self._waste)
        return [CurvePoint(plan.level(self._waste), plan.profit) for plan in plans]


def limit_levels(plans: Sequence[PricedPlan]) -> list[LimitLevel]:
    """Each limit, on the day when it is fullest. Stock is shown only where it holds a plan."""
    fullest: dict[Gauge, LimitLevel] = {}
    for plan in plans:
        for limit in plan.problem.limits:
            here = LimitLevel(gauge_of(limit), plan.level(limit), limit.most)
            other = fullest.setdefault(here.gauge, here)
            if here.level * other.most > other.level * here.most:
                fullest[here.gauge] = here
    return [level for level in fullest.values() if level.gauge.kind != "stock"]


def hindrance(stages: Sequence[Stage], wishes: Wishes) -> Hindrance:
    plans = [stage.plan for stage in stages if stage.plan]
    if wishes.least:
        return Hindrance("floor", list(_lower_floor(stages, wishes.least)))
    if easings := _easings(plans):
        return Hindrance("limits", easings)
    if any(plan.bound for plan in plans):
        return Hindrance("together")
    if at_most := list(dict.fromkeys(name for plan in plans for name in _at_maximum(plan))):
        return Hindrance("maximums", items=at_most)
    return Hindrance("quantities" if wishes.has_quantities else "nothing")


def _easings(plans: Sequence[PricedPlan]) -> list[Easing]:
    cases = [(plan, n, limit) for plan in plans for n, limit in enumerate(plan.problem.limits)]
    gains: dict[Gauge, float] = defaultdict(float)
    steps: dict[Gauge, float] = {}
    for plan, position, limit in [case for case in cases if case[0].bound][:_MOST_EASED]:
        step = steps.setdefault(
            gauge_of(limit), _a_tenth(limit.most) or (0.01 if limit.of else 1.0)
        )
        gauge, gain = gauge_of(limit), gain_from_easing(plan, position, limit.most + step)
        # More in stock can be used once; a higher daily limit counts on every day.
        gains[gauge] = max(gains[gauge], gain) if gauge.kind == "stock" else gains[gauge] + gain
    noise = 1e-4 * sum(abs(plan.profit) for plan in plans)
    easings = [Easing(gauge, steps[gauge], gain) for gauge, gain in gains.items() if gain > noise]
    return sorted(easings, key=lambda easing: -easing.gain)


def _a_tenth(size: float) -> float:
    """To one digit."""
    return float(f"{abs(size) / 10:.0e}")


def _at_maximum(plan: PricedPlan) -> Iterator[str]:
    for product, make, chance in zip(
        plan.problem.products, plan.make, plan.sellout_chance, strict=True
    ):
        if_left = product.carry_value if product.keeps else product.salvage
        worth_more = chance * (product.price - if_left) > product.cost - if_left
        if worth_more and product.least < product.most < make + product.batch:
            yield product.name


def _lower_floor(stages: Sequence[Stage], aim: Gauge) -> Iterator[Easing]:
    saved, step = 0.0, _a_tenth((stages[0].goal.min_profit or 0) / 5)
    for stage in stages[:7]:
        goal = stage.goal
        eased = replace(goal, min_profit=(goal.min_profit or 0) - step).best(stage.problem)
        if eased and stage.plan and goal.waste:
            saved += stage.plan.total(goal.waste) - eased.total(goal.waste)
    if saved > 1e-9:
        yield Easing(aim, step, saved)


def why_nothing_fits(stage: Stage) -> NoFit:
    problem, days = stage.problem, sorted(set(stage.days))
    fewest, most = batch_range(problem)
    if (fewest > most).any():
        position = int(np.argmax(fewest > most))
        product = problem.products[position]
        by_preorders = product.preorder - product.stock > product.least
        return NoFit(days, product, fewest[position] * product.batch, by_preorders)
    conflict = find_conflict(problem, stage.goal.min_profit)
    has_floor = conflict.profit and conflict.best_profit is not None
    return NoFit(
        days,
        limits=[(gauge_of(problem.limits[n]), problem.limits[n].most) for n in conflict.limits],
        needed={gauge_of(problem.limits[n]): most for n, most in conflict.needed.items()},
        floor=stage.goal.min_profit if has_floor else None,
        best_profit=conflict.best_profit or 0.0,
    )
