"""An order's lines, with the products that hang on them, as a problem of what can be made."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from engine.demand import Demand
from engine.ordering.orders import OrderProblem, order_costs, price_order
from engine.ordering.recipe_orders import RecipeProblem, Run, Shortfall
from engine.services.shop.business import Business
from engine.services.shop.coming_days import ComingDays
from engine.services.shop.coming_needs import ComingNeeds
from engine.services.shop.order_lines import OrderLine, Timing
from engine.services.shop.products import keeps

_LEVELS = (0.001, 0.03, 0.1, 0.2, 0.35, 0.5, 0.65, 0.8)  # of demand, where a run's profit bends
_RESALE_POINTS = 9
Stretch = tuple[int, int]  # a line, and 0, 1 or 2 for before, while or after its order serves


@dataclass(frozen=True, eq=False)
class RecipeRuns:
    problem: RecipeProblem
    products: list[int]  # of each run
    is_ingredient: np.ndarray  # for each line


def recipe_runs(business: Business, lines: Sequence[OrderLine], needs: ComingNeeds) -> RecipeRuns:
    """A product's days make one run where they draw on the same stretches of the same lines."""
    is_ingredient = np.array(
        [any(use.product != line.item.id for use in needs.uses[line.item.id]) for line in lines]
    )
    draws_on: dict[tuple[ComingDays, int], dict[int, dict[Stretch, float]]] = defaultdict(dict)
    for number in np.flatnonzero(is_ingredient).tolist():
        timing = lines[number].timing
        for use in needs.uses[lines[number].item.id]:
            for day in range(timing.first, timing.last + 1):
                own = draws_on[use.seller, use.product].setdefault(day + use.days_early, {})
                stretch = number, _phase(timing, day)
                own[stretch] = own.get(stretch, 0.0) + use.amount

    runs: list[Run] = []
    products: list[int] = []
    uses: dict[Stretch, dict[int, float]] = defaultdict(dict)
    for (seller, product), by_day in draws_on.items():
        alike: dict[tuple[tuple[Stretch, float], ...], list[int]] = defaultdict(list)
        for day, own in by_day.items():
            alike[tuple(own.items())].append(day)
        for stretches, days in alike.items():
            for stretch, amount in stretches:
                uses[stretch][len(runs)] = amount
            runs.append(_run(business, seller, product, days))
            products.append(product)
    shortfalls = [_shortfall(lines[n], n, phase, own) for (n, phase), own in uses.items()]
    return RecipeRuns(RecipeProblem(runs, shortfalls), products, is_ingredient)


def with_resale_goods(runs: RecipeRuns, order: OrderProblem, enough: np.ndarray) -> RecipeProblem:
    """Goods that are sold as they are compete for the same budget, each as a run of its own."""
    all_runs, shortfalls = list(runs.problem.runs), list(runs.problem.shortfalls)
    for line in np.flatnonzero(~runs.is_ingredient & (enough > 0)).tolist():
        amounts = np.linspace(0, enough[line], _RESALE_POINTS)
        costs = order_costs(order, price_order(order, amounts, np.full(len(amounts), line)))
        shortfalls.append(Shortfall(line, enough[line], {len(all_runs): 1.0}, order_helps=True))
        all_runs.append(Run(amounts, -costs, order.goods[line].margin, wanted=0.0))
    return RecipeProblem(all_runs, shortfalls)


def _phase(timing: Timing, day: int) -> int:
    if day in timing.served:
        return 1
    return 0 if day < timing.served.start else 2


def _shortfall(line: OrderLine, number: int, phase: int, uses: dict[int, float]) -> Shortfall:
    timing, short = line.timing, line.unmet.expected_short
    assert short is not None
    days = [day for day in range(timing.first, timing.last + 1) if _phase(timing, day) == phase]
    substitute_cost = line.good.margin if line.item.substitute else None
    return Shortfall(number, float(short[days].sum()), uses, phase == 1, substitute_cost)


def _run(business: Business, seller: ComingDays, product: int, days: list[int]) -> Run:
    position, item = seller.positions[product], business.items[product]
    made = seller.made(product) if product in business.recipes.direct else seller.sales(product)
    assert made is not None
    totals, margin = made[days].sum(axis=0, dtype=float), seller.products.margin(position)
    planned = float(totals.mean())
    if keeps(item) or product not in business.recipes.direct:  # all that is made will sell
        demand, lost_if_left = Demand.from_samples(totals[None], np.array([False])), 0.0
    else:  # a cut is shared so that each day has the same chance of selling out
        knots = seller.expected.knots[position].clip(0) * seller.expected.known[position][:, None]
        knots = seller.by_day(knots) + seller.preorders(product)[:, None]
        demand = Demand(knots[days].sum(axis=0, dtype=float)[None], np.array([False]))
        lost_if_left = seller.products.cost(position) - (item.salvage or 0.0)
    bends = [min(demand.quantile(level)[0], planned) for level in _LEVELS]
    amounts = np.unique([0.0, *bends, planned])
    sold = demand.sold(amounts, np.zeros(len(amounts), dtype=int))
    profits = margin * sold - lost_if_left * (amounts - sold)
    return Run(amounts, profits, max(margin, 0.0), min(planned, float(demand.mean[0])))
