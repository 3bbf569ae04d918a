"""Running weekday factors, levels and volatility. Each day's value uses no later sales."""

from dataclasses import dataclass

import numpy as np

from engine.forecast.history import History
from engine.forecast.pooled.smoothing import TINY, fading_sums, group_sums

HALF_LIVES = np.array([1, 3, 7, 21, 60, 250], dtype=np.float32)  # in days that have a figure
_FIRST_TRUST = np.array([0.05, 0.15, 0.25, 0.3, 0.2, 0.1], dtype=np.float32)[:, None]
_VOLATILITY_LIVES = np.array([7, 60], dtype=np.float32)[:, None]
_FIRST_VOLATILITY = 1.2


@dataclass(frozen=True, eq=False)
class Ruler:
    """Errors are measured between square roots, on which counts small and large are alike."""

    offset: np.ndarray  # series → added before the root
    whole: np.ndarray

    def __getitem__(self, rows: np.ndarray) -> "Ruler":
        return Ruler(self.offset[rows], self.whole[rows])

    def root(self, amount: np.ndarray) -> np.ndarray:
        return np.sqrt(amount + self.offset)

    def unit(self, mean: np.ndarray) -> np.ndarray:
        """The usual error in the root: Poisson noise for pieces, and 20% on top."""
        chance = self.whole * (0.25 * mean + 0.02) / (mean + 0.5)
        return np.sqrt(chance + 0.01 * (mean + 4 * self.offset))


def weekday_factors(
    sales: np.ndarray, weight: np.ndarray, history: History, half_life: float
) -> np.ndarray:
    """Series × days → the factor for that day's weekday, leaning on its chain, shop and category.

    `weight` is each day's precision, and `half_life` is in weeks.
    """
    if history.cycle == 1:
        return np.ones(sales.shape, dtype=np.float32)
    known = ~np.isnan(sales)
    sums, counts = (
        np.cumsum(values, axis=1, dtype=float) for values in (np.nan_to_num(sales), known)
    )
    sums, counts = (
        (v - np.pad(v, ((0, 0), (7, 0)))[:, :-7]).astype(np.float32) for v in (sums, counts)
    )
    week = sums / np.maximum(counts, 1)
    week[:, :6] = week[:, :7][:, -1:]
    weight = np.where(
        known & (week > TINY) & ((counts >= 3) | (np.arange(week.shape[1]) < 6)), weight, 0
    )
    ratio = np.nan_to_num(sales) / np.maximum(week, TINY)
    top, bottom = (fading_sums(v, 0.5 ** (1 / half_life), 7) for v in (weight * ratio, weight))
    shop = history.shop
    shelf = np.unique(shop * len(shop) + history.category, return_inverse=True)[1]
    factor = np.ones_like(top)
    for groups, doubt in ((np.zeros_like(shop), 30), (shop, 12), (shelf, 100)):
        tops, bottoms = (group_sums(values, groups)[groups] for values in (top, bottom))
        factor = (tops + doubt * factor) / (bottoms + doubt)
    return np.maximum((top + 120 * factor) / (bottom + 120), 0.02)


@dataclass(frozen=True, eq=False)
class Levels:
    """Days × … × series."""

    each: np.ndarray  # at each of HALF_LIVES
    blend: np.ndarray  # weighted towards the half-lives that have forecast this series best
    volatility: np.ndarray  # recent and long-run, in the ruler's units
    zeros: np.ndarray  # the recent share of days that sold nothing


def run_levels(
    demand: np.ndarray, drawn: np.ndarray, factor: np.ndarray, weight: np.ndarray, ruler: Ruler
) -> Levels:
    """`factor` is all that is known of a day beforehand. Time stands still in a gap."""
    days, count = demand.shape[::-1]
    weight = np.where(np.isnan(demand), np.float32(0), weight).T.copy()
    demand, drawn, factor = (
        np.nan_to_num(demand).T.copy(),
        np.nan_to_num(drawn).T.copy(),
        factor.T.copy(),
    )
    found = Levels(
        *(np.zeros((days, *n, count), dtype=np.float32) for n in ([len(HALF_LIVES)], [], [2], []))
    )
    fading, calming = 1 - 0.5 ** (1 / HALF_LIVES[:, None]), 1 - 0.5 ** (1 / _VOLATILITY_LIVES)
    level, mass = np.zeros((2, len(HALF_LIVES), count), dtype=np.float32)
    losses = np.full_like(level, 4.0)
    blend, zeros, seen = np.zeros((3, count), dtype=np.float32)
    volatility = np.full((2, count), _FIRST_VOLATILITY, dtype=np.float32)
    for day in range(days):
        w, f, sold = weight[day], factor[day], demand[day]
        judged = w * (seen > 0)
        unit, root = ruler.unit(blend * f), ruler.root(drawn[day])
        miss = np.minimum(np.abs(root - ruler.root(blend * f)) / unit, 4 * volatility[1] + 2)
        volatility += judged * np.maximum(calming, 1 / (seen + 5)) * (1.25 * miss - volatility)
        losses += judged * (
            np.minimum(np.abs(root - ruler.root(level * f)) / unit, 12) - 0.01 * losses
        )
        mass += w * (f - fading * mass)
        level += w * (sold - f * level) / (mass + TINY)
        np.maximum(level, 0, out=level)
        trust = _FIRST_TRUST * (losses.min(axis=0) / losses) ** 20
        blend = (trust * level).sum(axis=0) / trust.sum(axis=0)
        zeros += w * 0.1 * ((sold == 0) - zeros)
        seen += w
        found.each[day], found.blend[day] = level, blend
        found.volatility[day], found.zeros[day] = volatility, zeros
    return found
