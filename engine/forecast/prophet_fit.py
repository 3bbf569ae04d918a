"""One Prophet fit, fenced in: its own folder, a deadline, and no use of global randomness."""

import logging
import tempfile
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd

from engine.forecast.special_days import public_holidays

DEADLINE_SECONDS = 30


@dataclass(frozen=True, eq=False)
class Fitted:
    parts: pd.DataFrame  # Prophet's components and `yhat`, a row for each date asked for
    noise: float  # the standard deviation of a day around its fit


def fit_prophet(
    dates: np.ndarray,
    values: np.ndarray,
    wanted: np.ndarray,
    country: str,
    regressors: Mapping[str, tuple[np.ndarray, np.ndarray]],
    yearly: int = 0,
) -> Fitted | None:
    """None if the optimiser fails or hangs. A regressor has values for `dates` and for `wanted`.

    `yearly` is the order of the yearly season; at 0 Prophet adds one after two years.
    """
    for name in ("prophet", "prophet.plot", "prophet.models", "cmdstanpy"):
        logging.getLogger(name).disabled = True
    from prophet import Prophet  # slow to load

    years = range(dates[0].item().year, wanted.max().item().year + 1)
    days = public_holidays(country, years)
    model = Prophet(
        holidays=pd.DataFrame({"ds": pd.to_datetime(list(days)), "holiday": list(days.values())})
        if days
        else None,
        yearly_seasonality=yearly or "auto",
        uncertainty_samples=0,
    )
    for name in regressors:
        model.add_regressor(name)
    past = pd.DataFrame({"ds": dates, "y": values, **{n: r[0] for n, r in regressors.items()}})
    future = pd.DataFrame({"ds": wanted, **{n: r[1] for n, r in regressors.items()}})
    with tempfile.TemporaryDirectory(prefix="shikomi-prophet-") as folder:
        try:
            model.fit(past, seed=0, output_dir=folder, timeout=DEADLINE_SECONDS)
        except (RuntimeError, TimeoutError):
            return None
    noise = float(np.ravel(model.params["sigma_obs"])[0] * model.y_scale)
    return Fitted(model.predict(future), noise)
