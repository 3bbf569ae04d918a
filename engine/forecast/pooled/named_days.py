"""What the name of a holiday or an event adds to the effect of its kind.

A day is judged only by the other occasions of its name, past days as well as future ones; else the
model would learn to trust these figures too much.
"""

import numpy as np

from engine.forecast.history import History
from engine.forecast.pooled.pooling import Pool
from engine.forecast.pooled.smoothing import Arrays

_DOUBT = 0.13
_APART = 3  # days, beyond which it is another occasion


def fit_named_days(
    part: str,
    names: np.ndarray,
    error: np.ndarray,
    weight: np.ndarray,
    history: History,
    pool: Pool,
) -> tuple[np.ndarray, Arrays]:
    """Each day's effect, and what `named_days_from` takes."""
    effect, dates = np.zeros(names.shape, dtype=np.float32), history.dates.astype(int)
    special = np.flatnonzero(names.any(axis=0))
    names, weight, error = names[:, special], weight[:, special], error[:, special]
    elsewhere = [int(cause.split()[1]) for cause in pool.others if cause.startswith(f"{part} ")]
    known = np.setdiff1d(np.append(names, elsewhere).astype(np.int64), [0])
    slopes = np.zeros((len(known), 2, len(names)), dtype=np.float32)
    last_days = np.zeros(len(known), dtype=int)
    for number, name in enumerate(known):
        at = np.flatnonzero((names == name).any(axis=0))
        is_named, when, cause = names[:, at] == name, special[at], f"{part} {name}"
        occasions = np.cumsum(np.diff(dates[when], prepend=dates[when[:1]]) > _APART)
        weights = weight[:, at] * is_named
        scores = weights * error[:, at]
        for occasion in np.unique(occasions):
            others = occasions != occasion
            slope = pool.shrunk(cause, scores @ others, weights @ others, _DOUBT)
            effect[:, when[~others]] += slope[:, None] * is_named[:, ~others]
            slopes[number, 1], last_days[number] = slope, dates[when[-1]]
        slopes[number, 0] = pool.shrunk(cause, scores.sum(axis=1), weights.sum(axis=1), _DOUBT)
    return effect, {f"{part}_names": known, f"{part}_slopes": slopes, f"{part}_last": last_days}


def named_days_from(fitted: Arrays, part: str, names: np.ndarray, dates: np.ndarray) -> np.ndarray:
    """An occasion that was under way when it was fitted leaves its own first days out."""
    effect, special = np.zeros(names.shape, dtype=np.float32), np.flatnonzero(names.any(axis=0))
    known, names = fitted[f"{part}_names"], names[:, special]
    for number in np.flatnonzero(np.isin(known, names)):
        at = np.flatnonzero((names == known[number]).any(axis=0))
        last = fitted[f"{part}_last"][number]
        days = np.maximum(dates[special[at]].astype(int), last)
        is_the_last = ~np.logical_or.accumulate(np.diff(days, prepend=last) > _APART)
        slopes = fitted[f"{part}_slopes"][number, is_the_last.astype(int)].T
        effect[:, special[at]] += slopes * (names[:, at] == known[number])
    return effect
