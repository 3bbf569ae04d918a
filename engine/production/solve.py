"""The best plan: most profit within the limits, or least waste above a profit floor."""

from dataclasses import replace

import numpy as np
from scipy.special import ndtri

from engine.choice import SECONDS, Options, choose
from engine.production.problem import (
    Measure,
    Outcomes,
    PlanProblem,
    PricedPlan,
    outcomes,
    price_plan,
)

# An item is planned in steps of 10, 100, … batches once it has more quantities than its share.
_MOST_OPTIONS = 2_000_000
_TIE = 1e-7
_HALVINGS = 18


def most_profit(problem: PlanProblem, seconds: float = SECONDS) -> PricedPlan | None:
    """None when no plan keeps to the limits. Of equally good plans, the smaller wins."""
    menu = quantities_to_try(problem)
    return _solve(problem, menu, -menu.merit + _TIE * _retail(problem, menu), None, seconds)


def least_waste(
    problem: PlanProblem, waste: Measure, min_profit: float | None, seconds: float = SECONDS
) -> PricedPlan | None:
    """Of plans with equal waste, the more profitable wins. `waste` may be any measure."""
    menu = quantities_to_try(problem)
    wasted = waste.of(menu)
    tie = _TIE * max(np.abs(wasted).max(), 1e-9) / max(np.abs(menu.profit).max(), 1e-9)
    return _solve(problem, menu, wasted - tie * menu.profit, min_profit, seconds)


def batch_range(problem: PlanProblem) -> tuple[np.ndarray, np.ndarray]:
    """The fewest and the most batches still to make. The fewest may be above the most."""
    batch, made = problem.column("batch"), problem.column("made")
    owed = problem.column("preorder") - problem.column("stock")
    fewest = np.ceil(np.maximum(np.maximum(problem.column("least"), owed) - made, 0) / batch - 1e-9)
    room = np.floor(np.maximum(problem.column("most") - made, 0) / batch + 1e-9)
    for_service = np.ceil((reserves(problem) + owed - made) / batch - 1e-9)
    fewest = np.maximum(fewest, np.minimum(for_service, room))
    useful = np.maximum(np.ceil((problem.demand.most + owed - made) / batch), fewest)
    is_open = problem.column("is_final") == 0
    return fewest * is_open + 0.0, np.minimum(useful, room) * is_open


def top_up_levels(problem: PlanProblem) -> np.ndarray:
    """For each product, the stock below which one more batch pays, whatever the limits.

    Profit is concave, so with no limit the best plan is the fewest batches that reach this.
    """
    rows, batch = np.arange(len(problem.products)), problem.column("batch")
    low = problem.column("preorder")
    high = low + problem.demand.most
    for _ in range(_HALVINGS):
        stock = (low + high) / 2
        with_one, without = (outcomes(problem, make, rows, stock) for make in (batch, 0 * batch))
        pays = with_one.merit - without.merit > _TIE * problem.column("price") * batch
        low, high = np.where(pays, stock, low), np.where(pays, high, stock)
    return np.maximum(low, problem.column("preorder") + reserves(problem))


def reserves(problem: PlanProblem) -> np.ndarray:
    """How many must be there for walk-in customers, to reach each product's service level."""
    service, demand = problem.column("service"), problem.demand
    if not service.any():
        return np.zeros(len(service))
    most_wanted = demand.at_scores(ndtri(service)[:, None])[:, 0]
    return np.where((service > 0) & (most_wanted > 0), most_wanted + demand.whole, 0.0)


def strides(problem: PlanProblem) -> np.ndarray:
    """How many batches lie between one quantity tried and the next: 1, but for huge volumes."""
    fewest, most = batch_range(problem)
    share = min(max(_MOST_OPTIONS / len(fewest), 500), 50_000)
    return 10 ** np.ceil(np.log10(np.maximum((most - fewest) / share, 1)))


def quantities_to_try(problem: PlanProblem) -> Outcomes:
    fewest, most = batch_range(problem)
    stride = strides(problem)
    counts = np.ceil(np.maximum(most - fewest, 0) / stride).astype(int) + 1
    rows = np.repeat(np.arange(len(counts)), counts)
    steps = np.arange(len(rows)) - (np.cumsum(counts) - counts)[rows]
    batches = np.minimum(fewest[rows] + steps * stride[rows], np.maximum(most, fewest)[rows])
    make = problem.column("made")[rows] + batches * problem.column("batch")[rows]
    return outcomes(problem, np.round(make, 9), rows)


def _retail(problem: PlanProblem, menu: Outcomes) -> np.ndarray:
    return problem.column("price")[menu.rows] * menu.make


def _solve(
    problem: PlanProblem, menu: Outcomes, cost: np.ndarray, min_profit: float | None, seconds: float
) -> PricedPlan | None:
    fewest, most = batch_range(problem)
    if (fewest > most).any():
        return None
    use = [limit.linear[0].of(menu) for limit in problem.limits]
    limits = [limit.linear[1] for limit in problem.limits]
    if min_profit is not None:
        use, limits = [*use, -menu.profit], [*limits, -min_profit]
    options = Options(menu.rows, cost, np.reshape(use, (len(use), len(cost))), np.array(limits))
    choice = choose(options, seconds)
    if choice is None:
        return None
    plan = price_plan(problem, menu.make[choice.picks])
    bound = bool((choice.picks != options.cheapest(cost)).any())
    return replace(
        plan, gap=choice.gap, timed_out=choice.timed_out, prices=list(choice.prices), bound=bound
    )
