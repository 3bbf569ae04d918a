"""The log of who changed what and when, and undo.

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
from storage.notes import Refusal
from storage.settings import mark_data_changed
from storage.sql import insert_rows
from storage.tables import Change

UNDO_DAYS = 30
_SPAN = "span of sales"
_IN_SPAN = (
    "{0} = json_extract(span.key, '$[0]') AND {1} = json_extract(span.key, '$[1]')"
    " AND {2} BETWEEN json_extract(span.key, '$[2]') AND json_extract(span.key, '$[3]')"
)
_NOT_FACTS = {
    "stored_forecast",
    "conversation",
    "change",
    "changed_row",
    "proposal",
    "task",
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
        session.info["triggers"] = triggers = dict(_triggers(change.id))
        for name, body in triggers.items():
            run(f"CREATE TEMP TRIGGER {name} {body}")
        yield session
        session.flush()
        for name in triggers:
            run(f"DROP TRIGGER {name}")
        if run("SELECT 1 FROM changed_row WHERE change_id = ? LIMIT 1", (change.id,)).first():
            afterwards(session, change.id)
        else:
            session.delete(change)
        recent = select(Change.id).where(Change.at > now - dt.timedelta(days=UNDO_DAYS))
        run("DELETE FROM changed_row WHERE change_id < ?", (min(session.exec(recent), default=0),))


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
        pd.DataFrame({"change_id": session.info["change"], "tbl": _SPAN, "key": keys}),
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
            FROM own WHERE tbl IN ('sale', '{_SPAN}')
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


def was_done(session: Session, request: str) -> Change | None:
    return session.exec(select(Change).where(Change.request == request)).first()


def latest_changes(session: Session, count: int) -> list[Change]:
    return list(session.exec(select(Change).order_by(col(Change.id).desc()).limit(count)))


def to_undo(session: Session, who: str, number: int | None) -> Change:
    """The change with this number, else this person's latest."""
    query = select(Change).where(col(Change.undone_by).is_(None), col(Change.undoes).is_(None))
    query = query.where(Change.id == number if number else Change.who == who)
    if change := session.exec(query.order_by(col(Change.id).desc())).first():
        return change
    raise Refusal(
        "records.no_such_change" if number else "records.nothing_to_undo", number=str(number)
    )


def undo(session: Session, change: Change, author: Author, now: dt.datetime) -> None:
    run = session.connection().exec_driver_sql
    tables = (
        run("SELECT DISTINCT tbl FROM changed_row WHERE change_id = ?", (change.id,))
        .scalars()
        .all()
    )
    if not tables:
        raise Refusal("records.too_old", days=UNDO_DAYS)
    later = run(
        "SELECT MAX(change_id) FROM changed_row WHERE change_id > ?1"
        " AND (tbl, key) IN (SELECT tbl, key FROM changed_row WHERE change_id = ?1)",
        (change.id,),
    ).scalar()
    if _SPAN in tables:
        inside = _IN_SPAN.format(*(f"json_extract(row.key, '$[{n}]')" for n in range(3)))
        later = (
            later
            or run(
                "SELECT MAX(row.change_id) FROM changed_row AS row, changed_row AS span"
                " WHERE row.change_id > ?1 AND row.tbl = 'sale'"
                f" AND span.change_id = ?1 AND span.tbl = '{_SPAN}' AND {inside}",
                (change.id,),
            ).scalar()
        )
    if later:
        raise Refusal(
            "records.changed_since", number=str(later), what=session.get_one(Change, later).what
        )
    run("PRAGMA defer_foreign_keys = ON")
    spans = f"SELECT key FROM changed_row WHERE change_id = {change.id} AND tbl = '{_SPAN}'"
    for key in run(spans).scalars().all():
        run(
            "DELETE FROM sale WHERE shop_id = ? AND item_id = ? AND date BETWEEN ? AND ?",
            tuple(json.loads(key)),
        )
    for name in sorted(set(tables) - {_SPAN}):
        keys, columns = _columns(name)
        own = f"FROM changed_row WHERE change_id = {change.id} AND tbl = '{name}'"
        picked = ", ".join(f"json_extract(key, '$[{n}]')" for n in range(len(keys)))
        run(f'DELETE FROM "{name}" WHERE ({", ".join(keys)}) IN (SELECT {picked} {own})')
        values = ", ".join(f"json_extract(old, '$.{column}')" for column in columns)
        first = f"id IN (SELECT MIN(id) {own} GROUP BY key)"
        rows = f"SELECT {values} {own} AND {first} AND old NOT NULL"
        run(f'INSERT INTO "{name}" ({", ".join(columns)}) {rows}')
    if {"item", "shop"} & set(tables):
        run("DELETE FROM stored_forecast WHERE shop_id NOT IN (SELECT id FROM shop)")
        if run("PRAGMA foreign_key_check").first():
            raise Refusal("records.in_use")
    run("DELETE FROM changed_row WHERE change_id = ?", (change.id,))
    session.add(
        Change(at=now, who=author.who, what=change.what, request=author.request, undoes=change.id)
    )
    change.undone_by = author.who
    session.add(change)
    mark_data_changed(session)


def _columns(name: str) -> tuple[list[str], list[str]]:
    table = SQLModel.metadata.tables[name]
    return [f'"{c.name}"' for c in table.primary_key], [f'"{c.name}"' for c in table.columns]


def _triggers(change_id: int) -> Iterator[tuple[str, str]]:
    for name in sorted(SQLModel.metadata.tables.keys() - _NOT_FACTS):
        keys, columns = _columns(name)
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
