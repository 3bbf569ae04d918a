"""Past sales in money: at the till's price where a line has one, else at the item's."""

import datetime as dt
from collections.abc import Collection, Sequence

import pandas as pd

from engine.services.shop.business import Business
from engine.services.shop.prices import known_prices
from storage.notes import Note, Refusal
from storage.prices import price_changes
from storage.sales_values import sales_values
from storage.tables import Shop


def valued_sales(
    business: Business, shop: Shop, dates: Sequence[dt.date], items: Collection[int] = ()
) -> pd.DataFrame:
    """The rows of `sales_values`, with `takings`, and the amount sold that is `unpriced`."""
    with business.db.read() as session:
        rows = sales_values(session, shop.id, dates[0], min(dates[-1], business.today))
        changes = price_changes(session)
    rows = rows[rows["date"].isin(dates)]
    if items:
        rows = rows[rows["item_id"].isin(items)]
    price = rows["item_id"].map(known_prices(business, shop)[0]).astype(float)
    for change in reversed(changes):  # a new price does not change what was taken before it
        price[(rows["item_id"] == change.item_id) & (rows["date"] < change.date)] = change.old
    return rows.assign(
        takings=rows["till_takings"] + (rows["without_price"] * price).fillna(0.0),
        unpriced=rows["without_price"].where(price.isna(), 0.0),
    )


def last_sale(business: Business, shops: Sequence[Shop]) -> dt.date:
    last = max((day for shop in shops for day in business.opening(shop).traded), default=None)
    if last is None:
        raise Refusal("common.no_data")
    return last


def gap_notes(business: Business, shops: Sequence[Shop], dates: Sequence[dt.date]) -> list[Note]:
    """Says which past days a sum leaves out, though the shop was open as far as is known."""
    openings = [business.opening(shop) for shop in shops if business.opening(shop).traded]
    if any(opening.step > 1 for opening in openings):
        return [Note("accuracy.weekly")]
    missing = [
        day
        for day in dates
        if day < business.today
        and any(day not in opening.traded and opening.is_open(day) for opening in openings)
    ]
    return [Note("reports.missing_days", count=len(missing), days=missing)] if missing else []


def item_names(business: Business, items: Collection[int]) -> list[str]:
    return [business.items[item].name for item in sorted(items)]


def unpriced_notes(business: Business, items: Collection[int]) -> list[Note]:
    names = item_names(business, items)
    return [Note("reports.unpriced", items=names, item=names[0])] if names else []
