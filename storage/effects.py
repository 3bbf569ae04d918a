"""What a logged change did, read from the rows that it touched."""

import datetime as dt
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from sqlmodel import Session

from storage.changes import SPAN, row_now, row_then
from storage.dialects import dialect_of
from storage.sql import run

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
    return {table for (table,) in run(session, query, change_id)}


def changed_facts(session: Session, change_id: int, table: str) -> Iterator[ChangedFact]:
    """A row that ended as it began is left out."""
    firsts = f"SELECT key, old FROM changed_row WHERE id IN (SELECT MIN(id) {_OWN} GROUP BY key)"
    for key, old in run(session, f"{firsts} ORDER BY id", change_id, table):
        fact = ChangedFact(row_then(table, old), row_now(session, table, key))
        if fact.old != fact.new:
            yield fact


def days_of_sales_touched(session: Session, change_id: int) -> tuple[dt.date, dt.date] | None:
    """The first and the last."""
    start, end = (dialect_of(session).json_value("key", at, "text") for at in (2, 3))
    query = (
        f"SELECT MIN({start}), MAX(CASE tbl WHEN 'sale' THEN {start} ELSE {end} END)"
        " FROM changed_row WHERE change_id = ? AND tbl IN ('sale', ?)"
    )
    ((first, last),) = run(session, query, change_id, SPAN)
    return (dt.date.fromisoformat(first), dt.date.fromisoformat(last)) if first else None
