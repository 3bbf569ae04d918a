"""A shop's sell-outs as its times of sale show them, under what its staff have said."""

import datetime as dt
import statistics
from dataclasses import dataclass

import numpy as np
from sqlmodel import Session

from engine.days import DAY
from engine.forecast.clock_sellouts import ClockSellouts, Receipts, find_sellouts
from engine.forecast.history import days_from, weekdays
from engine.services.shop.business import Business
from engine.services.shop.prices import economics
from storage.sale_times import SLOT_MINUTES, said_of_selling_out, timed_sales
from storage.tables import Item, Shop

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
    session: Session,
    business: Business,
    shop: Shop,
    item_ids: np.ndarray,
    first: dt.date,
    days: int,
) -> np.ndarray:
    """Items × days → what probably went unsold for want of stock, where staff have not said that it
    ran out. Days up to the last Sunday are judged without the later ones, so that what is learned
    from them stays the same all week."""
    lost = np.zeros((len(item_ids), days), dtype=np.float32)
    receipts, said = _receipts(session, business, shop, item_ids, first, days)
    if len(receipts.item):
        weekday = weekdays(days_from(first, days))
        for end in dict.fromkeys((days, days - int(weekday[-1] + 1) % 7)):
            if end > 0:
                known = receipts.only(receipts.day < end)
                lost[:, :end] = find_sellouts(known, weekday[:end], said[:, :end]).lost
    return np.where(np.isnan(said), lost, np.float32(0))


def early_sellouts(business: Business, shop: Shop) -> list[EarlySellout]:
    """The items that keep selling out before closing, the dearest loss first."""
    first, item_ids = business.today - _LEARNED_FROM * DAY, np.array(sorted(business.items))
    with business.db.read() as session:
        receipts, said = _receipts(session, business, shop, item_ids, first, _LEARNED_FROM)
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
    item_ids: np.ndarray,
    first: dt.date,
    days: int,
) -> tuple[Receipts, np.ndarray]:
    """And what staff said, as `find_sellouts` takes it. A day that is not over is left out."""
    last = min(first + (days - 1) * DAY, business.today - DAY)
    lines = timed_sales(session, shop.id, first, last)
    lines = lines[lines["item_id"].isin(item_ids)]
    rows = np.searchsorted(item_ids, lines["item_id"])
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
    return receipts, said
