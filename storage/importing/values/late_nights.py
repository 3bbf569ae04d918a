"""Sales after midnight, which belong to the day before where the shop's day starts later."""

import numpy as np
import pandas as pd

from storage.importing.records import Records
from storage.importing.source import Hints
from storage.notes import Note

_SMALL_HOURS, _LATE_EVENING, _LATEST_START = 4 * 60, 20 * 60, 8 * 60  # minutes


def on_trading_days(rows: pd.DataFrame, records: Records, hints: Hints) -> pd.DataFrame:
    """`calendar_date` is added if any line is moved. A till's own trading day is left alone."""
    minutes = rows["minute"].to_numpy()
    free = minutes > 0  # midnight sharp is how a date with no time is often written
    if (minutes == 0).any() and free.any() and (minutes == 0).mean() < 0.1:
        free = minutes >= 0
    if "is_trading_day" in rows:
        free &= rows["is_trading_day"].to_numpy() != 1
    if hints.day_starts is None:
        if start := _likely_start(minutes[free]):
            count = int((minutes[free] < start).sum())
            records.notes.append(Note("files.after_midnight", count=count, start=start))
        return rows
    if not (early := free & (minutes < hints.day_starts)).any():
        return rows
    dates = rows["date"].to_numpy(copy=True)
    dates[early] = (dates[early].astype("datetime64[D]") - 1).astype(str)
    records.notes.append(Note("files.night_before", count=int(early.sum()), start=hints.day_starts))
    return rows.assign(
        calendar_date=rows["date"],
        date=pd.Series(dates, rows.index, dtype=object),
        minute=minutes + 24 * 60 * early,
    )


def _likely_start(minutes: np.ndarray) -> int | None:
    """The first quiet hour of the morning, for a shop whose evenings run on past midnight."""
    if not (minutes >= _LATE_EVENING).any() or (minutes < _SMALL_HOURS).mean() < 0.005:
        return None
    hours = set(np.unique(minutes // 60 * 60))
    return next((m for m in range(_SMALL_HOURS, _LATEST_START, 60) if m not in hours), _SMALL_HOURS)
