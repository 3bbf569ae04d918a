"""A few lines dated far from the rest, most often with last year's number typed in January."""

import datetime as dt

import numpy as np
import pandas as pd

from storage.importing.records import Records
from storage.importing.source import FileChoice, FileQuestion, Hints
from storage.notes import Note

_YEAR, _NEAR, _FAR = 365.25, 21, 300  # days
_FEW_LINES, _FEW_SHARE = 2, 0.1


def without_strays(rows: pd.DataFrame, records: Records, hints: Hints) -> pd.DataFrame:
    """Asks what to do with them, unless `hints.strays` says: move, skip or keep."""
    codes, texts = pd.factorize(rows["date"].to_numpy())
    if hints.strays == "keep" or len(texts) < 2:
        return rows
    days = texts.astype("datetime64[D]").astype(int)[codes]
    today = np.datetime64(hints.today).astype(int)
    off = _out_of_step(days) if np.ptp(days) > _FAR else np.zeros(len(days))
    if not off.any() and np.ptp(days) > _FAR:
        off = _apart(days, today)
    stray = off != 0
    if not stray.any() or stray.sum() > max(_FEW_LINES, _FEW_SHARE * len(days)):
        return rows
    years = np.round(off / _YEAR).astype(int)
    can_move = bool((np.abs(off - years * _YEAR)[stray] <= _NEAR).all())
    written = [dt.date.fromisoformat(text) for text in rows["date"][stray]]
    moved = [_years_back(day, n) for day, n in zip(written, years[stray], strict=True)]
    if hints.strays == "skip":
        records.skip(stray, "stray_date")
        return rows[~stray]
    if hints.strays == "move" and can_move:
        dates = rows["date"].to_numpy(copy=True)
        dates[stray] = [day.isoformat() for day in moved]
        records.notes.append(Note("files.year_moved", count=len(moved), day=moved[0]))
        return rows.assign(date=pd.Series(dates, rows.index, dtype=object))
    choices = [FileChoice(Note("files.stray_move", iso=str(moved[0])), {"strays": "move"})]
    choices = choices if can_move else []
    choices += [
        FileChoice(Note(f"files.stray_{what}"), {"strays": what}) for what in ("keep", "skip")
    ]
    facts = {"line": str(rows.index[stray][0]), "iso": str(written[0]), "count": len(written)}
    raise FileQuestion(Note("files.stray_dates", **facts), choices)


def _out_of_step(days: np.ndarray) -> np.ndarray:
    """In a file that is otherwise in order of date: by how many days each line has jumped."""
    steps = np.diff(days)
    jumps = np.abs(np.abs(steps) - _YEAR) <= _NEAR
    usual = np.sign(steps[~jumps & (steps != 0)])
    is_in_order = len(usual) >= 3 and len(set(usual)) == 1
    if not (is_in_order and jumps.sum() <= 6 and (np.sign(steps[jumps]) == -usual[0]).any()):
        return np.zeros(len(days))
    years = np.concatenate([[0], np.cumsum(np.sign(steps) * jumps)])
    values, counts = np.unique(years, return_counts=True)
    return (years - values[counts.argmax()]) * _YEAR


def _apart(days: np.ndarray, today: int) -> np.ndarray:
    """By how many days each line lies outside the largest run of dates."""
    distinct = np.unique(days)
    starts = distinct[np.concatenate([[True], np.diff(distinct) > _FAR])]
    runs = np.searchsorted(starts, days, side="right") - 1
    main = max(range(len(starts)), key=lambda n: ((runs == n).sum(), -abs(starts[n] - today)))
    first, last = days[runs == main].min(), days[runs == main].max()
    years = np.round((days - (first + last) / 2) / _YEAR)
    fits = np.abs(days - years * _YEAR - (first + last) / 2) <= (last - first) / 2 + _NEAR
    is_short = last - first < _FAR  # else any day of the year would fit
    off = np.where(fits & is_short, years * _YEAR, np.sign(days - first) * _YEAR / 2)
    return np.where(runs == main, 0, off)


def _years_back(day: dt.date, years: int) -> dt.date:
    return day.replace(year=day.year - int(years), day=min(day.day, 28 if day.month == 2 else 31))
