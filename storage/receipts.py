"""A linked till's receipts, and which days' sales must be worked out from them again."""

import datetime as dt
import hashlib
import json
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import pandas as pd
from sqlmodel import Session, col, select

from storage.importing.values.cells import LONGEST_NAME
from storage.names import tidy
from storage.sql import read_frame
from storage.tables import TillOutlet, TillProduct

_DAY = 24 * 60  # minutes
_OUTDATE = "INSERT OR REPLACE INTO till_day (shop_id, day, outdated)"
_DAYS = (
    "SELECT DISTINCT shop_id, day, 1"
    " FROM till_outlet JOIN till_receipt ON outlet_id = till_outlet.id"
)


class SoldLine(NamedTuple):
    name: str  # as the till's own export gives it
    amount: float  # below 0 for a return
    price: float | None  # of one
    unit: str = ""
    category: str | None = None


@dataclass(frozen=True)
class Receipt:
    id: str
    at: dt.datetime  # on the shop's clock
    lines: Sequence[SoldLine]  # none, if it was voided or is no sale
    day: dt.date | None = None  # the trading day, if the till says


class _Kept(NamedTuple):
    outlet_id: int
    day: int
    minute: int
    lines: str
    dated_by_till: bool


def save_receipts(
    session: Session, outlet: TillOutlet, receipts: Sequence[Receipt], day_starts: int
) -> int:
    """Each replaces the one with its id. Returns how many were new, changed or removed."""
    run, products = session.connection().exec_driver_sql, _Products(session, outlet.till)
    new = {_key(outlet.till, r.id): _kept(r, outlet, products, day_starts) for r in receipts}
    these = "IN (SELECT value FROM json_each(?))"
    query = f"SELECT id, {', '.join(_Kept._fields)} FROM till_receipt WHERE id {these}"
    old = {key: _Kept(*row) for key, *row in run(query, (json.dumps(list(new)),))}
    differing = [key for key in new if new[key] != old.get(key)]
    # Closing a day at the till dates its receipts, mostly as they were dated already.
    changed = [key for key in differing if (new[key] or ())[:-1] != old.get(key, ())[:-1]]
    outdate = f"{_OUTDATE} {_DAYS} WHERE till_receipt.id {these}", (json.dumps(changed),)
    run(*outdate)
    run(f"DELETE FROM till_receipt WHERE id {these}", (json.dumps(differing),))
    if rows := [(key, *kept) for key in differing if (kept := new[key])]:
        columns = ", ".join(_Kept._fields)
        run(f"INSERT INTO till_receipt (id, {columns}) VALUES (?, ?, ?, ?, ?, ?)", rows)
    run(*outdate)
    return len(changed)


class _Products:
    def __init__(self, session: Session, till: str) -> None:
        self._session, self._till = session, till
        stored = session.exec(select(TillProduct).where(TillProduct.till == till))
        self._ids = {(product.name, product.unit): product.id for product in stored}

    def id_of(self, line: SoldLine) -> int:
        if (line.name, line.unit) not in self._ids:
            product = TillProduct(till=self._till, name=line.name, unit=line.unit)
            product.category = tidy(line.category or "")[:LONGEST_NAME] or None
            self._session.add(product)
            self._session.flush()
            self._ids[line.name, line.unit] = product.id
        return self._ids[line.name, line.unit]


def _key(till: str, receipt_id: str) -> int:
    """Among ten million receipts, the chance that any two share one is three in a million."""
    digest = hashlib.blake2b(f"{till} {receipt_id}".encode(), digest_size=8).digest()
    return int.from_bytes(digest, signed=True)


def _kept(
    receipt: Receipt, outlet: TillOutlet, products: _Products, day_starts: int
) -> _Kept | None:
    minute = receipt.at.toordinal() * _DAY + receipt.at.hour * 60 + receipt.at.minute
    day = receipt.day.toordinal() if receipt.day else (minute - day_starts) // _DAY
    if not receipt.lines or day < outlet.since.toordinal():
        return None
    lines = [[products.id_of(n), _short(n.amount), _short(n.price)] for n in receipt.lines]
    text = json.dumps(lines, separators=(",", ":"))
    return _Kept(outlet.id, day, minute - day * _DAY, text, receipt.day is not None)


def _short(value: float | None) -> float | None:
    return value if value is None else int(value) if value % 1 == 0 else round(value, 6)


def redate_receipts(session: Session, day_starts: int) -> None:
    """For when the hour at which the day starts has been changed."""
    run = session.connection().exec_driver_sql
    for shift, moved in ((-1, f"minute < {day_starts}"), (1, f"minute >= {day_starts + _DAY}")):
        which = f"WHERE NOT dated_by_till AND {moved}"
        for offset in (0, shift):
            run(f"{_OUTDATE} SELECT shop_id, day + {offset}, 1 FROM ({_DAYS} {which})")
        run(
            f"UPDATE till_receipt SET day = day + {shift}, minute = minute - {shift * _DAY} {which}"
        )


def outdate_days(session: Session, first: dt.date, last: dt.date) -> None:
    query = f"{_OUTDATE} {_DAYS} WHERE day BETWEEN ? AND ?"
    session.connection().exec_driver_sql(query, (first.toordinal(), last.toordinal()))


def open_days(session: Session, shop_id: int) -> dict[dt.date, bool]:
    """Those that are not finished with, in order → whether their sales are out of date."""
    query = "SELECT day, outdated FROM till_day WHERE shop_id = ? ORDER BY day"
    rows = session.connection().exec_driver_sql(query, (shop_id,))
    return {dt.date.fromordinal(day): bool(outdated) for day, outdated in rows}


def mark_written(session: Session, shop_id: int, day: dt.date, is_whole: bool) -> None:
    action = "DELETE FROM till_day" if is_whole else "UPDATE till_day SET outdated = 0"
    query = f"{action} WHERE shop_id = ? AND day = ?"
    session.connection().exec_driver_sql(query, (shop_id, day.toordinal()))


def receipt_lines(session: Session, shop_id: int, days: Sequence[dt.date]) -> pd.DataFrame:
    """date, minute, receipt, product, sold and price."""
    lines = read_frame(
        session,
        """
        SELECT day AS date, minute, till_receipt.id AS receipt,
               json_extract(value, '$[0]') AS product, json_extract(value, '$[1]') AS sold,
               json_extract(value, '$[2]') AS price
        FROM till_receipt, json_each(lines)
        WHERE outlet_id IN (SELECT id FROM till_outlet WHERE shop_id = ?)
          AND day IN (SELECT value FROM json_each(?))
        ORDER BY day, minute, receipt
        """,
        shop_id,
        json.dumps([day.toordinal() for day in days]),
    )
    lines["date"] = lines["date"].map({day.toordinal(): str(day) for day in days})
    return lines.astype(dict.fromkeys(("minute", "sold", "price"), float))


def products_of(session: Session, shop_id: int) -> list[TillProduct]:
    """All that the shop's tills have sold, there or elsewhere."""
    tills = select(TillOutlet.till).where(TillOutlet.shop_id == shop_id)
    return list(session.exec(select(TillProduct).where(col(TillProduct.till).in_(tills))))


def receipt_span(session: Session, shop_id: int, until: dt.date) -> tuple[dt.date, dt.date] | None:
    """The first and the last day with a receipt."""
    first, last = (
        session.connection()
        .exec_driver_sql(
            """SELECT MIN(day), MAX(day) FROM till_receipt
           WHERE outlet_id IN (SELECT id FROM till_outlet WHERE shop_id = ?) AND day <= ?""",
            (shop_id, until.toordinal()),
        )
        .one()
    )
    return (dt.date.fromordinal(first), dt.date.fromordinal(last)) if first else None


def all_outlets(session: Session) -> list[TillOutlet]:
    return list(session.exec(select(TillOutlet)))
