"""Finds the header in a grid of cells, and the records under it."""

import re
from collections.abc import Sequence

import pandas as pd

from storage.importing.layouts.columns import (
    header_key,
    lacking,
    likely_table,
    match_columns,
    unused,
)
from storage.importing.layouts.implied import (
    NAMED_DAY,
    Columns,
    as_sheet_measure,
    fill_in,
    join_date_parts,
)
from storage.importing.layouts.jma import jma_records
from storage.importing.layouts.tidying import DAY_NUMBER, tidy_lines
from storage.importing.layouts.tills import apply_till, joined, position_of, till_columns, till_of
from storage.importing.layouts.wide import wide_records
from storage.importing.records import Records, is_blank, matches
from storage.importing.source import FileQuestion, Hints, NoTable
from storage.importing.unpacking.containers import Sheet
from storage.names import name_key, tidy
from storage.notes import Note, Refusal

ONE_EACH = "-"  # in place of a column for the quantity: each line is one piece
_TOP = 30  # lines in which a header may be
_MONTH = re.compile(
    r"(?:(?<!\d)(?P<year>20\d\d)|(?:令和|r)(?P<reiwa>\d{1,2}))"
    r"(?:年(?!度)|[-/._ ]|$)(?: ?(?P<month>\d{1,2})(?!\d))?"
)


def find_records(sheet: Sheet, others: Sequence[Sheet], hints: Hints) -> Records:
    if records := jma_records(sheet.grid):
        return records
    grid = sheet.grid
    top = [
        (n, list(row)) for n, row in enumerate(grid.head(_TOP).to_numpy()) if "".join(row).strip()
    ]
    if not top:
        raise NoTable("files.empty")
    for header in set(hints.columns.values()) - {ONE_EACH}:
        if not header.isdigit() and all(position_of(header, row) is None for _, row in top):
            raise NoTable("files.no_such_column", name=header)
    for place, (at, headers) in enumerate(top):
        year, month = _month_of(
            [*("  ".join(row) for _, row in top[:place][::-1]), sheet.name, sheet.file]
        )
        merged = [
            low if low.strip() else high
            for high, low in zip(top[place - 1][1], headers, strict=True)
        ]
        found = _long(sheet, at, headers, others, hints) if _is_header(headers, hints) else None
        found = found or (None if hints.columns else wide_records(grid, at, bool(month)))
        if (
            not found
            and place
            and _is_header(merged, hints)
            and sum(map(bool, top[place - 1][1])) > 1
        ):
            found = _long(sheet, at, merged, others, hints)
        if found:
            found.year, found.decimal = year, sheet.decimal
            if found.layout.key.endswith("across"):
                as_sheet_measure(found, sheet.name)
                tidy_lines(found)
            if month and "date" in found.cells:
                found.cells["date"] = _in_month(found.cells["date"], month)
            return found
    at, headers = max(top, key=lambda row: sum(bool(cell.strip()) for cell in row[1]))
    return _long(sheet, at, headers, others, hints)


def layout_key(headers: Sequence[str]) -> str:
    """The same for every export of one kind."""
    return "|".join(filter(None, map(header_key, headers)))


def _columns(headers: Sequence[str], hints: Hints) -> tuple[str | None, dict[str, int], bool]:
    """The table, its columns, and whether the user said that each line is one piece."""
    told, till = (
        {**hints.remembered.get(layout_key(headers), {}), **hints.columns},
        till_of(headers),
    )
    table = "sales" if till["name"] or told else likely_table(headers)
    found = (
        till_columns(till, headers)
        if table == "sales"
        else match_columns(table, headers)
        if table
        else {}
    )
    for name, header in told.items():
        found.pop(name, None)
        at = position_of(header, headers) if header != ONE_EACH else None
        if at is None and header.isdigit() and 0 < int(header) <= len(headers):
            at = int(header) - 1
        if at is not None:
            found = {other: n for other, n in found.items() if n != at} | {name: at}
    return table, found, told.get("sold") == ONE_EACH


def _is_header(headers: Sequence[str], hints: Hints) -> bool:
    table, found, one_each = _columns(headers, hints)
    if table == "items":  # whose one required column is in most other headers too
        return len(found) > 1 and not any(
            re.search(r"\d[/月-]\d|^\d+日?$", cell) for cell in headers
        )
    if (
        table == "weather"
        and position_of(("客数", "売上", "売上金額", "売上高", "customers", "sales"), headers)
        is not None
    ):
        return False  # a daily sales sheet that notes the weather
    named = till_of(headers)["name"]
    return bool(named) or (
        table is not None and set(lacking(table, found)) <= ({"sold"} if one_each else set())
    )


def _long(
    sheet: Sheet, at: int, headers: list[str], others: Sequence[Sheet], hints: Hints
) -> Records:
    till, body, key = till_of(headers), sheet.grid.iloc[at + 1 :], layout_key(headers)
    if "refuse" in till:
        raise NoTable(till["refuse"], till=till["name"])
    named = max(n for n, header in enumerate(headers) if header.strip()) + 1
    overflowing = [
        cells.index[~matches(cells, is_blank)] for _, cells in body.iloc[:, named:].items()
    ]
    headers, body = joined(till, headers, body, others)
    table, found, one_each = _columns(headers, hints)
    if table is None and sum(bool(header.strip()) for header in headers) < 3:
        raise NoTable("files.unknown_table", headers=[h[:30] for h in headers if h.strip()])
    if table is None or (table == "items" and len(found) == 1 and named > 2):
        table, found = "sales", till_columns(till, headers)
    if table == "sales":
        _check_one_table(headers, found)
        found = _by_name_not_code(found, headers, body, hints)
    cells = pd.DataFrame({name: body[position] for name, position in found.items()}, body.index)
    records = Records(
        table,
        cells,
        {name: headers[n].strip() for name, n in found.items()},
        sheet.decimal,
        key=key,
    )
    missing, parts = lacking(table, found), join_date_parts(records, headers, body)
    if table == "sales" and len(missing) == 1:
        given = Columns(headers, found, body)
        missing = (
            [] if fill_in(records, missing[0], given, sheet, others, hints, one_each) else missing
        )
    if missing:
        raise _ask_for(table, missing, headers, found, body)
    if lines := [found[0] for found in overflowing if len(found)]:
        raise Refusal("files.extra_cells", line=int(min(lines)))
    read = apply_till(till, records, headers, body) if table == "sales" else []
    if till["name"]:
        records.layout, records.date_order = (
            Note("files.from_till", till=till["name"]),
            till.get("dates"),
        )
        figured = ~matches(records.cells["sold"], is_blank)
        records.skip(
            matches(records.cells["item"], is_blank)
            & figured
            & ~matches(records.cells["date"], is_blank),
            "no_item",
        )
    tidy_lines(records, body[0])
    records.notes += unused(headers, [*found.values(), *read, *parts])
    return records


def _check_one_table(headers: Sequence[str], found: dict[str, int]) -> None:
    keys = [header_key(header) for header in headers]
    if all(name in found and keys.count(keys[found[name]]) > 1 for name in ("item", "sold")):
        raise Refusal("files.side_by_side")


def _by_name_not_code(
    found: dict[str, int], headers: Sequence[str], body: pd.DataFrame, hints: Hints
) -> dict[str, int]:
    """Where "Artikel" holds numbers and another column the names, the names are the items."""
    if (
        "item" in found
        and not hints.columns
        and body[found["item"]].head(50).str.fullmatch(r"\d*").all()
    ):
        rest = ["" if n == found["item"] else header for n, header in enumerate(headers)]
        other = match_columns("sales", rest).get("item")
        # A bare "name" may be a customer's.
        if other is not None and header_key(headers[other]) not in ("name", "名前"):
            return found | {"item": other}
    return found


def _ask_for(
    table: str,
    missing: list[str],
    headers: Sequence[str],
    found: dict[str, int],
    body: pd.DataFrame,
) -> Refusal:
    taken = [n for name, n in found.items() if name in ("date", "item", "sold")]
    free = [n for n, header in enumerate(headers) if header.strip() and n not in taken]
    shown = [header.strip()[:30] for header in headers if header.strip()]
    if table != "sales" or body.empty or (len(free) < len(missing) and missing != ["sold"]):
        return NoTable("files.missing_columns", table=table, missing=missing, headers=shown)
    choices: dict[str, str | Note] = {str(n + 1): headers[n].strip() for n in free[:20]}
    if missing[0] == "sold":
        choices[ONE_EACH] = Note("files.each_line_one")
    note = Note(
        "files.which_column",
        what=Note(f"files.column_{missing[0]}"),
        name=missing[0],
        headers=shown,
    )
    return FileQuestion(note, missing[0], choices)


def _month_of(titles: Sequence[str]) -> tuple[int | None, int | None]:
    """From the nearest title that has a year. A file's name counts only with its month."""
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
