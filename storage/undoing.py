"""Takes a logged change back, and an undo too.

An undo logs the rows that it touches like any change. A redo puts those back, and logs them under
the first change again, which can then be undone once more.
"""

import datetime as dt
import json
from dataclasses import dataclass
from typing import Any

from sqlmodel import Session, col, select

from storage.changes import SPAN, UNDO_DAYS, Author, columns_of, watched
from storage.effects import touched_tables
from storage.notes import Refusal
from storage.settings import mark_data_changed
from storage.tables import Change

_IN_SPAN = (
    "{0} = json_extract(span.key, '$[0]') AND {1} = json_extract(span.key, '$[1]')"
    " AND {2} BETWEEN json_extract(span.key, '$[2]') AND json_extract(span.key, '$[3]')"
)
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
    run = session.connection().exec_driver_sql
    query = "SELECT tbl, COUNT(DISTINCT key) FROM changed_row WHERE change_id = ? GROUP BY tbl"
    counts: dict[str, int] = {row[0]: row[1] for row in run(query, (change.id,))}
    if counts.pop(SPAN, 0):
        inside = _IN_SPAN.format("shop_id", "item_id", "date")
        query = f"SELECT COUNT(*) FROM changed_row AS span JOIN sale ON {inside}"
        found = run(f"{query} WHERE change_id = ? AND tbl = ?", (change.id, SPAN)).scalar()
        counts["sale"] = counts.get("sale", 0) + (found or 0)
    return counts


def to_restore(session: Session, change: Change) -> list[Restored] | None:
    """What taking it back would do. None if that is too much to list."""
    run = session.connection().exec_driver_sql
    query = "SELECT tbl, key, old FROM changed_row WHERE change_id = ? ORDER BY id LIMIT ?"
    logged = run(query, (change.id, _MOST_READ + 1)).all()
    if len(logged) > _MOST_READ or any(table == SPAN for table, _, _ in logged):
        return None
    first: dict[tuple[str, str], str | None] = {}
    for table, key, old in logged:
        first.setdefault((table, key), old)
    found = []
    for (table, key), old in first.items():
        same = " AND ".join(f"{name} = ?" for name in columns_of(table)[0])
        now = (
            run(f'SELECT * FROM "{table}" WHERE {same}', tuple(json.loads(key))).mappings().first()
        )
        found.append(Restored(table, dict(now) if now else None, json.loads(old) if old else None))
    return [row for row in found if row.before != row.after]


def check_can_take_back(session: Session, change: Change) -> None:
    """Nothing that it touched may have been changed since."""
    run, tables = session.connection().exec_driver_sql, touched_tables(session, change.id)
    if not tables:
        raise Refusal("records.too_old", days=UNDO_DAYS)
    # A later undo has left its rows as this change did, so it stands in the way only of a redo.
    counted = "SELECT id FROM change WHERE id > ?1" + " AND undoes IS NULL" * (not change.undoes)
    later = run(
        f"SELECT MAX(change_id) FROM changed_row WHERE change_id IN ({counted})"
        " AND (tbl, key) IN (SELECT tbl, key FROM changed_row WHERE change_id = ?1)",
        (change.id,),
    ).scalar()
    if SPAN in tables and not later:
        inside = _IN_SPAN.format(*(f"json_extract(row.key, '$[{n}]')" for n in range(3)))
        later = run(
            "SELECT MAX(row.change_id) FROM changed_row AS row, changed_row AS span"
            f" WHERE row.change_id IN ({counted}) AND row.tbl = 'sale'"
            f" AND span.change_id = ?1 AND span.tbl = '{SPAN}' AND {inside}",
            (change.id,),
        ).scalar()
    if later:
        key = "changes.changed_since_undo" if change.undoes else "records.changed_since"
        raise Refusal(key, number=str(later), what=session.get_one(Change, later).what)


def take_back(session: Session, change: Change, author: Author, now: dt.datetime) -> None:
    """`change` is a change to undo, or an undo to redo."""
    entry = Change(at=now, who=author.who, what=change.what, request=author.request)
    entry.undoes = change.id
    session.add(entry)
    session.flush()
    with watched(session, change.undoes or entry.id):
        _put_back(session, change)
    session.connection().exec_driver_sql(
        "DELETE FROM changed_row WHERE change_id = ?", (change.id,)
    )
    change.undone_by = author.who
    if change.undoes:
        session.get_one(Change, change.undoes).undone_by = None
    mark_data_changed(session)


def _put_back(session: Session, change: Change) -> None:
    run, tables = session.connection().exec_driver_sql, touched_tables(session, change.id)
    run("PRAGMA defer_foreign_keys = ON")
    spans = f"SELECT key FROM changed_row WHERE change_id = {change.id} AND tbl = '{SPAN}'"
    for key in run(spans).scalars().all():
        run(
            "DELETE FROM sale WHERE shop_id = ? AND item_id = ? AND date BETWEEN ? AND ?",
            tuple(json.loads(key)),
        )
    for name in sorted(tables - {SPAN}):
        keys, columns = columns_of(name)
        own = f"FROM changed_row WHERE change_id = {change.id} AND tbl = '{name}'"
        picked = ", ".join(f"json_extract(key, '$[{n}]')" for n in range(len(keys)))
        run(f'DELETE FROM "{name}" WHERE ({", ".join(keys)}) IN (SELECT {picked} {own})')
        values = ", ".join(f"json_extract(old, '$.{column}')" for column in columns)
        first = f"id IN (SELECT MIN(id) {own} GROUP BY key)"
        rows = f"SELECT {values} {own} AND {first} AND old NOT NULL"
        run(f'INSERT INTO "{name}" ({", ".join(columns)}) {rows}')
    if {"item", "shop"} & tables:
        run("DELETE FROM stored_forecast WHERE shop_id NOT IN (SELECT id FROM shop)")
    if ({"item", "shop"} & tables or change.undoes) and run("PRAGMA foreign_key_check").first():
        raise Refusal("records.in_use")
