"""What sold, and what was left over."""

import datetime as dt
from collections.abc import Sequence
from dataclasses import dataclass
from math import isnan

import pandas as pd

from engine.days import each_day
from engine.services.shop.business import Business
from storage.history import daily_sales
from storage.notes import Note, Refusal
from storage.tables import Item, Shop
from storage.units import is_measured


@dataclass(frozen=True)
class ItemSales:
    item: Item
    sold: float
    leftover: float | None  # None if none was recorded


@dataclass(frozen=True)
class SalesReport:
    dates: Sequence[dt.date]
    items: list[ItemSales]  # best sellers first
    sold: float
    leftover: float | None
    share_a_unit: bool  # so that the two sums mean something
    unit: str | None  # the one that they share; None for pieces
    notes: list[Note]


def past_sales(
    business: Business,
    shops: Sequence[Shop],
    dates: Sequence[dt.date] = (),
    items: Sequence[int] = (),
) -> SalesReport:
    """With no dates, the seven days up to the last sale."""
    last = max((day for shop in shops for day in business.opening(shop).traded), default=None)
    if last is None:
        raise Refusal("common.no_data")
    dates = dates or each_day(last - dt.timedelta(days=6), last)
    first = dates[0]
    until = min(dates[-1], business.today)
    with business.db.read() as session:
        rows = pd.concat(daily_sales(session, shop.id, first, until) for shop in shops)
    rows = rows[rows["day"].isin([(day - first).days for day in dates]) & rows["sold"].notna()]
    if items:
        rows = rows[rows["item_id"].isin(items)]
    if rows.empty:
        raise Refusal("status.no_sales_then", days=dates, last=last)
    sums = rows.groupby("item_id")[["sold", "leftover"]].sum(min_count=1)
    sums = sums.sort_values("sold", ascending=False, kind="stable")
    sales = [
        ItemSales(business.items[row.Index], row.sold, _if_recorded(row.leftover))
        for row in sums.itertuples()
    ]
    units = {one.item.unit if is_measured(one.item.unit) else None for one in sales}
    share_a_unit = len(units) == 1
    return SalesReport(
        dates=dates,
        items=sales,
        sold=float(sums["sold"].sum()),
        leftover=_if_recorded(sums["leftover"].sum(min_count=1)),
        share_a_unit=share_a_unit,
        unit=units.pop() if share_a_unit else None,
        notes=[Note("status.sales_until", day=last)] if last < until else [],
    )


def _if_recorded(amount: float) -> float | None:
    return None if isnan(amount) else float(amount)
