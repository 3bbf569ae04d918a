"""What looks wrong in imported sales: totals for longer periods, gaps, repeats and wild values."""

import datetime as dt
from collections.abc import Iterator, Mapping

import numpy as np
import pandas as pd

from storage.notes import Note, Refusal

_GAP_DAYS, _WILD = 3, 6


def spacing(days: pd.DataFrame) -> Iterator[Note]:
    dates = np.array(sorted(days.loc[days["sold"].notna(), "date"].unique()), dtype="datetime64[D]")
    missing = np.diff(dates).astype(int) - 1
    of_month = [
        {date.day for date in (dates + n).tolist()} for n in (0, 1)
    ]  # the first, or the last
    if len(dates) >= 3 and {1} in of_month and missing.max() < 31:
        raise Refusal("files.monthly")
    if len(dates) >= 3 and (missing % 7 == 6).all():
        yield Note("files.weekly", weekday=dates[0].item().weekday())
    if len(at := np.flatnonzero(missing >= _GAP_DAYS)) and missing.min() < 6:
        periods = [
            Note("common.period", first=(dates[n] + 1).item(), last=(dates[n + 1] - 1).item())
            for n in at
        ]
        yield Note("files.gaps", periods=periods[::-1])


def repeats(lines: pd.DataFrame, days: pd.DataFrame) -> Iterator[Note]:
    """In a table with a line for each day and item, the odd second one may be there by mistake."""
    if len(days) >= 10 and 0 < len(lines) - len(days) <= 0.1 * len(days):
        same = lines.duplicated(["shop_id", "item_id", "date", "run", "sold"]) & (lines["sold"] > 3)
        if same.any():
            yield Note("files.repeats", count=int(same.sum()), line=str(same.idxmax()))


def wild_values(days: pd.DataFrame, names: Mapping[int, str]) -> Iterator[Note]:
    sold = days[days["sold"] > 0]
    series = sold.groupby(["shop_id", "item_id"])["sold"]
    usual = series.transform("median")
    wild = sold[(sold["sold"] > _WILD * usual + 30) & (series.transform("size") >= 4)]
    if len(wild):
        worst = wild.loc[(wild["sold"] / usual[wild.index]).idxmax()]
        facts = {"item": names[worst["item_id"]], "day": dt.date.fromisoformat(worst["date"])}
        yield Note(
            "files.wild", count=len(wild), sold=worst["sold"], usual=usual[worst.name], **facts
        )
