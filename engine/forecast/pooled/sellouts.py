"""Estimates the demand behind sold-out days, on which sales are only a lower bound.

The square root of demand is taken as normal around a smooth level with a weekday pattern (a
Tobit model), and fitted by expectation-maximisation.
"""

import numpy as np
from scipy.special import erfcx, ndtr, ndtri

from engine.forecast.pooled.smoothing import usual_sales

# Where every day sold out the likelihood has no peak, and this is what keeps the estimate finite.
_ROUNDS = 12
_WIDTH = 35


def uncensored(
    sold: np.ndarray, capped: np.ndarray, whole: np.ndarray, effect: np.ndarray, weekday: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """Expected demand, for levels; and a draw of it, which keeps the spread, to learn from."""
    capped = capped & ~np.isnan(sold)
    rows = np.flatnonzero(capped.any(axis=1))
    if not len(rows):
        return sold, sold
    expected, drawn = sold.copy(), sold.copy()
    sold, capped, effect = sold[rows], capped[rows], np.sqrt(effect[rows])
    known = (~np.isnan(sold)).astype(np.float32)
    root = np.sqrt(sold)
    bound = np.sqrt(np.maximum(sold - 0.5 * whole[rows, None], 0))[capped]
    filled, unseen = root.copy(), np.zeros_like(root)
    least = np.where(whole[rows], 0.4, 0.04 * np.nanmean(root, axis=1))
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
    expected[rows] = np.where(capped, np.maximum(filled**2 + unseen, sold), sold)
    filled[capped] = centre - sd * ndtri(chance * ndtr(-above))
    drawn[rows] = np.where(capped, np.maximum(filled**2, sold), sold)
    return expected, drawn
