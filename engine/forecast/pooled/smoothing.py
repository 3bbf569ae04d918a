"""Averages along time and across series, for arrays with gaps."""

import numpy as np
from scipy.ndimage import uniform_filter1d
from scipy.sparse import csr_array

TINY = 1e-9
Arrays = dict[str, np.ndarray]


class Standing(Arrays):
    """Running figures by name, as they stand after the last day that they were given."""

    def fading(self, name: str, values: np.ndarray, kept: float, lag: int) -> np.ndarray:
        """`fading_sums`, going on from where they stood."""
        before = self.get(name, np.zeros((len(values), lag), dtype=np.float32))
        sums = fading_sums(np.hstack([before, values]), kept, lag)
        self[name] = sums[:, -lag:]
        return sums[:, lag:]

    def first(self, name: str, values: np.ndarray) -> np.ndarray:
        """A scale for each series, which stays as it first was once it is above zero."""
        before = self.get(name, values)
        self[name] = np.where(before > 0, before, values)
        return self[name]


def blur(values: np.ndarray, width: int) -> np.ndarray:
    """A triangular average, reaching `width` steps each way."""
    for _ in range(2):
        values = uniform_filter1d(values, width | 1, axis=-1, mode="constant")
    return values


def around(values: np.ndarray, weights: np.ndarray, width: int) -> np.ndarray:
    """The weighted mean of nearby days; NaN where there are none. It looks both ways."""
    total = blur(weights, width)
    mean = np.maximum(blur(np.nan_to_num(values) * weights, width), 0) / np.maximum(total, TINY)
    return np.where(total > 1e-4, mean, np.float32(np.nan))


def carried(values: np.ndarray) -> np.ndarray:
    """Each gap takes the last value before it."""
    last = np.where(np.isnan(values), 0, np.arange(values.shape[1], dtype=np.int32))
    return np.take_along_axis(values, np.maximum.accumulate(last, axis=1), axis=1)


def fading_sums(values: np.ndarray, kept: float, lag: int = 1) -> np.ndarray:
    """Each day's value, plus `kept` times the sum `lag` days before."""
    sums = np.array(values.T, dtype=np.float32, order="C")
    for start in range(lag, len(sums), lag):
        block = sums[start : start + lag]
        block += kept * sums[start - lag : start - lag + len(block)]
    return sums.T


def group_sums(values: np.ndarray, groups: np.ndarray) -> np.ndarray:
    """Rows added up by group: row g of the result is for the group numbered g."""
    ones = np.ones(len(groups), dtype=values.dtype)
    return csr_array((ones, (groups, np.arange(len(groups))))) @ values


def weekday_pattern(
    values: np.ndarray, level: np.ndarray, weekday: np.ndarray, prior: float = 1.0
) -> np.ndarray:
    """Series × weekday → sales against the level, with `prior` imagined ordinary days."""
    on = np.eye(7, dtype=np.float32)[weekday]
    level = np.where(np.isnan(values), 0, np.nan_to_num(level))
    days = np.maximum((level > 0).sum(axis=1, keepdims=True), 1)
    imagined = prior * level.sum(axis=1, keepdims=True) / days + TINY
    return ((np.nan_to_num(values) @ on + imagined) / (level @ on + imagined)).astype(np.float32)


def usual_sales(
    values: np.ndarray, weights: np.ndarray, weekday: np.ndarray, width: int
) -> np.ndarray:
    """A smooth level times a weekday pattern, for every day."""
    pattern = weekday_pattern(values, around(values, weights, width), weekday)[:, weekday]
    return around(values / pattern, weights * pattern, width) * pattern
