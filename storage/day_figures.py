"""Each item's sold, made and left by day, with the given figures told from the derived ones."""

import datetime as dt
from collections.abc import Collection, Mapping
from typing import NamedTuple

from sqlmodel import Session, select

from storage.dialects import dialect_of
from storage.sql import run
from storage.tables import Sale, SalesPeriod

FIGURES = ("sold", "made", "leftover")
_YEAR = dt.timedelta(days=365)
_OF_THESE = "shop_id = ?1 AND item_id IN ?2"


class StoredDay(NamedTuple):
    """An item's day, with its delivery runs added up."""

    sold: float | None
    made: float | None
    leftover: float | None
    planned: float | None
    derived: str
    partial: bool
    discarded: bool


class Followed(NamedTuple):
    """How far back an item's own figures reach."""

    first: dt.date  # with a figure for made or left
    last: dt.date
    last_left: dt.date | None  # before the cutoff


def stored_days(
    session: Session, shop_id: int, items: Collection[int], first: dt.date, last: dt.date
) -> dict[int, dict[dt.date, StoredDay]]:
    rows = run(
        session,
        f"""
        SELECT item_id, date, SUM(sold), SUM(made), SUM(leftover), SUM(planned),
               CASE WHEN COUNT(*) = 1 THEN COALESCE(MIN(derived), '') ELSE '' END,
               MIN(CAST(partial AS INTEGER)), COALESCE(MAX(CAST(discarded AS INTEGER)), 0)
        FROM sale WHERE {_OF_THESE} AND date BETWEEN ?3 AND ?4
        GROUP BY item_id, date ORDER BY item_id, date
        """,
        shop_id,
        list(items),
        first,
        last,
    )
    found: dict[int, dict[dt.date, StoredDay]] = {item: {} for item in items}
    for item, date, *values in rows:
        found[item][dt.date.fromisoformat(date)] = StoredDay(*values)
    return found


def followed_items(
    session: Session, shop_id: int, cutoffs: Mapping[int, dt.date]
) -> dict[int, Followed]:
    """Of these items, those that have a figure for made or left in the year before their cutoff,
    or since."""
    dialect = dialect_of(session)
    starts = {item: max(cutoff, dt.date.min + _YEAR) - _YEAR for item, cutoff in cutoffs.items()}
    is_earlier = f"{dialect.days_between('wanted_date', 'date')} < {_YEAR.days}"
    rows = run(
        session,
        f"""
        SELECT item_id, MIN(date), MAX(date),
               MAX(CASE WHEN leftover IS NOT NULL AND discarded IS NULL AND {is_earlier}
                   THEN date END)
        FROM {dialect.item_dates("?2")} CROSS JOIN sale
        WHERE shop_id = ?1 AND item_id = wanted_id AND date >= wanted_date
          AND COALESCE(made, leftover, planned) IS NOT NULL
        GROUP BY item_id ORDER BY item_id
        """,
        shop_id,
        starts,
    )
    read = dt.date.fromisoformat
    return {
        item: Followed(read(first), read(last), read(left) if left else None)
        for item, first, last, left in rows
    }


def first_derived(
    session: Session, shop_id: int, since: Mapping[int, dt.date]
) -> dict[int, dt.date]:
    """For each item, its first day from that date on with a figure that the stock bears on.

    A file's line for an item that neither keeps nor is in the ledger was completed on its way in,
    and needs nothing more unless the item itself has changed, which `date.min` stands for.
    """
    rows = run(
        session,
        f"""
        SELECT item.id, (
            SELECT MIN(date) FROM sale
            WHERE shop_id = ?1 AND item_id = item.id AND date >= wanted_date AND derived IS NOT NULL
              AND (noted OR shelf_life > 1 OR wanted_date = ?3
                   OR item.id IN (SELECT item_id FROM stock_entry)))
        FROM {dialect_of(session).item_dates("?2")} JOIN item ON item.id = wanted_id ORDER BY 1
        """,
        shop_id,
        dict(since),
        dt.date.min,
    )
    return {item: dt.date.fromisoformat(date) for item, date in rows if date}


def save_derived(
    session: Session, shop_id: int, item_id: int, date: dt.date, day: StoredDay
) -> None:
    run(
        session,
        "UPDATE sale SET sold = ?, made = ?, leftover = ?"
        " WHERE shop_id = ? AND item_id = ? AND date = ? AND run = ''",
        day.sold,
        day.made,
        day.leftover,
        shop_id,
        item_id,
        date,
    )


def sale_rows(session: Session, shop_id: int, item_id: int, date: dt.date) -> list[Sale]:
    """One for each delivery run."""
    query = select(Sale).where(Sale.shop_id == shop_id, Sale.item_id == item_id, Sale.date == date)
    return list(session.exec(query))


def given_figures(row: Sale) -> dict[str, float]:
    derived = (row.derived or "").split()
    values = {name: getattr(row, name) for name in FIGURES if name not in derived}
    return {name: value for name, value in values.items() if value is not None}


def set_given_figures(row: Sale, given: Mapping[str, float]) -> None:
    """The other figures are left to be worked out."""
    for name in FIGURES:
        setattr(row, name, round(given[name], 6) if name in given else None)
    if row.made is None:
        row.made = row.planned
    has_more_than_sales = row.planned is not None or bool(given.keys() - {"sold"})
    blank = " ".join(name for name in FIGURES if name not in given)
    row.derived = blank if blank and has_more_than_sales else None


def sales_periods(session: Session, shop_id: int) -> list[SalesPeriod]:
    return list(session.exec(select(SalesPeriod).where(SalesPeriod.shop_id == shop_id)))


def note_sales_period(session: Session, shop_id: int, first: dt.date, last: dt.date) -> None:
    if not any(old.first <= first and last <= old.last for old in sales_periods(session, shop_id)):
        session.add(SalesPeriod(shop_id=shop_id, first=first, last=last))


def sales_totals(
    session: Session, shop_id: int, items: Collection[int], first: dt.date, last: dt.date
) -> dict[int, tuple[float, float]]:
    """Each item's total sales over these days, and its highest day."""
    rows = run(
        session,
        f"SELECT item_id, COALESCE(SUM(sold), 0.0), COALESCE(MAX(sold), 0) FROM sale"
        f" WHERE {_OF_THESE} AND date BETWEEN ?3 AND ?4 GROUP BY item_id",
        shop_id,
        list(items),
        first,
        last,
    )
    return {item: (total, most) for item, total, most in rows}


def made_lately(session: Session, shop_id: int, items: Collection[int], since: dt.date) -> set[int]:
    """Those with a figure for what was made, on that day or later."""
    query = f"SELECT item_id FROM sale WHERE {_OF_THESE} AND date >= ?3 AND made IS NOT NULL"
    return {item for (item,) in run(session, f"{query} GROUP BY 1", shop_id, list(items), since)}
