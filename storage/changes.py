"""The log of who changed what and when.

While a change is made, triggers note each row that it touches, with its earlier values.
So whatever a message or an import writes can be undone, with no code of its own.
"""

import datetime as dt
import json
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import partial
from typing import Any

import pandas as pd
from sqlalchemy import Float
from sqlmodel import Session, SQLModel, col, select

from storage.database import Database
from storage.dialects import dialect_of
from storage.dialects.base import JsonType
from storage.sales_days import note_sales_written
from storage.settings import mark_data_changed
from storage.sql import insert_rows, read_dicts, run
from storage.tables import Change

UNDO_DAYS = 30
SPAN = "span of sales"
# Tables whose key starts with the shop.
_OF_ONE_SHOP = {SPAN, "sale", "sales_period", "so_far", "event", "ignored_day", "day_hours"}
_OF_ONE_SHOP |= {"preorder", "menu_entry", "own_forecast", "usual_sales", "reorder_rule"}
_UNSEEN_BY_MODELS = {"stock_entry", "open_order", "recipe", "plan_limit", "adjustment", "schedule"}


@dataclass(frozen=True)
class Author:
    who: str  # a Slack user id, or "terminal"
    request: str | None = None  # the same for a request that is taken up again after a crash


@contextmanager
def logged(
    db: Database,
    author: Author,
    now: dt.datetime,
    what: str,
    afterwards: Callable[[Session, int], None],
) -> Iterator[Session]:
    """A write transaction that is one entry in the log, if it changes anything.

    `afterwards` is given the change's id. What it writes is in the transaction, but not the log.
    """
    with db.write() as session:
        change = new_change(session, author, now, what)
        session.info["change"] = change.id
        with watched(session, change.id):
            yield session
        if run(session, "SELECT 1 FROM changed_row WHERE change_id = ? LIMIT 1", change.id):
            afterwards(session, change.id)
        else:
            session.delete(change)
        recent = select(Change.id).where(Change.at > now - dt.timedelta(days=UNDO_DAYS))
        oldest = min(session.exec(recent), default=0)
        run(session, "DELETE FROM changed_row WHERE change_id < ?", oldest)


def new_change(session: Session, author: Author, now: dt.datetime, what: str) -> Change:
    """Users see its number, so one that was rolled back must leave no gap."""
    ((last,),) = run(session, "SELECT COALESCE(MAX(id), 0) FROM change")
    change = Change(id=last + 1, at=now, who=author.who, what=what, request=author.request)
    session.add(change)
    session.flush()
    return change


@contextmanager
def watched(session: Session, change_id: int) -> Iterator[None]:
    """Logs the rows that are touched meanwhile."""
    dialect = dialect_of(session)
    dialect.log_rows(session, change_id)
    yield
    session.flush()
    dialect.stop_logging_rows(session)
    shop, date = dialect.json_value("key", 0, "whole"), dialect.json_value("key", 2, "text")
    query = f"SELECT {shop}, MIN({date}) FROM changed_row WHERE change_id = ? AND tbl IN ?"
    for shop_id, first in run(session, f"{query} GROUP BY 1", change_id, ["sale", SPAN]):
        note_sales_written(session, shop_id, dt.date.fromisoformat(first))


def mark_what_it_touched(session: Session, change_id: int) -> None:
    """Outdates the forecasts of the shops whose rows are logged under a change. New items and shops
    alter no other shop's, but anything else that shops share does."""
    session.flush()
    query = "SELECT tbl, COUNT(old) FROM changed_row WHERE change_id = ? GROUP BY tbl"
    for table, earlier_rows in run(session, query, change_id):
        is_new = table in ("item", "shop") and not earlier_rows
        if table not in _OF_ONE_SHOP | _UNSEEN_BY_MODELS and not is_new:
            mark_data_changed(session)
            return
    shop = dialect_of(session).json_value("key", 0, "whole")
    query = f"SELECT DISTINCT {shop} FROM changed_row WHERE change_id = ? AND tbl IN ?"
    for (shop_id,) in run(session, query, change_id, sorted(_OF_ONE_SHOP)):
        mark_data_changed(session, shop_id)


def mark_as_import(session: Session) -> None:
    session.get_one(Change, session.info["change"]).imported = True


@contextmanager
def filling(session: Session, spans: pd.DataFrame) -> Iterator[None]:
    """For sales that go where there are none: a span is logged in place of its many rows.

    `spans` has the columns shop id, item id, first date and last date.
    """
    session.flush()
    with dialect_of(session).new_sales_unlogged(session, session.info["change"]):
        yield
    keys = [json.dumps(span) for span in spans.itertuples(index=False)]
    insert_rows(
        session,
        "changed_row",
        pd.DataFrame({"change_id": session.info["change"], "tbl": SPAN, "key": keys}),
    )


def stock_touched(
    session: Session, change_id: int, today: dt.date
) -> dict[int, dict[int, dt.date]]:
    """Shop → item → the first day from which a change may have moved its stock."""
    dialect = dialect_of(session)
    key, old = (partial(dialect.json_value, f"own.{column}") for column in ("key", "old"))
    kept: dict[str, JsonType] = {"shelf_life": "whole", "made_here": "flag", "stock": "number"}
    is_same = " AND ".join(dialect.same(name, old(name, kind)) for name, kind in kept.items())
    # Each table's rows are picked out first, since the keys of the others are of other types.
    picked = ", ".join(
        f"of_{name} AS MATERIALIZED (SELECT key, old FROM changed_row"
        f" WHERE change_id = ?1 AND tbl IN ('{name}', '{SPAN if name == 'sale' else name}'))"
        for name in ("sale", "stock_entry", "item", "sales_period")
    )
    rows = run(
        session,
        f"""
        WITH {picked}, touched (shop, item, date) AS (
            SELECT {key(0, "whole")}, {key(1, "whole")}, {key(2, "date")} FROM of_sale AS own
            UNION ALL
            SELECT {old("shop_id", "whole")}, {old("item_id", "whole")}, {old("date", "date")}
            FROM of_stock_entry AS own WHERE old IS NOT NULL
            UNION ALL
            SELECT shop_id, item_id, date
            FROM of_stock_entry AS own JOIN stock_entry ON id = {key(0, "whole")}
            UNION ALL
            SELECT shop.id, item.id, ?2
            FROM of_item AS own JOIN item ON item.id = {key(0, "whole")} CROSS JOIN shop
            WHERE old IS NOT NULL AND ({is_same}) IS NOT TRUE
            UNION ALL
            SELECT {key(0, "whole")}, item.id, {key(1, "date")}
            FROM of_sales_period AS own CROSS JOIN item WHERE shelf_life > 1
            UNION ALL
            SELECT shop.id, item.id, ?3 FROM item CROSS JOIN shop WHERE shelf_life > 1
            AND EXISTS (SELECT 1 FROM changed_row WHERE change_id = ?1 AND tbl = 'opening'))
        SELECT shop, item, MIN(date) FROM touched GROUP BY shop, item ORDER BY shop, item
        """,
        change_id,
        dt.date.min,
        today - dt.timedelta(days=2 * UNDO_DAYS),
    )
    touched: dict[int, dict[int, dt.date]] = {}
    for shop, item, date in rows:
        touched.setdefault(shop, {})[item] = dt.date.fromisoformat(date)
    return touched


def rename_in_the_log(session: Session, shop_id: int, name: str, key: str) -> None:
    """For a shop that is named outside any change, so that no undo takes its name away."""
    query = "SELECT id, old FROM changed_row WHERE tbl = 'shop' AND key = ? AND old IS NOT NULL"
    for row_id, old in run(session, query, f"[{shop_id}]"):
        renamed = json.dumps(json.loads(old) | {"name": name, "key": key})
        run(session, "UPDATE changed_row SET old = ? WHERE id = ?", renamed, row_id)


def was_done(session: Session, request: str) -> Change | None:
    return session.exec(select(Change).where(Change.request == request)).first()


def latest_changes(session: Session, count: int) -> list[Change]:
    return list(session.exec(select(Change).order_by(col(Change.id).desc()).limit(count)))


def row_now(session: Session, table: str, key: str) -> dict[str, Any] | None:
    """The row that has a key from the log."""
    same = " AND ".join(f'"{c.name}" = ?' for c in SQLModel.metadata.tables[table].primary_key)
    rows = read_dicts(session, f'SELECT * FROM "{table}" WHERE {same}', *json.loads(key))
    return rows[0] if rows else None


def row_then(table: str, old: str | None) -> dict[str, Any] | None:
    """An earlier row from the log, where JSON may have dropped the .0 of an amount."""
    if not old:
        return None
    amounts = {c.name for c in SQLModel.metadata.tables[table].c if isinstance(c.type, Float)}
    values = json.loads(old).items()
    return {name: v if v is None or name not in amounts else float(v) for name, v in values}
