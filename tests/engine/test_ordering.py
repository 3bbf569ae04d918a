import itertools

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from engine.demand import Demand
from engine.ordering.orders import Good, OrderProblem, best_order, price_order
from engine.ordering.rules import WARM_UP, YEAR, Rule, Supply, simulate
from engine.ordering.stock import run_stock

seeds, lives = st.integers(0, 10**6), st.sampled_from([None, 1, 2, 5])


@given(seeds, lives)
def test_stock_balances(seed, life):
    random = np.random.default_rng(seed)
    lots = list(zip(random.integers(-3, 10, 5).tolist(), random.uniform(0, 30, 5), strict=True))
    run = run_stock(lots, random.uniform(0, 12, (10, 4)), life)
    assert sum(n for _, n in lots) - run.used.sum(0) - run.spoiled.sum(0) == pytest.approx(
        run.closing[-1]
    )
    assert min(values.min() for values in vars(run).values()) >= 0


def test_the_oldest_is_used_first_and_the_rest_of_it_spoils():
    run = run_stock([(0, 10), (1, 10)], np.full((4, 1), 3.0), shelf_life=2)
    assert run.spoiled[:, 0].tolist() == [0, 4, 7, 0]
    assert run.short[:, 0].tolist() == [0, 0, 0, 3]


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
