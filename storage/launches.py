"""What launches are found from, and the launches that users have saved."""

import datetime as dt
from collections.abc import Mapping

import pandas as pd
from sqlmodel import Session, select

from storage.dialects import dialect_of
from storage.sql import read_frame
from storage.tables import SavedLaunch


def first_sales(session: Session, today: dt.date) -> pd.DataFrame:
    """For each shop and item, the date of its first sale."""
    query = """SELECT shop_id AS shop, item_id AS item, MIN(date) AS date FROM sale
               WHERE sold > 0 AND date <= ? GROUP BY 1, 2 ORDER BY 1, 2"""
    return _dated(read_frame(session, query, today.isoformat()))


def sales_from(
    session: Session, starts: Mapping[int, dt.date], days: int, today: dt.date
) -> pd.DataFrame:
    """Each of these items' sales, for some days from its own start."""
    dialect = dialect_of(session)
    rows = read_frame(
        session,
        f"""
        SELECT item_id AS item, shop_id AS shop, date, run, sold, stores, price
        FROM {dialect.item_dates("?1")} CROSS JOIN shop CROSS JOIN sale
        WHERE shop_id = shop.id AND item_id = wanted_id AND sold IS NOT NULL
          AND date BETWEEN wanted_date AND ?3 AND {dialect.days_between("wanted_date", "date")} < ?2
        ORDER BY date, item_id, shop_id, run
        """,
        dict(starts),
        days,
        today,
    )
    return _dated(rows).astype(dict.fromkeys(("sold", "stores", "price"), float))


def saved_launches(session: Session) -> list[SavedLaunch]:
    return list(session.exec(select(SavedLaunch)))


def _dated(rows: pd.DataFrame) -> pd.DataFrame:
    return rows.assign(date=pd.to_datetime(rows["date"]))
