"""Queries in SQL, and bulk writes, which would be far too slow as one object per row."""

from collections.abc import Sequence
from typing import Any

import pandas as pd
from sqlmodel import Session

from storage.dialects import dialect_of


def run(session: Session, query: str, *parameters: Any) -> list[tuple[Any, ...]]:
    """The rows of a query, on either database. Dates come as ISO text, and flags as 0 or 1.

    A parameter is `?`, or `?1` where one is used twice. `IN ?` takes a list.
    """
    return dialect_of(session).execute(session, query, parameters)[1]


def run_for_each(session: Session, query: str, rows: Sequence[Sequence[Any]]) -> None:
    dialect_of(session).execute_many(session, query, rows)


def read_dicts(session: Session, query: str, *parameters: Any) -> list[dict[str, Any]]:
    names, rows = dialect_of(session).execute(session, query, parameters)
    return [dict(zip(names, row, strict=True)) for row in rows]


def read_frame(session: Session, query: str, *parameters: Any) -> pd.DataFrame:
    names, rows = dialect_of(session).execute(session, query, parameters)
    return pd.DataFrame.from_records(rows, columns=names)


def insert_rows(session: Session, table: str, rows: pd.DataFrame) -> None:
    """`table` and the column names come from our code, never from a user. NaN is stored as NULL."""
    session.flush()
    if len(rows):
        values = [rows[name].tolist() for name in rows.columns]
        dialect_of(session).insert(session, table, list(rows.columns), values)


def delete_rows(session: Session, table: str, keys: pd.DataFrame) -> None:
    session.flush()
    same = dialect_of(session).same
    matches = " AND ".join(same(f'"{name}"', f"?{n}") for n, name in enumerate(keys.columns, 1))
    rows = list(zip(*(keys[name].tolist() for name in keys.columns), strict=True))
    run_for_each(session, f'DELETE FROM "{table}" WHERE {matches}', rows)
