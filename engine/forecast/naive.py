"""The simplest model that works on any history: recent sales on the same weekday."""

import numpy as np
from scipy.special import gammaincinv, ndtr

from engine.demand import SCORES
from engine.forecast.history import History, Prediction

NAME = "weekday"
_WEEKS = 6


def forecast(history: History) -> Prediction:
    knots = np.zeros((len(history.sold), len(history.ahead), len(SCORES)))
    weekday_ahead = history.weekday[history.past :]
    for series, sold in enumerate(history.sold):
        days = np.flatnonzero(~np.isnan(sold))[-7 * _WEEKS :]
        if not len(days):
            continue
        recent, weekday = sold[days], history.weekday[days]
        counts = np.bincount(weekday, minlength=7)
        # One imagined average day keeps a weekday seen once from being taken at its word.
        means = (np.bincount(weekday, recent, 7) + recent.mean()) / (counts + 1)
        spread = np.mean((recent - means[weekday]) ** 2) / max(recent.mean(), 1e-9)
        variance = max(spread, float(history.whole[series])) * means + (0.5 * means) ** 2 / len(
            days
        )
        knots[series] = gamma_knots(means, variance)[weekday_ahead]
    return Prediction(knots, np.full(len(knots), NAME))


def gamma_knots(mean: np.ndarray, variance: np.ndarray) -> np.ndarray:
    mean, variance = np.maximum(mean, 1e-9)[..., None], np.maximum(variance, 1e-12)[..., None]
    return gammaincinv(np.clip(mean**2 / variance, 1e-3, 1e6), ndtr(SCORES)) * np.clip(
        variance / mean, mean / 1e6, mean / 1e-3
    )
