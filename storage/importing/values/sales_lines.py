"""What a line of sales comes to, once its unit, its returns and its money are allowed for."""

import numpy as np
import pandas as pd

from storage.importing.records import Records, matches
from storage.notes import Note
from storage.units import is_measured


def sales_lines(rows: pd.DataFrame, records: Records) -> pd.DataFrame:
    if "sold" in rows:
        return _net_of_returns(_with_units(rows), records)
    return _with_nothing_left(rows, records) if {"made", "leftover"} <= set(rows) else rows


def _with_nothing_left(rows: pd.DataFrame, records: Records) -> pd.DataFrame:
    """A sheet that never writes 0 under what is left leaves it blank, up to its last entry."""
    blank = rows["made"].notna() & rows["leftover"].isna()
    blank &= rows["date"] <= max(rows["date"][rows["leftover"].notna().to_numpy()], default="")
    if not blank.any():
        return rows
    is_habit = not (rows["leftover"] == 0).any()
    key = "files.nothing_left" if is_habit else "files.leftover_unknown"
    records.notes.append(Note(key, count=int(blank.sum())))
    return rows.assign(leftover=np.where(blank & is_habit, 0.0, rows["leftover"]))


def _with_units(rows: pd.DataFrame) -> pd.DataFrame:
    """A column of weights' units applies to the line's amounts, and 50完売 is no unit."""
    if "sold_unit" in rows and (out := rows["sold_unit"].isin(["完売", "売切", "売り切れ"])).any():
        flags = rows.get("sold_out", pd.Series(np.nan, rows.index)).mask(out.to_numpy(), 1.0)
        rows = rows.assign(
            sold_out=flags.to_numpy(), sold_unit=np.where(out, None, rows["sold_unit"])
        )
    if "unit" in rows:
        usual = np.where(matches(rows["unit"].fillna(""), is_measured), rows["unit"], None)
        for name in (f"{name}_unit" for name in ("sold", "made", "leftover") if name in rows):
            rows = rows.assign(
                **{name: np.where(rows[name].notna(), rows[name], usual) if name in rows else usual}
            )
    return rows


def _net_of_returns(rows: pd.DataFrame, records: Records) -> pd.DataFrame:
    """Takings give a price where there is no column for one."""
    sold = rows["sold"] - (rows["returned"].abs().fillna(0) if "returned" in rows else 0)
    if "is_return" in rows:
        sold = sold.where(rows["is_return"].to_numpy() != 1, -sold.abs())
    for money in (name for name in ("price", "takings") if name in rows):
        if money == "price" or "is_return" not in rows:  # money paid back
            sold = sold.mask(rows[money].to_numpy() < 0, -sold.abs())
    if "price" in rows:
        rows = rows.assign(price=rows["price"].abs())
    if returns := int(
        (sold < 0).sum() + (rows["returned"].abs() > 0).sum()
        if "returned" in rows
        else (sold < 0).sum()
    ):
        records.notes.append(Note("files.returns", count=returns))
    if "takings" in rows and "price" not in rows:
        price = rows["takings"].abs() / sold.abs().replace(0, np.nan)
        rows = rows.assign(price=price.where(price > 0).round(4))
    return _with_cost_of_one(rows.assign(sold=sold), records)


def _with_cost_of_one(rows: pd.DataFrame, records: Records) -> pd.DataFrame:
    """Beside a line's takings, its cost is often the whole line's too."""
    if not {"takings", "price", "cost"} <= set(rows):
        return rows
    several = rows[(rows["sold"] > 1) & rows["cost"].notna()]
    if not len(several) or (several["cost"] > several["price"]).mean() < 0.5:
        return rows
    records.notes.append(Note("files.cost_of_the_line", column=records.headers["cost"]))
    return rows.assign(cost=(rows["cost"] / rows["sold"].abs().replace(0, np.nan)).round(4))
