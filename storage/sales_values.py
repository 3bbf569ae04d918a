"""Sales with the money that the till put on them."""

import datetime as dt

import pandas as pd
from sqlmodel import Session

from storage.sql import read_frame

_TOTALS = ("till_takings", "without_price", "till_cost", "without_cost")


def sales_values(session: Session, shop_id: int, first: dt.date, last: dt.date) -> pd.DataFrame:
    """One row for each item and day, with delivery runs added up.

    `till_takings` and `till_cost` are of the lines that have their own price or cost;
    `without_price` and `without_cost` are the amounts that the other lines sold, the former
    less any promotion's discount.
    """
    rows = read_frame(
        session,
        """
        SELECT item_id, date, SUM(sold) AS sold, SUM(leftover) AS leftover,
               SUM(sold * price) AS till_takings,
               SUM(CASE WHEN price IS NULL THEN sold * (1 - COALESCE(discount, 0)) END)
                   AS without_price,
               SUM(sold * cost) AS till_cost,
               SUM(CASE WHEN cost IS NULL THEN sold END) AS without_cost,
               MIN(CAST(typed AS INTEGER)) AS typed, MAX(CAST(partial AS INTEGER)) AS partial
        FROM sale WHERE shop_id = ? AND item_id IN (SELECT id FROM item) AND date BETWEEN ? AND ?
        GROUP BY item_id, date ORDER BY item_id, date
        """,
        shop_id,
        first.isoformat(),
        last.isoformat(),
    )
    rows["date"] = pd.Series([dt.date.fromisoformat(day) for day in rows["date"]], dtype=object)
    types = {"item_id": int, "typed": bool, "partial": bool} | dict.fromkeys(
        ("sold", "leftover", *_TOTALS), float
    )
    return rows.astype(types).fillna(dict.fromkeys(_TOTALS, 0.0))
