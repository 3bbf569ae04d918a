"""Made-up histories, as the models take them."""

import numpy as np

from engine.demand import Demand
from engine.forecast.history import History
from engine.forecast.models import run_model


def history(sold, start="2024-01-01", ahead=7, **changes):
    sold = np.atleast_2d(np.asarray(sold, dtype=np.float32))
    count, days = len(sold), sold.shape[1] + ahead
    fields = {
        "dates": np.datetime64(start) + np.arange(days),
        "country": "JP",
        "shop": np.zeros(count, dtype=int),
        "item": np.arange(count),
        "category": np.zeros(count, dtype=int),
        "whole": np.ones(count, dtype=bool),
        "sold": sold,
        "capped": np.zeros(sold.shape, dtype=bool),
        "price": np.full((count, days), np.nan, dtype=np.float32),
        "promo": np.zeros((count, days), dtype=np.float32),
        "open": np.ones((1, days), dtype=bool),
        "weather": np.full((1, days, 3), np.nan, dtype=np.float32),
        "event": np.zeros((1, days), dtype=int),
    }
    return History(**fields | changes)


def demand(known):
    """A row for each series and day ahead."""
    knots = run_model("pooled", known).knots.astype(float)
    return Demand(knots.reshape(-1, knots.shape[2]), np.repeat(known.whole, knots.shape[1]))
