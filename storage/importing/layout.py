"""Finds the header in a grid of cells, and the records under it."""

import pandas as pd

from storage.importing.columns import lacking, likely_table, match_columns, unused
from storage.importing.numbers import Mark
from storage.importing.records import Records, is_blank, matches
from storage.notes import Refusal


def find_records(grid: pd.DataFrame, decimal: Mark | None) -> Records:
    blank = pd.DataFrame({n: matches(grid[n], is_blank) for n in grid}, index=grid.index)
    grid, blank = grid[~blank.all(axis=1)], blank[~blank.all(axis=1)]
    if grid.empty:
        raise Refusal("files.empty")
    headers = list(grid.iloc[0])
    table = likely_table(headers)
    if table is None:
        raise Refusal("files.unknown_table", headers=[h[:30] for h in headers if h.strip()])
    found = match_columns(table, headers)
    if missing := lacking(table, found):
        raise Refusal("files.missing_columns", table=table, missing=missing, headers=headers)
    named = max(n for n, header in enumerate(headers) if header.strip()) + 1
    overflowing = ~blank.iloc[:, named:].all(axis=1)
    if overflowing.any():
        raise Refusal("files.extra_cells", line=int(overflowing.idxmax()))
    cells = pd.DataFrame({name: grid[position].iloc[1:] for name, position in found.items()})
    names = {name: headers[position].strip() for name, position in found.items()}
    return Records(table, cells, names, decimal, notes=unused(headers, found))
