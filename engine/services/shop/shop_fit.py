"""Works out and stores one shop's forecast. Of other shops, it takes only what all share."""

import datetime as dt
from collections.abc import Callable, Sequence
from functools import partial

import numpy as np

from engine.forecast.history import HORIZON, History, Prediction, days_from
from engine.forecast.models import LAYOUT, POOLED, run_model
from engine.forecast.returning import blended
from engine.services.shop.business import Business
from engine.services.shop.sales_history import Loaded, load_shop
from engine.services.shop.seasonal_items import season_arrays
from engine.services.shop.shared_model import sample_for, shared_model
from engine.services.shop.slots import slotted
from storage.forecasts import RECORD, Arrays, save_forecast
from storage.tables import FIRST_STAND_IN, Shop
from storage.worked_out import worked_out

DEFAULT = "default"  # the key of a forecast in which each item has the model chosen for it
RECORDED_DAYS = 8


def version_of(business: Business, shop: Shop) -> str:
    """Of all that its forecast rests on."""
    return f"{LAYOUT}:{business.versions.of([shop.id])}:{sample_for(business, shop).key}"


def key_of(model: str | None, items: Sequence[int]) -> str:
    return " ".join(map(str, [model or DEFAULT, *items]))


def fit_shop(
    business: Business, shop: Shop, model: str | None = None, items: Sequence[int] = ()
) -> Arrays:
    stamp = business.today, version_of(business, shop)
    arrays = _fit(business, load_shop(business, shop), model, items)
    arrays.pop("shop", None)
    if (kept := arrays.pop("kept", None)) is not None:
        arrays = {name: rows[kept] for name, rows in arrays.items()}
    with business.db.write() as session:
        save_forecast(session, shop.id, key_of(model, items), *stamp, arrays)
        if model is None:
            record = {"item_ids": arrays["item_ids"], "knots": _as_shown(arrays, business.today)}
            record["last_sale"] = arrays["recent_dates"][:1, -1]
            save_forecast(session, shop.id, RECORD, *stamp, record)
    return arrays


def predict(
    business: Business,
    history: History,
    item_ids: np.ndarray,
    run: Callable[[str, History], Prediction] = run_model,
) -> Prediction:
    """With the business's model, but for the items that have one of their own."""
    prediction = run(business.settings.model, history)
    knots, names = prediction.knots, prediction.model.astype("U16")
    own_models = {item.id: item.model or "" for item in business.items.values()}
    chosen = np.array([own_models.get(item, "") for item in item_ids])
    for model in set(chosen) - {"", business.settings.model}:
        own = run(model, history.only(chosen == model))
        knots[chosen == model], names[chosen == model] = own.knots, own.model
    return Prediction(knots, names, prediction.extras)


def _run(business: Business, shop: Shop, model: str, history: History) -> Prediction:
    if model != POOLED:
        return run_model(model, history)
    from engine.forecast.pooled.model import forecast_shop  # slow to load

    def memo(part: int, key: str, work: Callable[[], Arrays]) -> Arrays:
        return worked_out(business.db, shop.id, f"levels {part}", f"{LAYOUT} {key}", work)

    sample = sample_for(business, shop)
    return forecast_shop(history, shared_model(business, sample), sample.number_of(shop), memo)


def _fit(business: Business, loaded: Loaded, model: str | None, items: Sequence[int]) -> Arrays:
    slots = slotted(business, loaded)
    loaded, history = slots.loaded, slots.loaded.history
    run = partial(_run, business, loaded.shops[0])
    if history.step > 1:
        prediction = _by_day(run(POOLED, history), history, business.today)
    elif model is None:
        prediction = predict(business, history, loaded.item_ids, run)
    elif not items:
        prediction = run(model, history)
    else:
        prediction, kept = run("weekday", history), np.isin(loaded.item_ids, items)
        kept |= loaded.item_ids >= FIRST_STAND_IN
        own, names = run(model, history.only(kept)), prediction.model.astype("U16")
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
