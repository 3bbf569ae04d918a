"""Takes a logged change back, and an undo too.

An undo logs the rows that it touches like any change. A redo puts those back, and logs them under
the first change again, which can then be undone once more.
"""

import datetime as dt
import json
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from sqlalchemy import Boolean, Column, Date, Float, Integer
from sqlmodel import Session, SQLModel, col, select

from storage.changes import (
    SPAN,
    UNDO_DAYS,
    Author,
    mark_what_it_touched,
    new_change,
    row_now,
    row_then,
    watched,
)
from storage.dialects import dialect_of
from storage.dialects.base import JsonType
from storage.effects import touched_tables
from storage.notes import Refusal
from storage.sql import run, run_for_each
from storage.tables import Change

_KINDS: dict[type, JsonType] = {Integer: "whole", Float: "number", Boolean: "flag", Date: "date"}
_SALE_KEY = list(SQLModel.metadata.tables["sale"].primary_key)[:3]
_IN_SPAN = "shop_id = shop AND item_id = item AND date BETWEEN first_day AND last_day"
_MOST_READ = 400  # rows of a change that are read, to say what it did
Row = dict[str, Any]


@dataclass(frozen=True)
class Restored:
    """A row, before and after it is put back. None where there is no such row."""

    table: str
    before: Row | None
    after: Row | None


def to_undo(session: Session, who: str, number: int | None) -> Change:
    """The change with this number, else this person's latest."""
    query = select(Change).where(col(Change.undone_by).is_(None), col(Change.undoes).is_(None))
    query = query.where(Change.id == number if number else Change.who == who)
    if change := session.exec(query.order_by(col(Change.id).desc())).first():
        return change
    raise Refusal(
        "records.no_such_change" if number else "records.nothing_to_undo", number=str(number)
    )


def to_redo(session: Session, who: str) -> Change:
    """This person's latest undo that has not been taken back."""
    real = select(Change.id).where(col(Change.undoes).is_(None))
    query = select(Change).where(
        Change.who == who, col(Change.undoes).in_(real), col(Change.undone_by).is_(None)
    )
    if change := session.exec(query.order_by(col(Change.id).desc())).first():
        return change
    raise Refusal("changes.nothing_to_redo")


def is_an_import(session: Session, change: Change) -> bool:
    return bool(change.imported or {SPAN, "sales_period"} & touched_tables(session, change.id))


def row_counts(session: Session, change: Change) -> dict[str, int]:
    """By table."""
    query = "SELECT tbl, COUNT(DISTINCT key) FROM changed_row WHERE change_id = ? GROUP BY tbl"
    counts: dict[str, int] = dict(sorted(run(session, query, change.id)))
    if counts.pop(SPAN, 0):
        query = f"WITH {_spans(session)} SELECT COUNT(*) FROM span JOIN sale ON {_IN_SPAN}"
        counts["sale"] = counts.get("sale", 0) + run(session, query, change.id)[0][0]
    return counts


def to_restore(session: Session, change: Change) -> list[Restored] | None:
    """What taking it back would do. None if that is too much to list."""
    query = "SELECT tbl, key, old FROM changed_row WHERE change_id = ? ORDER BY id LIMIT ?"
    logged = run(session, query, change.id, _MOST_READ + 1)
    if len(logged) > _MOST_READ or any(table == SPAN for table, _, _ in logged):
        return None
    first: dict[tuple[str, str], str | None] = {}
    for table, key, old in logged:
        first.setdefault((table, key), old)
    found = [
        Restored(table, row_now(session, table, key), row_then(table, old))
        for (table, key), old in first.items()
    ]
    return [row for row in found if row.before != row.after]


def check_can_take_back(session: Session, change: Change) -> None:
    """Nothing that it touched may have been changed since."""
    tables = touched_tables(session, change.id)
    if not tables:
        raise Refusal("records.too_old", days=UNDO_DAYS)
    # A later undo has left its rows as this change did, so it stands in the way only of a redo.
    counted = "SELECT id FROM change WHERE id > ?1" + " AND undoes IS NULL" * (not change.undoes)
    query = (
        f"SELECT MAX(change_id) FROM changed_row WHERE change_id IN ({counted})"
        " AND (tbl, key) IN (SELECT tbl, key FROM changed_row WHERE change_id = ?1)"
    )
    ((later,),) = run(session, query, change.id)
    if SPAN in tables and not later:
        key = _from_json(session, "key", _SALE_KEY, by_place=True)
        query = f"""
            WITH {_spans(session)}, since (change_id, shop_id, item_id, date) AS MATERIALIZED (
                SELECT change_id, {key} FROM changed_row
                WHERE change_id IN ({counted}) AND tbl = 'sale')
            SELECT MAX(change_id) FROM since JOIN span ON {_IN_SPAN}"""
        ((later,),) = run(session, query, change.id)
    if later:
        key = "changes.changed_since_undo" if change.undoes else "records.changed_since"
        raise Refusal(key, number=str(later), what=session.get_one(Change, later).what)


def take_back(session: Session, change: Change, author: Author, now: dt.datetime) -> None:
    """`change` is a change to undo, or an undo to redo."""
    entry = new_change(session, author, now, change.what)
    entry.undoes = change.id
    with watched(session, change.undoes or entry.id):
        _put_back(session, change)
    run(session, "DELETE FROM changed_row WHERE change_id = ?", change.id)
    change.undone_by = author.who
    if change.undoes:
        session.get_one(Change, change.undoes).undone_by = None
    mark_what_it_touched(session, change.undoes or entry.id)


def _put_back(session: Session, change: Change) -> None:
    dialect, tables = dialect_of(session), touched_tables(session, change.id)
    dialect.defer_references(session)
    spans = run(
        session, "SELECT key FROM changed_row WHERE change_id = ? AND tbl = ?", change.id, SPAN
    )
    run_for_each(
        session,
        "DELETE FROM sale WHERE shop_id = ? AND item_id = ? AND date BETWEEN ? AND ?",
        [json.loads(key) for (key,) in spans],
    )
    own = "FROM changed_row WHERE change_id = ?1 AND tbl = ?2"
    for name in sorted(tables - {SPAN}):
        table = SQLModel.metadata.tables[name]
        keys, columns = list(table.primary_key), list(table.columns)
        picked = f"SELECT {_from_json(session, 'key', keys, by_place=True)} {own}"
        run(session, f'DELETE FROM "{name}" WHERE ({_names(keys)}) IN ({picked})', change.id, name)
        first = f"id IN (SELECT MIN(id) {own} GROUP BY key) AND old IS NOT NULL"
        rows = f"SELECT {_from_json(session, 'old', columns)} {own} AND {first}"
        run(session, f'INSERT INTO "{name}" ({_names(columns)}) {rows}', change.id, name)
    dialect.after_filling(session, tables, {})
    if {"item", "shop"} & tables:
        run(session, "DELETE FROM stored_forecast WHERE shop_id NOT IN (SELECT id FROM shop)")
        run(session, "DELETE FROM worked_out WHERE shop_id NOT IN (SELECT id FROM shop)")
    if ({"item", "shop"} & tables or change.undoes) and not dialect.references_hold(session):
        raise Refusal("records.in_use")


def _spans(session: Session) -> str:
    """SQL for a table of the spans that change ?1 filled."""
    values = _from_json(session, "key", [*_SALE_KEY, _SALE_KEY[-1]], by_place=True)
    return f"""span (shop, item, first_day, last_day) AS MATERIALIZED (
        SELECT {values} FROM changed_row WHERE change_id = ?1 AND tbl = '{SPAN}')"""


def _from_json(
    session: Session, text: str, columns: Sequence[Column[Any]], by_place: bool = False
) -> str:
    values = []
    for place, column in enumerate(columns):
        kind = _KINDS.get(type(column.type), "text")
        values.append(
            dialect_of(session).json_value(text, place if by_place else column.name, kind)
        )
    return ", ".join(values)


def _names(columns: Sequence[Column[Any]]) -> str:
    return ", ".join(f'"{column.name}"' for column in columns)
