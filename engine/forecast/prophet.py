"""Prophet fitted to each series, with public holidays and weather: the method of the papers."""

import os
from concurrent.futures import ThreadPoolExecutor

import numpy as np

from engine.demand import SCORES
from engine.forecast import naive
from engine.forecast.history import USUAL_HUMIDITY, History, Prediction, discomfort
from engine.forecast.prophet_fit import Fitted, fit_prophet

NAME = "prophet"
_FEWEST_DAYS = 28


def forecast(history: History) -> Prediction:
    """A series that is too short, or whose fit fails, gets the weekday model under that name."""
    fallback = naive.forecast(history)
    knots, model = fallback.knots, fallback.model.astype("U16")
    # Stan runs in a process of its own, so threads are enough to use every core.
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        for series, fit in enumerate(pool.map(lambda s: _fit(history, s), range(len(knots)))):
            if fit is not None:
                knots[series] = fit.parts["yhat"].to_numpy()[:, None] + fit.noise * SCORES
                model[series] = NAME
    return Prediction(knots, model)


def _fit(history: History, series: int) -> Fitted | None:
    days = np.flatnonzero(~np.isnan(history.sold[series]))
    sold = history.sold[series, days]
    if len(days) < _FEWEST_DAYS or np.ptp(sold) == 0:
        return None
    temperature, humidity, rain = history.weather[history.shop[series]].T
    index = discomfort(temperature, np.nan_to_num(humidity, nan=USUAL_HUMIDITY))
    regressors = {}
    for name, values in (("discomfort", index), ("rain", rain)):
        known = values[days][~np.isnan(values[days])]
        if len(known) > 0.8 * len(days) and np.ptp(known) > 0:
            values = np.nan_to_num(values, nan=known[-14:].mean())
            regressors[name] = values[days], values[history.past :]
    return fit_prophet(history.dates[days], sold, history.ahead, history.country, regressors)
