"""How far a business has got with entering its facts."""

import datetime as dt
from collections.abc import Sequence

from sqlmodel import Session, col, select

from storage.tables import Item, OwnForecast, Sale, SavedLaunch, StockEntry, UsualSales


def has_sales(session: Session) -> bool:
    return session.exec(select(Sale.item_id).limit(1)).first() is not None


def items_with_figures(session: Session, shop_ids: Sequence[int]) -> set[int]:
    """Those with something to forecast from: sales, the user's own figures, or a launch."""
    found: set[int] = set()
    for table in (Sale, OwnForecast, UsualSales, SavedLaunch):
        rows = select(table.item_id).where(
            col(table.shop_id).in_(shop_ids), table.item_id == Item.id
        )
        found.update(session.exec(select(Item.id).where(rows.exists())))
    return found


def latest_sale(session: Session, shop_ids: Sequence[int], day: dt.date) -> Sale | None:
    """The largest of that day."""
    query = select(Sale).where(
        col(Sale.shop_id).in_(shop_ids),
        col(Sale.item_id).in_(select(Item.id)),
        Sale.date == day,
        col(Sale.sold) > 0,
    )
    return session.exec(query.order_by(col(Sale.sold).desc())).first()


def counted_items(session: Session) -> set[int]:
    counts = select(StockEntry.item_id).where(StockEntry.kind == "count").distinct()
    return set(session.exec(counts))
