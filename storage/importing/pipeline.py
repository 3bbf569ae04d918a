"""Runs the stages, and puts together the sheets of one file."""

import operator
import re
from collections.abc import Sequence
from copy import deepcopy
from dataclasses import replace
from functools import reduce

import numpy as np
import pandas as pd
from sqlmodel import Session

from storage.changes import mark_what_it_touched
from storage.importing.bad_lines import are_few, check_bad_lines
from storage.importing.layouts.choosing import WhichReading
from storage.importing.layouts.columns import TABLES, header_keys
from storage.importing.layouts.finding import find_records
from storage.importing.records import Records
from storage.importing.source import BadLine, FileQuestion, Hints, NoTable, Report, Upload
from storage.importing.storing.figures import (
    store_events,
    store_forecast,
    store_menu,
    store_weather,
)
from storage.importing.storing.items import store_items, store_recipes
from storage.importing.storing.sales import store_sales
from storage.importing.unpacking.containers import Sheet, sheets_of
from storage.importing.values.rows import FIGURES, checked_rows
from storage.names import name_key
from storage.notes import Note, Refusal
from storage.settings import remember_columns

_STORES = {
    "items": store_items,
    "recipes": store_recipes,
    "sales": store_sales,
    "weather": store_weather,
    "forecast": store_forecast,
    "events": store_events,
    "menu": store_menu,
}
_OF_ONE_LINE = ("files.at_line", "files.left_over_made")  # faults that only the database shows
_MOST_RETRIES = 5
_WASTE = re.compile("waste|廃棄|ロス")
_A_SHOP = re.compile(r"(?<!全)店$|\w (shop|store|branch)$", re.IGNORECASE)
Read = tuple[Sheet, Records, pd.DataFrame]
Checked = tuple[pd.DataFrame, Report]


def read_file(upload: Upload, hints: Hints) -> list[Checked]:
    """Checked rows for each table in the file. This needs no database, so it holds no lock."""
    notes: list[Note] = []
    return read_sheets(upload.name, sheets_of(upload, notes, hints.encoding), hints, notes)


def read_sheets(
    file: str, sheets: Sequence[Sheet], hints: Hints, notes: list[Note]
) -> list[Checked]:
    found = _usable(sheets, hints, notes)
    tables = []
    for table in _STORES:
        if parts := [part for part in found if part[1].table == table]:
            report = _report(file, parts, notes)
            check_bad_lines(report, hints)
            tables.append((_together(parts, report), report))
    return tables


def store_rows(session: Session, rows: pd.DataFrame, hints: Hints, report: Report) -> None:
    """A few lines that do not fit what is stored are set aside too."""
    for tries_left in range(_MOST_RETRIES, -1, -1):
        before = deepcopy(vars(report))
        try:
            with session.begin_nested():
                _STORES[report.table](session, rows, hints, report)
            break
        except Refusal as refusal:
            vars(report).update(before)
            is_one_line = refusal.note.key in _OF_ONE_LINE and rows.index.is_unique
            if not (is_one_line and tries_left and are_few(len(report.bad_lines) + 1, report.read)):
                raise
            rows = _without_line(rows, refusal.note, report)
    for layout, columns in report.answers.items():
        remember_columns(session, layout, columns)
    if (report.added or report.changed) and report.table in ("sales", "items", "weather", "events"):
        mark_what_it_touched(session, session.info["change"])


def _without_line(rows: pd.DataFrame, problem: Note, report: Report) -> pd.DataFrame:
    line = int(problem.facts["line"])
    gone = rows["item"] == rows["item"][line] if report.table == "recipes" else rows.index == line
    shown = [name for name in rows if name in TABLES[report.table]]
    for number, row in rows.loc[gone, shown].iterrows():
        why = problem if number == line else Note("files.rest_of_recipe", line=str(number))
        report.bad_lines.append(BadLine("", int(number), why, row.dropna().astype(str).to_dict()))
        report.skipped += 1
    return rows[~gone]


def _usable(sheets: Sequence[Sheet], hints: Hints, notes: list[Note]) -> list[Read]:
    """A sheet that is none of our tables is passed over, aloud. Any other fault stops all."""
    read: list[Read] = []
    passed: list[tuple[Sheet, Refusal]] = []
    for sheet in sheets:
        try:
            read.append(_read(sheet, sheets, hints))
        except (NoTable, WhichReading) as refusal:
            passed.append((sheet, refusal))
        except Refusal as refusal:
            if sheet.name and not isinstance(refusal, FileQuestion):
                raise Refusal("files.in_sheet", name=sheet.name, cause=refusal.note) from None
            raise
    looked_in = {source for _, records, _ in read for source in records.joined}
    passed = [(sheet, why) for sheet, why in passed if (sheet.file, sheet.name) not in looked_in]
    questions = [(len(sheet.grid), why) for sheet, why in passed if isinstance(why, FileQuestion)]
    has_sales = any(records.table == "sales" for _, records, _ in read)
    most_read = max((len(sheet.grid) for sheet, _, _ in read), default=0)
    if (
        questions
        and not has_sales
        and (largest := max(questions, key=lambda q: q[0]))[0] > most_read
    ):
        raise largest[1]
    if not read:
        raise passed[0][1]
    for sheet, why in passed:
        is_unknown = isinstance(why, FileQuestion) or why.note.key == "files.missing_columns"
        cause = Note("files.not_a_table") if is_unknown else why.note
        notes.append(Note("files.sheet_skipped", name=sheet.name, cause=cause))
    return read


def _read(sheet: Sheet, sheets: Sequence[Sheet], hints: Hints) -> Read:
    records = find_records(sheet, sheets, hints)
    rows = records.cells
    if len(rows):
        rows = checked_rows(
            records, replace(hints, date_order=hints.date_order or records.date_order)
        )
    if rows.empty and records.bad:
        problem = records.bad[0].problem
        raise Refusal(problem.key, **problem.facts)
    if rows.empty:
        raise NoTable(
            "files.all_skipped" if records.skipped else "files.no_rows", notes=records.skipped
        )
    if "leftover" in rows and _is_about_waste(sheet):
        rows = rows.assign(discarded=1.0)
    return sheet, records, rows


def _report(file: str, parts: Sequence[Read], notes: Sequence[Note]) -> Report:
    every = [records for _, records, _ in parts]
    report = Report(file, every[0].table, layout=every[0].layout)
    skipped = [note for records in every for note in records.skipped]
    report.bad_lines = [
        line for records in every for line in sorted(records.bad, key=lambda b: b.line)
    ]
    report.skipped = sum(note.facts["count"] for note in skipped) + len(report.bad_lines)
    report.read = report.skipped + sum(len(rows) for _, _, rows in parts)
    report.answers = {records.key: records.told for records in every if records.told}
    report.joined = [source for records in every for source, _ in records.joined]
    own = _merged([note for records in every for note in records.notes])
    report.notes = [*_by_reason(skipped), *notes, *own]
    return report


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
        kinds = np.array([next((n for n in FIGURES["sales"] if n in own), "") for *_, own in parts])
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
