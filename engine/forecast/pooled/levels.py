"""Running weekday factors, levels and volatility. Each day's value uses no later sales."""

from dataclasses import dataclass

import numpy as np

from engine.forecast.history import History
from engine.forecast.pooled.smoothing import TINY, Arrays, Standing, group_sums

HALF_LIVES = np.array([1, 3, 7, 21, 60, 250], dtype=np.float32)  # in days that have a figure
_FIRST_TRUST = np.array([0.05, 0.15, 0.25, 0.3, 0.2, 0.1], dtype=np.float32)[:, None]
_VOLATILITY_LIVES = np.array([7, 60], dtype=np.float32)[:, None]
_START = {  # the shape of each running figure for one series, and its value before any sale
    "level": (HALF_LIVES.shape, 0.0),
    "mass": (HALF_LIVES.shape, 0.0),
    "losses": (HALF_LIVES.shape, 4.0),
    "blend": ((), 0.0),
    "zeros": ((), 0.0),
    "seen": ((), 0.0),
    "volatility": ((2,), 1.2),
}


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
    sales: np.ndarray, weight: np.ndarray, history: History, days: slice, standing: Standing
) -> Arrays:
    """Series × days → the factor for that day's weekday, leaning on its chain, shop and category.

    `weight` is each day's precision.
    """
    if history.cycle == 1:
        ones = np.ones(sales.shape, dtype=np.float32)
        return {"weekday": ones, "recent_weekday": ones, "all_weekday": ones[:1]}
    earlier = standing.get("weeks_sales", sales[:, :0])
    standing["weeks_sales"] = (sales := np.hstack([earlier, sales]))[:, -7:]
    ratio, counts = (values[:, earlier.shape[1] :] for values in _against_their_week(sales))
    weight, found = np.where(counts, weight, 0), {}
    prior = standing.get("chain_weekday", np.ones(7, dtype=np.float32))
    for name, weeks in (("recent_weekday", 2), ("weekday", 30)):
        kept = 0.5 ** (1 / weeks)
        top = standing.fading(name, weight * ratio, kept, 7)
        bottom = standing.fading(f"{name}_weight", weight, kept, 7)
        overall = (top.sum(axis=0) + 30 * prior[history.weekday[days]]) / (bottom.sum(axis=0) + 30)
        factor = overall
        for groups, doubt in ((history.shop, 12), (history.shelf, 100)):
            tops, bottoms = (group_sums(values, groups)[groups] for values in (top, bottom))
            factor = (tops + doubt * factor) / (bottoms + doubt)
        found[name] = np.maximum((top + 120 * factor) / (bottom + 120), 0.02)
    return found | {"all_weekday": overall[None]}


def _against_their_week(sales: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Each day's sales over the mean of the week up to it, and whether that says anything."""
    known = ~np.isnan(sales)
    sums, counts = (
        np.cumsum(values, axis=1, dtype=float) for values in (np.nan_to_num(sales), known)
    )
    sums, counts = (
        (v - np.pad(v, ((0, 0), (7, 0)))[:, :-7]).astype(np.float32) for v in (sums, counts)
    )
    week = sums / np.maximum(counts, 1)
    week[:, :6] = week[:, :7][:, -1:]
    tells = known & (week > TINY) & ((counts >= 3) | (np.arange(week.shape[1]) < 6))
    return np.nan_to_num(sales) / np.maximum(week, TINY), tells


def run_levels(
    demand: np.ndarray,
    drawn: np.ndarray,
    factor: np.ndarray,
    weight: np.ndarray,
    ruler: Ruler,
    standing: Standing,
) -> Arrays:
    """The arrays of a `Track`. `factor` is all that is known of a day beforehand. Time stands still
    in a gap."""
    days, count = demand.shape[::-1]
    weight = np.where(np.isnan(demand), np.float32(0), weight).T.copy()
    demand, drawn, factor = (
        np.nan_to_num(demand).T.copy(),
        np.nan_to_num(drawn).T.copy(),
        factor.T.copy(),
    )
    fading, calming = 1 - 0.5 ** (1 / HALF_LIVES[:, None]), 1 - 0.5 ** (1 / _VOLATILITY_LIVES)
    for name, (shape, start) in _START.items():
        first = np.full((*shape, count), start, dtype=np.float32)
        standing[name] = standing.get(name, first).copy()
    level, mass, losses, blend, zeros, seen, volatility = (standing[name] for name in _START)
    kept = {"each": level, "blend": blend, "volatility": volatility, "zeros": zeros}
    found = {name: np.zeros((days, *now.shape), dtype=np.float32) for name, now in kept.items()}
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
        blend[:] = (trust * level).sum(axis=0) / trust.sum(axis=0)
        zeros += w * 0.1 * ((sold == 0) - zeros)
        seen += w
        for name, now in kept.items():
            found[name][day] = now
    return {name: np.moveaxis(values, 0, -1) for name, values in found.items()}
