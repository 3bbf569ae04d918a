"""What an import changed, kept with its line in the log."""

import datetime as dt
from collections.abc import Sequence
from dataclasses import dataclass

from pydantic import TypeAdapter
from sqlmodel import Session

from storage.effects import changed_facts, days_of_sales_touched
from storage.importing.source import Report
from storage.tables import Change

_MOST_KEPT = 3


@dataclass(frozen=True)
class TableEffect:
    table: str
    added: int
    changed: int


@dataclass(frozen=True)
class ItemEffect:
    item: str
    column: str
    old: int | float | str | None
    new: int | float | str | None


@dataclass(frozen=True)
class ImportEffects:
    tables: list[TableEffect]
    days: tuple[dt.date, dt.date] | None  # of the sales
    items: list[ItemEffect]  # the first few values that changed in items already there
    more: int  # how many others did


_AS_JSON = TypeAdapter(ImportEffects)


def keep_effects(session: Session, reports: Sequence[Report]) -> None:
    """For the change that `session` is making."""
    session.flush()
    change = session.get_one(Change, session.info["change"])
    items = [
        ItemEffect(fact.row["name"], column, fact.old[column], fact.row[column])
        for fact in changed_facts(session, change.id, "item")
        if fact.old
        for column in fact.columns
        if column not in ("stock_date", "key", "name")
    ]
    effects = ImportEffects(
        [TableEffect(report.table, report.added, report.changed) for report in reports],
        days_of_sales_touched(session, change.id),
        items[:_MOST_KEPT],
        len(items[_MOST_KEPT:]),
    )
    change.effects = _AS_JSON.dump_json(effects).decode()


def effects_of(change: Change) -> ImportEffects | None:
    return _AS_JSON.validate_json(change.effects) if change.effects else None
