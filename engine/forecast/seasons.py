"""Wide seasonal estimates for days past the horizon."""

import numpy as np
from scipy.ndimage import convolve1d

from engine.demand import SCORES
from engine.forecast.history import History, weekdays

WEEKS = 52
_WIDER = 0.15  # extra log-normal spread


def week_of_year(dates: np.ndarray) -> np.ndarray:
    return np.minimum((dates - dates.astype("datetime64[Y]")).astype(int) // 7, WEEKS - 1)


def yearly_profile(history: History) -> np.ndarray:
    """Series × week of the year → sales against the usual. Flat for under a year of history."""
    known = ~np.isnan(history.sold)
    in_week = np.eye(WEEKS, dtype=np.float32)[week_of_year(history.dates[: history.past])]
    sold = np.nan_to_num(history.sold)
    level = sold.sum(axis=1) / np.maximum(known.sum(axis=1), 1)
    totals, days = (
        convolve1d(values @ in_week, [1.0, 2.0, 1.0], axis=1, mode="wrap")
        for values in (sold / np.maximum(level, 1e-9)[:, None], known.astype(np.float32))
    )
    age = history.past - np.argmax(known, axis=1)
    return np.where((age >= 364)[:, None], (totals + 3) / (days + 3), 1.0)


def far_knots(
    knots: np.ndarray, dates: np.ndarray, profile: np.ndarray, wanted: np.ndarray
) -> np.ndarray:
    """From the last three weeks of a forecast for `dates`: the same weekday, in another season."""
    knots, dates = knots[:, -21:], dates[-21:]
    usual = np.stack([np.median(knots[:, weekdays(dates) == n], axis=1) for n in range(7)], axis=1)
    season = profile[:, week_of_year(wanted)] / profile[:, week_of_year(dates)].mean(1)[:, None]
    far = usual[:, weekdays(wanted)] * np.clip(season, 0.1, 10)[:, :, None]
    return np.where(far > 0, far * np.exp(_WIDER * SCORES - _WIDER**2 / 2), far)
