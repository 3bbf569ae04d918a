"""What is stored about a day that is not over, and when it was said."""

import datetime as dt
import json
from collections import defaultdict
from typing import Any

from sqlmodel import Session, col, select

from storage.changes import SPAN
from storage.dialects import dialect_of
from storage.settings import get_setting
from storage.sql import read_dicts, read_frame, run
from storage.tables import Change, Sale, SoFar

Earlier = list[tuple[dt.datetime, dict[str, Any]]]  # when a row changed, and what it was until then


def typed_so_far(session: Session, shop_id: int, day: dt.date) -> dict[int, SoFar]:
    rows = session.exec(select(SoFar).where(SoFar.shop_id == shop_id, SoFar.date == day))
    return {row.item_id: row for row in rows}


def rows_of_the_day(session: Session, shop_id: int, day: dt.date) -> dict[int, list[Sale]]:
    """Each item's, one for each delivery run."""
    query = """SELECT * FROM sale WHERE shop_id = ? AND item_id IN (SELECT id FROM item)
               AND date = ? ORDER BY item_id, run"""
    found: dict[int, list[Sale]] = defaultdict(list)
    for row in read_dicts(session, query, shop_id, day):
        found[row["item_id"]].append(Sale(**row))
    return dict(found)


def changes_to_the_day(
    session: Session, shop_id: int, day: dt.date, since: dt.datetime
) -> dict[int, Earlier]:
    """From the log, for each item's row of sales, oldest first."""
    query = select(Change.id, Change.at).where(col(Change.at) >= since)
    times = dict(session.exec(query).all())
    rows = run(
        session,
        """SELECT change_id, key, old FROM changed_row
           WHERE change_id >= ? AND tbl IN ('sale', ?) AND key LIKE ? ORDER BY id""",
        min(times, default=1 << 62),
        SPAN,
        f"[{shop_id},%{day}%",
    )
    found: dict[int, Earlier] = defaultdict(list)
    seen = set()
    for change, key, old in rows:
        item = json.loads(key)[1]
        if change in times and (change, item) not in seen:  # the first has the row as it was
            seen.add((change, item))
            found[item].append((times[change], json.loads(old or "{}")))
    return dict(found)


def synced_at(session: Session, shop_id: int) -> dt.datetime | None:
    """When a till link last brought this shop's sales up to date."""
    text = get_setting(session, f"_synced_at:{shop_id}")
    return dt.datetime.fromisoformat(text) if text else None


def sold_out_days(
    session: Session, shop_id: int, first: dt.date, last: dt.date
) -> list[tuple[int, int]]:
    """Items and days, counted from `first`, that ran out by the staff's own figures."""
    rows = read_frame(
        session,
        f"""SELECT item_id, {dialect_of(session).days_between("?2", "date")} FROM sale
           WHERE shop_id = ?1 AND item_id IN (SELECT id FROM item) AND date BETWEEN ?2 AND ?3
             AND times IS NOT NULL AND COALESCE(sold_out, leftover = 0, FALSE)""",
        shop_id,
        str(first),
        str(last),
    )
    return list(rows.itertuples(index=False, name=None))


def unfinished_days(session: Session, shop_id: int, first: dt.date, last: dt.date) -> set[dt.date]:
    query = """SELECT DISTINCT date FROM sale WHERE shop_id = ? AND partial
               AND item_id IN (SELECT id FROM item) AND date BETWEEN ? AND ?"""
    days = read_frame(session, query, shop_id, str(first), str(last))["date"]
    return set(map(dt.date.fromisoformat, days))
