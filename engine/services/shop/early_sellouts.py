"""A shop's sell-outs as its times of sale show them, under what its staff have said."""

import datetime as dt
import statistics
from dataclasses import dataclass
from functools import partial

import numpy as np
from sqlmodel import Session

from engine.days import DAY
from engine.forecast.clock_sellouts import ClockSellouts, Receipts, find_sellouts
from engine.forecast.history import days_from, number_of, weekdays
from engine.forecast.models import LAYOUT
from engine.services.shop.business import Business
from engine.services.shop.prices import economics
from storage.forecasts import Arrays
from storage.sale_times import SLOT_MINUTES, has_times, said_of_selling_out, timed_sales
from storage.sales_days import sales_stamp
from storage.tables import Item, Shop
from storage.worked_out import worked_out

LOOKED_BACK = 28  # days, for the Monday post
_LEARNED_FROM, _OFTEN = 140, 3  # days


@dataclass(frozen=True)
class EarlySellout:
    shop: Shop
    item: Item
    days: int  # of the last `LOOKED_BACK`
    minute: int  # at which it usually goes
    lost: float  # in a week
    lost_margin: float | None


def lost_sales(
    business: Business,
    shop: Shop,
    item_ids: np.ndarray,
    first: dt.date,
    settled: dt.date,
    last: dt.date,
) -> np.ndarray:
    """Items × days → what probably went unsold for want of stock, where staff have not said that it
    ran out. Settled days are judged without the later ones, so that they stay the same all week."""
    lost = np.zeros((len(item_ids), (last - first).days + 1), dtype=np.float32)
    parts = []
    if settled >= first:
        made_to_order = [item.id for item in business.items.values() if item.made_to_order]
        with business.db.read() as session:
            stamp = sales_stamp(session, shop.id, settled)
        version = f"{LAYOUT} {stamp} {first} {settled} {number_of(str(made_to_order))}"
        judge = partial(_lost, business, shop, first, first, settled)
        parts.append(worked_out(business.db, shop.id, "lost sales", version, judge))
    if last > settled:
        start = max(first, settled - _LEARNED_FROM * DAY)
        parts.append(_lost(business, shop, start, settled + DAY, last))
    for cells in parts:
        kept = np.isin(cells["item"], item_ids)
        days = (cells["date"][kept] - np.datetime64(first)).astype(int)
        lost[np.searchsorted(item_ids, cells["item"][kept]), days] = cells["lost"][kept]
    return lost


def _lost(business: Business, shop: Shop, start: dt.date, first: dt.date, last: dt.date) -> Arrays:
    """The cells from `first` to `last` with any, as judged from the days since `start`."""
    dates, lost = days_from(start, (last - start).days + 1), np.zeros((0, 0), dtype=np.float32)
    item_ids = np.zeros(0, dtype=int)
    with business.db.read() as session:
        if has_times(session, shop.id, first, last):
            item_ids, receipts, said = _receipts(session, business, shop, start, len(dates))
            if len(item_ids):
                lost = find_sellouts(receipts, weekdays(dates), said).lost
                lost = np.where(np.isnan(said) & (dates >= np.datetime64(first)), lost, 0)
    rows, days = np.nonzero(lost)
    return {
        "item": item_ids[rows],
        "date": dates[days],
        "lost": lost[rows, days].astype(np.float32),
    }


def early_sellouts(business: Business, shop: Shop) -> list[EarlySellout]:
    """The items that keep selling out before closing, the dearest loss first."""
    first = business.today - _LEARNED_FROM * DAY
    with business.db.read() as session:
        item_ids, receipts, said = _receipts(session, business, shop, first, _LEARNED_FROM)
    if not len(receipts.item):
        return []
    found = find_sellouts(receipts, weekdays(days_from(first, _LEARNED_FROM)), said)
    rows = np.flatnonzero(_clear_days(found).sum(axis=1) >= _OFTEN)
    items = [business.items[item] for item in item_ids[rows]]
    money = economics(business, shop, items) if items else None
    listed = []
    for n, (row, item) in enumerate(zip(rows, items, strict=True)):
        slots = found.last_slot[row, -LOOKED_BACK:][_clear_days(found)[row]]
        lost = float(found.lost[row, -LOOKED_BACK:].sum()) * 7 / LOOKED_BACK
        margin = lost * float(money.price[n] - money.cost[n]) if money and money.priced else None
        minute = (statistics.median_low(slots.tolist()) + 1) * SLOT_MINUTES
        listed.append(EarlySellout(shop, item, len(slots), minute, lost, margin))
    return sorted(listed, key=lambda each: -(each.lost_margin or each.lost))


def _clear_days(found: ClockSellouts) -> np.ndarray:
    """Of the latest days, those that more likely than not sold out, and lost something by it."""
    return ((found.chance > 0.5) & (found.lost >= 1))[:, -LOOKED_BACK:]


def _receipts(
    session: Session,
    business: Business,
    shop: Shop,
    first: dt.date,
    days: int,
) -> tuple[np.ndarray, Receipts, np.ndarray]:
    """The items that have any, and what staff said, as `find_sellouts` takes it. A day that is not
    over is left out."""
    last = min(first + (days - 1) * DAY, business.today - DAY)
    lines = timed_sales(session, shop.id, first, last)
    lines = lines[lines["item_id"].isin(list(business.items))]
    item_ids, rows = np.unique(lines["item_id"], return_inverse=True)
    receipts = Receipts(
        rows, *(lines[name].to_numpy() for name in ("day", "slot", "receipts", "sold"))
    )
    said = np.full((len(item_ids), days), np.nan, dtype=np.float32)
    if len(lines):
        words = said_of_selling_out(session, shop.id, first, last)
        words = words[words["item_id"].isin(item_ids)]
        said[np.searchsorted(item_ids, words["item_id"]), words["day"].to_numpy(int)] = words[
            "said"
        ]
        said[[bool(business.items[item].made_to_order) for item in item_ids]] = 0
    return item_ids, receipts, said
