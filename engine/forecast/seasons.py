"""Wide seasonal estimates for days past the horizon."""

import numpy as np
import scipy  # whose parts load when they are first used

from engine.demand import SCORES
from engine.forecast.history import History, weekdays
from engine.forecast.prophet_fit import fit_prophet

WEEKS = 52
_WIDER = 0.15  # extra log-normal spread


def week_of_year(dates: np.ndarray) -> np.ndarray:
    return np.minimum((dates - dates.astype("datetime64[Y]")).astype(int) // 7, WEEKS - 1)


def yearly_profile(history: History) -> np.ndarray:
    """Series × week of the year → sales against the usual.

    Prophet finds the season in the total of each category, else of each shop, where noise is low
    and it can be told from the trend. A series bends that by its own years, if it has any.
    Under a year of history gives no season.
    """
    shared = np.ones((len(history.sold), WEEKS))
    for groups in (history.shop, history.category):
        for group in np.unique(groups) if groups is history.shop or np.ptp(groups) else ():
            if (season := _season_of_total(history, groups == group)) is not None:
                shared[groups == group] = season
    known = ~np.isnan(history.sold)
    in_week = np.eye(WEEKS, dtype=np.float32)[week_of_year(history.dates[: history.past])]
    sold = np.nan_to_num(history.sold)
    level = sold.sum(axis=1) / np.maximum(known.sum(axis=1), 1)
    totals, days = (
        scipy.ndimage.convolve1d(values @ in_week, [1.0, 2.0, 1.0], axis=1, mode="wrap")
        for values in (sold / np.maximum(level, 1e-9)[:, None], known.astype(np.float32))
    )
    age = history.past - np.argmax(known, axis=1)
    return np.where((age >= 364)[:, None], (totals + 14 * shared) / (days + 14), shared)


def _season_of_total(history: History, members: np.ndarray) -> np.ndarray | None:
    sold = history.sold[members]
    days = np.flatnonzero(~np.isnan(sold).all(axis=0))
    dates, total = history.dates[days], np.nansum(sold[:, days], axis=0)
    if not total.any() or (dates[-1] - dates[0]).astype(int) < 364:
        return None
    weeks = dates[-1].astype("datetime64[Y]") + np.arange(3, 7 * WEEKS, 7).astype("timedelta64[D]")
    fit = fit_prophet(
        dates, np.log(total + 0.1 * total.mean()), weeks, history.country, {}, yearly=6
    )
    if fit is None:
        return None
    # In a season when the shop has never traded, the curve is free to go anywhere.
    traded = np.isin(np.arange(WEEKS), week_of_year(dates))
    season = np.exp(
        np.interp(range(WEEKS), np.flatnonzero(traded), fit.parts["yearly"][traded], period=WEEKS)
    )
    return season / season[traded].mean()


def far_knots(
    knots: np.ndarray, dates: np.ndarray, profile: np.ndarray, wanted: np.ndarray
) -> np.ndarray:
    """From the last three weeks of a forecast for `dates`: the same weekday, in another season."""
    knots, dates = knots[:, -21:], dates[-21:]
    usual = np.stack([np.median(knots[:, weekdays(dates) == n], axis=1) for n in range(7)], axis=1)
    season = profile[:, week_of_year(wanted)] / profile[:, week_of_year(dates)].mean(1)[:, None]
    far = usual[:, weekdays(wanted)] * np.clip(season, 0.1, 10)[:, :, None]
    return np.where(far > 0, far * np.exp(_WIDER * SCORES - _WIDER**2 / 2), far)
