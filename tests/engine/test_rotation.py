import datetime as dt

import numpy as np
import pytest

from engine.forecast.dishes import learn_pulls
from engine.forecast.history import History, days_from
from engine.forecast.rotation import find_slots

DAYS = 70


def slots_in(*blocks, category=None):
    sold = np.vstack(blocks).astype(np.float32)
    sold[~np.logical_or.accumulate(sold > 0, axis=1)] = np.nan
    (count, days), zeros = sold.shape, np.zeros(len(sold), dtype=int)
    history = History(
        dates=days_from(dt.date(2026, 1, 5), days),
        country="JP",
        shop=zeros,
        item=np.arange(count),
        category=zeros if category is None else np.array(category),
        whole=zeros == 0,
        sold=sold,
        capped=np.zeros(sold.shape, dtype=bool),
        price=np.full(sold.shape, np.nan),
        promo=np.zeros(sold.shape),
        open=np.ones((1, days), dtype=bool),
        weather=np.full((1, days, 3), np.nan),
        event=np.zeros((1, days), dtype=int),
    )
    return find_slots(history, np.full(count, category is not None))


def rotating(pool, counts, seed=0, days=DAYS, pulls=None):
    random, sold = np.random.default_rng(seed), np.zeros((pool, days))
    pulls = np.ones(pool) if pulls is None else np.array(pulls)
    for day in range(days):
        on = random.choice(pool, random.choice(counts), replace=False)
        sold[on, day] = random.poisson(60 * pulls[on] / pulls[on].sum())
    return sold


def lumpy(count, seed=0):
    random = np.random.default_rng(seed)
    chance = random.uniform(0.1, 0.5, (count, 1))
    return (random.random((count, DAYS)) < chance) * random.poisson(12, (count, DAYS))


STEADY = np.random.default_rng(1).poisson(30, (2, DAYS))
SLOW = np.random.default_rng(2).poisson(0.5, (10, DAYS))
BY_WEEKDAY = 40 * (np.arange(DAYS) % 7 == np.arange(7)[:, None])


@pytest.mark.parametrize(("pool", "counts"), [(3, [1]), (8, [1]), (5, [2, 3]), (12, [2, 3])])
def test_dishes_are_told_from_all_that_sells_beside_them(pool, counts):
    (slot,) = slots_in(rotating(pool, counts), STEADY, SLOW, BY_WEEKDAY, lumpy(2))
    assert slot.dishes.tolist() == list(range(pool))


def test_dishes_that_never_come_twice_are_a_slot_back_to_its_start():
    (slot,) = slots_in(50 * np.eye(DAYS), STEADY)
    assert slot.total.tolist() == [50] * DAYS


def test_each_category_has_its_own_slot():
    slots = slots_in(rotating(5, [1]), rotating(4, [1], seed=1), category=[0] * 5 + [1] * 4)
    assert [slot.dishes.tolist() for slot in slots] == [[0, 1, 2, 3, 4], [5, 6, 7, 8]]


@pytest.mark.parametrize(
    "sold",
    [
        BY_WEEKDAY,
        np.vstack([BY_WEEKDAY * (np.arange(DAYS) < 42), BY_WEEKDAY * (np.arange(DAYS) >= 42)]),
        40 * (np.arange(DAYS) // 12 == np.arange(6)[:, None]),
        SLOW,
        lumpy(8),
        lumpy(100),
    ],
    ids=["by weekday", "by weekday, changed", "successors", "slow", "lumpy", "many lumpy"],
)
def test_what_is_no_rotation(sold):
    assert slots_in(sold, STEADY) == []


def test_a_favourite_that_only_takes_the_others_customers():
    (slot,) = slots_in(rotating(6, [2], days=140, pulls=[2, 1, 1, 1, 1, 1]))
    found = learn_pulls(slot, np.arange(140) % 7)
    assert found.pull[0] / found.pull[1:].mean() == pytest.approx(2, rel=0.1)
    assert found.habits.appeal < 0.15
