import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from engine.inventory.figures import Figures, complete
from engine.inventory.lots import Lots
from engine.inventory.needs import Needs, Part
from engine.inventory.projection import project
from engine.recipes import Recipes

lives = st.sampled_from([None, 1, 2, 5])
days = st.lists(st.tuples(*[st.integers(0, 20)] * 3), min_size=1, max_size=15)


@given(lives, days)
def test_lots_agree_with_one_unit_at_a_time(life, days):
    lots, shelf = Lots(life), []
    for day, (arrives, wanted, counts) in enumerate(days):
        lots.add(day, arrives)
        shelf += [day] * arrives
        assert lots.take(wanted) == min(wanted, len(shelf))
        shelf = shelf[wanted:]
        if counts % 2:  # a true count changes nothing, now or later
            lots.count(day, len(shelf))
        fresh = [since for since in shelf if life is None or day - since < life - 1]
        assert lots.close(day) == len(shelf) - len(fresh)
        shelf = fresh
        assert lots.stock == len(shelf)


def test_only_what_no_delivery_explains_is_dated_on_the_day_of_the_count():
    lots = Lots(3)
    lots.add(0, 10)
    lots.take(6)
    lots.count(1, 12)
    assert [lots.close(day) for day in (1, 2, 3)] == [0, 10, 2]


@given(st.integers(0, 10**6), lives)
def test_many_paths_balance_and_each_is_as_it_would_be_alone(seed, life):
    random = np.random.default_rng(seed)
    lots, wanted, supply = Lots(life), random.uniform(0, 12, (10, 4)), random.uniform(0, 15, 10)
    lots.add(-1, 20.0)
    run = project(lots, wanted, supply)
    assert run.opening + run.added - run.taken - run.spoiled == pytest.approx(run.closing)
    assert min(values.min() for values in vars(run).values()) >= 0
    assert project(lots, wanted[:, 2:3], supply).closing[:, 0] == pytest.approx(run.closing[:, 2])


def test_the_oldest_is_used_first_and_the_rest_of_it_spoils():
    run = project(Lots(2), np.full((4, 1), 3.0), np.array([10, 10, 0, 0]))
    assert run.spoiled[:, 0].tolist() == [0, 4, 7, 0]
    assert run.short[:, 0].tolist() == [0, 0, 0, 3]


def test_a_part_is_made_in_batches_once_its_stock_is_gone_and_started_its_prep_days_before():
    bun, custard, milk = 1, 2, 3
    in_stock = Lots(None)
    in_stock.add(-1, 25.0)
    needs = Needs(
        Recipes({bun: {custard: 0.25}, custard: {milk: 2.0}}),
        prep_days={custard: 1},
        made_for_sale=lambda item: np.full((7, 1), 40.0) if item == bun else None,
        part=lambda _item: Part(in_stock, 20.0, np.zeros(7), used_today=False),
        shape=(7, 1),
    )
    assert needs.prepared(custard)[:, 0].tolist() == [0, 0, 20, 0, 20, 0, 20]
    assert needs.of(milk)[:, 0].tolist() == [0, 40, 0, 40, 0, 40, 0]


@pytest.mark.parametrize(
    ("known", "planned", "others", "completed"),
    [
        (Figures(left=3), 14, 30, Figures(14, 41, 3)),
        (Figures(made=14, sold=24), 99, 30, Figures(14, 24, 20)),
        (Figures(sold=24, left=20), 99, 30, Figures(14, 24, 20)),
        (Figures(sold=50), 14, 30, Figures(20, 50, 0)),
        (Figures(left=50), 14, 30, Figures(None, None, 50)),
        (Figures(left=3), 14, None, Figures(14, None, 3)),
    ],
)
def test_any_two_figures_give_the_third(known, planned, others, completed):
    assert complete(known, planned, others) == completed
