"""Reads what happened in the shops, and when they open."""

import datetime as dt
from collections.abc import Sequence

import numpy as np
import pandas as pd
from sqlmodel import Session, col, delete, select

from storage.dialects import dialect_of
from storage.settings import mark_data_changed
from storage.sql import read_frame
from storage.tables import Event, Opening, OwnForecast

_FIGURES = ("sold", "made", "leftover", "price", "promo")
# With a derived leftover that is still blank, what was carried over is not known.
_RAN_OUT = "COALESCE(sold_out, leftover = 0, made <= sold AND derived IS NULL, FALSE)"
_FLAGS = f"CAST({_RAN_OUT} AS INTEGER) + 2 * CAST(typed AS INTEGER) + 4 * CAST(partial AS INTEGER)"


def daily_sales(
    session: Session,
    shop_id: int,
    first: dt.date,
    today: dt.date,
    last: dt.date = dt.date.max,
    among: Sequence[int] | None = None,
) -> pd.DataFrame:
    """One row for each item and day, with delivery runs added up.

    `day` counts from `first`. `capped` marks a day on which the item ran out. After today only
    lines with no sales figure come back, since those announce a promotion or a price.
    """
    # Millions of rows as Python tuples are slow, so each item's come as one text for each column.
    # Nothing stored is below zero, so -1 can stand for NULL.
    dialect = dialect_of(session)
    wanted = {name: dialect.figure_as_text(name) for name in _FIGURES}
    wanted["flags"] = f"8 * {dialect.days_between('?1', 'date')} + {_FLAGS}"  # and the day
    items = "(SELECT id FROM item)" if among is None else "?5"
    texts = read_frame(
        session,
        f"""
        SELECT item_id, COUNT(*), MAX(run) != '',
               {", ".join(map(dialect.joined_as_text, wanted.values()))}
        FROM sale WHERE shop_id = ?2 AND item_id IN {items}
          AND date BETWEEN ?1 AND ?4 AND (date <= ?3 OR sold IS NULL)
        GROUP BY item_id ORDER BY item_id
        """,
        first,
        shop_id,
        today,
        last,
        *([] if among is None else [list(among)]),
    )
    ids, counts, has_runs, *columns = (texts.iloc[:, n].tolist() for n in range(texts.shape[1]))
    rows = pd.DataFrame({"item_id": np.repeat(ids, counts).astype(int)})
    for name, column in zip(wanted, columns, strict=True):
        text = ",".join(column)
        if text.count("-1") == len(rows) and "e" not in text:  # as most columns are
            rows[name] = np.nan
            continue
        values = np.fromstring(text, sep=",", dtype=float if "." in text or "e" in text else int)
        rows[name] = np.where(values < 0, np.nan, values)
    flags = rows.pop("flags").to_numpy().astype(int)
    rows = rows.assign(
        day=flags >> 3, capped=flags & 1, typed=flags >> 1 & 1, partial=flags >> 2 & 1
    )
    if any(has_runs):
        days = rows.groupby(["item_id", "day"])
        others = days.agg(
            {"price": "mean", "promo": "max", "capped": "max", "typed": "min", "partial": "min"}
        )
        rows = days[["sold", "made", "leftover"]].sum(min_count=1).join(others).reset_index()
    return rows


def own_forecasts(
    session: Session, shop_id: int, first: dt.date, last: dt.date
) -> list[OwnForecast]:
    """The figures whose periods touch these dates."""
    query = select(OwnForecast).where(
        OwnForecast.shop_id == shop_id,
        OwnForecast.date <= last,
        OwnForecast.date > first - dt.timedelta(days=366),
    )
    return [row for row in session.exec(query) if (first - row.date).days < row.days]


def shop_events(session: Session, shop_id: int) -> list[Event]:
    return list(session.exec(select(Event).where(Event.shop_id == shop_id)))


def save_event(session: Session, shop_id: int, dates: Sequence[dt.date], name: str | None) -> None:
    """A day has one event. With no name, it has none."""
    session.exec(delete(Event).where(col(Event.shop_id) == shop_id, col(Event.date).in_(dates)))
    session.add_all(Event(shop_id=shop_id, date=date, name=name) for date in dates if name)
    mark_data_changed(session, shop_id)


def shop_openings(session: Session, shop_id: int) -> list[Opening]:
    return list(session.exec(select(Opening).where(Opening.shop_id == shop_id)))


def save_opening(session: Session, rule: Opening) -> None:
    """It replaces the rule for the same days. One for a weekday replaces its monthly ones too.
    One with a start leaves in place what holds until then."""
    for old in shop_openings(session, rule.shop_id):
        same = all(
            getattr(old, name) == getattr(rule, name) for name in ("date", "weekday", "holidays")
        )
        is_overtaken = (rule.since or dt.date.min) <= (old.since or dt.date.min)
        if same and is_overtaken and rule.nth in (None, old.nth):
            session.delete(old)
    session.add(rule)
    mark_data_changed(session, rule.shop_id)
