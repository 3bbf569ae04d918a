"""Chooses an order for some lines, and prices any order for them."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from engine.ordering.orders import OrderProblem, best_order, price_order
from engine.ordering.recipe_orders import Mix, best_mix, price_mix
from engine.services.shop.business import Business
from engine.services.shop.coming_needs import ComingNeeds
from engine.services.shop.order_lines import OrderLine, as_problem
from engine.services.shop.recipe_runs import recipe_runs, with_resale_goods

_NOTICED = 0.5  # pieces of a product


@dataclass(frozen=True)
class Makeable:
    item: int
    can_make: float
    planned: float


@dataclass(frozen=True, eq=False)
class ChosenOrder:
    quantity: np.ndarray  # for each line
    spend: np.ndarray
    lost_margin: float  # each lost sale counts once, however many ingredients it lacks
    cut: list[Makeable]  # the products of which less can be made than is planned
    gap: float = 0.0


class OrderChooser:
    def __init__(self, business: Business, lines: Sequence[OrderLine], needs: ComingNeeds) -> None:
        self._lines, self._runs = lines, recipe_runs(business, lines, needs)
        self._unbudgeted = as_problem(lines, None)

    def best(self, budget: float | None, with_minimums: bool = True) -> ChosenOrder | None:
        """None when the least that must be bought is over the budget.

        Without minimums, only the quantities in the message must be bought.
        """
        problem = as_problem(self._lines, budget)
        if not with_minimums:
            pairs = zip(self._lines, problem.goods, strict=True)
            goods = [good if line.is_wished else replace(good, least=0) for line, good in pairs]
            problem = replace(problem, goods=goods)
        gap = 0.0
        if budget is not None and self._runs.is_ingredient.any():
            ample = best_order(replace(problem, budget=None))
            assert ample is not None
            if ample.spend.sum() > budget:
                whole = with_resale_goods(self._runs, problem, ample.quantity)
                if (mix := best_mix(whole, problem, ample.quantity)) is None:
                    return None
                problem, gap = self._around(mix, problem), mix.gap
        order = best_order(problem)
        if order is None:
            return None
        return replace(self.price(order.quantity), gap=max(gap, order.gap))

    def price(self, quantity: np.ndarray) -> ChosenOrder:
        priced, runs = price_order(self._unbudgeted, quantity), self._runs
        unavoidable = [line.unmet.unavoidable * line.good.margin for line in self._lines]
        mix = price_mix(runs.problem, quantity)
        lost = (priced.lost_margin + unavoidable)[~runs.is_ingredient].sum() + mix.lost_margin
        made: dict[int, Makeable] = {}
        for item, run, amount in zip(runs.products, runs.problem.runs, mix.made, strict=True):
            so_far = made.get(item, Makeable(item, 0.0, 0.0))
            made[item] = Makeable(item, so_far.can_make + amount, so_far.planned + run.amounts[-1])
        cut = [each for each in made.values() if each.planned - each.can_make >= _NOTICED]
        return ChosenOrder(quantity, priced.spend, float(lost), cut)

    def _around(self, mix: Mix, problem: OrderProblem) -> OrderProblem:
        """With the mix's ingredients bought. What money is left may add a margin of safety, but
        only to those whose products can all be made."""
        runs, goods = self._runs.problem.runs, list(problem.goods)
        is_cut = [
            run.amounts[-1] - made >= _NOTICED for run, made in zip(runs, mix.made, strict=False)
        ]
        held_back = {
            shortfall.good
            for shortfall in self._runs.problem.shortfalls
            if shortfall.order_helps and any(is_cut[run] for run in shortfall.uses)
        }
        for line in np.flatnonzero(self._runs.is_ingredient).tolist():
            bought = mix.quantity[line]
            most = bought if line in held_back else goods[line].most
            goods[line] = replace(goods[line], least=bought, most=most)
        return replace(problem, goods=goods)
