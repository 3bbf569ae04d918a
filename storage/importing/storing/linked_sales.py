"""Stores sales that came by themselves. They add up and replace as a file's do, but are no one's
change: they stay out of the log, and out of the way of `undo`."""

import datetime as dt
import json
from collections.abc import Collection
from typing import NamedTuple

import pandas as pd
from sqlmodel import Session

from storage.dialects import dialect_of
from storage.importing.source import Report
from storage.importing.storing.replacing import replace_rows
from storage.importing.storing.sales import add_up
from storage.importing.storing.staff_notes import KEYS, VALUES, with_staff_notes
from storage.sales_days import note_sales_written
from storage.sql import read_frame, run, run_for_each
from storage.tables import Item, Sale

_COLUMNS = list(Sale.model_fields)
_STAFFS_ALONE = ["sold_out_minute", "discount"]


class Rewritten(NamedTuple):
    """Of the days that changed."""

    dates: set[str]
    was_whole: set[str]  # those that a model may have learned from
    totals: pd.DataFrame  # `old` and `new` by date, where a whole day's total has changed


def store_linked_sales(
    session: Session,
    shop_id: int,
    lines: pd.DataFrame,
    items: dict[int, Item],
    partial: dict[str, bool],
    report: Report,
) -> Rewritten:
    """`lines` has item_id, date, minute, sold and price. They are all that these `items` sold on
    the dates in `partial`, which tells whether each day is unfinished."""
    days = pd.DataFrame(columns=_COLUMNS)
    if len(lines):
        lines = lines.assign(shop_id=shop_id, run=lines.get("run", ""))
        blank = {name: float("nan") for name in [*VALUES, "discarded"] if name not in lines}
        days = add_up(lines.assign(**blank), items, report)
    old = _stored(session, shop_id, items, partial)
    new = _laid_over(days, old, partial)
    replace_rows(session, "sale", old, new, KEYS, report)
    _keep_undo_true(session, shop_id, days, items, partial)

    both = pd.concat([old, _stored(session, shop_id, items, partial)]).astype(object)
    dates = set(both.where(both.notna(), None).drop_duplicates(keep=False)["date"])
    if dates:
        note_sales_written(session, shop_id, dt.date.fromisoformat(min(dates)))
    whole = old[(old["partial"] == 0) & (old["sold"] > 0) & old["date"].isin(dates)]
    totals = whole.groupby("date")["sold"].sum().to_frame("old")
    totals["new"] = new.groupby("date")["sold"].sum().reindex(totals.index, fill_value=0)
    return Rewritten(
        dates, set(whole["date"]), totals[(totals["old"] - totals["new"]).abs() > 1e-6]
    )


def _stored(
    session: Session, shop_id: int, items: Collection[int], dates: Collection[str]
) -> pd.DataFrame:
    rows = read_frame(
        session,
        "SELECT * FROM sale WHERE shop_id = ? AND item_id IN ? AND date IN ?"
        " ORDER BY item_id, date, run",
        shop_id,
        list(items),
        list(dates),
    )
    return rows.astype(dict.fromkeys(VALUES, float))


def _laid_over(days: pd.DataFrame, old: pd.DataFrame, partial: dict[str, bool]) -> pd.DataFrame:
    """The rows that take the place of `old`. Typed sales stay where the till has none."""
    is_more_than_sales = old["sold"].isna() | old[["planned", *_STAFFS_ALONE]].notna().any(axis=1)
    if not (old[["typed", "noted"]].eq(1).any(axis=None) or is_more_than_sales.any()):
        return days.assign(partial=days["date"].map(partial).astype(int)).reindex(columns=_COLUMNS)
    listed = pd.MultiIndex.from_frame(old[KEYS]).isin(pd.MultiIndex.from_frame(days[KEYS]))
    is_typed = (old["typed"] == 1) & old["sold"].notna()
    stays = ~listed & is_typed & ~old["derived"].fillna("").astype(str).str.contains("sold")
    days = days.drop(columns=_STAFFS_ALONE, errors="ignore").astype(dict.fromkeys(VALUES, float))
    new = with_staff_notes(days, old[~stays]).drop(columns=_STAFFS_ALONE, errors="ignore")
    if len(old) and len(new):
        new = new.merge(old[[*KEYS, *_STAFFS_ALONE]], how="left", on=KEYS)
    new["partial"] = new["date"].map(partial).astype(int)
    return pd.concat([new, old[stays]], ignore_index=True).reindex(columns=_COLUMNS)


def _keep_undo_true(
    session: Session,
    shop_id: int,
    days: pd.DataFrame,
    items: Collection[int],
    partial: dict[str, bool],
) -> None:
    """An undo puts whole rows back. So the rows that wait in the log get the till's figures too,
    as if those had come first. After the undo of an import, its days are written again."""
    shop, item, date = (dialect_of(session).json_value("key", at, "text") for at in range(3))
    logged = read_frame(
        session,
        f"""
        SELECT id, key, old FROM changed_row WHERE id IN (
            SELECT MIN(changed_row.id) FROM change JOIN changed_row ON change_id = change.id
            WHERE imported IS NOT TRUE AND tbl = 'sale' AND CAST({shop} AS TEXT) = ?
              AND CAST({item} AS TEXT) IN ? AND {date} IN ?
            GROUP BY change_id, key)
        ORDER BY id
        """,
        str(shop_id),
        [str(item_id) for item_id in items],
        list(partial),
    )
    if logged.empty:
        return
    # Several changes may hold the same row. In place of the run, the log's id tells them apart.
    ids = logged["id"].astype(str)
    keys = pd.DataFrame(map(json.loads, logged["key"]), columns=KEYS).assign(id=ids)
    own = days.astype(keys.dtypes[KEYS]).merge(keys, on=KEYS)
    own["run"] = own.pop("id")
    held = logged["old"].notna()
    old = pd.DataFrame(map(json.loads, logged["old"][held]), columns=_COLUMNS)
    old = old.assign(run=ids[held].to_numpy()).astype(dict.fromkeys(VALUES, float))
    new, runs = _laid_over(own, old, partial), dict(zip(ids, keys["run"], strict=True))
    records = new.astype(object).where(new.notna(), None).to_dict("records")
    texts = {row["run"]: json.dumps(row | {"run": runs[row["run"]]}) for row in records}
    run_for_each(
        session,
        "UPDATE changed_row SET old = ? WHERE id = ?",
        [(texts.get(n), int(n)) for n in ids],
    )


def partial_dates(session: Session, shop_id: int, since: str) -> dict[str, bool]:
    """Each date with a till's sales → whether any of them is marked as unfinished."""
    query = """SELECT date, MAX(CAST(partial AS INTEGER)) FROM sale
               WHERE shop_id = ? AND item_id IN (SELECT id FROM item) AND date >= ?
                 AND sold IS NOT NULL AND NOT typed GROUP BY date"""
    rows = run(session, query, shop_id, since)
    return {date: bool(is_partial) for date, is_partial in rows}


def mark_whole(session: Session, shop_id: int, date: str) -> None:
    query = """UPDATE sale SET partial = FALSE
               WHERE shop_id = ? AND item_id IN (SELECT id FROM item) AND date = ? AND partial"""
    run(session, query, shop_id, date)
