"""When in the day things sold, kept beside each day's figure in `Sale.times`.

That is text, so that the change log can hold it: in base64, six bytes for each ten minutes with a
sale. They are the slot of the day, the number of receipts, and the amount. Two such texts joined
are one. Slots count from midnight of the trading day, and run on past the next midnight.
"""

import base64
import datetime as dt
from itertools import pairwise

import numpy as np
import pandas as pd
from sqlmodel import Session

from storage.dialects import dialect_of
from storage.sql import read_frame, run

SLOT_MINUTES, SLOTS = 10, 36 * 6
_RECORD = np.dtype([("slot", "u1"), ("receipts", "u1"), ("sold", "<f4")])
_LETTERS = 8  # of one record


def written_times(
    group: np.ndarray, minute: np.ndarray, sold: np.ndarray, receipt: np.ndarray | None = None
) -> np.ndarray:
    """For each group of lines, numbered from 0: its text, or None unless all of them have a time.

    With no `receipt` numbers, the lines of one minute count as one receipt.
    """
    texts = np.full(group.max(initial=-1) + 1, None, dtype=object)
    is_timed = (minute >= 0) & (minute < SLOTS * SLOT_MINUTES)
    kept = ~np.isin(group, group[~is_timed & ~np.isnan(sold)]) & ~np.isnan(sold)
    if not kept.any() or not minute[kept].any():  # midnight throughout is no time at all
        return texts
    minutes = minute[kept].astype(np.int64)
    cells, cell = np.unique(group[kept] * SLOTS + minutes // SLOT_MINUTES, return_inverse=True)
    within = minutes % SLOT_MINUTES if receipt is None else pd.factorize(receipt[kept])[0]
    bought = pd.unique((cell * (within.max() + 1) + within)[sold[kept] > 0]) // (within.max() + 1)
    records = np.empty(len(cells), _RECORD)
    records["slot"], records["sold"] = cells % SLOTS, np.bincount(cell, sold[kept])
    records["receipts"] = np.minimum(np.bincount(bought, minlength=len(cells)), 255)
    whole = base64.b64encode(records.tobytes()).decode()
    groups, starts = np.unique(cells // SLOTS, return_index=True)
    edges = (_LETTERS * np.append(starts, len(cells))).tolist()
    texts[groups] = [whole[start:end] for start, end in pairwise(edges)]
    return texts


def has_times(session: Session, shop_id: int, first: dt.date, last: dt.date) -> bool:
    query = """SELECT 1 FROM sale WHERE shop_id = ? AND item_id IN (SELECT id FROM item)
               AND date BETWEEN ? AND ? AND times IS NOT NULL LIMIT 1"""
    return bool(run(session, query, shop_id, first, last))


def timed_sales(session: Session, shop_id: int, first: dt.date, last: dt.date) -> pd.DataFrame:
    """item_id, day (counted from `first`), slot, receipts and sold, with runs not added up.

    A day whose figure has been corrected by hand no longer matches its times, and is left out.
    """
    rows = read_frame(
        session,
        f"""
        SELECT item_id, {dialect_of(session).days_between("?2", "date")} AS day, sold, times
        FROM sale WHERE shop_id = ?1 AND item_id IN (SELECT id FROM item)
          AND date BETWEEN ?2 AND ?3 AND times IS NOT NULL ORDER BY item_id, date, run
        """,
        shop_id,
        str(first),
        str(last),
    )
    texts = rows["times"].tolist()
    records = np.frombuffer(base64.b64decode("".join(texts)), _RECORD)
    row = np.repeat(np.arange(len(rows)), [len(text) // _LETTERS for text in texts])
    totals = np.bincount(row, records["sold"], minlength=len(rows)).clip(0)
    matches = np.isclose(totals, rows["sold"].to_numpy(dtype=float), rtol=1e-4, atol=1e-3)[row]
    columns = {name: rows[name].to_numpy(dtype=int)[row] for name in ("item_id", "day")}
    columns |= {name: records[name].astype(int) for name in ("slot", "receipts")}
    return pd.DataFrame(columns | {"sold": records["sold"].astype(float)})[matches]


def said_of_selling_out(
    session: Session, shop_id: int, first: dt.date, last: dt.date
) -> pd.DataFrame:
    """item_id, day, and `said`: whether it sold out, by staff's word or figures. A day of which a
    file has only a part did not, as far as its times can show."""
    return read_frame(
        session,
        f"""
        SELECT item_id, {dialect_of(session).days_between("?2", "date")} AS day,
               COALESCE(sold_out, leftover = 0, FALSE) AS said
        FROM sale WHERE shop_id = ?1 AND item_id IN (SELECT id FROM item) AND date BETWEEN ?2 AND ?3
          AND (sold_out IS NOT NULL OR leftover IS NOT NULL OR partial) ORDER BY item_id, date, run
        """,
        shop_id,
        str(first),
        str(last),
    )
