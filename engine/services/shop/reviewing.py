"""How past forecasts did, and what following their plans would have done."""

import datetime as dt
from collections.abc import Sequence

import numpy as np
import pandas as pd

from engine.days import each_day
from engine.demand import SCORES, Demand
from engine.production.solve import most_profit
from engine.services.shop.business import Business
from engine.services.shop.planning import problem_for
from engine.services.shop.prices import economics
from engine.services.shop.sales_history import Loaded
from engine.services.shop.stored_forecasts import RECORDED_DAYS, Arrays, fitted_once, predict
from storage.forecasts import RECORD, load_forecast
from storage.history import daily_sales
from storage.notes import Note, Refusal
from storage.tables import Shop

LONGEST = 62


def review(
    business: Business, shop: Shop, dates: Sequence[dt.date], items: Sequence[int]
) -> tuple[pd.DataFrame, list[Note]]:
    """A row for each item and day that has both sales and a forecast made before it."""
    first, last = dates[0], dates[-1]
    if (step := business.opening(shop).step) > 1:  # the weeks that these days touch
        start = min(business.opening(shop).traded)
        first -= dt.timedelta(days=(first - start).days % step)
        dates = each_day(first, last)
    if (last - first).days >= LONGEST:
        raise Refusal("language.too_many_days", most=LONGEST)
    found = fitted_once(
        business, shop, f"review {first} {last}", lambda x: _looking_back(business, x, first, last)
    )
    wanted = np.isin(
        np.datetime64(first) + step * np.arange(found["sold"].shape[1]),
        np.array(dates, "datetime64[D]"),
    )
    scored = ~np.isnan(found["sold"] + found["knots"][:, :, 0]) & wanted
    scored &= (np.isin(found["item_ids"], items) if items else ~found["resting"])[:, None]
    series, day = np.nonzero(scored)
    day *= step
    if not len(series):
        return pd.DataFrame(), []
    demand = Demand(found["knots"][scored].astype(float), found["whole"][series])
    goods = [business.items[item] for item in found["item_ids"]]
    money = economics(business, shop, goods)
    best = most_profit(
        problem_for([goods[n] for n in series], demand, ~demand.whole, money, series)
    )
    rows = pd.DataFrame(
        {
            "date": [first + dt.timedelta(days=int(n)) for n in day],
            "shop": shop.name,
            "item_id": found["item_ids"][series],
            "day": day,
            "sold": found["sold"][scored].astype(float).round(4),
            "sold_out": found["capped"][scored],
            "forecast": demand.quantile(0.5),
            "q10": demand.quantile(0.1),
            "q90": demand.quantile(0.9),
            "last_week": found["last_week"][scored].astype(float).round(4),
            "plan": best.make if best else np.nan,
            "stored": found["stored"][scored],
        }
    )
    with business.db.read() as session:
        left = daily_sales(session, shop.id, first, last)[["item_id", "day", "leftover"]]
    return rows.merge(left, how="left").drop(columns="day"), money.notes


def _looking_back(business: Business, loaded: Loaded, first: dt.date, last: dt.date) -> Arrays:
    """Stored forecasts where there are any; elsewhere a backtest, a week at a time."""
    history = loaded.history
    start = (first - history.dates[0].item()).days // history.step
    count, week = (last - first).days // history.step + 1, history.cycle

    def days_from(values: np.ndarray, start: int) -> np.ndarray:
        at = start + np.arange(count)
        return np.where(
            (at >= 0) & (at < history.past), values[:, at.clip(0, history.past - 1)], np.nan
        )

    sold, knots = days_from(history.sold, start), _on_record(business, loaded, first, count)
    if history.step > 1:  # what is on record is by the day
        knots[:] = np.nan
    stored = ~np.isnan(knots[:, :, 0])
    begun = np.argmax(~np.isnan(history.sold), axis=1)
    for offset in range(max(1 - start, 0), min(count, history.past - start), week):
        length = min(week, count - offset, history.past - start - offset)
        part, known = slice(offset, offset + length), begun < start + offset
        needed = ~stored[:, part] & ~np.isnan(sold[:, part]) & known[:, None]
        if needed.any():
            tried = predict(business, history.before(start + offset, length), loaded.item_ids)
            knots[:, part][needed] = tried.knots[needed]
    return {
        "item_ids": loaded.item_ids,
        "whole": history.whole,
        "resting": loaded.resting,
        "sold": sold,
        "capped": days_from(history.capped, start) == 1,
        "last_week": days_from(history.sold, start - week),
        "knots": knots,
        "stored": stored,
    }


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
                seen = int((record["last_sale"] >= np.datetime64(made_on)).any())
                for ahead in range(max(seen, -made), min(RECORDED_DAYS, count - made)):
                    knots[series[ours], made + ahead] = record["knots"][theirs, ahead]
    return knots
