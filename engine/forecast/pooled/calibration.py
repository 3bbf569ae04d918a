"""What the model's own errors look like."""

import numpy as np
from scipy.special import ndtr

from engine.demand import SCORES
from engine.forecast.pooled.features import Rows
from engine.paths import Dependence

_HEADROOMS = np.array([-2.0, -1.4, -0.9, -0.4, 0.2, 0.8, 1.5, 2.5, 4.0, 7.0, 12.0])
_IMAGINED = 60  # errors of a normal shape, which real ones outweigh


def error_shapes(scores: np.ndarray, headroom: np.ndarray, cells: int) -> np.ndarray:
    """The quantiles of standardised errors at each of some headrooms."""
    shapes = np.tile(SCORES, (len(_HEADROOMS), 1))
    position = np.interp(headroom, _HEADROOMS, np.arange(len(_HEADROOMS)))
    for number, shape in enumerate(shapes):
        near = scores[np.abs(position - number) < 0.8]
        count = len(near) * cells / max(len(scores), 1)
        if count >= 10:
            evidence = count * 2 * ndtr(-np.abs(SCORES))  # few errors reach the tails
            shift = np.quantile(near, ndtr(SCORES)) - SCORES
            shape += shift * count / (count + _IMAGINED)
            for knot in np.argsort(np.abs(SCORES))[3:]:
                inner = knot - int(np.sign(SCORES[knot]))
                straight = shape[inner] + SCORES[knot] - SCORES[inner]
                shape[knot] += (straight - shape[knot]) * 5 / (evidence[knot] + 5)
    return np.sort(shapes, axis=1)


def shape_at(shapes: np.ndarray, headroom: np.ndarray) -> np.ndarray:
    return np.column_stack([np.interp(headroom, _HEADROOMS, column) for column in shapes.T])


def dependence(rows: Rows, scores: np.ndarray, cells: int) -> np.ndarray:
    """The fields of Dependence, from errors of forecasts that were made at about the same time."""
    usual = Dependence()
    if cells < 50:
        return np.array([usual.shop, usual.day, usual.item])
    scores = np.clip(scores - scores.mean(), -3, 3)
    scores /= max(scores.std(), 1e-9)
    time = rows["shop"].astype(np.int64) << 12 | rows["origin"] // 3
    day, series = rows["target"].astype(np.int64), np.unique(rows["series"], return_inverse=True)[1]

    def pairs(keys: np.ndarray) -> np.ndarray:
        """The sum of products, and the number, of pairs of errors with the same key."""
        groups = np.unique(keys, return_inverse=True)[1]
        return np.array([(np.bincount(groups, w) ** 2).sum() for w in (scores, None)])

    def correlation(found: np.ndarray, prior: float) -> float:
        count = found[1] * (cells / len(scores)) ** 2
        return float((found[0] / max(found[1], 1) * count + 300 * prior) / (count + 300))

    both = pairs((time << 12 | day) << 20 | series)
    one_day, one_series = pairs(time << 12 | day) - both, pairs(time << 20 | series) - both
    shop = max(correlation(pairs(time) - one_day - one_series - both, usual.shop), 0.0)
    found = np.array(
        [
            shop,
            correlation(one_day, usual.shop + usual.day) - shop,
            correlation(one_series, usual.shop + usual.item) - shop,
        ]
    ).clip(0)
    return found / max(found.sum() / 0.9, 1)
