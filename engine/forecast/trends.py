"""Whether sales are rising or falling by more than chance would have them.

Each day's sales are divided by what is usual on that weekday, and a straight line is fitted to
the ratios. Busy days come in runs, so the slope's variance is the larger of two estimates:

    daily:   s² (1 + ρ) / (1 − ρ) / Σ (t − t̄)²,  ρ being the residuals' correlation a day apart
    weekly:  from the residuals' means over each week, which sees runs that outlast a day or two

The Benjamini-Hochberg rule then allows for testing many items at once.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy.special import stdtr

FEWEST_WEEKS = 4
# Under the usual 0.05, as the variances are only estimates. On the flat series of
# tests/engine/test_trends.py, 2 to 4% of shops with 20 items then get any false alarm where ρ of
# the level is 0.5, and about 8% where it is 0.7.
_FALSE_DISCOVERIES = 0.02
_SMALLEST_CHANGE = 0.1  # of the average level, from the first day to the last
_MOST_CORRELATION = 0.9
_MOST_FREEDOM = 20


@dataclass(frozen=True, eq=False)
class TrendLine:
    """Levels are sales on an average open day, or in a week for weekly sales."""

    start: float
    end: float
    weeks: np.ndarray  # the level in each week; NaN where it has no sales
    first: int  # the positions that `start` and `end` are for
    last: int
    chance: float  # of so steep a slope, if the level were flat

    @property
    def change(self) -> float | None:
        return self.end / self.start - 1 if self.start else None


def fit_trend(sold: np.ndarray, cycle: int = 7) -> TrendLine | None:
    """`sold` is one item's shops × days, over whole weeks of `cycle` days, NaN where unknown.

    None if there is too little to tell by.
    """
    by_week = sold.reshape(len(sold), -1, cycle)
    known = ~np.isnan(by_week)
    usual = np.nansum(by_week, axis=1) / np.maximum(known.sum(axis=1), 1)
    expected = (usual[:, None, :] * known).sum(axis=0).ravel()
    days = np.flatnonzero(expected > 0)
    week = days // cycle
    if len(set(week)) < FEWEST_WEEKS or np.count_nonzero(np.nansum(sold, axis=0)) < FEWEST_WEEKS:
        return None
    ratio = np.nansum(sold, axis=0)[days] / expected[days]
    slope, intercept = np.polyfit(days, ratio, 1)
    level = float(expected[days].mean())
    start, end = np.maximum(intercept + slope * days[[0, -1]], 0) * level
    counts = np.bincount(week, minlength=by_week.shape[1])
    sums = np.bincount(week, ratio, minlength=len(counts))
    weeks = np.where(counts > 0, level * sums / np.maximum(counts, 1), np.nan)
    chance = _chance(slope, days, ratio - intercept - slope * days, cycle)
    return TrendLine(float(start), float(end), weeks, int(days[0]), int(days[-1]), chance)


def beyond_chance(lines: Sequence[TrendLine]) -> list[bool]:
    """For each line, whether its change is both real and large enough to matter."""
    chances = np.sort([line.chance for line in lines])
    passing = chances[chances <= _FALSE_DISCOVERIES * np.arange(1, len(lines) + 1) / len(lines)]
    limit = passing.max(initial=-1.0)
    return [
        bool(line.chance <= limit)
        and abs(line.end - line.start) >= _SMALLEST_CHANGE * (line.start + line.end) / 2
        for line in lines
    ]


def _chance(slope: float, days: np.ndarray, residuals: np.ndarray, cycle: int) -> float:
    squares = float(residuals @ residuals)
    if squares < 1e-12:
        return 1.0 if abs(slope) < 1e-9 else 0.0
    freedom = max(len(days) - len(set(days % cycle)) - 1, 1)
    # Fitting a line pulls the residuals' correlation down by about (2 + 4ρ) / n.
    correlation = float(residuals[1:] @ residuals[:-1]) / squares
    correlation += (2 + 4 * correlation) / len(days)
    correlation = min(max(correlation, 0.0), _MOST_CORRELATION)
    inflation = (1 + correlation) / (1 - correlation)
    counts = np.bincount(days // cycle)
    sums = np.bincount(days // cycle, residuals)[counts > 0]
    weekly = float((sums**2 / counts[counts > 0]).sum()) / (len(sums) - 2)
    variance = max(squares / freedom * inflation, weekly) / (len(days) * days.var())
    independent = min(max(freedom / inflation, 2), _MOST_FREEDOM)
    return float(2 * stdtr(independent, -abs(slope) / np.sqrt(variance)))
