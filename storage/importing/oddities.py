"""What looks wrong in imported sales: gaps, wild values, and a day that is not over."""

import datetime as dt
from collections.abc import Iterator, Mapping

import numpy as np
import pandas as pd
from sqlmodel import Session

from storage.notes import Note
from storage.sql import read_frame

_GAP_DAYS, _WILD = 3, 6
_SLOW = 0.7  # of the same weekday's usual total
_EARLY_MINUTES, _AFTERNOON = 60, 15 * 60


def gaps(days: pd.DataFrame) -> Iterator[Note]:
    dates = np.array(sorted(days.loc[days["sold"].notna(), "date"].unique()), dtype="datetime64[D]")
    missing = np.diff(dates).astype(int) - 1
    if len(at := np.flatnonzero(missing >= _GAP_DAYS)) and missing.min() < 6:
        periods = [
            Note("common.period", first=(dates[n] + 1).item(), last=(dates[n + 1] - 1).item())
            for n in at
        ]
        yield Note("files.gaps", periods=periods[::-1])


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


def mark_part_days(session: Session, lines: pd.DataFrame, today: dt.date) -> Iterator[Note]:
    """A file's last day is unfinished if it stops early, or is today's and is slow."""
    for shop_id, own in lines[lines["sold"].notna()].groupby("shop_id"):
        ends = own.groupby("date")["minute"].max().sort_index()
        last, end, usual_end = ends.index[-1], ends.iloc[-1], ends.iloc[:-1].dropna().tail(28)
        if len(usual_end) >= 3:
            earlier = own[own["date"].isin(usual_end.index)]
            later_share = earlier["sold"][earlier["minute"] > end].sum() / max(
                earlier["sold"].sum(), 1e-9
            )
            unfinished = end < usual_end.min() - _EARLY_MINUTES and later_share > 0.15
        else:
            unfinished = False
        if unfinished or (
            (last == today.isoformat() or (end < _AFTERNOON and len(usual_end) < 3))
            and _is_slow(session, int(shop_id), last)
        ):
            update = """UPDATE sale SET partial = 1
                        WHERE shop_id = ? AND date = ? AND NOT partial AND NOT typed"""
            session.connection().exec_driver_sql(update, (int(shop_id), last))
            yield Note("files.part_day", day=dt.date.fromisoformat(last))


def _is_slow(session: Session, shop_id: int, day: str) -> bool:
    """Against the same weekday of the five weeks before, for the items that the day has."""
    totals = read_frame(
        session,
        """
        SELECT SUM(sold) AS sold FROM sale
        WHERE shop_id = ?1
          AND item_id IN (SELECT item_id FROM sale WHERE shop_id = ?1 AND date = ?2)
          AND date BETWEEN date(?2, '-35 days') AND ?2 AND strftime('%w', date) = strftime('%w', ?2)
          AND sold NOT NULL
        GROUP BY date ORDER BY date
        """,
        shop_id,
        day,
    )["sold"]
    return len(totals) > 1 and bool(totals.iloc[-1] < _SLOW * totals.iloc[:-1].median())
