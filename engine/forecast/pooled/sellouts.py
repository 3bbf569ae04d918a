"""Estimates the demand behind sold-out days, on which sales are only a lower bound.

Demand is taken to vary around a smooth level with a weekday pattern, and is fitted by
expectation-maximisation. Small counts are negative binomial. Of larger amounts, the square root is
normal (a Tobit model), which for small counts overshoots by up to a quarter.
"""

import numpy as np
from scipy.special import erfcx, ndtr, ndtri

from engine.forecast.pooled.smoothing import usual_sales

# Where every day sold out the likelihood has no peak, and this is what keeps the estimate finite.
_ROUNDS = 12
_WIDTH = 35
_SMALL = 20  # pieces a day
# Chosen on made-up counts, and on a cafe's items below its ten best sellers.
_USUAL_CLUMPING, _DOUBT = 0.08, 10.0


def uncensored(
    sold: np.ndarray, capped: np.ndarray, whole: np.ndarray, effect: np.ndarray, weekday: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """Expected demand, for levels; and a draw of it, which keeps the spread, to learn from."""
    capped = capped & ~np.isnan(sold)
    expected = drawn = sold
    has_any = capped.any(axis=1)
    if has_any.any():
        expected, drawn = sold.copy(), sold.copy()
        usual = np.nansum(sold, axis=1) / np.maximum((~np.isnan(sold)).sum(axis=1), 1)
        is_small = whole & (usual < _SMALL) & (np.where(capped, sold, 0).max(axis=1) < 10 * _SMALL)
        if (rows := has_any & is_small).any():
            expected[rows], drawn[rows] = _counts(sold[rows], capped[rows], effect[rows], weekday)
        if (rows := has_any & ~is_small).any():
            parts = sold[rows], capped[rows], whole[rows], np.sqrt(effect[rows])
            expected[rows], drawn[rows] = _amounts(*parts, weekday)
    return expected, drawn


def _counts(
    sold: np.ndarray, capped: np.ndarray, effect: np.ndarray, weekday: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """The variance is mean + clumping · mean²."""
    known = (~np.isnan(sold)).astype(np.float32)
    bound, series = np.ceil(sold[capped]), np.nonzero(capped)[0]
    filled, unseen = sold.copy(), np.zeros_like(sold)
    clumping = np.full(len(sold), _USUAL_CLUMPING)
    for _ in range(_ROUNDS):
        middle = usual_sales(filled / effect, known, weekday, _WIDTH) * effect * known
        mean = np.maximum(middle[capped], 0.02).astype(float)
        filled[capped], unseen[capped] = _beyond(bound, mean, clumping[series])
        weight = known / (1 + clumping[:, None] * np.nan_to_num(middle)) ** 2
        excess = np.nansum(weight * ((filled - middle) ** 2 + unseen - middle), axis=1)
        size = np.nansum(weight * middle**2, axis=1)
        clumping = np.clip((excess + _DOUBT * _USUAL_CLUMPING) / (size + _DOUBT), 0.005, 4)
    # A gamma with the same mean and variance stands in for what is beyond the bound.
    over, variance = np.maximum(filled[capped] - bound, 1e-3), np.maximum(unseen[capped], 1e-3)
    random, drawn = np.random.default_rng(0), sold.copy()
    spare = np.maximum(variance - over, 1e-3 * over)
    drawn[capped] = bound + random.poisson(random.gamma(over**2 / spare, spare / over))
    return filled, drawn


def _beyond(
    bound: np.ndarray, mean: np.ndarray, clumping: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """The mean and variance of a negative binomial count that is known to be at least `bound`."""
    odds = clumping * mean / (1 + clumping * mean)
    chance = (1 - odds) ** (1 / clumping)  # of each count in turn
    moments = np.stack([np.ones_like(mean), mean, mean + (1 + clumping) * mean**2])
    for count in range(int(bound.max())):
        below = np.flatnonzero(bound > count)
        moments[:, below] -= chance[below] * np.array([[1], [count], [count**2]])
        chance[below] *= (count + 1 / clumping[below]) / (count + 1) * odds[below]
    is_sound = moments[0] > 1e-7  # else the subtraction has left only rounding errors
    first, second = np.where(
        is_sound, moments[1:] / np.maximum(moments[0], 1e-7), [bound, bound**2]
    )
    return np.maximum(first, bound), np.maximum(second - first**2, 0)


def _amounts(
    sold: np.ndarray, capped: np.ndarray, whole: np.ndarray, effect: np.ndarray, weekday: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    known = (~np.isnan(sold)).astype(np.float32)
    root = np.sqrt(sold)
    bound = np.sqrt(np.maximum(sold - 0.5 * whole[:, None], 0))[capped]
    filled, unseen = root.copy(), np.zeros_like(root)
    least = np.where(whole, 0.4, 0.04 * np.nanmean(root, axis=1))
    series = np.nonzero(capped)[0]
    for _ in range(_ROUNDS):
        middle = usual_sales(filled / effect, known, weekday, _WIDTH) * effect
        variance = np.nansum((filled - middle) ** 2 + unseen, axis=1) / known.sum(axis=1)
        sd = np.maximum(np.sqrt(1.04 * variance), least)[series]
        centre = middle[capped]
        above = np.clip((bound - centre) / sd, -6, 6)
        hazard = np.sqrt(2 / np.pi) / erfcx(above / np.sqrt(2))
        filled[capped] = np.maximum(centre + sd * hazard, bound)
        unseen[capped] = sd**2 * np.maximum(1 + above * hazard - hazard**2, 0)
    chance = np.random.default_rng(0).uniform(0.01, 0.99, len(above))
    expected = np.where(capped, np.maximum(filled**2 + unseen, sold), sold)
    filled[capped] = centre - sd * ndtri(chance * ndtr(-above))
    return expected, np.where(capped, np.maximum(filled**2, sold), sold)
