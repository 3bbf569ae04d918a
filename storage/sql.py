"""Bulk reads and writes, which would be far too slow as one object per row."""

from collections.abc import Sequence
from typing import Any

import pandas as pd
from sqlmodel import Session


def read_frame(session: Session, query: str, *parameters: Any) -> pd.DataFrame:
    """The rows of a query. Dates come as ISO text."""
    cursor = session.connection().connection.cursor()
    try:
        cursor.execute(query, parameters)
        names = [column[0] for column in cursor.description or ()]
        return pd.DataFrame.from_records(cursor.fetchall(), columns=names)
    finally:
        cursor.close()


def insert_rows(session: Session, table: str, rows: pd.DataFrame) -> None:
    """`table` and the column names come from our code, never from a user. NaN is stored as NULL."""
    names = ", ".join(f'"{name}"' for name in rows.columns)
    blanks = ", ".join("?" * len(rows.columns))
    _run(session, f'INSERT INTO "{table}" ({names}) VALUES ({blanks})', rows)


def delete_rows(session: Session, table: str, keys: pd.DataFrame) -> None:
    matches = " AND ".join(f'"{name}" IS ?' for name in keys.columns)
    _run(session, f'DELETE FROM "{table}" WHERE {matches}', keys)


def _run(session: Session, statement: str, rows: pd.DataFrame) -> None:
    session.flush()
    columns: Sequence[list[Any]] = [rows[name].tolist() for name in rows.columns]
    cursor = session.connection().connection.cursor()
    try:
        cursor.executemany(statement, list(zip(*columns, strict=True)))
    finally:
        cursor.close()
