"""What staff noted of a day stays, when a file brings that day's sales."""

import pandas as pd

from storage.day_figures import FIGURES

KEYS = ["shop_id", "item_id", "date", "run"]
VALUES = ["sold", "made", "leftover", "sold_out", "price", "cost", "promo", "stores"]
FLAGS = ["typed", "noted", "planned", "derived", "discarded"]


def with_staff_notes(days: pd.DataFrame, old: pd.DataFrame) -> pd.DataFrame:
    """A till knows nothing of what staff noted, and a list of promotions nothing of sales."""
    if old.empty:
        return days
    old = old.astype({"planned": float, "discarded": float, "derived": object})
    stored = days[KEYS].merge(old, how="left", on=KEYS).set_axis(days.index)
    _keep_what_was_worked_out(days, stored)

    unsold = days["sold"].isna()
    is_the_same = days["times"].isna() & (unsold | (days["sold"] == stored["sold"]))
    days["times"] = days["times"].astype(object).mask(is_the_same, stored["times"])
    own_figures = days["made"].notna() | days["leftover"].notna()
    adds = unsold & own_figures
    days.loc[adds, "derived"] = _with_one_more(days[adds], stored[adds])
    days.loc[unsold & ~adds, "derived"] = stored["derived"][unsold & ~adds]
    for name in VALUES:
        days.loc[unsold, name] = days[name].fillna(stored[name])[unsold]
    days.loc[unsold, "typed"] = stored["typed"].fillna(1)[unsold].astype(int)

    noted = (stored["noted"] == 1) | (stored["sold"].isna() & stored["typed"].notna())
    days.loc[noted, "noted"] = 1
    days["planned"] = stored["planned"]
    for name in ("sold_out", "promo"):
        days.loc[noted, name] = days[name].fillna(stored[name])[noted]
    silent = noted & ~own_figures & ~unsold
    days.loc[silent, ["made", "leftover"]] = stored.loc[silent, ["made", "leftover"]]
    days.loc[silent, "derived"] = _beside_sales(stored[silent])

    # A noted item that the till does not list that day sold nothing; the note stays.
    listed = pd.MultiIndex.from_frame(old[KEYS]).isin(pd.MultiIndex.from_frame(days[KEYS]))
    unlisted = old[~listed & ((old["noted"] == 1) | old["sold"].isna())]
    unlisted = unlisted.assign(
        sold=0.0, times=None, typed=0, noted=1, derived=_beside_sales(unlisted)
    )
    return pd.concat([days, unlisted], ignore_index=True)


def _is_derived(rows: pd.DataFrame, name: str) -> pd.Series:
    return rows["derived"].fillna("").astype(str).str.contains(name)


def _keep_what_was_worked_out(days: pd.DataFrame, stored: pd.DataFrame) -> None:
    """A line that gives only what is stored changes nothing, whatever was carried over."""
    agrees = days["derived"].notna() & stored["derived"].notna()
    for name in FIGURES:
        agrees &= _is_derived(days, name) | (days[name] == stored[name])
    days.loc[agrees, [*FIGURES, "derived"]] = stored.loc[agrees, [*FIGURES, "derived"]]


def _beside_sales(stored: pd.DataFrame) -> pd.Series:
    """The `derived` column of stored rows, once their sales are given."""
    blank = {n: stored[n].isna() | _is_derived(stored, n) for n in ("made", "leftover")}
    derived = _joined(blank)
    nothing_noted = stored["made"].isna() & stored["leftover"].isna() & stored["planned"].isna()
    return derived.where(~nothing_noted, None)


def _with_one_more(days: pd.DataFrame, stored: pd.DataFrame) -> pd.Series:
    """The `derived` column, where a line adds what was made or left to a stored row."""
    return _joined(
        {n: days[n].isna() & (stored[n].isna() | _is_derived(stored, n)) for n in FIGURES}
    )


def _joined(blank: dict[str, pd.Series]) -> pd.Series:
    names = pd.DataFrame({name: rows.map({True: name, False: ""}) for name, rows in blank.items()})
    joined = [" ".join(filter(None, row)) or None for row in names.itertuples(index=False)]
    return pd.Series(joined, names.index, dtype=object)
