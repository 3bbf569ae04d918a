import itertools

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from engine.choice import Options, choose


def random_options(seed, groups, size, limits):
    random = np.random.default_rng(seed)
    use = random.integers(-2, 12, (limits, groups * size)).astype(float)
    cost = random.normal(0, 3, groups * size) - use.sum(axis=0)
    room = random.integers(groups, 6 * groups, limits).astype(float)
    return Options(np.repeat(np.arange(groups), size), cost, use, room)


@settings(max_examples=200)
@given(st.integers(0, 10**6), st.integers(1, 5), st.integers(1, 5), st.integers(0, 3))
def test_the_choice_equals_brute_force(seed, groups, size, limits):
    options = random_options(seed, groups, size, limits)
    every = np.array(list(itertools.product(range(size), repeat=groups))) + options.starts
    fitting = every[(options.use[:, every].sum(axis=2) <= options.limits[:, None]).all(axis=0)]
    choice = choose(options)
    if not len(fitting):
        assert choice is None
    else:
        assert options.fits(choice.picks)
        assert options.cost[choice.picks].sum() == pytest.approx(options.cost[fitting].sum(1).min())
        assert choice.gap == 0


def test_out_of_time_it_gives_a_pick_that_fits_and_an_honest_gap():
    options = random_options(3, 30, 8, 3)
    hurried, best = choose(options, seconds=0), choose(options)
    found, optimum = (options.cost[choice.picks].sum() for choice in (hurried, best))
    assert hurried.timed_out
    assert options.fits(hurried.picks)
    assert 0 <= (found - optimum) / abs(optimum) <= hurried.gap
