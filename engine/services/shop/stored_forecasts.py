"""Forecasts are fitted once for each day and version of a shop's data, then read from storage."""

import threading
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from engine.forecast.history import HORIZON, days_from
from engine.forecast.models import LAYOUT, MODELS, POOLED
from engine.forecast.seasons import far_knots, yearly_profile
from engine.services.shop.business import Business
from engine.services.shop.sales_history import Loaded, load_history, neighbours
from engine.services.shop.shop_fit import fit_shop, key_of, version_of
from engine.services.shop.slots import add_stand_ins, slotted
from storage.forecasts import Arrays, load_forecast, save_forecast
from storage.notes import Refusal
from storage.tables import FIRST_STAND_IN, Shop

_PATIENCE = 6  # seconds
fitting = threading.Lock()  # a second fit would only repeat the first, and slow it


@dataclass(frozen=True, eq=False)
class ShopForecast:
    """Each array has a row for each of `item_ids`."""

    dates: np.ndarray
    arrays: dict[str, np.ndarray]

    def __getitem__(self, name: str) -> np.ndarray:
        return self.arrays[name]

    def rows(self) -> dict[int, int]:
        return {int(item): row for row, item in enumerate(self["item_ids"])}

    @property
    def dishes(self) -> dict[int, int]:
        """Those that take turns → the stand-in of their slot."""
        slots = zip(self["item_ids"].tolist(), self.arrays.get("slot", ()), strict=False)
        return {item: int(slot) for item, slot in slots if slot}

    def knots(
        self, rows: list[int], wanted: np.ndarray, season: Callable[[], np.ndarray]
    ) -> np.ndarray:
        """`season` gives each row's yearly profile. It is called only for days past the horizon."""
        ahead = (wanted - self.dates[0]).astype(int)
        stored = self["knots"][rows].astype(float)
        knots = stored[:, np.minimum(ahead, HORIZON - 1)]
        if (far := ahead >= HORIZON).any():
            knots[:, far] = far_knots(stored, self.dates, season()[rows], wanted[far])
        return knots


def shop_forecast(
    business: Business,
    shop: Shop,
    model: str | None = None,
    items: Sequence[int] = (),
    *,
    patient: bool = False,
) -> ShopForecast | None:
    """None for a shop with no sales. With no `model`, each item gets the one chosen for it.

    `items` spares a model that is fitted item by item from fitting the others. Unless `patient`,
    it may be an earlier one, marked as outdated.
    """
    if not business.opening(shop).traded:
        return None
    if model not in (None, *MODELS):
        raise Refusal("launch.paper_only")
    if model == business.settings.model and not any(item.model for item in business.items.values()):
        model = None
    items = sorted(items) if model not in (None, POOLED) else []
    key, version = key_of(model, items), version_of(business, shop)
    arrays = _stored(business, shop, key, version)
    if not arrays and not patient:
        arrays = _while_busy(business, shop, key)
    if not arrays:
        with fitting:
            arrays = _stored(business, shop, key, version) or fit_shop(business, shop, model, items)
    add_stand_ins(business, shop, arrays)
    return ShopForecast(days_from(business.today, HORIZON), arrays)


def _while_busy(business: Business, shop: Shop, key: str) -> Arrays | None:
    """Today's forecast from before the latest change, if a long refit would hold the answer up."""
    if fitting.acquire(timeout=_PATIENCE):
        fitting.release()
        return None
    earlier = _stored(business, shop, key, None)
    if earlier is None or "lost_share" not in earlier:
        return None
    if any(n < FIRST_STAND_IN and n not in business.items for n in earlier["item_ids"].tolist()):
        return None
    return earlier | {"outdated": np.array(True)}


def yearly_seasons(business: Business, shop: Shop, forecast: ShopForecast) -> np.ndarray:
    def fit(loaded: Loaded) -> Arrays:
        slots = slotted(business, loaded)
        season = yearly_profile(slots.loaded.history)
        return slots.unfolded({"item_ids": slots.loaded.item_ids, "season": season})

    arrays = fitted_once(business, shop, "season", fit)
    return arrays["season"][np.searchsorted(arrays["item_ids"], forecast["item_ids"])]


def fitted_once(
    business: Business, shop: Shop, key: str, fit: Callable[[Loaded], Arrays]
) -> Arrays:
    """The shop's rows of what `fit` gives for every series of it and its neighbours."""
    shops = neighbours(business, shop)
    version = f"{LAYOUT}:{business.versions.of(each.id for each in shops)}"

    def store() -> Arrays:
        arrays = fit(loaded := load_history(business, shops))
        numbers = arrays.pop("shop", loaded.history.shop)
        by_shop = {
            each.id: {name: rows[numbers == number] for name, rows in arrays.items()}
            for number, each in enumerate(shops)
        }
        with business.db.write() as session:
            for shop_id, own in by_shop.items():
                save_forecast(session, shop_id, key, business.today, version, own)
        return by_shop[shop.id]

    if arrays := _stored(business, shop, key, version):
        return arrays
    with fitting:
        return _stored(business, shop, key, version) or store()


def _stored(business: Business, shop: Shop, key: str, version: str | None) -> Arrays | None:
    with business.db.read() as session:
        return load_forecast(session, shop.id, key, business.today, version)
