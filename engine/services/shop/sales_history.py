"""Stored sales become the arrays that the models take."""

import datetime as dt
import os
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass

import numpy as np
import pandas as pd
from sqlmodel import Session

from engine.forecast.history import HORIZON, History, days_from
from engine.services.shop.business import Business
from engine.services.shop.early_sellouts import lost_sales
from engine.services.shop.hours import share_of_the_day
from storage.estimates import day_hours, ignored_days
from storage.history import daily_sales, shop_events
from storage.preorders import preorders
from storage.prices import price_changes
from storage.tables import Shop
from storage.units import is_measured
from storage.weather import shop_weather

YEARS_KEPT = 3
RESTING_DAYS = 42
_PART_DAY = 0.7  # today's total, against the usual, under which the day is taken as unfinished


@dataclass(frozen=True, eq=False)
class Loaded:
    history: History
    shops: list[Shop]  # history.shop points into this
    item_ids: np.ndarray  # of each series
    resting: np.ndarray  # series → nothing sold for RESTING_DAYS
    part_day: np.ndarray  # series → today's sales were left out as unfinished


def load_history(business: Business, like: Shop) -> Loaded:
    """Every shop whose sales are kept as this one's are: by the day, or by the same week."""

    def kept_by(shop: Shop) -> tuple[int, int] | None:
        days = business.opening(shop)
        return (days.step, min(days.traded).toordinal() % days.step) if days.traded else None

    shops, step = (
        [s for s in business.shops if kept_by(s) == kept_by(like)],
        business.opening(like).step,
    )
    last = max(max(business.opening(shop).traded) for shop in shops)
    first = min(min(business.opening(shop).traded) for shop in shops)
    sunday = last - dt.timedelta(days=last.isoweekday() % 7)  # so that the start moves only weekly
    first = max(first, sunday - dt.timedelta(days=366 * YEARS_KEPT + HORIZON))
    first += dt.timedelta(days=(last - first).days % step)
    this_period = business.today - dt.timedelta(days=(business.today - last).days % step)
    if step > 1 and last == this_period:  # that week is not over
        last -= dt.timedelta(days=step)
    past = (last - first).days // step + 1
    ahead = days_from(this_period, HORIZON + step - 1)[::step]
    dates = np.concatenate([days_from(first, step * past)[::step], ahead])

    def series_of(shop: Shop) -> dict[str, np.ndarray]:
        with business.db.read() as session:
            return _shop_series(session, business, shop, dates, past)

    with ThreadPoolExecutor(min(os.cpu_count() or 1, 8)) as pool:  # SQLite lets other threads run
        parts = list(pool.map(series_of, shops))
    with business.db.read() as session:
        weather = np.stack([_weather(session, shop, dates) for shop in shops])
        if step > 1:  # one day's weather says little of a week
            weather[:] = np.nan
        event = _events(session, shops, dates)
    series = {name: np.concatenate([part[name] for part in parts]) for name in parts[0]}
    item_ids, resting, part_day = (series.pop(name) for name in ("item_ids", "resting", "part_day"))
    lost = series.pop("lost")
    categories = [business.items[item].category or "" for item in item_ids]
    history = History(
        dates=dates,
        country=business.settings.country,
        shop=np.repeat(np.arange(len(shops)), [len(part["sold"]) for part in parts]),
        item=pd.factorize(item_ids)[0],
        category=pd.factorize(np.array(categories, dtype=object))[0],
        open=np.array([_open_days(business, shop, dates, past) for shop in shops]),
        weather=weather,
        event=event,
        step=step,
        lost=lost if lost.any() else None,
        **series,
    )
    return Loaded(history, shops, item_ids, resting, part_day)


def _shop_series(
    session: Session, business: Business, shop: Shop, dates: np.ndarray, past: int
) -> dict[str, np.ndarray]:
    first, today = dates[0].item(), business.today
    rows = daily_sales(session, shop.id, first, today)
    item_ids = np.unique(rows["item_id"][rows["sold"].notna()])
    rows = rows[rows["item_id"].isin(item_ids)]
    none_made = (rows["made"] == 0) & rows["leftover"].isna() & ~(rows["sold"] > 0)
    rows = rows.assign(capped=rows["capped"] | none_made)
    series, day = np.searchsorted(item_ids, rows["item_id"]), rows["day"].to_numpy()
    offsets = (dates - dates[0]).astype(int)

    def grid(name: str, days: np.ndarray) -> np.ndarray:
        distinct, columns = np.unique(days, return_inverse=True)
        wanted = np.isin(day, distinct)
        values = np.full((len(item_ids), len(distinct)), np.nan, dtype=np.float32)
        values[series[wanted], np.searchsorted(distinct, day[wanted])] = rows[name][wanted]
        return values[:, columns]

    sold, capped, typed = (grid(n, offsets[:past]) for n in ("sold", "capped", "typed"))
    listed = ~np.isnan(sold)
    step = business.opening(shop).step
    trading = sold > 0 if step == 1 else listed  # a small shop can sell nothing for a week
    traded, filed = trading.any(axis=0), (trading & (typed == 0)).any(axis=0)
    sold[~listed & filed & np.logical_or.accumulate(listed, axis=1)] = 0
    resting = _resting(sold, filed) & (step == 1)

    said_closed = [day for day, is_open in business.opening(shop).dates.items() if not is_open]
    short = [d for d, own in day_hours(session, shop.id).items() if share_of_the_day(shop, own) < 1]
    odd = np.array([*said_closed, *short, *ignored_days(session, shop.id)], dtype="datetime64[D]")
    sold[:, ~traded | np.isin(dates[:past], odd)] = np.nan
    sold[(sold == 0) & (capped == 1)] = np.nan  # there was none to sell
    for row, item_id in enumerate(item_ids):
        if ended := business.items[item_id].discontinued:
            sold[row, (dates[:past] >= np.datetime64(ended)) & (sold[row] == 0)] = np.nan
        if (item := business.items[item_id]).paused and item.resumed:
            away = dates[:past] >= np.datetime64(item.paused)
            away &= dates[:past] < np.datetime64(item.resumed)
            sold[row, away & (sold[row] == 0)] = np.nan
    part_day = dates[past - 1] == np.datetime64(today) and _is_part_day(sold)
    if part_day:
        sold[:, -1] = np.nan
    for (item_id, date), amount in preorders(
        session, shop.id, first, dates[past - 1].item()
    ).items():
        cell = item_ids == item_id, (date - first).days // step  # models learn walk-in demand
        sold[cell] = np.maximum(sold[cell] - amount, 0)
    partial = grid("partial", offsets[:past])
    unfinished = np.nan_to_num(partial, nan=1).all(axis=0)
    unfinished[-1] |= (partial[:, -1] == 1).any()  # though staff have typed one item's sales
    sold[:, unfinished] = np.nan
    measured = np.array([is_measured(business.items[item].unit) for item in item_ids], dtype=bool)
    return {
        "item_ids": item_ids,
        "sold": sold,
        "lost": np.where(
            capped == 1, np.float32(0), lost_sales(session, business, shop, item_ids, first, past)
        )
        if step == 1
        else np.zeros_like(sold),
        "capped": (capped == 1) & (sold > 0),
        "price": _with_set_prices(session, grid("price", offsets), item_ids, dates, past),
        "promo": np.nan_to_num(grid("promo", offsets)),
        "whole": ~measured & ((sold % 1 > 0).sum(axis=1) <= 0.05 * (sold > 0).sum(axis=1)),
        "resting": resting,
        "part_day": np.full(len(item_ids), part_day),
    }


def _with_set_prices(
    session: Session, price: np.ndarray, item_ids: np.ndarray, dates: np.ndarray, past: int
) -> np.ndarray:
    """Sales with no price of their own, since one was set, were at the new one."""
    for change in price_changes(session):
        since = int(np.searchsorted(dates[:past], np.datetime64(change.date)))
        for row in np.flatnonzero(item_ids == change.item_id):
            before = price[row, :since][~np.isnan(price[row, :since])]
            if since < past and len(before) and np.isnan(price[row, since:past]).all():
                price[row, since] = before[-1] * change.new / change.old
    return price


def _resting(sold: np.ndarray, filed: np.ndarray) -> np.ndarray:
    """Time stands still while the shop is shut, so a winter break retires nothing."""
    last = np.flatnonzero(filed)[-1] if filed.any() else -1
    running = np.convolve(filed, np.ones(7))[: len(filed)] > 0
    clock = np.cumsum(running & (np.arange(len(filed)) <= last))
    started = clock[np.argmax(~np.isnan(sold), axis=1)] - 1
    last_sale = np.maximum(np.where(sold > 0, clock, 0).max(axis=1, initial=0), started)
    return clock[-1] - last_sale >= RESTING_DAYS


def _is_part_day(sold: np.ndarray) -> bool:
    known = sold[~np.isnan(sold[:, -1])]
    totals = np.nansum(known[:, -8:-43:-7], axis=0)
    totals = totals[totals > 0]
    return len(totals) > 0 and bool(known[:, -1].sum() < _PART_DAY * np.median(totals))


def _open_days(business: Business, shop: Shop, dates: np.ndarray, past: int) -> list[bool]:
    opening, days = business.opening(shop), dates.tolist()
    before = [day in opening.traded and opening.dates.get(day, True) for day in days[:past]]
    return before + [opening.is_open(day) for day in days[past:]]


def _weather(session: Session, shop: Shop, dates: np.ndarray) -> np.ndarray:
    known = shop_weather(session, shop.id)[["temperature", "humidity", "rain"]]
    return known.reindex(dates.astype(str)).to_numpy(dtype=np.float32, na_value=np.nan)


def _events(session: Session, shops: list[Shop], dates: np.ndarray) -> np.ndarray:
    numbers: dict[str, int] = {}
    event = np.zeros((len(shops), len(dates)), dtype=int)
    for row, shop in enumerate(shops):
        for entry in shop_events(session, shop.id):
            number = numbers.setdefault(entry.name.casefold(), len(numbers) + 1)
            event[row, dates == np.datetime64(entry.date)] = number
    return event
