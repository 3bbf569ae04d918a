import itertools
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from engine.demand import Demand
from engine.production.advice import with_limit
from engine.production.problem import Limit, Measure, PlanProblem, Product, outcomes, price_plan
from engine.production.solve import least_waste, most_profit, top_up_levels

seeds = st.integers(0, 10**6)


def small_problem(seed):
    random = np.random.default_rng(seed)
    products = [
        Product(
            "",
            price=random.uniform(2, 9),
            cost=random.uniform(0.5, 3),
            salvage=random.uniform(0, 0.4),
            batch=random.choice([1, 1, 2, 3]),
            least=random.choice([0, 0, 2]),
            most=12,
            preorder=random.choice([0, 0, 2]),
            stock=random.choice([0, 0, 3]),
        )
        for _ in range(3)
    ]
    demand = Demand(
        Demand.normal(random.uniform(1, 9, 3), random.uniform(0.3, 3, 3)).knots,
        random.random(3) < 0.5,
    )
    prices = [product.price for product in products]
    limits = [
        Limit("flour", Measure.use(random.uniform(0, 3, 3)), random.uniform(3, 40)),
        Limit("waste", Measure.waste(random.uniform(0, 3, 3)), random.uniform(0.5, 8)),
        Limit("share", Measure.waste(prices), random.uniform(0.05, 0.5), Measure.use(prices)),
    ]
    return PlanProblem(products, demand, limits)


def every_plan(problem):
    """The profit of each plan that fits, and its waste."""
    ranges = [
        [x for x in np.arange(0, 13, p.batch) if x >= max(p.least, p.preorder - p.stock)]
        for p in problem.products
    ]
    makes = np.array(list(itertools.product(*ranges)), dtype=float)
    found = outcomes(problem, makes.ravel(), np.tile(np.arange(3), len(makes)))

    def total(values):
        return values.reshape(-1, 3).sum(axis=1)

    fits = np.all(
        [
            total(x.measure.of(found)) <= x.most * (total(x.of.of(found)) if x.of else 1)
            for x in problem.limits
        ],
        axis=0,
    )
    return total(found.profit)[fits], total(problem.limits[1].measure.of(found))[fits]


@given(seeds)
def test_most_profit_equals_brute_force_and_keeps_every_limit(seed):
    problem = small_problem(seed)
    plan, (profits, _) = most_profit(problem), every_plan(problem)
    assert (plan is None) == (len(profits) == 0)
    if plan:
        assert plan.profit == pytest.approx(profits.max(), abs=1e-4)
        assert all(plan.level(limit) <= limit.most + 1e-7 for limit in problem.limits)


@given(seeds, st.floats(0, 60))
def test_least_waste_equals_brute_force(seed, floor):
    problem = small_problem(seed)
    waste, (profits, wastes) = problem.limits[1].measure, every_plan(problem)
    plan = least_waste(problem, waste, floor)
    assert (plan is None) == (not (profits >= floor).any())
    if plan:
        assert plan.total(waste) == pytest.approx(wastes[profits >= floor].min(), abs=1e-4)


@given(seeds, st.integers(0, 2), st.floats(1, 2))
def test_easing_a_limit_never_lowers_profit(seed, position, factor):
    problem = small_problem(seed)
    eased = most_profit(with_limit(problem, position, factor * problem.limits[position].most))
    plan = most_profit(problem)
    assert plan is None or eased.profit >= plan.profit - 1e-4


@given(seeds)
def test_expected_profit_agrees_with_simulation(seed):
    problem, random = small_problem(seed), np.random.default_rng(seed)
    make = random.integers(2, 12, 3)
    price, cost, salvage, preorder, stock = (
        problem.column(n)[:, None] for n in ("price", "cost", "salvage", "preorder", "stock")
    )
    sold = np.minimum(
        problem.demand.at_scores(random.standard_normal((3, 20_000))) + preorder,
        make[:, None] + stock,
    )
    profits = (price * sold + salvage * (make[:, None] + stock - sold) - cost * make[:, None]).sum(
        axis=0
    )
    assert price_plan(problem, make).profit == pytest.approx(
        profits.mean(), abs=0.04 * profits.std() + 0.01
    )


@given(seeds)
def test_topping_up_to_the_level_is_the_best_plan_when_there_is_no_limit(seed):
    small = small_problem(seed)
    products = [
        replace(p, least=0, most=np.inf, keeps=True, carry_value=0.9 * p.cost)
        for p in small.products
    ]
    problem = PlanProblem(products, small.demand, lifetime=small.demand.scaled(np.full(3, 3.0)))
    batch = problem.column("batch")
    batches = np.ceil((top_up_levels(problem) - problem.column("stock")).clip(0) / batch - 1e-6)
    topped_up = price_plan(problem, batches * batch)
    assert topped_up.profit == pytest.approx(most_profit(problem).profit, abs=1e-3)
