"""Forecasts are fitted once for each day and version of the data, then read from storage."""

import threading
from dataclasses import dataclass

import numpy as np

from engine.business.loading import load_history
from engine.business.snapshot import Business
from engine.forecast.history import HORIZON, days_from
from engine.forecast.models import run_model
from engine.forecast.seasons import far_knots, yearly_profile
from storage.forecasts import load_forecast, save_forecast
from storage.tables import Shop

# Stored with each forecast. Raise it when the arrays change, and old ones are fitted anew.
_LAYOUT = 1
_fitting = threading.Lock()  # a second fit would only repeat the first, and slow it


@dataclass(frozen=True, eq=False)
class ShopForecast:
    """Each array has a row for each of `item_ids`."""

    dates: np.ndarray
    arrays: dict[str, np.ndarray]

    def __getitem__(self, name: str) -> np.ndarray:
        return self.arrays[name]

    def rows(self) -> dict[int, int]:
        return {int(item): row for row, item in enumerate(self["item_ids"])}

    def knots(self, rows: list[int], wanted: np.ndarray) -> np.ndarray:
        ahead = (wanted - self.dates[0]).astype(int)
        stored = self["knots"][rows].astype(float)
        knots = stored[:, np.minimum(ahead, HORIZON - 1)]
        if (far := ahead >= HORIZON).any():
            knots[:, far] = far_knots(stored, self.dates, self["season"][rows], wanted[far])
        return knots


def shop_forecast(business: Business, shop: Shop, model: str) -> ShopForecast | None:
    """None for a shop with no sales."""
    if not business.opening(shop).traded:
        return None
    arrays = _stored(business, shop, model)
    if arrays is None:
        with _fitting:
            arrays = _stored(business, shop, model) or _fit(business, model)[shop.id]
    return ShopForecast(days_from(business.today, HORIZON), arrays)


def refit(business: Business) -> int:
    """Brings the stored forecasts up to date, and returns how many series they cover."""
    forecasts = (shop_forecast(business, shop, business.settings.model) for shop in business.shops)
    return sum(len(forecast["item_ids"]) for forecast in forecasts if forecast)


def _version(business: Business) -> str:
    return f"{_LAYOUT}:{business.version}"


def _stored(business: Business, shop: Shop, model: str) -> dict[str, np.ndarray] | None:
    with business.db.read() as session:
        return load_forecast(session, shop.id, model, business.today, _version(business))


def _fit(business: Business, model: str) -> dict[int, dict[str, np.ndarray]]:
    loaded = load_history(business)
    assert loaded is not None
    history = loaded.history
    prediction = run_model(model, history)
    arrays = {
        "item_ids": loaded.item_ids,
        "knots": prediction.knots.astype(np.float32),
        "model": prediction.model,
        "whole": history.whole,
        "resting": loaded.resting,
        "part_day": loaded.part_day,
        "days_known": (~np.isnan(history.sold)).sum(axis=1),
        "recent": history.sold[:, -28:],
        "recent_dates": np.tile(history.dates[: history.past][-28:], (len(history.sold), 1)),
        "season": yearly_profile(history).astype(np.float32),
        **prediction.extras,
    }
    by_shop = {
        shop.id: {name: values[history.shop == number] for name, values in arrays.items()}
        for number, shop in enumerate(loaded.shops)
    }
    with business.db.write() as session:
        for shop_id, own in by_shop.items():
            save_forecast(session, shop_id, model, business.today, _version(business), own)
    return by_shop
