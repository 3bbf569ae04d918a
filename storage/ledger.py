"""Stock counts, deliveries, spoilage, open orders and adopted reorder rules."""

import datetime as dt

from sqlmodel import Session, col, select

from storage.tables import Item, StockEntry


def stock_entries(session: Session, shop_id: int, today: dt.date) -> dict[int, list[StockEntry]]:
    """Each item's entries in order. The `stock` of an items file is a count in every shop."""
    counted = select(Item).where(col(Item.stock).is_not(None))
    entries = [
        StockEntry(
            shop_id=shop_id,
            item_id=item.id,
            date=min(item.stock_date or today, today),
            kind="count",
            amount=item.stock or 0.0,
        )
        for item in session.exec(counted)
    ]
    query = select(StockEntry).where(StockEntry.shop_id == shop_id, StockEntry.date <= today)
    entries += session.exec(query.order_by(col(StockEntry.id)))
    found: dict[int, list[StockEntry]] = {}
    for entry in sorted(entries, key=lambda entry: entry.date):
        found.setdefault(entry.item_id, []).append(entry)
    return found
