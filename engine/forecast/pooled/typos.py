"""Finds figures so far above their neighbours that they are more likely slips than sales."""

import numpy as np

from engine.forecast.pooled.smoothing import around

_REACH = 28
_TIMES, _TIMES_ON_SPECIAL_DAYS = 6, 25


def find_typos(sold: np.ndarray, special: np.ndarray) -> np.ndarray:
    """True where a day is several times the third highest of the weeks around it."""
    known = ~np.isnan(sold)
    rows, days = np.nonzero(sold > 2.5 * around(sold, known.astype(np.float32), _REACH))
    padded = np.pad(np.nan_to_num(sold), ((0, 0), (_REACH, _REACH)))
    typos = np.zeros(sold.shape, dtype=bool)
    for start in range(0, len(rows), 100_000):
        row, day = rows[start : start + 100_000], days[start : start + 100_000]
        nearby = padded[row[:, None], day[:, None] + np.arange(2 * _REACH + 1)]
        third = np.partition(nearby, -3, axis=1)[:, -3]
        times = np.where(special[row, day], _TIMES_ON_SPECIAL_DAYS, _TIMES)
        typos[row, day] = (third > 0) & (sold[row, day] > times * third + 10)
    return typos
