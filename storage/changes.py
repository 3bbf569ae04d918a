"""The log of who changed what and when.

While a change is made, temporary triggers note each row that it touches, with its earlier values.
So whatever a message or an import writes can be undone, with no code of its own.
"""

import datetime as dt
import json
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass

import pandas as pd
from sqlmodel import Session, SQLModel, col, select

from storage.database import Database
from storage.sql import insert_rows
from storage.tables import Change

UNDO_DAYS = 30
SPAN = "span of sales"
NOT_FACTS = {
    "stored_forecast",
    "conversation",
    "conversation_lesson",
    "conversation_miss",
    "change",
    "changed_row",
    "proposal",
    "task",
    "till_outlet",
    "till_product",
    "till_receipt",
    "till_day",
    "inbox_file",
}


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
        run = session.connection().exec_driver_sql
        change = Change(at=now, who=author.who, what=what, request=author.request)
        session.add(change)
        session.flush()
        session.info["change"] = change.id
        with watched(session, change.id):
            yield session
        if run("SELECT 1 FROM changed_row WHERE change_id = ? LIMIT 1", (change.id,)).first():
            afterwards(session, change.id)
        else:
            session.delete(change)
        recent = select(Change.id).where(Change.at > now - dt.timedelta(days=UNDO_DAYS))
        run("DELETE FROM changed_row WHERE change_id < ?", (min(session.exec(recent), default=0),))


@contextmanager
def watched(session: Session, change_id: int) -> Iterator[None]:
    """Logs the rows that are touched meanwhile. A rollback drops the triggers too."""
    run = session.connection().exec_driver_sql
    session.info["triggers"] = triggers = dict(_triggers(change_id))
    for name, body in triggers.items():
        run(f"CREATE TEMP TRIGGER {name} {body}")
    yield
    session.flush()
    for name in triggers:
        run(f"DROP TRIGGER {name}")


def mark_as_import(session: Session) -> None:
    session.get_one(Change, session.info["change"]).imported = True


@contextmanager
def filling(session: Session, spans: pd.DataFrame) -> Iterator[None]:
    """For sales that go where there are none: a span is logged in place of its many rows.

    `spans` has the columns shop id, item id, first date and last date.
    """
    run, name = session.connection().exec_driver_sql, "log_sale_INSERT"
    run(f"DROP TRIGGER {name}")
    yield
    run(f"CREATE TEMP TRIGGER {name} {session.info['triggers'][name]}")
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
    rows = session.connection().exec_driver_sql(
        f"""
        WITH own AS (SELECT tbl, key, old FROM changed_row WHERE change_id = ?1),
        touched (shop, item, date) AS (
            SELECT json_extract(key, '$[0]'), json_extract(key, '$[1]'), json_extract(key, '$[2]')
            FROM own WHERE tbl IN ('sale', '{SPAN}')
            UNION ALL
            SELECT json_extract(old, '$.shop_id'), json_extract(old, '$.item_id'),
                   json_extract(old, '$.date')
            FROM own WHERE tbl = 'stock_entry' AND old NOT NULL
            UNION ALL
            SELECT shop_id, item_id, date FROM own
            JOIN stock_entry ON tbl = 'stock_entry' AND id = json_extract(key, '$[0]')
            UNION ALL
            SELECT shop.id, item.id, ?2 FROM own
            JOIN item ON tbl = 'item' AND item.id = json_extract(own.key, '$[0]') JOIN shop
            WHERE old NOT NULL AND (shelf_life IS NOT json_extract(old, '$.shelf_life')
                OR made_here IS NOT json_extract(old, '$.made_here')
                OR stock IS NOT json_extract(old, '$.stock'))
            UNION ALL
            SELECT json_extract(own.key, '$[0]'), item.id, json_extract(own.key, '$[1]')
            FROM own JOIN item WHERE tbl = 'sales_period' AND shelf_life > 1
            UNION ALL
            SELECT shop.id, item.id, ?3 FROM item JOIN shop
            WHERE shelf_life > 1 AND EXISTS (SELECT 1 FROM own WHERE tbl = 'opening'))
        SELECT shop, item, MIN(date) FROM touched GROUP BY shop, item
        """,
        (change_id, str(dt.date.min), str(today - dt.timedelta(days=2 * UNDO_DAYS))),
    )
    touched: dict[int, dict[int, dt.date]] = {}
    for shop, item, date in rows:
        touched.setdefault(shop, {})[item] = dt.date.fromisoformat(date)
    return touched


def rename_in_the_log(session: Session, shop_id: int, name: str, key: str) -> None:
    """For a shop that is named outside any change, so that no undo takes its name away."""
    session.connection().exec_driver_sql(
        "UPDATE changed_row SET old = json_set(old, '$.name', ?, '$.key', ?)"
        " WHERE tbl = 'shop' AND json_extract(old, '$.id') = ?",
        (name, key, shop_id),
    )


def was_done(session: Session, request: str) -> Change | None:
    return session.exec(select(Change).where(Change.request == request)).first()


def latest_changes(session: Session, count: int) -> list[Change]:
    return list(session.exec(select(Change).order_by(col(Change.id).desc()).limit(count)))


def columns_of(name: str) -> tuple[list[str], list[str]]:
    """A table's key columns, and all of them, quoted."""
    table = SQLModel.metadata.tables[name]
    return [f'"{c.name}"' for c in table.primary_key], [f'"{c.name}"' for c in table.columns]


def _triggers(change_id: int) -> Iterator[tuple[str, str]]:
    for name in sorted(SQLModel.metadata.tables.keys() - NOT_FACTS):
        keys, columns = columns_of(name)
        old = "json_object({})".format(", ".join(f"'{c[1:-1]}', OLD.{c}" for c in columns))
        for event, rows in (("INSERT", ["NEW"]), ("UPDATE", ["OLD", "NEW"]), ("DELETE", ["OLD"])):
            notes = ", ".join(
                f"({change_id}, '{name}', json_array({', '.join(f'{row}.{key}' for key in keys)}),"
                f" {old if row == 'OLD' else 'NULL'})"
                for row in rows
            )
            ours = f"WHEN {rows[0]}.key NOT GLOB '_*'" if name == "setting" else ""
            insert = f"INSERT INTO changed_row (change_id, tbl, key, old) VALUES {notes}"
            yield (
                f"log_{name}_{event}",
                f'AFTER {event} ON main."{name}" {ours} BEGIN {insert}; END',
            )
