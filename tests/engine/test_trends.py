import numpy as np
import pytest
from scipy.signal import lfilter

from engine.forecast.trends import beyond_chance, fit_trend

WEEKDAYS = np.array([0.7, 0.8, 0.8, 0.9, 1.1, 1.5, 1.2])


def sales(generator, mean, weeks=12, dependence=0.0, change=0.0):
    """Poisson sales about a level that wanders by 15%, and moves by `change` from end to end."""
    days = 7 * weeks
    shocks = generator.normal(0, 0.15 * np.sqrt(1 - dependence**2), days + 50)
    wander = lfilter([1], [1, -dependence], shocks)[50:]
    level = mean * np.tile(WEEKDAYS, weeks) * np.linspace(1, 1 + change, days) * np.exp(wander)
    return generator.poisson(level)[None, :].astype(float)


@pytest.mark.parametrize("weeks", [4, 12])
@pytest.mark.parametrize(("dependence", "most"), [(0.0, 0.03), (0.5, 0.05), (0.7, 0.08)])
@pytest.mark.slow
def test_few_shops_with_twenty_flat_items_get_any_false_alarm(weeks, dependence, most):
    generator = np.random.default_rng(1)
    alarms = [
        any(
            beyond_chance(
                [
                    fit_trend(sales(generator, mean, weeks, dependence))
                    for mean in (2, 10, 40, 150) * 5
                ]
            )
        )
        for _ in range(200)
    ]
    assert np.mean(alarms) <= most


@pytest.mark.parametrize("change", [-0.45, 0.8])
def test_a_real_change_is_found_among_nine_flat_items(change):
    generator = np.random.default_rng(2)
    found = [
        beyond_chance(
            [fit_trend(sales(generator, 40, 12, 0.3, own)) for own in (change, *[0.0] * 9)]
        )[0]
        for _ in range(100)
    ]
    assert np.mean(found) >= 0.9


def test_a_straight_line_is_found_as_it_is():
    line = fit_trend(np.arange(100.0, 112.0)[None, :], cycle=1)
    assert (line.start, line.end, line.change) == pytest.approx((100, 111, 0.11))
    assert beyond_chance([line]) == [True]


def test_closing_on_the_quiet_day_or_opening_another_shop_is_no_rise():
    sold = np.tile(40 * WEEKDAYS, (2, 12))
    sold[0, 42::7] = np.nan
    sold[1, :56] = np.nan
    assert beyond_chance([fit_trend(sold)]) == [False]


def test_three_weeks_tell_nothing():
    assert fit_trend(np.arange(21.0)[None, :]) is None
