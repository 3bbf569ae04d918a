"""Bytes → grid → records → typed rows → the database."""

import pandas as pd
from sqlmodel import Session

from storage.importing.cells import DASHES, typed_rows
from storage.importing.figures import store_forecast, store_weather
from storage.importing.items import store_items, store_recipes
from storage.importing.jma import jma_records
from storage.importing.layout import find_records
from storage.importing.records import Records, is_blank, matches
from storage.importing.sales import store_sales
from storage.importing.source import Hints, Report, Upload
from storage.importing.text import decode, split_cells
from storage.names import tidy
from storage.notes import Refusal
from storage.settings import mark_data_changed

_STORES = {
    "sales": store_sales,
    "items": store_items,
    "recipes": store_recipes,
    "weather": store_weather,
    "forecast": store_forecast,
}
_NEEDED = ("date", "item", "ingredient", "amount", "mean")
_FIGURES = {
    "sales": ["sold", "made", "leftover", "sold_out", "promo"],
    "weather": ["temperature", "humidity", "rain"],
}


def read_file(upload: Upload, hints: Hints) -> tuple[pd.DataFrame, Report]:
    """Checked rows. This needs no database, so it holds no lock."""
    report = Report(upload.name)
    grid, separator = split_cells(decode(upload.data, report.notes))
    records = jma_records(grid) or find_records(grid, None if separator == ";" else ".")
    report.table, report.read = records.table, len(records.cells)
    rows = _checked_rows(records, hints)
    if rows.empty:
        raise Refusal("files.no_rows")
    report.skipped = sum(note.facts["count"] for note in records.skipped)
    report.notes += records.skipped + records.notes
    return rows, report


def store_rows(session: Session, rows: pd.DataFrame, hints: Hints, report: Report) -> None:
    _STORES[report.table](session, rows, hints, report)
    if (report.added or report.changed) and report.table in ("sales", "items", "weather"):
        mark_data_changed(session)


def _checked_rows(records: Records, hints: Hints) -> pd.DataFrame:
    for name in _NEEDED:
        if name in records.cells and (blank := matches(records.cells[name], is_blank)).any():
            raise records.refuse("files.blank_cell", name, int(blank.argmax()))
    rows = typed_rows(records, hints)
    for name in _NEEDED:
        if name in rows and (blank := rows[name].isna().to_numpy()).any():
            raise records.refuse("files.blank_cell", name, int(blank.argmax()))
    if records.table in _FIGURES:
        empty = rows.reindex(columns=_FIGURES[records.table]).isna().all(axis=1).to_numpy()
        records.skip(empty, "no_figure")
        rows = rows[~empty]
    if records.table == "items":
        for name in records.cells:
            rows[f"{name}_cleared"] = matches(records.cells[name], lambda t: tidy(t) in DASHES)
    return rows
