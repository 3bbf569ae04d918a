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
from storage.sql import insert_rows, run
from storage.tables import TillOutlet, TillProduct

_DAY = 24 * 60  # minutes
_OF_A_SHOP = "FROM till_receipt WHERE outlet_id IN (SELECT id FROM till_outlet WHERE shop_id = ?)"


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
    products = _Products(session, outlet.till)
    new = {_key(outlet.till, r.id): _kept(r, outlet, products, day_starts) for r in receipts}
    query = f"SELECT id, {', '.join(_Kept._fields)} FROM till_receipt WHERE id IN ?"
    old = {key: _Kept(*row) for key, *row in run(session, query, list(new))}
    differing = [key for key in new if new[key] != old.get(key)]
    # Closing a day at the till dates its receipts, mostly as they were dated already.
    changed = [key for key in differing if (new[key] or ())[:-1] != old.get(key, ())[:-1]]
    _outdate(session, "till_receipt.id IN ?", changed)
    run(session, "DELETE FROM till_receipt WHERE id IN ?", differing)
    rows = [(key, *kept) for key in differing if (kept := new[key])]
    insert_rows(session, "till_receipt", pd.DataFrame(rows, columns=["id", *_Kept._fields]))
    _outdate(session, "till_receipt.id IN ?", changed)
    return len(changed)


def _outdate(session: Session, which: str, *parameters: object, offset: int = 0) -> None:
    """The days of these receipts, or those `offset` days from them."""
    query = f"""
        INSERT INTO till_day (shop_id, day, outdated) SELECT DISTINCT shop_id, day + {offset}, TRUE
        FROM till_outlet JOIN till_receipt ON outlet_id = till_outlet.id WHERE {which}
        ON CONFLICT (shop_id, day) DO UPDATE SET outdated = TRUE"""
    run(session, query, *parameters)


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
    for shift, moved in ((-1, f"minute < {day_starts}"), (1, f"minute >= {day_starts + _DAY}")):
        which = f"NOT dated_by_till AND {moved}"
        for offset in (0, shift):
            _outdate(session, which, offset=offset)
        update = f"UPDATE till_receipt SET day = day + ?, minute = minute - ? WHERE {which}"
        run(session, update, shift, shift * _DAY)


def outdate_days(session: Session, first: dt.date, last: dt.date) -> None:
    _outdate(session, "day BETWEEN ? AND ?", first.toordinal(), last.toordinal())


def open_days(session: Session, shop_id: int) -> dict[dt.date, bool]:
    """Those that are not finished with, in order → whether their sales are out of date."""
    rows = run(
        session, "SELECT day, outdated FROM till_day WHERE shop_id = ? ORDER BY day", shop_id
    )
    return {dt.date.fromordinal(day): bool(outdated) for day, outdated in rows}


def mark_written(session: Session, shop_id: int, day: dt.date, is_whole: bool) -> None:
    action = "DELETE FROM till_day" if is_whole else "UPDATE till_day SET outdated = FALSE"
    run(session, f"{action} WHERE shop_id = ? AND day = ?", shop_id, day.toordinal())


def receipt_lines(session: Session, shop_id: int, days: Sequence[dt.date]) -> pd.DataFrame:
    """date, minute, receipt, product, sold and price."""
    dates = {day.toordinal(): str(day) for day in days}
    query = f"SELECT day, minute, id, lines {_OF_A_SHOP} AND day IN ? ORDER BY day, minute, id"
    lines = pd.DataFrame(
        [
            (dates[day], minute, receipt, *line)
            for day, minute, receipt, text in run(session, query, shop_id, list(dates))
            for line in json.loads(text)
        ],
        columns=["date", "minute", "receipt", "product", "sold", "price"],
    )
    return lines.astype(dict.fromkeys(("minute", "sold", "price"), float))


def products_of(session: Session, shop_id: int) -> list[TillProduct]:
    """All that the shop's tills have sold, there or elsewhere."""
    tills = select(TillOutlet.till).where(TillOutlet.shop_id == shop_id)
    return list(session.exec(select(TillProduct).where(col(TillProduct.till).in_(tills))))


def receipt_span(session: Session, shop_id: int, until: dt.date) -> tuple[dt.date, dt.date] | None:
    """The first and the last day with a receipt."""
    query = f"SELECT MIN(day), MAX(day) {_OF_A_SHOP} AND day <= ?"
    ((first, last),) = run(session, query, shop_id, until.toordinal())
    return (dt.date.fromordinal(first), dt.date.fromordinal(last)) if first else None


def all_outlets(session: Session) -> list[TillOutlet]:
    return list(session.exec(select(TillOutlet)))
