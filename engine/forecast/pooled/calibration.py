"""What the model's own errors look like."""

from dataclasses import astuple

import numpy as np
from scipy.special import ndtr

from engine.demand import SCORES
from engine.forecast.pooled.features import Rows
from engine.paths import Dependence

_HEADROOMS = np.array([-2.0, -1.4, -0.9, -0.4, 0.2, 0.8, 1.5, 2.5, 4.0, 7.0, 12.0])
_IMAGINED = 60  # errors of a normal shape, which real ones outweigh
_IMAGINED_PAIRS, _IMAGINED_DAYS = 300, 14  # likewise, of the dependence that is assumed
_NEAR = 7  # days ahead; errors from further off understate what lasts through one week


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
    is_a_chain = len(np.unique(rows["shop"])) != 1
    near = rows["target"] - rows["origin"] <= _NEAR
    if cells < 50 or not near.any():
        return np.array(astuple(usual)) * np.repeat([1, is_a_chain], [3, 4])
    worth = (cells / len(scores)) ** 2  # of a pair, as rows repeat days
    rows = Rows({name: rows[name][near] for name in ("shop", "item", "origin", "target")})
    scores = np.clip(scores[near] - scores[near].mean(), -3, 3)
    scores /= max(scores.std(), 1e-9)
    in_any_shop, in_one_shop = (_pairs(rows, scores, shop) for shop in (0, rows["shop"]))

    prior = np.array([usual.shop, usual.day, usual.item, usual.rest])
    shares = _shares(in_one_shop * worth, prior, _IMAGINED_PAIRS)[:3]
    shares /= max(shares.sum() / 0.9, 1)
    if not is_a_chain:
        return np.concatenate([shares, np.zeros(4)])
    whole, assumed = np.append(shares, 1 - shares.sum()), np.array(astuple(usual)[3:])
    common = _shares((in_any_shop - in_one_shop) * worth, whole * assumed, _IMAGINED_DAYS)
    found = np.minimum(common / np.maximum(whole, 1e-9), 1)
    # However many shops there are, a day shows only once what they have in common.
    days = len(np.unique(rows["target"]))
    return np.concatenate([shares, assumed + (found - assumed) * days / (days + _IMAGINED_DAYS)])


def _pairs(rows: Rows, scores: np.ndarray, group: np.ndarray | int) -> np.ndarray:
    """The sum of products, and the number, of pairs of errors in one group: a row each for pairs
    with neither day nor item in common, with the day alone, with the item alone, and with both."""
    time = np.asarray(group, dtype=np.int64) << 12 | rows["origin"].astype(np.int64) // 3
    day, item = rows["target"].astype(np.int64), rows["item"].astype(np.int64)

    def alike(keys: np.ndarray) -> np.ndarray:
        groups = np.unique(keys, return_inverse=True)[1]
        return np.array([(np.bincount(groups, w) ** 2).sum() for w in (scores, None)])

    both = alike((time << 12 | day) << 20 | item)
    one_day, one_item = alike(time << 12 | day) - both, alike(time << 20 | item) - both
    return np.array([alike(time) - one_day - one_item - both, one_day, one_item, both])


def _shares(pairs: np.ndarray, prior: np.ndarray, imagined: int) -> np.ndarray:
    """The variance that is lasting, the day's, the item's and the rest, from those four kinds."""
    expected = np.array([prior[0], prior[0] + prior[1], prior[0] + prior[2], prior.sum()])
    products, count = pairs.T
    neither, day, item, both = (products + imagined * expected) / (count + imagined)
    lasting = max(neither, 0.0)
    day, item = max(day - lasting, 0.0), max(item - lasting, 0.0)
    return np.array([lasting, day, item, max(both - lasting - day - item, 0.0)])
