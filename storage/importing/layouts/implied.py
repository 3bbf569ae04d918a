"""Columns that a sales table implies: by its file's or its sheet's name, or by its other
columns."""

import datetime as dt
import re
from collections.abc import Sequence
from contextlib import suppress
from typing import NamedTuple

import pandas as pd

from storage.importing.layouts.tills import position_of
from storage.importing.layouts.wide import measure_of
from storage.importing.records import Records
from storage.importing.source import FileQuestion, Hints, NoTable
from storage.importing.unpacking.containers import Sheet
from storage.importing.values.dates import Readings, read_date
from storage.names import tidy
from storage.notes import Note

_RECEIPTS = (
    "transaction",
    "transaction id",
    "transaction no",
    "receipt",
    "receipt no",
    "receipt number",
    "ticket",
    "ticket number",
    "order id",
    "order",
    "伝票番号",
    "取引No",
    "取引ID",
    "取引番号",
    "会計ID",
    "レシート番号",
    "注文番号",
)
NAMED_DAY = re.compile(r"(?<!\d)(20\d\d)[-_.年]?(\d\d)[-_.月]?(\d\d)(?!\d)")

_NO_NAME = re.compile(r"\d|sheet|シート|data|sales|summary|total|売上|集計|合計|一覧|店$|\.", re.I)


class Columns(NamedTuple):
    headers: Sequence[str]
    found: dict[str, int]  # our column → its position
    body: pd.DataFrame


def fill_in(
    records: Records,
    name: str,
    given: Columns,
    sheet: Sheet,
    others: Sequence[Sheet],
    hints: Hints,
    one_each: bool,
) -> bool:
    """Whether the one column that is missing could be done without."""
    all_known = sum(bool(header.strip()) for header in given.headers) == len(given.found)
    if name == "date":
        day = hints.day or _day_of_sheet(sheet.name) or _day_in_name(sheet.file, given)
        value, note = day and day.isoformat(), Note("files.day_from_name", days=[day])
    elif name == "item":
        is_named = all_known and len(others) > 1 and sheet.name and not _NO_NAME.search(sheet.name)
        value, note = sheet.name if is_named else None, Note("files.sheets_are_items")
    elif all_known and "promo" in given.found and not one_each:
        return True  # a calendar of promotions
    else:
        value, note = "1" if one_each or _are_receipts(given) else None, Note("files.one_each")
    if value:
        records.cells[name] = pd.Series(value, records.cells.index, dtype=object)
        records.notes.append(note)
    return bool(value)


def join_date_parts(records: Records, headers: Sequence[str], body: pd.DataFrame) -> list[int]:
    """Year, month and day in three columns. Gives the positions of those that it read."""
    year, month = (position_of(names, headers) for names in (("年", "year"), ("月", "month")))
    days = records.cells.get("date")
    if (
        year is None
        or month is None
        or days is None
        or not days.head(50).str.fullmatch(r"\s*(\d\d?日?)?").all()
    ):
        return []
    whole = body[year].str.rstrip("年") + "年" + body[month].str.rstrip("月") + "月" + days
    records.cells["date"] = whole.where(days.str.contains(r"\d"), days).astype(object)
    return [year, month]


def as_sheet_measure(records: Records, name: str) -> None:
    """A sheet named 製造数 or "Leftovers" holds those, and not sales."""
    measure = measure_of(name)
    if measure in ("made", "leftover") and not {"made", "leftover"} & set(records.cells):
        records.cells = records.cells.rename(columns={"sold": measure})
        records.notes.append(Note(f"files.sheet_{measure}", name=name))


def _day_of_sheet(name: str) -> dt.date | None:
    with suppress(ValueError):
        if isinstance(found := read_date(name), Readings) and re.match(
            r"20\d\d\D|20\d{6}|令和", name
        ):
            return found.dates.get("ymd")
    return None


def _are_receipts(given: Columns) -> bool:
    """Lines with times or receipt numbers, and no unknown column of small numbers to count by."""
    headers, found, body = given
    receipt, top = position_of(_RECEIPTS, headers), body.head(300)
    timed = "time" in found or top[found["date"]].str.contains(r"\d:\d\d").any()
    unknown = [
        n
        for n, header in enumerate(headers)
        if header.strip() and n not in (*found.values(), receipt)
    ]
    counts = any(
        top[n].str.fullmatch(r"\s*(-?\d{1,2}([.,]\d+)?)?\s*").all() and any(top[n]) for n in unknown
    )
    repeats = (
        top.duplicated([found["date"], found["item"]]).any()
        and not unknown
        and "takings" not in found
    )
    return bool((timed or receipt is not None or repeats) and not counts)


def _day_in_name(name: str, given: Columns) -> dt.date | None:
    """A report with no date column is one day's only if its name says so."""
    (headers, found, body), days = given, []
    for parts in NAMED_DAY.findall(tidy(name)):
        with suppress(ValueError):
            days.append(dt.date(*map(int, parts)))
    unknown = (body[n].head(5) for n in range(len(headers)) if n not in found.values())
    if any(cells.str.contains(r"\d[-/.月]\d+[-/.日]").any() for cells in unknown):
        return None  # a column that we do not know may hold the dates
    if len(days) == 1:
        raise FileQuestion(
            Note("files.which_day", day=days[0], iso=str(days[0])),
            "day",
            {str(days[0]): Note("files.yes_one_day", day=days[0])},
        )
    if len(set(days)) == 1:
        return days[0]
    raise NoTable("files.period_total" if days else "files.no_dates", days=days)
