"""Sample paths for a launch: a drawn total, spread over the days as one like it was."""

from collections.abc import Sequence

import numpy as np
from scipy.special import ndtri

from engine.launch.likeness import Guess
from engine.launch.past import DAYS, Launch

DRAWS = 2000
_DAILY_NOISE = 0.08  # on top of the past curves' own, which may be few
_HALF_LIFE = 2.5  # days, for actuals


def launch_paths(
    new: Launch, past: Sequence[Launch], guess: Guess, week: np.ndarray, is_open: np.ndarray
) -> np.ndarray:
    """Days × draws, for one store, corrected by the new item's own sales so far.

    `week` is the shop's sales on each weekday against the average. Curves are taken off their own
    weekdays, and put on the new item's.
    """
    random = np.random.default_rng(0)
    curves = (
        np.array([_plain_curve(launch, week) for launch in past]).T
        * _on_weekdays(new, week)[:, None]
    )
    weights = guess.likeness**2 / (guess.likeness**2).sum()
    curves = curves * is_open[:, None] + 1e-9
    curves /= curves.sum(axis=0)
    # Low totals go with the curves of launches that sold little, as those fade faster.
    picks = random.choice(len(past), DRAWS, p=weights)
    sizes = np.log([launch.total for launch in past])[picks]
    picks = picks[np.argsort(sizes + random.normal(0, 0.5 * guess.sd, DRAWS))]
    shapes = curves[:, picks] * random.lognormal(0, _DAILY_NOISE, (DAYS, DRAWS))
    shapes /= shapes.sum(axis=0)
    totals = guess.log_total + guess.sd * ndtri((np.arange(DRAWS) + 0.5) / DRAWS).clip(-2.5, 2.5)
    actual = new.per_store[:DAYS]
    if (actual > 0).any():
        # Each curve is scaled to the latest days, as far as those say more than the guess did.
        recency = 0.5 ** (np.arange(len(actual))[::-1] / _HALF_LIFE) * ~np.isnan(actual)
        shares = recency @ shapes[: len(actual)]
        usual = shares.mean()
        shares = np.log(shares + 0.05 * usual)
        trust = guess.sd**2 / (guess.sd**2 + shares.var() / max(len(actual) / 3, 1))
        seen = np.log(1.05 * (recency @ np.nan_to_num(actual)) + 1e-9)
        totals += trust * (seen - shares - totals)
    return np.exp(totals) * shapes * is_open[:, None]


def _on_weekdays(launch: Launch, week: np.ndarray) -> np.ndarray:
    return week[(launch.start.weekday() + np.arange(DAYS)) % 7]


def _plain_curve(launch: Launch, week: np.ndarray) -> np.ndarray:
    curve = launch.per_store[:DAYS] / _on_weekdays(launch, week)
    known = np.flatnonzero(~np.isnan(curve))
    return np.interp(range(DAYS), known, curve[known])
