import itertools

import numpy as np
import pytest

from engine.demand import Demand
from engine.intraday.day_curve import DayCurve, PastReceipts, learn_curve
from engine.intraday.pace import LEARNED_CURVE, pace_of
from engine.intraday.shelf_advice import ItemShelf, batch_gains, best_batches

NOON = 12 * 60


def receipts():
    """Made up: items × days × slots, even from 8:00 to 16:00."""
    counts = np.zeros((4, 56, 144))
    counts[:, :, 48:96] = np.random.default_rng(0).poisson(1, (4, 56, 48))
    return counts


def curve_of(counts, said=None, weekday=0):
    cells = np.nonzero(counts)
    said = np.zeros(counts.shape[:2], dtype=bool) if said is None else said
    return learn_curve(PastReceipts(*cells, counts[cells], np.arange(56) % 7, said), weekday, 10)


def test_days_that_sold_out_early_do_not_bend_the_curve():
    counts, said = receipts(), np.zeros((4, 56), dtype=bool)
    counts[0, ::2, 72:] = 0  # at noon on every other day, and nobody said so
    counts[1, :, 78:], said[1] = 0, True  # at one each day, as staff said
    assert counts[0, :, :72].sum() / counts[0].sum() > 0.64
    assert curve_of(counts, said).by(NOON) == pytest.approx([0.5] * 4, abs=0.04)


def test_a_breakfast_item_and_a_short_weekday_keep_their_own_hours():
    counts = receipts()
    counts[0, :, 63:], counts[:, 6::7, 78:] = 0, 0
    assert curve_of(counts).by(NOON)[0] > 0.96
    assert (curve_of(counts).closes, curve_of(counts, weekday=6).closes) == (16 * 60, 13 * 60)


def test_a_short_day_is_the_part_of_the_curve_that_is_open():
    assert DayCurve.even(1, 480, 1080).within(None, 840).by(660) == pytest.approx([0.5])
    assert DayCurve.even(1, 480, 1080).within(1140, 1260).by(1200) == pytest.approx([0.5])


def rest_of(sold, share=0.5, ran_out=False):
    sold = np.array(sold, dtype=float)
    morning = Demand(Demand.normal(np.full(len(sold), 40.0), 10).knots, np.ones(len(sold), bool))
    shares = np.full(len(sold), share)
    return pace_of(morning, sold, shares, np.full(len(sold), ran_out), LEARNED_CURVE).over(
        1 - shares
    )


def test_the_pace_is_shrunk_hard_and_shared_by_the_shop():
    own, other = rest_of([40, 20]).mean
    assert 22 < own < 28 and 20 < other < own
    assert rest_of([40] * 9 + [np.nan]).mean[-1] > 22


def test_before_any_sale_the_rest_is_the_mornings_forecast():
    rest = rest_of([0], share=0)
    assert (rest.mean[0], rest.sd[0]) == pytest.approx((40, 10), rel=0.02)


def test_an_empty_shelf_is_not_a_slow_day():
    assert rest_of([5], ran_out=True).mean[0] == pytest.approx(20, abs=0.1)


def test_only_demand_after_the_batch_is_ready_counts():
    shelf = ItemShelf(5, np.full(400, 40.0), False, price=1, cost=0.4, left_worth=0)
    assert batch_gains(shelf, 0.0, 10, np.inf) == pytest.approx([6, 6, 6, 1])
    assert batch_gains(shelf, 0.7, 10, np.inf) == pytest.approx([6])
    assert len(batch_gains(shelf, 0.0, 10, most=25)) == 2


@pytest.mark.parametrize("seed", range(8))
def test_scarce_ingredients_go_where_they_earn_most(seed):
    random = np.random.default_rng(seed)
    gains = [np.sort(random.uniform(1, 9, 3))[::-1] for _ in range(3)]
    use, spare = random.uniform(1, 4, (2, 3)), random.uniform(3, 12, 2)

    def earned(counts):
        return sum(own[:n].sum() for own, n in zip(gains, counts, strict=True))

    every = (n for n in itertools.product(range(4), repeat=3) if (use @ n <= spare).all())
    assert earned(best_batches(gains, use, spare)) == pytest.approx(max(map(earned, every)))
