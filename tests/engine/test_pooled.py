import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from engine.forecast.history import discomfort
from engine.forecast.pooled.forest import forest_quantiles, grow_forest
from engine.forecast.pooled.sellouts import uncensored
from tests.histories import demand, history

WEEK = np.array([0.8, 0.8, 0.9, 0.9, 1.1, 1.4, 1.1])


def test_the_discomfort_index():
    assert discomfort(25, 60) == pytest.approx(72.82, abs=0.005)


def test_the_forest_finds_a_spread_that_depends_on_a_feature():
    random = np.random.default_rng(0)
    features = random.random((6000, 2)).astype(np.float32)
    errors = random.normal(0, np.where(features[:, 0] > 0.5, 3, 1))
    forest = grow_forest(features, errors, np.ones(6000))
    found = forest_quantiles(forest, np.float32([[0.2, 0.5], [0.8, 0.5]]), np.array([0.16, 0.84]))
    assert found == pytest.approx(np.array([[-1, 1], [-3, 3]]), rel=0.2)


@pytest.mark.parametrize("level", [0.2, 3, 400])
def test_ranges_and_means_are_right_for_small_and_large_counts(level):
    random = np.random.default_rng(1)
    sold = random.poisson(level * np.tile(WEEK, 21) * random.lognormal(0, 0.15, (40, 147)))
    found, actual = demand(history(sold[:, :140], "2024-05-13")), sold[:, 140:].ravel()
    assert found.mean.mean() == pytest.approx(level, rel=0.1)
    assert (actual > found.quantile(0.9)).mean() < 0.15 > (actual < found.quantile(0.1)).mean()
    assert (actual >= found.quantile(0.9)).mean() > 0.05


def test_the_unit_of_weight_does_not_matter():
    kilos = np.random.default_rng(2).gamma(6, 0.5, (3, 90))
    means = [demand(history(kilos * k, whole=np.zeros(3, dtype=bool))).mean / k for k in (1, 1000)]
    assert means[0] == pytest.approx(means[1], rel=0.02)


def test_a_seaside_bakery_sees_its_summer_coming():
    day = np.arange(588)
    usual = 30 * (1 + 2 / (1 + np.exp((np.abs(day % 364 - 213) - 31) / 2))) * WEEK[day % 7]
    sold = np.random.default_rng(3).poisson(usual, (6, 588))
    found = demand(history(sold[:, :539], ahead=21)).mean.reshape(6, 21).mean(axis=0)
    assert usual[553:560].mean() > 2.5 * usual[532:539].mean()
    assert found[14:].mean() == pytest.approx(usual[553:560].mean(), rel=0.2)


def test_an_outlet_reopens_at_last_springs_level():
    day = np.arange(826)
    sold = (
        np.random.default_rng(4)
        .poisson(20 + 0.2 * (day % 364 - 98).clip(0), (4, 826))
        .astype(float)
    )
    sold[:, (day % 364 < 98) | (day % 364 > 300)] = np.nan
    assert demand(history(sold)).mean.mean() == pytest.approx(21, rel=0.35)


@pytest.mark.slow
def test_a_shop_that_bakes_what_it_is_told_does_not_drift_down_in_a_year():
    random = np.random.default_rng(5)
    wanted = random.poisson(40 * np.tile(WEEK, 56) * random.lognormal(0, 0.12, (5, 392)))
    made, means = np.full(wanted.shape, np.inf), []
    for start in range(28, 392, 7):
        known = history(np.minimum(wanted, made)[:, :start], capped=(wanted >= made)[:, :start])
        found = demand(known)
        made[:, start : start + 7] = found.quantile(0.5).reshape(5, 7)
        means.append(found.mean.mean())
    assert np.mean(means[-13:]) == pytest.approx(wanted.mean(), rel=0.04)


def test_promotions_rain_and_prices_are_learnt():
    random = np.random.default_rng(6)
    promo = (random.random((4, 207)) < 0.15).astype(np.float32)
    price = np.where(random.random((4, 207)) < 0.2, 80, 100).astype(np.float32)
    weather = np.full((1, 207, 3), 15, dtype=np.float32)
    weather[0, :, 2] = 20 * (random.random(207) < 0.3)
    usual = 50 * (1 + 0.5 * promo) * (1 - 0.015 * weather[0, :, 2]) * (100 / price)
    known = history(
        random.poisson(usual)[:, :200], "2024-04-08", promo=promo, price=price, weather=weather
    )
    assert demand(known).mean == pytest.approx(usual[:, 200:].ravel(), rel=0.12)


@settings(max_examples=40)
@given(
    st.lists(st.sampled_from([np.nan, 0, 0, 1, 2.5, 40, 1e7]), min_size=1, max_size=70),
    st.booleans(),
    st.booleans(),
)
def test_any_history_gives_a_finite_rising_forecast(sold, whole, capped):
    known = history(sold, whole=np.array([whole]), capped=np.full((1, len(sold)), capped))
    knots = demand(known).knots
    assert np.isfinite(knots).all()
    assert (np.diff(knots, axis=1) >= 0).all()


@pytest.mark.parametrize(("mean", "size"), [(2, 100), (2, 5), (6, 5)])
def test_small_counts_that_sell_out_are_not_overshot(mean, size):
    wanted = np.random.default_rng(0).negative_binomial(size, size / (size + mean), (20, 180))
    sold = np.minimum(wanted, mean).astype(np.float32)
    expected, drawn = uncensored(
        sold, wanted >= mean, np.ones(20, dtype=bool), np.ones_like(sold), np.arange(180) % 7
    )
    assert sold.mean() < 0.8 * wanted.mean()
    assert [expected.mean(), drawn.mean()] == pytest.approx([wanted.mean()] * 2, rel=0.08)
