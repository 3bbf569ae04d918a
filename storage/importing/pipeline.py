"""Bytes → sheets → records → typed rows → the database."""

import operator
import re
from collections.abc import Iterator
from dataclasses import replace
from functools import reduce

import numpy as np
import pandas as pd
from sqlmodel import Session

from storage.importing.layouts.columns import TABLES, header_keys
from storage.importing.layouts.finding import find_records
from storage.importing.records import Records, is_blank, matches
from storage.importing.source import FileQuestion, Hints, NoTable, Report, Upload
from storage.importing.storing.figures import store_forecast, store_weather
from storage.importing.storing.items import store_items, store_recipes
from storage.importing.storing.sales import store_sales
from storage.importing.unpacking.containers import Sheet, sheets_of
from storage.importing.values.cells import DASHES, typed_rows
from storage.names import name_key, tidy
from storage.notes import Note, Refusal
from storage.settings import mark_data_changed, remember_columns
from storage.units import is_measured

_STORES = {
    "items": store_items,
    "recipes": store_recipes,
    "sales": store_sales,
    "weather": store_weather,
    "forecast": store_forecast,
}
_NEEDED = ("date", "item", "ingredient", "amount", "mean")
_FIGURES = {
    "sales": ["sold", "made", "leftover", "sold_out", "promo"],
    "weather": ["temperature", "humidity", "rain"],
}
_WASTE = re.compile("waste|廃棄|ロス")
_A_SHOP = re.compile(r"(?<!全)店$|\w (shop|store|branch)$", re.IGNORECASE)
Read = tuple[Sheet, Records, pd.DataFrame]


def read_file(upload: Upload, hints: Hints) -> list[tuple[pd.DataFrame, Report]]:
    """Checked rows for each table in the file. This needs no database, so it holds no lock."""
    notes: list[Note] = []
    found = list(_read_sheets(sheets_of(upload, notes), hints, notes))
    tables = []
    for table in _STORES:
        if parts := [part for part in found if part[1].table == table]:
            report = Report(upload.name, table, layout=parts[0][1].layout, key=parts[0][1].key)
            skipped = [note for _, records, _ in parts for note in records.skipped]
            report.skipped = sum(note.facts["count"] for note in skipped)
            report.read = report.skipped + sum(len(rows) for _, _, rows in parts)
            report.notes = [
                *_by_reason(skipped),
                *notes,
                *_merged([note for _, records, _ in parts for note in records.notes]),
            ]
            tables.append((_together(parts, report), report))
    return tables


def store_rows(session: Session, rows: pd.DataFrame, hints: Hints, report: Report) -> None:
    _STORES[report.table](session, rows, hints, report)
    if hints.columns and report.key:
        remember_columns(session, report.key, hints.columns)
    if (report.added or report.changed) and report.table in ("sales", "items", "weather"):
        mark_data_changed(session)


def _read_sheets(sheets: list[Sheet], hints: Hints, notes: list[Note]) -> Iterator[Read]:
    """A sheet that is none of our tables is passed over, aloud. A fault in one that is,
    stops all."""
    passed: list[tuple[Sheet, Refusal]] = []
    for sheet in sheets:
        try:
            records = find_records(sheet, sheets, hints)
            rows = _checked_rows(
                records, replace(hints, date_order=hints.date_order or records.date_order)
            )
        except Refusal as refusal:
            if isinstance(refusal, NoTable) or (
                isinstance(refusal, FileQuestion) and refusal.hint in (*_NEEDED, "sold")
            ):
                passed.append((sheet, refusal))
                continue
            if sheet.name and not isinstance(refusal, FileQuestion):
                raise Refusal("files.in_sheet", name=sheet.name, cause=refusal.note) from None
            raise
        if "leftover" in rows and _is_about_waste(sheet):
            rows = rows.assign(discarded=1.0)
        if len(rows):
            yield sheet, records, rows
        else:
            passed.append((sheet, Refusal("files.no_rows")))
    if len(passed) == len(sheets):
        raise next(
            (refusal for _, refusal in passed if isinstance(refusal, FileQuestion)), passed[0][1]
        )
    for sheet, why in passed:
        cause = (
            Note("files.not_a_table")
            if why.note.key in ("files.which_column", "files.missing_columns")
            else why.note
        )
        notes.append(Note("files.sheet_skipped", name=sheet.name, cause=cause))


def _is_about_waste(sheet: Sheet) -> bool:
    """Whether its leftovers are headed as thrown away, and not as still on the shelf."""
    labels = {header_keys(cell)[1] for cell in (sheet.name, *sheet.grid.head(12).to_numpy().flat)}
    leftovers = labels & set(TABLES["sales"]["leftover"].names)
    return bool(leftovers) and all(map(_WASTE.search, leftovers))


def _together(parts: list[Read], report: Report) -> pd.DataFrame:
    """Sheets add up, so two that cover the same item and day are more likely a copy or two
    shops."""
    if len(parts) == 1:
        return parts[0][2]
    rows = pd.concat([rows.assign(sheet=number) for number, (_, _, rows) in enumerate(parts)])
    titles = np.array([sheet.name for sheet, _, _ in parts], dtype=object)
    if report.table == "sales" and "shop" not in rows and all(map(_A_SHOP.search, titles)):
        rows["shop"] = pd.Series(titles[rows["sheet"]], rows.index, dtype=object)
        report.notes.append(Note("files.sheets_are_shops"))
    if report.table == "sales":
        # Sheets of what was sold, made and left are about the same days, and are no copies.
        kinds = np.array(
            [next((n for n in _FIGURES["sales"] if n in own), "") for *_, own in parts]
        )
        keys = ["kind", *(name for name in ("date", "item", "shop", "run") if name in rows)]
        cells = rows.assign(kind=kinds[rows["sheet"]])[[*keys, "sheet"]].drop_duplicates()
        cells["item"] = cells["item"].map(name_key)
        if len(twice := cells[cells.duplicated(keys, keep=False).to_numpy()]):
            names = [parts[number][0].name for number in twice["sheet"].unique()]
            if len(names) > 1:
                raise Refusal("files.sheets_overlap", names=names, day=twice["date"].iloc[0])
    for name in rows.columns[rows.dtypes == "object"]:
        rows[name] = rows[name].where(rows[name].notna(), None)
    return rows.drop(columns="sheet")


def _by_reason(skipped: list[Note]) -> list[Note]:
    firsts: dict[str, Note] = {}
    for note in skipped:
        first = firsts.setdefault(
            note.facts["reason"].key, Note(note.key, **note.facts | {"count": 0})
        )
        first.facts["count"] += note.facts["count"]
    return list(firsts.values())


def _merged(notes: list[Note]) -> list[Note]:
    """A zip of daily reports gives the same notes for each day."""
    found = []
    for key, fact in (("files.returns", "count"), ("files.day_from_name", "days")):
        if values := [note.facts[fact] for note in notes if note.key == key]:
            found.append(Note(key, **{fact: reduce(operator.add, values)}))
    return found + [note for note in notes if note.key not in {own.key for own in found}]


def _checked_rows(records: Records, hints: Hints) -> pd.DataFrame:
    for name in _NEEDED:
        if name in records.cells and (blank := matches(records.cells[name], is_blank)).any():
            raise records.refuse("files.blank_cell", name, int(blank.argmax()))
    rows = typed_rows(records, hints)
    for name in _NEEDED:
        if name in rows and (blank := rows[name].isna().to_numpy()).any():
            raise records.refuse("files.blank_cell", name, int(blank.argmax()))
    if "temperature" not in rows and {"high", "low"} <= set(rows):
        rows["temperature"] = (rows["high"] + rows["low"]) / 2
        if "high_unit" in rows:
            rows["temperature_unit"] = rows["high_unit"]
        records.notes.append(Note("files.jma_midpoint"))
    if records.table in _FIGURES:
        empty = rows.reindex(columns=_FIGURES[records.table]).isna().all(axis=1).to_numpy()
        records.skip(empty, "no_figure")
        rows, dates = rows[~empty], rows["date"][empty]
        if records.table == "sales" and len(dates) and dates.isin(rows["date"].unique()).any():
            records.notes.append(Note("files.blank_is_zero"))
    if records.table == "sales" and "sold" not in rows and {"made", "leftover"} <= set(rows):
        rows = _with_nothing_left(rows, records)
    if records.table == "sales" and "sold" in rows:
        rows = _net_of_returns(_with_units(rows), records)
    if records.table == "items":
        for name in records.cells:
            rows[f"{name}_cleared"] = matches(records.cells[name], lambda t: tidy(t) in DASHES)
    return rows


def _with_nothing_left(rows: pd.DataFrame, records: Records) -> pd.DataFrame:
    """A sheet that never writes 0 under what is left leaves it blank, up to its last entry."""
    blank = rows["made"].notna() & rows["leftover"].isna()
    blank &= rows["date"] <= max(rows["date"][rows["leftover"].notna().to_numpy()], default="")
    if not blank.any():
        return rows
    is_habit = not (rows["leftover"] == 0).any()
    key = "files.nothing_left" if is_habit else "files.leftover_unknown"
    records.notes.append(Note(key, count=int(blank.sum())))
    return rows.assign(leftover=np.where(blank & is_habit, 0.0, rows["leftover"]))


def _with_units(rows: pd.DataFrame) -> pd.DataFrame:
    """A column of weights' units applies to the line's amounts, and 50完売 is no unit."""
    if "sold_unit" in rows and (out := rows["sold_unit"].isin(["完売", "売切", "売り切れ"])).any():
        flags = rows.get("sold_out", pd.Series(np.nan, rows.index)).mask(out.to_numpy(), 1.0)
        rows = rows.assign(
            sold_out=flags.to_numpy(), sold_unit=np.where(out, None, rows["sold_unit"])
        )
    if "unit" in rows:
        usual = np.where(matches(rows["unit"].fillna(""), is_measured), rows["unit"], None)
        for name in (f"{name}_unit" for name in ("sold", "made", "leftover") if name in rows):
            rows = rows.assign(
                **{name: np.where(rows[name].notna(), rows[name], usual) if name in rows else usual}
            )
    return rows


def _net_of_returns(rows: pd.DataFrame, records: Records) -> pd.DataFrame:
    """Takings give a price where there is no column for one."""
    sold = rows["sold"] - (rows["returned"].abs().fillna(0) if "returned" in rows else 0)
    if "is_return" in rows:
        sold = sold.where(rows["is_return"].to_numpy() != 1, -sold.abs())
    if returns := int(
        (sold < 0).sum() + (rows["returned"].abs() > 0).sum()
        if "returned" in rows
        else (sold < 0).sum()
    ):
        records.notes.append(Note("files.returns", count=returns))
    if "takings" in rows and "price" not in rows:
        price = rows["takings"].abs() / sold.abs().replace(0, np.nan)
        rows = rows.assign(price=price.where(price > 0).round(4))
    return rows.assign(sold=sold)
