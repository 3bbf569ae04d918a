"""Forecasts are fitted once for each day and version of the data, then read from storage."""

import datetime as dt
import threading
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np

from engine.forecast.history import HORIZON, History, Memo, Prediction, days_from
from engine.forecast.models import MODELS, POOLED, run_model
from engine.forecast.returning import blended
from engine.forecast.seasons import far_knots, yearly_profile
from engine.services.shop.business import Business
from engine.services.shop.sales_history import Loaded, load_history
from engine.services.shop.seasonal_items import season_arrays
from engine.services.shop.slots import add_stand_ins, slotted
from storage.forecasts import LEARNED, RECORD, load_forecast, save_forecast
from storage.notes import Refusal
from storage.tables import FIRST_STAND_IN, Shop

# Stored with each forecast. Raise it when the arrays or the model change, and old ones are fitted
# anew.
_LAYOUT = 8
_PATIENCE = 6  # seconds
RECORDED_DAYS = 8
Arrays = dict[str, np.ndarray]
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
    business: Business, shop: Shop, model: str | None = None, items: Sequence[int] = ()
) -> ShopForecast | None:
    """None for a shop with no sales. With no `model`, each item gets the one chosen for it.

    `items` spares a model that is fitted item by item from fitting the others.
    """
    if not business.opening(shop).traded:
        return None
    if model not in (None, *MODELS):
        raise Refusal("launch.paper_only")
    if model == business.settings.model and not any(item.model for item in business.items.values()):
        model = None
    items = sorted(items) if model not in (None, POOLED) else []
    key = " ".join(map(str, [model or "default", *items]))
    arrays = _stored(business, shop, key) or _while_busy(business, shop, key)
    arrays = arrays or fitted_once(
        business, shop, key, lambda loaded: _fit(business, loaded, model, items)
    )
    add_stand_ins(business, shop, arrays)
    return ShopForecast(days_from(business.today, HORIZON), arrays)


def _while_busy(business: Business, shop: Shop, key: str) -> Arrays | None:
    """Today's forecast from before the latest change, if a long refit would hold the answer up."""
    if _fitting.acquire(timeout=_PATIENCE):
        _fitting.release()
        return None
    with business.db.read() as session:
        earlier = load_forecast(session, shop.id, key, business.today, None)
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
    """The shop's rows of what `fit` gives for every series of the business."""
    if arrays := _stored(business, shop, key):
        return arrays
    with _fitting:
        return (
            _stored(business, shop, key)
            or _store(business, load_history(business, shop), key, fit)[shop.id]
        )


def refit(business: Business) -> int:
    """Brings the stored forecasts up to date, and returns how many series they cover."""
    shops = (shop for shop in business.shops if business.opening(shop).traded)
    fit = partial(_fit, business, model=None, items=[])
    return sum(len(fitted_once(business, shop, "default", fit)["item_ids"]) for shop in shops)


def _version(business: Business) -> str:
    return f"{_LAYOUT}:{business.version}"


def _stored(business: Business, shop: Shop, key: str) -> Arrays | None:
    with business.db.read() as session:
        return load_forecast(session, shop.id, key, business.today, _version(business))


def _store(
    business: Business, loaded: Loaded, key: str, fit: Callable[[Loaded], Arrays]
) -> dict[int, Arrays]:
    arrays = fit(loaded)
    kept, shops = arrays.pop("kept", True), arrays.pop("shop", loaded.history.shop)
    by_shop = {
        shop.id: {name: rows[kept & (shops == number)] for name, rows in arrays.items()}
        for number, shop in enumerate(loaded.shops)
    }
    stamp = business.today, _version(business)
    with business.db.write() as session:
        for shop_id, own in by_shop.items():
            save_forecast(session, shop_id, key, *stamp, own)
            if key == "default":
                record = {"item_ids": own["item_ids"], "knots": _as_shown(own, business.today)}
                record["last_sale"] = own["recent_dates"][:1, -1]
                save_forecast(session, shop_id, RECORD, *stamp, record)
    return by_shop


def _as_shown(own: Arrays, today: dt.date) -> np.ndarray:
    """The first days' knots, with past seasons laid over them."""
    knots = own["knots"][:, :RECORDED_DAYS].copy()
    for row in np.flatnonzero(own["is_back"]):
        mean, spread, weight = (own[f"season_{n}"][row] for n in ("mean", "spread", "weight"))
        knots[row] = blended(knots[row], mean[:RECORDED_DAYS], spread, weight, own["whole"][row])
        knots[row, days_from(today, RECORDED_DAYS) > own["season_end"][row]] = 0
    if "slot" in own:  # a dish has no forecast of its own
        knots[own["slot"] > 0] = np.nan
    return knots


def predict(
    business: Business, history: History, item_ids: np.ndarray, memo: Memo | None = None
) -> Prediction:
    """With the business's model, but for the items that have one of their own."""
    prediction = run_model(business.settings.model, history, memo)
    knots, names = prediction.knots, prediction.model.astype("U16")
    own_models = {item.id: item.model or "" for item in business.items.values()}
    chosen = np.array([own_models.get(item, "") for item in item_ids])
    for model in set(chosen) - {"", business.settings.model}:
        own = run_model(model, history.only(chosen == model))
        knots[chosen == model], names[chosen == model] = own.knots, own.model
    return Prediction(knots, names, prediction.extras)


def _learned(
    business: Business, shop: Shop, fingerprint: str, learn: Callable[[], Arrays]
) -> Arrays:
    version = f"{_LAYOUT}:{fingerprint}"
    with business.db.read() as session:
        arrays = load_forecast(session, shop.id, LEARNED, None, version)
    if arrays is None:
        arrays = learn()
        with business.db.write() as session:
            save_forecast(session, shop.id, LEARNED, business.today, version, arrays)
    return arrays


def _fit(business: Business, loaded: Loaded, model: str | None, items: Sequence[int]) -> Arrays:
    slots = slotted(business, loaded)
    loaded, history = slots.loaded, slots.loaded.history
    if history.step > 1:
        prediction = _by_day(run_model(POOLED, history), history, business.today)
    elif model is None:
        prediction = predict(
            business, history, loaded.item_ids, partial(_learned, business, loaded.shops[0])
        )
    elif not items:
        prediction = run_model(model, history)
    else:
        prediction, kept = run_model("weekday", history), np.isin(loaded.item_ids, items)
        kept |= loaded.item_ids >= FIRST_STAND_IN
        own, names = run_model(model, history.only(kept)), prediction.model.astype("U16")
        prediction.knots[kept], names[kept] = own.knots, own.model
        prediction = Prediction(prediction.knots, names, {"kept": kept})
    arrays = {
        "item_ids": loaded.item_ids,
        "knots": prediction.knots.astype(np.float32),
        "model": prediction.model,
        "whole": history.whole,
        "idle_days": np.argmax(history.sold[:, ::-1] > 0, axis=1),
        "part_day": loaded.part_day,
        "days_known": (~np.isnan(history.sold)).sum(axis=1) * history.step,
        "recent": history.sold[:, -28:] / history.step,
        "recent_capped": history.capped[:, -28:],
        "recent_dates": np.tile(history.dates[: history.past][-28:], (len(history.sold), 1)),
        **prediction.extras,
        "lost_share": _lost_share(history),
        **season_arrays(business, loaded),
    }
    return slots.unfolded(arrays)


def _lost_share(history: History) -> np.ndarray:
    """What the times of sale add to each series' last four weeks."""
    if history.lost is None:
        return np.zeros(len(history.sold))
    return history.lost[:, -28:].sum(axis=1) / np.maximum(
        np.nansum(history.sold[:, -28:], axis=1), 1
    )


def _by_day(weekly: Prediction, history: History, today: dt.date) -> Prediction:
    """Each day gets a seventh of its week."""
    week = (days_from(today, HORIZON) - history.ahead[0]).astype(int) // 7
    extras = {
        name: v[:, week] if v.shape[1:] == history.ahead.shape else v
        for name, v in weekly.extras.items()
    }
    extras["usual"] = extras["usual"] / 7
    extras["week_starts"] = np.full(len(history.sold), history.ahead[0].item().toordinal())
    return Prediction(weekly.knots[:, week] / 7, weekly.model, extras)
