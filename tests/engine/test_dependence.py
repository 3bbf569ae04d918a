from dataclasses import astuple

import numpy as np
import pytest

from engine.demand import Demand
from engine.forecast.pooled.calibration import dependence
from engine.forecast.pooled.features import Rows
from engine.ordering.rules import with_drift
from engine.paths import Dependence, Paths

KNOWN = Dependence(0.1, 0.3, 0.2, 0.5, 0.8, 0.25, 0.5)


def drawn(shop, item, days, shares=KNOWN, draws=40_000, own=0, untried=0.0):
    demand, days = Demand.normal([100] * len(days), [10] * len(days)), np.array(days)
    paths = Paths(shares, shop, days, draws=draws)
    return paths.draw(item, demand, np.full(len(days), own), days, untried)


def correlation(one, other):
    return np.corrcoef(one, other)[0, 1]


def test_shops_share_errors_by_the_calendar_whichever_days_they_open():
    (monday, tuesday), (theirs,), (other,) = (
        drawn(1, 1, [70, 71]),
        drawn(2, 1, [71]),
        drawn(2, 2, [71]),
    )
    assert theirs.std() == pytest.approx(10, rel=0.02)
    assert correlation(monday, other) == pytest.approx(0.05, abs=0.02)
    assert correlation(tuesday, other) == pytest.approx(0.05 + 0.24, abs=0.02)
    assert correlation(monday, theirs) == pytest.approx(0.05 + 0.05, abs=0.02)
    assert correlation(tuesday, theirs) == pytest.approx(0.05 + 0.24 + 0.05 + 0.2, abs=0.02)


def test_a_days_draws_do_not_depend_on_the_days_around_it():
    assert (drawn(1, 1, [70, 72, 73], draws=20)[1] == drawn(1, 1, [72], draws=20)[0]).all()


def test_the_users_own_figures_share_no_error():
    (one,), (other,) = drawn(1, 1, [70], own=1), drawn(2, 1, [70], own=1)
    assert correlation(one, other) == pytest.approx(0, abs=0.02)


def test_a_launch_that_flops_flops_in_every_shop():
    (one,), (other,) = drawn(1, 1, [70], untried=0.8), drawn(2, 1, [75], untried=0.8)
    assert correlation(one, other) == pytest.approx(0.8 + 0.2 * 0.1, abs=0.02)


def learned(shares, shops, weeks=400):
    """Each path stands for one week's errors."""
    errors = np.array(
        [
            [drawn(shop + 1, item + 1, range(7), shares, 2 * weeks)[:, :weeks] for item in range(4)]
            for shop in range(shops)
        ]
    )
    shop, item, day, week = np.indices(errors.shape).reshape(4, -1)
    rows = Rows({"shop": shop, "item": item, "origin": 7 * week, "target": 7 * week + day + 1})
    return dependence(rows, (errors.ravel() - 100) / 10, errors.size)


def test_the_dependence_is_learned_back_from_errors():
    found = learned(KNOWN, shops=5)
    assert found[:3] == pytest.approx(astuple(KNOWN)[:3], abs=0.03)
    assert found[3:] == pytest.approx(astuple(KNOWN)[3:], abs=0.12)


def test_shops_with_nothing_in_common_are_found_to_have_none():
    assert learned(Dependence(0.1, 0.3, 0.2, 0, 0, 0, 0), shops=5)[3:].max() < 0.1
    assert not learned(KNOWN, shops=1)[3:].any()


def test_drift_keeps_the_mean_and_whole_pieces():
    steady, drifting = with_drift(np.full((2, 20_000), 200.0), np.array([0.0, 0.1]), seed=1)
    assert (steady == 200).all()
    assert not (drifting % 1).any()
    assert (drifting.mean(), drifting.std()) == pytest.approx((200, 20), abs=0.5)
