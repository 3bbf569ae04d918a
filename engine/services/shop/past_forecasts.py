"""What was forecast for days that are now past, beside what sold on them."""

import datetime as dt

import numpy as np

from engine.demand import SCORES
from engine.forecast.returning import blended
from engine.services.shop.business import Business
from engine.services.shop.sales_history import Loaded
from engine.services.shop.seasonal_items import comebacks
from engine.services.shop.shop_fit import RECORDED_DAYS, predict
from engine.services.shop.slots import slotted
from storage.forecasts import RECORD, Arrays, load_forecast


def look_back(business: Business, loaded: Loaded, first: dt.date, last: dt.date) -> Arrays:
    """Stored forecasts where there are any; elsewhere a backtest, a week at a time.

    A rotating menu is judged as a whole.
    """
    slots = slotted(business, loaded)
    loaded, history = slots.loaded, slots.loaded.history
    start = (first - history.dates[0].item()).days // history.step
    count = (last - first).days // history.step + 1
    week = history.cycle

    def days_from(values: np.ndarray, start: int) -> np.ndarray:
        at = start + np.arange(count)
        return np.where(
            (at >= 0) & (at < history.past), values[:, at.clip(0, history.past - 1)], np.nan
        )

    sold = days_from(history.sold, start)
    knots = _on_record(business, loaded, first, count)
    if history.step > 1:  # what is on record is by the day
        knots[:] = np.nan
    stored = ~np.isnan(knots[:, :, 0])
    begun = np.argmax(~np.isnan(history.sold), axis=1)
    for offset in range(max(1 - start, 0), min(count, history.past - start), week):
        length = min(week, count - offset, history.past - start - offset)
        part = slice(offset, offset + length)
        known = begun < start + offset
        needed = ~stored[:, part] & ~np.isnan(sold[:, part]) & known[:, None]
        if needed.any():
            earlier = history.before(start + offset, length)
            tried = predict(business, earlier, loaded.item_ids).knots
            for row, back in comebacks(business, earlier, loaded.item_ids).items():
                mean, spread = back.forecast(earlier.ahead)
                tried[row] = blended(tried[row], mean, spread, back.weight, history.whole[row])
            knots[:, part][needed] = tried[needed]
    arrays = {
        "item_ids": loaded.item_ids,
        "whole": history.whole,
        "resting": loaded.resting,
        "sold": sold,
        "capped": days_from(history.capped, start) == 1,
        "last_week": days_from(history.sold, start - week),
        "knots": knots,
        "stored": stored,
    }
    return slots.unfolded(arrays)


def _on_record(business: Business, loaded: Loaded, first: dt.date, count: int) -> np.ndarray:
    """For each day, the latest forecast that was made before its sales were in; else NaN."""
    knots = np.full((len(loaded.item_ids), count, len(SCORES)), np.nan, dtype=np.float32)
    with business.db.read() as session:
        for number, shop in enumerate(loaded.shops):
            series = np.flatnonzero(loaded.history.shop == number)
            for made in range(1 - RECORDED_DAYS, count):
                made_on = first + dt.timedelta(days=made)
                if not (record := load_forecast(session, shop.id, RECORD, made_on, None)):
                    continue
                _, ours, theirs = np.intersect1d(
                    loaded.item_ids[series], record["item_ids"], return_indices=True
                )
                saw_its_day = (record["last_sale"] >= np.datetime64(made_on)).any()
                nearest = 1 if saw_its_day else 0
                for ahead in range(max(nearest, -made), min(RECORDED_DAYS, count - made)):
                    knots[series[ours], made + ahead] = record["knots"][theirs, ahead]
    return knots
