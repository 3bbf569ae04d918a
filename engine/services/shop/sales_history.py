"""Stored sales become the arrays that the models take."""

import datetime as dt
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from sqlmodel import Session

from engine.days import DAY
from engine.forecast.history import HORIZON, History, days_from, number_of
from engine.forecast.settled_days import last_settled_day
from engine.services.shop.business import Business
from engine.services.shop.early_sellouts import lost_sales
from engine.services.shop.hours import share_of_the_day
from engine.services.shop.sales_grids import sales_grids
from storage.estimates import day_hours, ignored_days
from storage.forecasts import Arrays
from storage.history import shop_events
from storage.preorders import preorders
from storage.prices import price_changes
from storage.tables import Shop
from storage.units import is_measured
from storage.weather import shop_weather

YEARS_KEPT = 3
RESTING_DAYS = 42
_SERIES_TOGETHER = 5000
_PART_DAY = 0.7  # today's total, against the usual, under which the day is taken as unfinished


@dataclass(frozen=True, eq=False)
class Loaded:
    history: History
    shops: list[Shop]  # history.shop points into this
    item_ids: np.ndarray  # of each series
    resting: np.ndarray  # series → nothing sold for RESTING_DAYS
    part_day: np.ndarray  # series → today's sales were left out as unfinished


def kept_by(business: Business, shop: Shop) -> tuple[int, int] | None:
    """The same for shops whose sales are kept alike: by the day, or by the same week."""
    days = business.opening(shop)
    return (days.step, next(iter(days.traded)).toordinal() % days.step) if days.traded else None


def neighbours(business: Business, shop: Shop) -> list[Shop]:
    """It and those around it in the list that are kept alike, as many as load well together."""
    size = max(_SERIES_TOGETHER // max(len(business.for_sale), 1), 1)
    start = [each.id for each in business.shops].index(shop.id) // size * size
    around = business.shops[start : start + size]
    return [each for each in around if kept_by(business, each) == kept_by(business, shop)]


def load_history(business: Business, shops: Sequence[Shop]) -> Loaded:
    """Of shops that have sales, and are kept alike."""
    parts = [load_shop(business, shop) for shop in shops]
    by_series = (
        np.concatenate([getattr(part, name) for part in parts])
        for name in ("item_ids", "resting", "part_day")
    )
    return Loaded(History.of_all([part.history for part in parts]), list(shops), *by_series)


def load_shop(business: Business, shop: Shop, until: dt.date | None = None) -> Loaded:
    """With `until`, which is a settled day, no later sale bears on its past."""
    step, today = business.opening(shop).step, business.today
    traded = [day for day in business.opening(shop).traded if day <= (until or today)]
    last, sunday = max(traded), last_settled_day(today)
    settled = max((day for day in traded if day <= sunday), default=min(traded) - DAY)
    first = max(min(traded), settled - dt.timedelta(days=366 * YEARS_KEPT + HORIZON))
    first += dt.timedelta(days=(last - first).days % step)
    this_period = today - dt.timedelta(days=(today - last).days % step)
    if step > 1 and last == this_period:  # that week is not over
        last -= dt.timedelta(days=step)
    past = (last - first).days // step + 1
    ahead = days_from(this_period, HORIZON + step - 1)[::step]
    dates = np.concatenate([days_from(first, step * past)[::step], ahead])
    settled = settled if step == 1 else first - DAY

    grids = _grids(business, shop, dates, past, settled, sees_ahead=until is None)
    item_ids = grids["item_ids"]
    lost = lost_sales(business, shop, item_ids, first, settled, last) if step == 1 else None
    with business.db.read() as session:
        series = _shop_series(session, business, shop, grids, dates, past)
        weather, event = _weather(session, shop, dates), _events(session, shop, dates)
    if step > 1:  # one day's weather says little of a week
        weather[:] = np.nan
    if lost is not None:
        lost[grids["capped"][:, :past]] = 0
    resting, part_day = series.pop("resting"), series.pop("part_day")
    history = History(
        dates=dates,
        country=business.settings.country,
        shop=np.zeros(len(item_ids), dtype=int),
        item=item_ids,
        category=np.array([number_of(business.items[item].category or "") for item in item_ids]),
        open=np.array([_open_days(business, shop, dates, past)]),
        weather=weather[None],
        event=event[None],
        step=step,
        lost=lost if lost is not None and lost.any() else None,
        **series,
    )
    return Loaded(history, [shop], item_ids, resting, part_day)


def _grids(
    business: Business, shop: Shop, dates: np.ndarray, past: int, settled: dt.date, sees_ahead: bool
) -> Arrays:
    """Along the dates, for each item that has a figure for sales."""
    end = dates[-1] if sees_ahead else dates[past - 1]
    grids = sales_grids(business, shop, dates[0].item(), settled, end.item())
    rows, columns = (
        np.flatnonzero(~np.isnan(grids["sold"]).all(axis=1)),
        (dates - dates[0]).astype(int),
    )
    ids = grids.pop("item_ids")
    return {n: grid[rows].take(columns, axis=1, mode="clip") for n, grid in grids.items()} | {
        "item_ids": ids[rows]
    }


def _shop_series(
    session: Session, business: Business, shop: Shop, grids: Arrays, dates: np.ndarray, past: int
) -> dict[str, Any]:
    first, today, item_ids = dates[0].item(), business.today, grids["item_ids"]
    sold, capped, typed, partial = (
        grids[n][:, :past] for n in ("sold", "capped", "typed", "partial")
    )
    listed = ~np.isnan(sold)
    step = business.opening(shop).step
    trading = sold > 0 if step == 1 else listed  # a small shop can sell nothing for a week
    traded, filed = trading.any(axis=0), np.asarray((trading & ~typed).any(axis=0))
    sold[~listed & filed & np.logical_or.accumulate(listed, axis=1)] = 0
    resting = _resting(sold, filed) & (step == 1)

    said_closed = [day for day, is_open in business.opening(shop).dates.items() if not is_open]
    short = [d for d, own in day_hours(session, shop.id).items() if share_of_the_day(shop, own) < 1]
    odd = np.array([*said_closed, *short, *ignored_days(session, shop.id)], dtype="datetime64[D]")
    sold[:, ~traded | np.isin(dates[:past], odd)] = np.nan
    sold[(sold == 0) & capped] = np.nan  # there was none to sell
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
    unfinished = np.asarray((partial | ~listed).all(axis=0))
    unfinished[-1] |= (partial & listed)[:, -1].any()  # though staff have typed one item's sales
    sold[:, unfinished] = np.nan
    measured = np.array([is_measured(business.items[item].unit) for item in item_ids], dtype=bool)
    return {
        "sold": np.ascontiguousarray(sold),
        "capped": capped & (sold > 0),
        "price": _with_set_prices(session, grids["price"], item_ids, dates, past),
        "promo": np.nan_to_num(grids["promo"]),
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


def _events(session: Session, shop: Shop, dates: np.ndarray) -> np.ndarray:
    event = np.zeros(len(dates), dtype=int)
    for entry in shop_events(session, shop.id):
        event[dates == np.datetime64(entry.date)] = number_of(entry.name.casefold())
    return event
