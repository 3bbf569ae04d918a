"""Stores sales: a file's lines add up, then replace the days it covers for the items it names."""

import datetime as dt
from collections.abc import Iterator
from itertools import compress

import numpy as np
import pandas as pd
from sqlmodel import Session

from storage.changes import filling
from storage.day_figures import FIGURES, note_sales_period
from storage.importing.source import Hints, Report
from storage.importing.storing.amounts import in_own_units
from storage.importing.storing.naming import item_ids, items_named, shop_ids
from storage.importing.storing.oddities import repeats, spacing, wild_values
from storage.importing.storing.part_days import finish_part_days, mark_part_days, part_days
from storage.importing.storing.replacing import replace_rows
from storage.importing.storing.staff_notes import FLAGS, KEYS, VALUES, with_staff_notes
from storage.notes import Note, Refusal
from storage.sale_times import written_times
from storage.sql import insert_rows, read_frame, run
from storage.tables import Item

_MANY = 2000


def store_sales(session: Session, rows: pd.DataFrame, hints: Hints, report: Report) -> None:
    items = items_named(session, rows["item"].unique(), report)
    lines = rows.reindex(columns=[*VALUES, "discarded"]).astype(float)
    for column in {"sold", "made", "leftover"} & set(rows):
        lines[column] = in_own_units(rows, column, "item", items, report.notes).to_numpy()
    lines["shop_id"] = shop_ids(session, rows, hints, report).to_numpy()
    lines["item_id"] = item_ids(rows["item"], items).to_numpy()
    lines["date"] = rows["date"].to_numpy()
    lines["run"] = rows["run"].fillna("").to_numpy() if "run" in rows else ""
    if "category" in rows:
        for name, category in rows.groupby("item")["category"].last().dropna().items():
            items[name].category = items[name].category or category

    if "calendar_date" in rows:
        _take_back_calendar_days(
            session, lines.assign(date=rows["calendar_date"].to_numpy()), lines
        )
    lines["minute"] = rows["minute"].to_numpy()
    if "receipt" in rows:
        lines["receipt"] = rows["receipt"].to_numpy()
    days = add_up(lines, {item.id: item for item in items.values()}, report)
    report.notes += [*spacing(days), *repeats(lines, days)]
    _summarise(days, hints.today, report)
    days, unfinished = part_days(session, days, lines, report)
    if len(days) >= _MANY and _all_new(session, days):
        with filling(session, _spans(days)):
            insert_rows(
                session,
                "sale",
                days.drop(columns=["typed", "noted"])
                .dropna(axis=1, how="all")
                .sort_values(KEYS[:2], kind="stable"),
            )
        report.added += len(days)
    elif len(days):
        old = _covered(session, days)
        report.notes += _replaced_total(old, days)
        days = with_staff_notes(days, old).assign(partial=0)
        # A till's figure confirms a typed one. Our own export, which has every column, does not.
        is_a_till = not {"made", "leftover"} & set(rows)
        uncompared = ["noted", "partial"] if is_a_till else [*FLAGS, "partial"]
        replace_rows(session, "sale", old, days, KEYS, report, uncompared=uncompared)
    if report.added or report.changed:
        sold_on = days[days["sold"].notna()].groupby("shop_id")["date"].agg(["min", "max"])
        for shop_id, *ends in sold_on.itertuples():
            note_sales_period(session, int(shop_id), *map(dt.date.fromisoformat, ends))
    names = {item.id: item.name for item in items.values()}
    report.notes += wild_values(days, names)
    finish_part_days(session, days)
    report.notes += mark_part_days(session, days, unfinished, hints.today)


def _take_back_calendar_days(
    session: Session, by_calendar: pd.DataFrame, lines: pd.DataFrame
) -> None:
    """For a file that was imported before the shop said when its day starts. What it then put on
    a day that it now leaves empty is removed, if it is still just as it was."""
    trading = pd.MultiIndex.from_frame(lines[["shop_id", "date"]])
    left = by_calendar[~pd.MultiIndex.from_frame(by_calendar[["shop_id", "date"]]).isin(trading)]
    for key, sold in left.groupby(KEYS)["sold"].sum().items():
        same = " AND ".join(f"{name} = ?" for name in KEYS)
        run(
            session,
            f"DELETE FROM sale WHERE {same} AND ABS(sold - ?) < 1e-6 AND NOT typed AND NOT noted",
            *(int(part) if isinstance(part, np.integer) else part for part in key),
            float(sold),
        )


def add_up(lines: pd.DataFrame, items: dict[int, Item], report: Report) -> pd.DataFrame:
    lines = lines.assign(line=lines.index).reset_index(drop=True)
    lines["sold_given"] = lines["sold"].notna().astype(float)
    lines["sold"] = lines["sold"].fillna(lines["made"] - lines["leftover"])
    weight = lines["sold"].abs().fillna(0) + 1e-9
    for name in ("price", "cost"):
        lines[f"{name}_weight"] = weight.where(lines[name].notna())
        lines[name] *= weight
    groups = lines.groupby(KEYS, sort=False)
    summed = ["sold", "made", "leftover", "stores", "price", "cost", "price_weight", "cost_weight"]
    days = (
        groups[summed]
        .sum(min_count=1)
        .join(groups[["sold_out", "promo", "discarded", "sold_given"]].max())
    )
    for name in ("price", "cost"):
        days[name] /= days[f"{name}_weight"]
    days["times"] = written_times(
        groups.ngroup().to_numpy(),
        lines["minute"].to_numpy(),
        lines["sold"].to_numpy(),
        lines["receipt"].to_numpy() if "receipt" in lines else None,
    )
    days["line"] = groups["line"].first()
    days = days.reset_index()
    days["sold"] = days["sold"].fillna(days["made"] - days["leftover"])  # from a sheet each

    days["derived"] = _not_given(days)
    keeping = [item.id for item in items.values() if (item.shelf_life or 0) > 1]
    carries = days["item_id"].isin(keeping) & days["discarded"].isna()

    over = (days["leftover"] > days["made"] + 1e-9) & (days["sold"] < 0)
    if (over & ~carries).any():
        first = days[over & ~carries].iloc[0]
        raise Refusal("files.left_over_made", line=str(first["line"]))
    days.loc[over, "sold"] = 0.0  # until the stock that was carried over is allowed for
    days["sold"] = days["sold"].round(6)
    if (returned := days["sold"] < 0).any():
        first = days[returned].iloc[0]
        item, day = items[first["item_id"]].name, dt.date.fromisoformat(first["date"])
        report.notes.append(Note("files.net_return", count=int(returned.sum()), item=item, day=day))
        days.loc[returned, "sold"] = 0.0
    days["made"] = days["made"].fillna(days["sold"] + days["leftover"])
    spare = (days["made"] - days["sold"]).round(6)
    if (disagree := ~carries & ((spare < 0) | ((spare - days["leftover"]).abs() > 1e-6))).any():
        line = str(days["line"][disagree].iloc[0])
        report.notes.append(Note("files.sums_disagree", count=int(disagree.sum()), line=line))
    days["leftover"] = days["leftover"].fillna(spare.clip(lower=0))
    days[VALUES] = days[VALUES].round(6)
    return days[[*KEYS, *VALUES, "derived", "discarded", "times"]].assign(
        typed=0, noted=0, planned=np.nan
    )


def _not_given(days: pd.DataFrame) -> pd.Series:
    """The `derived` column. A line with sales alone has nothing to work the others out from."""
    derived = pd.Series(None, days.index, dtype=object)
    has_any = days["made"].notna() | days["leftover"].notna()
    own = days[has_any & days["discarded"].isna() & (days["run"] == "")]
    blanks = own[list(FIGURES)].isna().assign(sold=own["sold_given"] == 0)
    for pattern, rows in blanks.groupby(list(FIGURES)):
        derived[rows.index] = " ".join(compress(FIGURES, pattern)) or None
    return derived


def _spans(days: pd.DataFrame) -> pd.DataFrame:
    codes, dates = pd.factorize(days["date"], sort=True)
    ends = days[KEYS[:2]].assign(code=codes).groupby(KEYS[:2])["code"].agg(["min", "max"])
    return ends.apply(lambda column: np.asarray(dates)[column]).reset_index()


def _all_new(session: Session, days: pd.DataFrame) -> bool:
    shops, items = (days[name].unique().tolist() for name in KEYS[:2])
    query = (
        "SELECT 1 FROM sale WHERE shop_id IN ? AND item_id IN ? AND date BETWEEN ? AND ? LIMIT 1"
    )
    return not run(session, query, shops, items, days["date"].min(), days["date"].max())


def _covered(session: Session, days: pd.DataFrame) -> pd.DataFrame:
    """The stored rows that these replace. A line with no sales figure replaces only itself."""
    parts = []
    for shop_id, new in days.groupby("shop_id"):
        old = read_frame(
            session,
            "SELECT * FROM sale WHERE shop_id = ? AND date BETWEEN ? AND ?"
            " AND item_id IN ? ORDER BY item_id, date, run",
            int(shop_id),
            new["date"].min(),
            new["date"].max(),
            new["item_id"].unique().tolist(),
        )
        sold = new[new["sold"].notna()]
        covered = old["date"].isin(sold["date"].unique()) & old["item_id"].isin(sold["item_id"])
        named = pd.MultiIndex.from_frame(old[KEYS]).isin(pd.MultiIndex.from_frame(new[KEYS]))
        if len(old := old[covered | named]):
            parts.append(old.astype(dict.fromkeys(VALUES, float)))
    return pd.concat(parts, ignore_index=True) if parts else days.iloc[:0]


def _replaced_total(old: pd.DataFrame, days: pd.DataFrame) -> Iterator[Note]:
    """Two tills' files for the same days replace each other, which the totals show."""
    old = old[old["sold"].notna()].merge(days.loc[days["sold"].notna(), KEYS[:3]].drop_duplicates())
    new = days.merge(old[KEYS[:3]].drop_duplicates())
    if abs(old["sold"].sum() - new["sold"].sum()) > 1e-6:
        yield Note("files.replaced_total", old=old["sold"].sum(), new=new["sold"].sum())


def _summarise(days: pd.DataFrame, today: dt.date, report: Report) -> None:
    first, last = (dt.date.fromisoformat(day) for day in days["date"].agg(["min", "max"]))
    report.summary.append(
        Note(
            "files.sales_summary",
            period=(first, last),
            days=days["date"].nunique(),
            items=days["item_id"].nunique(),
            total=float(days["sold"].sum()),
        )
    )
    if ahead := int(((days["date"] > today.isoformat()) & days["sold"].notna()).sum()):
        report.notes.append(Note("files.future_sales", count=ahead, today=today))
