"""The one type in which every forecast reaches every planner."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import ndtr, ndtri

SCORES = np.linspace(-4.0, 4.0, 17)
_STEP = SCORES[1] - SCORES[0]
_LAST = len(SCORES) - 1
# Past this many pieces, rounding to whole ones changes no expectation that anyone could see.
_COUNTABLE = 2000


@dataclass(frozen=True, eq=False)
class Demand:
    """Several demand distributions side by side, one to a row.

    Row i is D = max(0, Q(Z)), where Z is standard normal and Q runs straight between the
    points (SCORES[k], knots[i, k]). A normal distribution is exact in this form, any other is
    close, and correlated Zs give correlated demands. Where `whole`, D is rounded to pieces.

    Methods take one amount for each row, or any number of amounts with the `rows` they are for.
    """

    knots: np.ndarray  # rows × len(SCORES), not falling along a row
    whole: np.ndarray

    @classmethod
    def normal(cls, mean: ArrayLike, sd: ArrayLike) -> "Demand":
        knots = np.atleast_1d(mean)[:, None] + np.atleast_1d(sd)[:, None] * SCORES
        return cls(knots, np.zeros(len(knots), dtype=bool))

    @classmethod
    def from_samples(cls, samples: np.ndarray, whole: np.ndarray) -> "Demand":
        """`samples` is rows × draws."""
        return cls(np.quantile(samples, ndtr(SCORES), axis=1).T, whole)

    def __len__(self) -> int:
        return len(self.knots)

    def __getitem__(self, rows: ArrayLike) -> "Demand":
        return Demand(self.knots[np.atleast_1d(rows)], self.whole[np.atleast_1d(rows)])

    def scaled(self, factor: ArrayLike) -> "Demand":
        return Demand(self.knots * np.reshape(factor, (-1, 1)), self.whole)

    def widened(self, sd: np.ndarray) -> "Demand":
        """With an independent error of this size added to each row."""
        if not sd.any():
            return self
        stretch = np.hypot(self.sd, sd) / np.maximum(self.sd, 1e-9)
        middle = self.mean[:, None]
        return Demand(middle + (self.knots - middle) * np.minimum(stretch, 3)[:, None], self.whole)

    def at_scores(self, scores: np.ndarray) -> np.ndarray:
        """Demand at these values of Z, which are rows × draws."""
        position = np.clip((scores - SCORES[0]) / _STEP, 0, _LAST)
        below = np.minimum(position.astype(int), _LAST - 1)
        low = np.take_along_axis(self.knots, below, axis=1)
        high = np.take_along_axis(self.knots, below + 1, axis=1)
        values = np.maximum(low + (high - low) * (position - below), 0.0)
        return np.where(self.whole[:, None], np.ceil(values - 0.5) + 0.0, values)

    def quantile(self, level: float) -> np.ndarray:
        return self.at_scores(np.full((len(self), 1), ndtri(level)))[:, 0]

    @cached_property
    def most(self) -> np.ndarray:
        return self.quantile(1.0)

    @cached_property
    def mean(self) -> np.ndarray:
        return self.sold(self.most)

    @cached_property
    def sd(self) -> np.ndarray:
        """Roughly: from the knots alone."""
        weights = np.exp(-(SCORES**2) / 2) / np.exp(-(SCORES**2) / 2).sum()
        values = np.maximum(self.knots, 0)
        return np.sqrt((values - (values @ weights)[:, None]) ** 2 @ weights)

    def sold(self, amount: ArrayLike, rows: np.ndarray | None = None) -> np.ndarray:
        """E[min(D, amount)]."""
        x, rows = self._query(amount, rows)
        counted = self._counted[rows]
        sold = np.empty(len(x))
        smooth = rows[~counted]
        sold[~counted] = self._above_zero[smooth] - self._excess(x[~counted], smooth)
        if counted.any():
            starts, sums = self._piece_sums
            rows = rows[counted]
            sold[counted] = np.interp(
                starts[rows] + np.minimum(x[counted], self.most[rows]), np.arange(len(sums)), sums
            )
            sold[counted] -= sums[starts[rows]]
        return np.clip(sold, 0.0, x)

    def sellout_chance(self, amount: ArrayLike, rows: np.ndarray | None = None) -> np.ndarray:
        """The chance that someone wants the last one: P(D ≥ amount), and D > 0."""
        x, rows = self._query(amount, rows)
        threshold = np.where(self.whole[rows], np.maximum(np.ceil(x - 1e-9), 1) - 0.5, x - 1e-9)
        return ndtr(-self.score(np.maximum(threshold, 0.0), rows))

    def score(self, amount: np.ndarray, rows: np.ndarray) -> np.ndarray:
        """The largest z with Q(z) ≤ amount; infinite outside the knots."""
        return self._locate(amount, rows)[0]

    def _query(self, amount: ArrayLike, rows: np.ndarray | None) -> tuple[np.ndarray, np.ndarray]:
        rows = np.arange(len(self)) if rows is None else rows
        return np.maximum(np.broadcast_to(np.asarray(amount, dtype=float), len(rows)), 0.0), rows

    def _locate(self, x: np.ndarray, rows: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """The score of x, the knot that starts its segment, and Q's slope there."""
        flat, start = self.knots.ravel(), rows * len(SCORES)
        below = np.zeros(len(x), dtype=int)
        for stride in (8, 4, 2, 1):  # a binary search of all rows at once
            below += stride * (flat[start + below + stride] <= x)
        low, high = flat[start + below], flat[start + below + 1]
        slope = (high - low) / _STEP
        z = SCORES[below] + (x - low) / np.maximum(slope, 1e-30)
        return np.where(x < low, -np.inf, np.where(x >= high, np.inf, z)), below, slope

    def _excess(self, x: np.ndarray, rows: np.ndarray) -> np.ndarray:
        """E[(Q(Z) − x)⁺] = Σ (change of Q's slope at t) · G(t) over the bends t above x.

        G(t) = E[(Z − t)⁺] is the standard normal loss function.
        """
        z, below, slope = self._locate(x, rows)
        inside = slope * _normal_loss(np.clip(z, SCORES[0], SCORES[-1]))
        under = np.maximum(self.knots[rows, 0] - x, 0.0)
        return np.where(z == np.inf, 0.0, inside + self._bends_above[rows, below] + under)

    @cached_property
    def _bends_above(self) -> np.ndarray:
        slopes = np.diff(self.knots, axis=1) / _STEP
        bends = np.diff(slopes, axis=1, append=0.0) * _normal_loss(SCORES[1:])
        return np.cumsum(bends[:, ::-1], axis=1)[:, ::-1]

    @cached_property
    def _above_zero(self) -> np.ndarray:
        return self._excess(np.zeros(len(self)), np.arange(len(self)))

    @cached_property
    def _counted(self) -> np.ndarray:
        return self.whole & (self.most <= _COUNTABLE)

    @cached_property
    def _piece_sums(self) -> tuple[np.ndarray, np.ndarray]:
        """Where each row starts, and running sums of P(D ≥ k) for k = 0, 1, … most, end to end."""
        sizes = np.where(self._counted, self.most, 0).astype(int) + 1
        starts = np.cumsum(sizes) - sizes
        rows = np.repeat(np.arange(len(self)), sizes)
        pieces = np.arange(len(rows)) - starts[rows]
        return starts, np.cumsum(ndtr(-self.score(pieces - 0.5, rows)))


def _normal_loss(t: np.ndarray) -> np.ndarray:
    return np.exp(-t * t / 2) / np.sqrt(2 * np.pi) - t * ndtr(-t)
