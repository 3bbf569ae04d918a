"""Finds the header in a grid of cells, and the records under it."""

import re
from collections.abc import Sequence

import pandas as pd

from storage.importing.layouts.baskets import split_baskets
from storage.importing.layouts.columns import header_key, lacking, match_columns
from storage.importing.layouts.contents import kind_of
from storage.importing.layouts.header_words import words_of
from storage.importing.layouts.implied import NAMED_DAY
from storage.importing.layouts.jma import jma_records
from storage.importing.layouts.one_header import named_columns, one_header_records
from storage.importing.layouts.subtotals import skip_subtotals
from storage.importing.layouts.tidying import DAY_NUMBER, tidy_lines
from storage.importing.layouts.tills import position_of, till_of
from storage.importing.layouts.wide import as_sheet_measure, wide_records
from storage.importing.records import Records
from storage.importing.source import NO_COLUMN, Hints, NoTable
from storage.importing.unpacking.containers import Sheet
from storage.names import name_key, tidy

_TOP = 30  # lines in which a header may be
_MONTH = re.compile(
    r"(?:(?<!\d)(?P<year>20\d\d)|(?:令和|r)(?P<reiwa>\d{1,2}))"
    r"(?:年(?!度)|[-/._ ]|$)(?: ?(?P<month>\d{1,2})(?!\d))?"
)
Line = tuple[int, list[str]]  # its position in the grid, and its cells


def find_records(sheet: Sheet, others: Sequence[Sheet], hints: Hints) -> Records:
    """`others` are the sheets that came with it, itself among them."""
    if records := jma_records(sheet.grid):
        return records
    top = [
        (n, list(row))
        for n, row in enumerate(sheet.grid.head(_TOP).to_numpy())
        if "".join(row).strip()
    ]
    if not top:
        raise NoTable("files.empty")
    for name, header in hints.columns.items():
        is_a_header = name != "table" and header != NO_COLUMN and not header.isdigit()
        if is_a_header and all(position_of(header, row) is None for _, row in top):
            raise NoTable("files.no_such_column", name=header)
    place, records = _first_table(sheet, top, others, hints)
    records.year, month = _month_of(sheet, top[:place])
    records.decimal, records.sheet = sheet.decimal, sheet.name
    if records.layout.key.endswith("across"):
        as_sheet_measure(records, sheet.name)
        tidy_lines(records)
    if records.table == "sales" and records.layout.key != "files.from_till":
        skip_subtotals(records)
        split_baskets(records)
    if month and "date" in records.cells:
        records.cells["date"] = _in_month(records.cells["date"], month)
    return records


def _first_table(
    sheet: Sheet, top: Sequence[Line], others: Sequence[Sheet], hints: Hints
) -> tuple[int, Records]:
    """Under the first line that is plainly a header; failing any, under the likeliest."""
    for place, (at, headers) in enumerate(top):
        if _is_a_header(headers, hints):
            return place, one_header_records(sheet, at, headers, others, hints)
        has_month = bool(_month_of(sheet, top[:place])[1])
        if "date" not in hints.columns and (wide := wide_records(sheet.grid, at, has_month, hints)):
            return place, wide
        above = top[place - 1][1]
        merged = [low if low.strip() else high for high, low in zip(above, headers, strict=True)]
        if place and sum(map(bool, above)) > 1 and _is_a_header(merged, hints):
            return place, one_header_records(sheet, at, merged, others, hints)
    place = _likeliest_header(top)
    at, headers = top[place]
    if any(kind_of(cell) == "date" for cell in headers):  # it has none
        place, at = 0, top[0][0] - 1
        headers = [str(n + 1) for n in range(len(headers))]
    elif place + 1 < len(top) and _is_under_a_heading(headers, top[place + 1][1]):
        at, below = top[place + 1]
        headers = [low if low.strip() else high for high, low in zip(headers, below, strict=True)]
    elif not headers[0].strip() and _month_of(sheet, top[:place])[1]:
        firsts = (name_key(cells[0]) for _, cells in top[place + 1 : place + 2])
        if any(map(DAY_NUMBER.fullmatch, firsts)) and not match_columns("sales", headers):
            headers = ["日付", *headers[1:]]
    return place, one_header_records(sheet, at, headers, others, hints)


def _is_a_header(headers: Sequence[str], hints: Hints) -> bool:
    """Whether it names every column that one of our tables needs."""
    if not any(kind_of(cell) == "text" for cell in headers):
        return False
    table, found, told = named_columns(headers, hints)
    if table == "items":  # whose one required column is in most other headers too
        return len(found) > 1 and not any(
            re.search(r"\d[/月-]\d|^\d+日?$", cell) for cell in headers
        )
    if till_of(headers)["name"]:
        return True
    is_by_number = bool(told) and all(
        v.isdigit() or v == NO_COLUMN or k == "table" for k, v in told.items()
    )
    if table is None or table == "weather" or is_by_number:
        return False
    return set(lacking(table, found)) <= ({"sold"} if told.get("sold") == NO_COLUMN else set())


def _likeliest_header(top: Sequence[Line]) -> int:
    """The first line that is about as wide as any, and has words where those below have figures."""

    def width(cells: Sequence[str]) -> int:
        return sum(bool(cell.strip()) for cell in cells)

    def has_figures(cells: Sequence[str]) -> bool:
        return any(kind_of(cell) in ("date", "number", "time") for cell in cells)

    widest = max(width(cells) for _, cells in top)
    wide = [place for place, (_, cells) in enumerate(top) if width(cells) >= max(2, 0.6 * widest)]
    for place in wide:
        cells = top[place][1]
        names_a_date = (
            "date" in match_columns("sales", cells) and not header_key(cells[0]).isdigit()
        )
        is_dated = any(kind_of(cell) == "date" for cell in cells)
        if not has_figures(cells) or (names_a_date and not is_dated):
            return place
    return wide[0] if wide else 0


def _is_under_a_heading(line: Sequence[str], below: Sequence[str]) -> bool:
    """Whether the next line has the items' names, under one heading such as "Number sold"."""
    names = [cell for cell in below if cell.strip()]
    headings = [high for high, low in zip(line, below, strict=True) if high.strip() and low.strip()]
    is_all_words = len(names) > 1 and all(kind_of(cell) == "text" for cell in names)
    is_sold = all(words_of(heading).has("quantity", "sales", "item") for heading in headings)
    return is_all_words and not below[0].strip() and len(headings) == 1 and is_sold


def _month_of(sheet: Sheet, above: Sequence[Line]) -> tuple[int | None, int | None]:
    """From the nearest title that has a year. A file's name counts only with its month."""
    titles = [*("  ".join(row) for _, row in above[::-1]), sheet.name, sheet.file]
    for title in titles:
        match = _MONTH.search(tidy(title).lower())
        if match and not NAMED_DAY.search(title) and (match["month"] or title is not titles[-1]):
            month = int(match["month"] or 0)
            return int(
                match["year"] or 2018 + int(match["reiwa"])
            ), month if 1 <= month <= 12 else None
    alone = (re.fullmatch(r"\D*(\d{1,2})月\D*", name_key(title)) for title in titles[:-1])
    return None, next((int(match[1]) for match in alone if match), None)


def _in_month(dates: pd.Series, month: int) -> pd.Series:
    """Bare day numbers get their sheet's month."""
    days = {text: DAY_NUMBER.fullmatch(name_key(text)) for text in dates.unique()[:400]}
    written = {text: f"{month}月{day[1]}日{day[2] or ''}" for text, day in days.items() if day}
    return dates.map(lambda text: written.get(text, text)).astype(object) if written else dates
