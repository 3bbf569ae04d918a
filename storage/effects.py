"""What a logged change did, read from the rows that it touched."""

import datetime as dt
import json
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from sqlmodel import Session

from storage.changes import SPAN, columns_of

Row = dict[str, Any]
_OWN = "FROM changed_row WHERE change_id = ? AND tbl = ?"


@dataclass(frozen=True)
class ChangedFact:
    """A row before the change, and now. None where there is no such row."""

    old: Row | None
    new: Row | None

    @property
    def row(self) -> Row:
        return self.new or self.old or {}

    @property
    def columns(self) -> list[str]:
        """Those that differ."""
        old, new = self.old or {}, self.new or {}
        return [name for name in self.row if old.get(name) != new.get(name)]


def touched_tables(session: Session, change_id: int) -> set[str]:
    query = "SELECT DISTINCT tbl FROM changed_row WHERE change_id = ?"
    return set(session.connection().exec_driver_sql(query, (change_id,)).scalars())


def changed_facts(session: Session, change_id: int, table: str) -> Iterator[ChangedFact]:
    """A row that ended as it began is left out."""
    run = session.connection().exec_driver_sql
    same = " AND ".join(f"{name} = ?" for name in columns_of(table)[0])
    firsts = f"SELECT key, old, MIN(id) {_OWN} GROUP BY key ORDER BY MIN(id)"
    for key, old, _ in run(firsts, (change_id, table)).all():
        now = (
            run(f'SELECT * FROM "{table}" WHERE {same}', tuple(json.loads(key))).mappings().first()
        )
        fact = ChangedFact(json.loads(old) if old else None, dict(now) if now else None)
        if fact.old != fact.new:
            yield fact


def days_of_sales_touched(session: Session, change_id: int) -> tuple[dt.date, dt.date] | None:
    """The first and the last."""
    query = (
        "SELECT MIN(json_extract(key, '$[2]')),"
        " MAX(json_extract(key, CASE tbl WHEN 'sale' THEN '$[2]' ELSE '$[3]' END))"
        " FROM changed_row WHERE change_id = ? AND tbl IN ('sale', ?)"
    )
    first, last = session.connection().exec_driver_sql(query, (change_id, SPAN)).one()
    return (dt.date.fromisoformat(first), dt.date.fromisoformat(last)) if first else None
