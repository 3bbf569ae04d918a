"""Each shop's trading days, and a stamp of its sales up to any day.

Both are kept up as sales are written, so that nobody must read years of sales to learn them.
"""

import datetime as dt
import secrets

from sqlmodel import Session

from storage.sql import run


def note_sales_written(session: Session, shop_id: int, since: dt.date) -> None:
    """Call it after any write to `sale` that is outside the change log, with its first day."""
    session.flush()
    run(session, "DELETE FROM sales_stamp WHERE shop_id = ? AND since >= ?", shop_id, since)
    stamp = "INSERT INTO sales_stamp (shop_id, since, stamp) VALUES (?, ?, ?)"
    run(session, stamp, shop_id, since, secrets.token_hex(8))
    run(session, "DELETE FROM trading_day WHERE shop_id = ? AND date >= ?", shop_id, since)
    run(
        session,
        """INSERT INTO trading_day (shop_id, date) SELECT DISTINCT shop_id, date FROM sale
           WHERE shop_id = ? AND item_id IN (SELECT id FROM item) AND date >= ? AND sold > 0""",
        shop_id,
        since,
    )


def sales_stamp(session: Session, shop_id: int, through: dt.date) -> str:
    """It changes whenever a sale on or before that day does."""
    query = """SELECT stamp FROM sales_stamp WHERE shop_id = ? AND since <= ?
               ORDER BY since DESC LIMIT 1"""
    return next((stamp for (stamp,) in run(session, query, shop_id, through)), "")


def trading_days(session: Session, shop_id: int, today: dt.date) -> frozenset[dt.date]:
    query = "SELECT date FROM trading_day WHERE shop_id = ? AND date <= ?"
    return frozenset(dt.date.fromisoformat(day) for (day,) in run(session, query, shop_id, today))


def days_traded(session: Session, until: dt.date) -> dict[int, tuple[int, dt.date]]:
    """For each shop with any: how many, and the last."""
    query = "SELECT shop_id, COUNT(*), MAX(date) FROM trading_day WHERE date <= ? GROUP BY shop_id"
    return {shop: (n, dt.date.fromisoformat(last)) for shop, n, last in run(session, query, until)}


def count_items_sold(session: Session, shop_id: int, until: dt.date) -> int:
    query = """SELECT COUNT((SELECT 1 FROM sale WHERE shop_id = ? AND item_id = item.id
                             AND date <= ? AND sold IS NOT NULL LIMIT 1)) FROM item"""
    return run(session, query, shop_id, until)[0][0]
