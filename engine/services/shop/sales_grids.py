"""A shop's sales as grids of items × days. Those of settled days are read from `sale` only once."""

import datetime as dt
from collections.abc import Sequence
from itertools import groupby

import numpy as np

from engine.days import DAY
from engine.forecast.models import LAYOUT
from engine.forecast.settled_days import LONG
from engine.services.shop.business import Business
from engine.threads import in_threads
from storage.forecasts import Arrays
from storage.history import daily_sales
from storage.sales_days import sales_stamp
from storage.tables import FIRST_STAND_IN, Shop
from storage.worked_out import load_work, save_work

_IDS_AT_ONCE = 1000  # bounds the memory, and the size of what is stored
# What each grid holds where there is no line.
_BLANK = dict.fromkeys(("sold", "price", "promo"), np.float32(np.nan))
_FLAGS = dict.fromkeys(("capped", "typed", "partial"), np.False_)


def sales_grids(
    business: Business, shop: Shop, first: dt.date, settled: dt.date, last: dt.date
) -> Arrays:
    """With `item_ids`, for each item that has a line. `settled` is the last such day."""
    ids = sorted(item for item in business.items if item < FIRST_STAND_IN)
    groups = {n: list(own) for n, own in groupby(ids, lambda item: item // _IDS_AT_ONCE)}

    def of_group(number: int) -> Arrays:
        if (settled - first).days < LONG:
            return _read(business, shop, groups[number], first, last)
        part = _settled(business, shop, number, groups[number], first, settled)
        if last > settled:
            return _side_by_side(part, _read(business, shop, groups[number], settled + DAY, last))
        return part

    parts = in_threads(of_group, list(groups))
    return {name: np.concatenate([part[name] for part in parts]) for name in parts[0]}


def _settled(
    business: Business, shop: Shop, number: int, items: list[int], first: dt.date, last: dt.date
) -> Arrays:
    name, grids, since = f"sales {number}", None, first
    stamp, stored = load_work(business.db, shop.id, name) or (None, {})
    with business.db.read() as session:
        # Taken before any sale is read, so that a write meanwhile can only outdate what is stored.
        new_stamp = f"{LAYOUT} {sales_stamp(session, shop.id, last)}"
        if stamp and stamp.startswith(f"{LAYOUT} "):
            start, end = stored["period"].tolist()
            is_true = stamp == f"{LAYOUT} {sales_stamp(session, shop.id, end)}"
            if is_true and start <= first <= end <= last:
                grids, since = _unpacked(stored, (first - start).days), end + DAY
    if grids and since > last:
        return grids
    new = _read(business, shop, items, since, last)
    grids = _side_by_side(grids, new) if grids else new
    period = np.array([first, last], dtype="datetime64[D]")
    save_work(business.db, shop.id, name, new_stamp, _packed(grids) | {"period": period})
    return grids


def _read(
    business: Business, shop: Shop, items: Sequence[int], first: dt.date, last: dt.date
) -> Arrays:
    with business.db.read() as session:
        rows = daily_sales(session, shop.id, first, business.today, last, items)
    none_made = (rows["made"] == 0) & rows["leftover"].isna() & ~(rows["sold"] > 0)
    rows["capped"] |= none_made
    item_ids, series = np.unique(rows["item_id"], return_inverse=True)
    grids = _blank(item_ids, (last - first).days + 1)
    for name in _BLANK | _FLAGS:
        grids[name][series, rows["day"].to_numpy()] = rows[name].to_numpy()
    return grids


def _blank(item_ids: np.ndarray, days: int) -> Arrays:
    shape = len(item_ids), days
    return {n: np.full(shape, blank) for n, blank in (_BLANK | _FLAGS).items()} | {
        "item_ids": item_ids
    }


def _side_by_side(earlier: Arrays, later: Arrays) -> Arrays:
    split, item_ids = earlier["sold"].shape[1], np.union1d(earlier["item_ids"], later["item_ids"])
    grids = _blank(item_ids, split + later["sold"].shape[1])
    for part, days in ((earlier, slice(split)), (later, slice(split, None))):
        for name in _BLANK | _FLAGS:
            grids[name][np.searchsorted(item_ids, part["item_ids"]), days] = part[name]
    return grids


def _packed(grids: Arrays) -> Arrays:
    figures = {name: grids[name] for name in _BLANK if not np.isnan(grids[name]).all()}
    return (
        figures
        | {name: np.packbits(grids[name], axis=1) for name in _FLAGS}
        | {"item_ids": grids["item_ids"]}
    )


def _unpacked(stored: Arrays, skipped: int) -> Arrays:
    days = int(np.ptp(stored["period"].astype(int))) + 1
    grids = _blank(stored["item_ids"], days - skipped)
    grids |= {name: stored[name][:, skipped:] for name in _BLANK if name in stored}
    for name in _FLAGS:
        grids[name] = np.unpackbits(stored[name], axis=1, count=days).view(bool)[:, skipped:]
    return grids
