import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from engine.demand import SCORES, Demand
from engine.paths import Dependence, Paths

EVEN_SCORES = stats.norm.ppf((np.arange(200_000) + 0.5) / 200_000)[None, :]


def test_a_normal_demand_matches_the_loss_function():
    demand = Demand.normal(40, 4)
    z = (37 - 40) / 4
    shortage = 4 * (stats.norm.pdf(z) - z * stats.norm.sf(z))
    assert demand.sold(37)[0] == pytest.approx(40 - shortage, abs=1e-3)
    assert demand.sellout_chance(37)[0] == pytest.approx(0.7734, abs=1e-4)
    assert demand.quantile(0.9)[0] == pytest.approx(45.126, abs=1e-3)


def test_the_negative_part_counts_as_zero():
    demand = Demand.normal(0, 10)
    assert demand.mean[0] == pytest.approx(10 / np.sqrt(2 * np.pi), abs=1e-3)
    assert demand.quantile(0.3)[0] == 0


def test_a_certain_demand_sells_exactly():
    demand = Demand.normal([12, 0], [0, 0])
    assert demand.sold([20, 5]).tolist() == [12, 0]
    assert demand.sellout_chance([12, 0]).tolist() == [1, 0]
    assert demand.sellout_chance([13, 1]).tolist() == [0, 0]


@given(
    st.floats(-10, 30),
    st.lists(st.sampled_from([0, 0.1, 1, 3, 9]), min_size=len(SCORES), max_size=len(SCORES)),
    st.booleans(),
    st.integers(0, 60),
)
def test_expectations_agree_with_draws(start, steps, whole, amount):
    demand = Demand(start + 0.013 + np.cumsum([steps], axis=1), np.array([whole]))
    draws = demand.at_scores(EVEN_SCORES)
    assert demand.mean[0] == pytest.approx(draws.mean(), abs=2e-3)
    assert demand.sold(amount)[0] == pytest.approx(np.minimum(draws, amount).mean(), abs=2e-3)
    sells_out = (draws >= amount) & (draws > 0)
    assert demand.sellout_chance(amount)[0] == pytest.approx(sells_out.mean(), abs=1e-3)


def test_paths_keep_each_days_distribution_and_move_together():
    paths = Paths(Dependence(shop=0.1, day=0.2, item=0.3), 1, np.arange(2), seed=1, draws=40_000)
    week = Demand.normal([100, 100], [10, 10])
    one, other = (paths.draw(item, week, np.zeros(2, dtype=int), np.arange(2)) for item in (1, 2))
    assert one.std(axis=1) == pytest.approx(10, rel=0.03)
    assert np.corrcoef(one[0], one[1])[0, 1] == pytest.approx(0.4, abs=0.03)
    assert np.corrcoef(one[0], other[0])[0, 1] == pytest.approx(0.3, abs=0.03)
    assert np.corrcoef(one[0], other[1])[0, 1] == pytest.approx(0.1, abs=0.03)
