"""Swaps stored rows for a file's rows, touching only those that differ."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
from sqlmodel import Session

from storage.importing.source import Report
from storage.notes import Refusal
from storage.sql import delete_rows, insert_rows


def replace_rows(
    session: Session,
    table: str,
    old: pd.DataFrame,
    new: pd.DataFrame,
    keys: Sequence[str],
    report: Report,
    uncompared: Sequence[str] = (),
) -> None:
    """Afterwards the table holds `new` where it held `old`."""
    if old.empty:
        report.added += len(new)
        insert_rows(session, table, new)
        return
    old_keys, new_keys = (pd.MultiIndex.from_frame(rows[list(keys)]) for rows in (old, new))
    twins = old_keys.get_indexer(new_keys)
    same = twins >= 0
    for name in new.columns.difference([*keys, *uncompared]):
        before, after = old[name].to_numpy()[twins], new[name].to_numpy()
        same &= (before == after) | (pd.isna(before) & pd.isna(after))
    outdated = np.ones(len(old), dtype=bool)
    outdated[twins[same]] = False
    report.added += int((twins < 0).sum())
    report.changed += int(outdated.sum())
    delete_rows(session, table, old.loc[outdated, list(keys)])
    insert_rows(session, table, new[~same])


def without_repeats(rows: pd.DataFrame, keys: Sequence[str]) -> pd.DataFrame:
    """For tables whose lines do not add up: a repeat must agree with the line it repeats."""
    rows = rows[~rows.duplicated().to_numpy()]
    clashes = rows.duplicated(list(keys)).to_numpy()
    if clashes.any():
        groups = rows.groupby(list(keys), dropna=False).ngroup().to_numpy()
        earlier, line = rows.index[groups == groups[clashes][0]][:2]
        raise Refusal("files.conflict", line=str(line), earlier=str(earlier))
    return rows
