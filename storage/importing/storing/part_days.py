"""Days of which a file has only a part. They must not pass for slow days."""

import datetime as dt
from collections.abc import Iterator
from typing import NamedTuple

import pandas as pd
from sqlmodel import Session

from storage.importing.source import Report
from storage.notes import Note
from storage.sql import read_frame, run

_SLOW = 0.7  # of the usual total
_MARGIN, _AFTERNOON = 60, 15 * 60  # minutes


class Cut(NamedTuple):
    shop: int
    date: str
    sure: bool  # by the times of the file's other days; else only if the day is slow too


def part_days(
    session: Session, days: pd.DataFrame, lines: pd.DataFrame, report: Report
) -> tuple[pd.DataFrame, list[Cut]]:
    """The rows to store, without any part of a day that is stored whole; and the other parts."""
    cuts = []
    for cut in _cut_short(lines):
        own = (days["shop_id"] == cut.shop) & (days["date"] == cut.date)
        query = """SELECT COALESCE(SUM(sold), 0) FROM sale WHERE shop_id = ? AND date = ?
                   AND NOT partial AND item_id IN ?"""
        items = days.loc[own, "item_id"].unique().tolist()
        ((stored,),) = run(session, query, cut.shop, cut.date, items)
        if days.loc[own, "sold"].sum() < stored * (1 if cut.sure else _SLOW):
            days = days[~own]
            report.notes.append(Note("files.whole_day_kept", day=dt.date.fromisoformat(cut.date)))
        else:
            cuts.append(cut)
    return days, cuts


def _cut_short(lines: pd.DataFrame) -> Iterator[Cut]:
    """A file's last day if it stops early, and its first if it starts late."""
    timed = lines[lines["sold"].notna() & lines["minute"].notna()]
    for shop, own in timed[["shop_id", "date", "minute", "sold"]].groupby("shop_id"):
        spans = own.groupby("date")["minute"].agg(["min", "max"]).sort_index()
        # With time running backwards, a late start is an early stop.
        for sign, ends in ((1, spans["max"]), (-1, -spans["min"][::-1])):
            date, end, usual = ends.index[-1], ends.iloc[-1], ends.iloc[:-1].tail(28)
            if len(usual) < 3:
                early = end < (_AFTERNOON if sign > 0 else usual.min() - 2 * _MARGIN)
                yield from [Cut(int(shop), date, False)] * bool(early)
            elif end < usual.min() - _MARGIN:
                others = own[own["date"].isin(usual.index)]
                if (
                    others["sold"][sign * others["minute"] > end].sum()
                    > 0.15 * others["sold"].sum()
                ):
                    yield Cut(int(shop), date, True)


def finish_part_days(session: Session, days: pd.DataFrame) -> None:
    """Once more of a day has come, the items that sold no more are no longer in doubt either."""
    for shop, dates in days[days["sold"].notna()].groupby("shop_id")["date"]:
        own = "shop_id = ?1 AND item_id IN (SELECT id FROM item) AND date BETWEEN ?2 AND ?3"
        period = int(shop), dates.min(), dates.max()
        if not run(session, f"SELECT 1 FROM sale WHERE {own} AND partial LIMIT 1", *period):
            continue
        run(
            session,
            f"""UPDATE sale SET partial = FALSE WHERE {own} AND partial AND date IN (
                    SELECT date FROM sale
                    WHERE {own} AND sold > 0 AND NOT partial AND NOT typed)""",
            *period,
        )


def mark_part_days(
    session: Session, days: pd.DataFrame, cuts: list[Cut], today: dt.date
) -> Iterator[Note]:
    """After storing. Today is in doubt too, whether or not the file has times."""
    shops = days.loc[(days["date"] == str(today)) & days["sold"].notna(), "shop_id"].unique()
    cuts = [*cuts, *(Cut(int(shop), str(today), False) for shop in shops)]
    for shop, date in sorted({c[:2] for c in cuts if c.sure or _is_slow(session, c.shop, c.date)}):
        update = """UPDATE sale SET partial = TRUE
                    WHERE shop_id = ? AND date = ? AND NOT partial AND NOT typed"""
        run(session, update, shop, date)
        yield Note("files.part_day", day=dt.date.fromisoformat(date))


def _is_slow(session: Session, shop_id: int, day: str) -> bool:
    """Against the same weekday of the five weeks before, for the items that the day has."""
    totals = read_frame(
        session,
        """
        SELECT SUM(sold) AS sold FROM sale
        WHERE shop_id = ?1
          AND item_id IN (SELECT item_id FROM sale WHERE shop_id = ?1 AND date = ?2)
          AND date IN ?3 AND sold IS NOT NULL
        GROUP BY date ORDER BY date
        """,
        shop_id,
        day,
        [dt.date.fromisoformat(day) - dt.timedelta(weeks=back) for back in range(6)],
    )["sold"]
    return len(totals) > 1 and bool(totals.iloc[-1] < _SLOW * totals.iloc[:-1].median())
