"""Prices in the tills' files, and prices that were set since."""

import datetime as dt

from sqlmodel import Session, col, select

from storage.sql import run
from storage.tables import PriceChange, Sale, Shop


def till_prices(session: Session, shop_id: int, today: dt.date) -> dict[str, dict[int, float]]:
    """Each item's latest "price" and "cost" in the shop's sales."""
    found = {}
    for name in ("price", "cost"):
        query = f"""
            SELECT id, (SELECT sale.{name} FROM sale
                        WHERE shop_id = ? AND item_id = item.id AND date <= ? AND sale.{name} > 0
                        ORDER BY date DESC, run DESC LIMIT 1)
            FROM item WHERE item.{name} IS NULL ORDER BY id"""
        rows = run(session, query, shop_id, today)
        found[name] = {item: latest for item, latest in rows if latest is not None}
    return found


def note_price_change(
    session: Session, item_id: int, old: float, new: float, today: dt.date
) -> None:
    """It holds from today, or from tomorrow once today's sales are in."""
    if old == new:
        return
    sold_today = select(Sale.sold).where(
        col(Sale.shop_id).in_(select(Shop.id)),
        Sale.item_id == item_id,
        Sale.date == today,
        col(Sale.sold).is_not(None),
    )
    date = today if session.exec(sold_today).first() is None else today + dt.timedelta(days=1)
    change = session.get(PriceChange, (item_id, date))
    if change:
        change.new = new
    else:
        session.add(PriceChange(item_id=item_id, date=date, old=old, new=new))


def price_changes(session: Session) -> list[PriceChange]:
    return list(session.exec(select(PriceChange).order_by(col(PriceChange.date))))
