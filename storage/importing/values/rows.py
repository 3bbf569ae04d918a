"""Checked rows from a sheet's records. A line that cannot be read is set aside, with its reason."""

import numpy as np
import pandas as pd

from storage.importing.records import BadLines, Records, is_blank, matches
from storage.importing.source import Hints
from storage.importing.values.cells import DASHES, typed_rows
from storage.importing.values.late_nights import on_trading_days
from storage.importing.values.sales_lines import sales_lines
from storage.importing.values.stray_dates import without_strays
from storage.importing.values.weather_lines import weather_lines
from storage.names import name_key, tidy
from storage.notes import Note

FIGURES = {
    "sales": ["sold", "made", "leftover", "sold_out", "promo"],
    "weather": ["temperature", "humidity", "rain"],
}
_NEEDED = ("date", "item", "ingredient", "amount", "mean", "event")
_NO_NAME = {"", "error", "unknown", "null", "nan", "#n/a", "#ref!", "#value!", "#name?"}


def checked_rows(records: Records, hints: Hints) -> pd.DataFrame:
    while True:
        notes, skipped, cells = len(records.notes), len(records.skipped), records.cells
        try:
            return _rows(records, hints)
        except BadLines as bad:
            del records.notes[notes:], records.skipped[skipped:]
            bad_rows = bad.rows if len(bad.rows) == len(cells) else cells.index.isin(bad.lines)
            records.cells = cells
            records.set_aside(bad_rows, bad)
            if records.cells.empty:
                return records.cells


def _rows(records: Records, hints: Hints) -> pd.DataFrame:
    _check_labels(records, hints)
    rows = typed_rows(records, hints)
    for name in _NEEDED:
        if name in rows and (blank := rows[name].isna().to_numpy()).any():
            raise records.bad_lines("files.blank_cell", name, blank)
    if records.table == "weather":
        rows = weather_lines(rows, records)
    if records.table in FIGURES:
        empty = rows.reindex(columns=FIGURES[records.table]).isna().all(axis=1).to_numpy()
        records.skip(empty, "no_figure")
        rows, dates = rows[~empty], rows["date"][empty]
        if records.table == "sales" and len(dates) and dates.isin(rows["date"].unique()).any():
            records.notes.append(Note("files.blank_is_zero"))
    if records.table == "sales" and len(rows):
        if "sold" in rows or "leftover" in rows:  # promotions may be on any days
            rows = without_strays(rows, records, hints)
        rows = sales_lines(on_trading_days(rows, records, hints), records)
    if records.table == "items":
        for name in records.cells:
            rows[f"{name}_cleared"] = matches(records.cells[name], lambda t: tidy(t) in DASHES)
    return rows


def _check_labels(records: Records, hints: Hints) -> None:
    cells = records.cells
    for name in (name for name in _NEEDED if name in cells):
        if (blank := matches(cells[name], is_blank)).any():
            raise records.bad_lines("files.blank_cell", name, blank)
    if (
        "item" in cells
        and (lost := matches(cells["item"], lambda t: name_key(t) in _NO_NAME)).any()
    ):
        raise records.bad_lines("files.no_name", "item", lost)
    if "shop" in cells and records.table in ("sales", "forecast") and not hints.shop:
        blank = matches(cells["shop"], is_blank)
        if blank.any() and not np.all(blank):
            raise records.bad_lines("files.no_shop", "shop", blank)
