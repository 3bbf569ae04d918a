import datetime as dt
import itertools
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from engine.launch.paper import (
    Grouping,
    chain,
    coefficients,
    group_values,
    least_d,
    paper_forecast,
    pooled_coefficients,
)
from engine.launch.past import Launch, launch_dates
from engine.launch.survival import fate, paper_features


def launch(sold, stores=1):
    sold = np.array(sold, dtype=float)
    return Launch("", None, None, dt.date(2026, 1, 6), sold, np.full(len(sold), stores), stores)


@settings(max_examples=30)
@given(
    st.lists(st.tuples(st.integers(0, 90), st.integers(0, 60)), min_size=2, max_size=6),
    st.integers(2, 3),
    st.integers(0, 30),
)
def test_the_grouping_equals_brute_force(values, count, tenths):
    (first, last), d = np.array(values).T / 10, tenths / 10

    def widest(values, labels):
        return max(np.ptp(values[np.equal(labels, label)]) for label in set(labels))

    every = list(itertools.product(range(count), repeat=len(first)))
    fitting = [widest(first, labels) for labels in every if widest(last, labels) <= d + 1e-9]
    labels = group_values(first, last, count, d)
    assert least_d(last, count) == pytest.approx(min(widest(last, labels) for labels in every))
    assert (labels is None) == (not fitting)
    if fitting:
        assert widest(first, labels) == pytest.approx(min(fitting))
        assert widest(last, labels) <= d + 1e-9


def test_the_coefficients_of_a_worked_example():
    # For one store: 8, 4, 3 and 6, 6, 3. So c = (8 + 6)/2, (1/2 + 1)/2, (3/4 + 1/2)/2.
    factors = coefficients([launch([800, 400, 300], 100), launch([300, 300, 150], 50)])
    assert factors == pytest.approx([7, 0.75, 0.625])
    assert chain(factors, np.array([10.0])) == pytest.approx([7, 7.5, 7.5 * 0.625])


def test_a_zero_day_breaks_nothing():
    factors = coefficients([launch([8, 0, 4, np.nan]), launch([6, 3, 3, 3])])
    assert factors == pytest.approx([7, 0.25, 1, 1])
    assert chain(factors, np.array([8.0, 0.0])) == pytest.approx([7, 2, 2, 2])


def test_pooled_coefficients_are_ratios_of_means():
    # For one store: 8, 4, 3 and 6, 6, 3, which average 7, 5, 3.
    factors = pooled_coefficients([launch([800, 400, 300], 100), launch([300, 300, 150], 50)])
    assert factors == pytest.approx([7, 5 / 7, 3 / 5])


def test_the_papers_chain_falls_when_every_past_launch_does():
    random = np.random.default_rng(0)
    curves = np.linspace(20, 8, 28) * random.lognormal(0, 0.35, (10, 28))
    assert (curves[:, -7:].sum(axis=1) < curves[:, :7].sum(axis=1)).all()
    group = [launch(curve) for curve in curves]
    as_published = chain(coefficients(group), np.zeros(0))
    assert as_published[-1] > 4 * as_published[0]
    days, _ = paper_forecast(launch([]), Grouping([group], 0, 3))
    assert days == pytest.approx(curves.mean(axis=0))


def test_the_papers_chain_gets_past_a_day_when_the_group_sold_nothing():
    grouping = Grouping([[launch([8, 0, 4, 2]), launch([8, 0, 4, 2])]], 0, 3)
    days, _ = paper_forecast(launch([16, 5]), grouping)
    assert days == pytest.approx([8, 0, 8, 4], abs=1e-6)


def test_a_keywords_first_day_is_not_chained_to_a_group_that_opened_low():
    low = [replace(launch([1, 5, 4]), name="plum", price=100)]
    high = [replace(launch([20, 10, 8]), name="salmon", price=300)]
    high += [replace(high[0], name=name) for name in ("beef", "tuna")]
    new = replace(launch([]), name="salmon", price=100)
    assert paper_forecast(new, Grouping([high, low], 0, 3))[0] == pytest.approx([20, 10, 8])


def test_the_start_of_the_data_and_a_new_shop_are_no_launches():
    firsts = [
        (1, "old", 0),
        (1, "early", 30),
        (1, "new", 100),
        (2, "old", 200),
        (2, "local", 201),
        (2, "early", 300),
    ]
    rows = pd.DataFrame(firsts, columns=["shop", "item", "date"])
    rows["date"] = pd.to_datetime(rows["date"], unit="D")
    assert list(launch_dates(rows).index) == ["new"]


@pytest.mark.parametrize(
    ("selling", "since", "expected"),
    [(20, 40, 0), (45, 30, 1), (61, 0, 2), (45, 0, None), (20, 10, None)],
)
def test_an_item_still_on_sale_has_no_fate_yet(selling, since, expected):
    assert fate(launch([5] * selling + [0] * since)) == expected


def test_the_papers_features():
    assert paper_features(launch([20] * 7 + [10] * 21, 40), 28) == pytest.approx(
        [10.5, 14, 17.5, 1, 1, 1]
    )
