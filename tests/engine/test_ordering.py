import itertools

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from engine.demand import Demand
from engine.ordering.orders import Good, OrderProblem, best_order, price_order
from engine.ordering.recipe_orders import RecipeProblem, Run, Shortfall, best_mix, price_mix
from engine.ordering.rules import WARM_UP, YEAR, Rule, Supply, simulate

seeds = st.integers(0, 10**6)


@given(seeds)
def test_an_order_matches_brute_force_within_budget_and_storage(seed):
    random = np.random.default_rng(seed)
    goods = [
        Good(
            *random.uniform(1, 9, 2),
            pack=random.choice([1, 2, 5]),
            min_order=random.choice([0, 4]),
            most=random.integers(0, 13),
        )
        for _ in range(3)
    ]
    need = Demand.normal(random.uniform(-2, 10, 3), random.uniform(0.5, 4, 3))
    problem = OrderProblem(goods, need, need, random.uniform(0, 90))
    allowed = [
        [x for x in np.arange(0, g.most + 1, g.pack) if x == 0 or x >= g.min_order] for g in goods
    ]
    every = np.array(list(itertools.product(*allowed)), dtype=float)
    priced = price_order(problem, every.ravel(), np.tile(np.arange(3), len(every)))
    spend, lost = (
        values.reshape(-1, 3).sum(axis=1) for values in (priced.spend, priced.lost_margin)
    )
    best = best_order(problem)
    assert best.spend.sum() <= problem.budget + 1e-6
    assert all(x in own for x, own in zip(best.quantity, allowed, strict=True))
    assert best.lost_margin.sum() == pytest.approx(lost[spend <= problem.budget].min(), abs=1e-3)


@pytest.mark.parametrize("life", [None, 1, 3])
def test_the_simulation_agrees_with_one_unit_at_a_time(life):
    demand = np.random.default_rng(0).poisson(6, (WARM_UP + YEAR, 1)).astype(np.float32)
    shelf, coming, days = [], [], []
    for day, (wanted,) in enumerate(demand.astype(int)):
        shelf += [day] * coming.count(day)
        out, shelf = wanted > len(shelf), shelf[wanted:]
        kept = [arrived for arrived in shelf if life is None or day - arrived < life - 1]
        days.append((len(kept), out, len(shelf) - len(kept)))
        shelf = kept
        if day % 7 in (0, 2, 4) and len(shelf) + sum(d > day for d in coming) < 25:
            coming += [day + 3] * 20
    (found,) = simulate(
        [Rule("reorder_point", (25,))], Supply((0, 2, 4), 3, 20, 20, shelf_life=life), demand
    )
    assert [found.stock_days, found.stockout_days, found.spoiled] == np.sum(
        days[WARM_UP:], axis=0
    ).tolist()


@given(seeds)
def test_a_budget_for_recipes_matches_trying_every_order(seed):
    random = np.random.default_rng(seed)
    goods = [Good(random.uniform(1, 9), 10, pack=random.choice([2, 5])) for _ in range(3)]
    runs = [
        Run(np.array([0, 3, 6.0]), margin * np.array([0, 3, 4.5]), margin, wanted=5.0)
        for margin in random.uniform(5, 20, 2)
    ]
    recipes = random.choice([0, 0.5, 1], (3, 2))
    shortfalls = [
        Shortfall(good, max(6 * uses.sum() - random.uniform(0, 3), 0), dict(enumerate(uses)), True)
        for good, uses in enumerate(recipes)
    ]
    problem, need = RecipeProblem(runs, shortfalls), Demand.normal(np.ones(3), np.ones(3))
    order = OrderProblem(goods, need, need, random.uniform(0, 120))

    def earns(mix):
        return sum(np.interp(n, r.amounts, r.profits) for n, r in zip(mix.made, runs, strict=True))

    every = itertools.product(*(np.arange(0, 11, good.pack) for good in goods))
    affordable = [x for x in map(np.array, every) if order.column("cost") @ x <= order.budget]
    best = best_mix(problem, order, np.full(3, 10.0))
    assert order.column("cost") @ best.quantity <= order.budget + 1e-6
    assert earns(best) == pytest.approx(
        max(earns(price_mix(problem, x)) for x in affordable), abs=0.05
    )
