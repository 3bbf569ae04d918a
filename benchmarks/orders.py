"""Times a budgeted order over 25,000 made-up items, and a search for a reorder rule."""

import resource

import numpy as np

from benchmarks.report import show, timed
from engine.demand import Demand
from engine.ordering.orders import Good, OrderProblem, best_order, split_budget
from engine.ordering.rules import Supply, simulate, years_from
from engine.ordering.search import YEARS, search


def main() -> None:
    random, count = np.random.default_rng(0), 25_000
    mean, cost = random.lognormal(2.8, 0.8, count), random.uniform(50, 400, count)
    goods = [Good(c, c * random.uniform(0.1, 0.6), random.choice([1, 1, 6, 12])) for c in cost]
    need = Demand.normal(mean, 0.6 * mean)
    problem = OrderProblem(goods, need, need, 0.9 * cost @ mean)
    best, seconds = timed(lambda: best_order(problem))
    simple = split_budget(problem, cost * mean).lost_margin.sum()
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
    row = [
        count,
        f"{seconds:.1f} s",
        f"{best.gap:.4%}",
        f"{peak:.0f} MB",
        f"{best.lost_margin.sum() / simple:.2f}",
    ]
    show(
        "Budgeted order",
        ["Items", "Time", "Gap", "Peak memory", "Lost margin against a split by sales"],
        [row],
    )

    weeks = random.normal(
        np.tile([105, 102, 105, 110, 125, 190, 190], 4)[:, None], 35, (28, 40_000)
    )
    demand, supply = (
        years_from(weeks.clip(0), 0, YEARS, 0),
        Supply((2, 4, 6), 2, 400, 400, storage=1200),
    )
    found, seconds = timed(lambda: search(supply, demand, 1.0))
    _, one = timed(lambda: simulate(found.best[:1], supply, demand))
    show(
        "Rule search",
        ["Time", f"In simulations of one rule over {YEARS} years"],
        [[f"{seconds:.1f} s", f"{seconds / one:.0f}"]],
    )


if __name__ == "__main__":
    main()
