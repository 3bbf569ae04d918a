"""Made-up shops, in which names say nothing or say much."""

import datetime as dt
from dataclasses import replace

import numpy as np
import pytest

from engine.launch.leaning import leaned_guess
from engine.launch.likeness import fit_likeness
from engine.launch.past import Launch

FLAVOURS = ["salmon", "plum", "cheese", "curry"]


def made_up_launches(seed, names, flops):
    random = np.random.default_rng(seed)
    pulls, levels = names * np.linspace(-1, 1, 4), random.normal(5, 0.8, 3)
    launches = []
    for number in range(30):
        flavour, category = random.integers(4), random.integers(3)
        log_total = random.normal(levels[category] + pulls[flavour], 0.35)
        log_total -= 2.5 * (random.random() < flops)
        launches.append(
            Launch(
                f"{FLAVOURS[flavour]} {''.join(random.choice(list('bdfgkptvz'), 6))}",
                f"shelf {category}",
                float(random.integers(100, 400)),
                dt.date(2025, 1, 7) + dt.timedelta(weeks=4 * number),
                np.full(28, np.exp(log_total) / 28),
            )
        )
    return launches


def scored(known, names, flops):
    """Error against the category median's, the median's average share, and the range's hold."""
    rows = []
    for seed in range(20):
        launches = made_up_launches(seed, names, flops)
        for number in range(25, 30):
            new, past = launches[number], launches[:number][-known:]
            guess, leaning = leaned_guess(replace(new, sold=np.zeros(0)), past)
            peers = [x for x in past if x.category == new.category] or past
            rows.append(
                [
                    abs(np.exp(guess.log_total) - new.total),
                    abs(np.median([x.total for x in peers]) - new.total),
                    leaning.share,
                    abs(np.log(new.total) - guess.log_total) < 1.2816 * guess.sd,
                ]
            )
    ours, medians, share, held = np.mean(rows, axis=0)
    return ours / medians, share, held


@pytest.mark.parametrize(("known", "flops"), [(10, 0), (25, 0.2)])
def test_where_names_say_nothing_it_is_about_as_good_as_the_median(known, flops):
    error, share, held = scored(known, names=0, flops=flops)
    assert error < 1.05
    assert share > 0.5
    assert 0.7 <= held <= 0.92


@pytest.mark.parametrize(("known", "most"), [(10, 0.95), (25, 0.8)])
def test_where_names_say_much_it_beats_the_median(known, most):
    error, share, held = scored(known, names=1, flops=0)
    assert error < most
    assert share < 0.4
    assert 0.7 <= held <= 0.92


def test_with_nothing_to_try_the_median_gets_most():
    first, second, new, *_ = made_up_launches(0, names=1, flops=0)
    assert leaned_guess(new, [first, second])[1].share == pytest.approx(0.6, abs=0.02)


def test_a_forward_trial_knows_only_launches_that_were_four_weeks_old():
    *past, new = made_up_launches(0, names=1, flops=0)[:6]
    past[3] = replace(past[3], start=past[2].start + dt.timedelta(days=27))
    _, _, from_elders = fit_likeness(new, past)
    assert from_elders.launches.tolist() == [2, 3, 4]
    assert from_elders.known.sum(axis=1).tolist() == [2, 2, 4]
