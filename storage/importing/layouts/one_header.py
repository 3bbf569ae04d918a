"""The records under one line of headers."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from storage.importing.layouts import roles
from storage.importing.layouts.choosing import chosen_reading, guesses
from storage.importing.layouts.columns import (
    TABLES,
    as_told,
    header_key,
    lacking,
    layout_key,
    likely_table,
    match_columns,
    unused,
)
from storage.importing.layouts.contents import Column, columns_of
from storage.importing.layouts.extras import with_extras
from storage.importing.layouts.header_words import words_of
from storage.importing.layouts.implied import completed
from storage.importing.layouts.item_lists import item_list_columns
from storage.importing.layouts.joining import Body
from storage.importing.layouts.menus import menu_records
from storage.importing.layouts.readings import JudgedTable, TableReading
from storage.importing.layouts.splitting import check_nothing_splits
from storage.importing.layouts.tidying import tidy_lines
from storage.importing.layouts.tills import apply_till, joined, position_of, till_columns, till_of
from storage.importing.layouts.wide import events_across, items_across
from storage.importing.records import BadLines, Records, is_blank, matches
from storage.importing.source import Columns, Hints, NoTable
from storage.importing.unpacking.containers import Sheet
from storage.notes import Note, Refusal

_TRADING_DAYS = ("business date", "営業日", "締め日", "trading day")


def named_columns(
    headers: Sequence[str], hints: Hints
) -> tuple[str | None, dict[str, int], Columns]:
    """The table and its columns as far as whole headers and the user's word show, and that word."""
    told = {**hints.remembered.get(layout_key(headers), {}), **hints.columns}
    till = till_of(headers)
    table = "sales" if till["name"] or told else likely_table(headers)
    table = "items" if told.get("table") == "items" else table
    if table == "sales":
        found = till_columns(till, headers)
    else:
        found = match_columns(table, headers) if table else {}
    return table, as_told(found, told, headers), told


def one_header_records(
    sheet: Sheet, at: int, headers: list[str], others: Sequence[Sheet], hints: Hints
) -> Records:
    till, layout = till_of(headers), layout_key(headers)
    if "refuse" in till:
        raise NoTable(till["refuse"], till=till["name"])
    body = Body(*joined(till, headers, sheet.grid.iloc[at + 1 :], others), [])
    table, found, told = named_columns(headers, hints)
    hints = replace(hints, columns=told)
    if table == "forecast" and any(map(_heads_what_sold, set(headers) - {headers[found["mean"]]})):
        table = "sales"  # with a forecast beside it
    if menu := menu_records(body, hints):
        records = menu
    elif table in ("recipes", "forecast"):
        if missing := lacking(table, found):
            shown = [header.strip()[:30] for header in headers if header.strip()]
            raise NoTable("files.missing_columns", table=table, missing=missing, headers=shown)
        records = _records(table, found, body)
    elif not till["name"] and (listed := item_list_columns(table, found, body, told, layout)):
        records = _records("items", listed, body)
        records.notes += _guessed(listed, found, body)
    else:
        records = _dated(sheet, at, body, others, hints, layout)
    records.told, records.key, records.sheet = told, layout, sheet.name
    _set_aside_long_lines(records, sheet, at, headers)
    return records


def _heads_what_sold(header: str) -> bool:
    words = words_of(header)
    return words.has("sales", "quantity") and not words.has("other", "calendar", "date")


def _dated(
    sheet: Sheet, at: int, body: Body, others: Sequence[Sheet], hints: Hints, layout: str
) -> Records:
    """Sales, weather or events."""
    till, told = till_of(body.headers), hints.columns
    as_sales = replace(hints, columns={"table": "sales"} | dict(told))
    body, notes = completed(
        body, named_columns(body.headers, as_sales)[1], sheet, at, others, hints
    )
    named = named_columns(body.headers, as_sales)[1]
    _check_one_table(body.headers, named)
    if till["name"] and not lacking("sales", named):
        records = _records("sales", named, body)
    else:
        columns = columns_of(body.headers, body.cells)
        table = JudgedTable(columns, named, told.keys() - {"table"}, hints.items)
        reading = chosen_reading(table, told, layout)
        records = _as_read(reading, table, body, told, layout)
        notes += guesses(reading, table)
    records.notes[:0] = notes
    records.joined = [(source.file, source.name) for source in body.sources]
    return records


def _as_read(
    reading: TableReading, table: JudgedTable, body: Body, told: Columns, layout: str
) -> Records:
    found = {name: n for name, n in reading.columns.items() if n is not None}
    if reading.table == "across":
        keys = found | {f"item {n}": n for n in reading.figures}
        if times := [column.position for column in table.columns if column.kind == "time"]:
            keys["time"] = times[0]
        check_nothing_splits(keys, table.columns, told, layout)
        return items_across(body.cells, body.headers, found, reading.figures)
    if reading.table == "events" and reading.figures:
        return events_across(body.cells, body.headers, found, reading.figures)
    if reading.table in ("weather", "events"):
        return _records(reading.table, found, body)
    rest = {
        name: n
        for name, n in table.named.items()
        if name not in ("date", "item", "sold") and n not in found.values()
    }
    found = with_extras(rest | found, table.columns, told)
    if not till_of(body.headers)["name"]:
        check_nothing_splits(found, table.columns, told, layout)
    constants = {"sold": "1"} if reading.columns.get("sold", 0) is None else {}
    if reading.table == "totals":
        constants["item"] = body.headers[found["sold"]].strip()
    records = _records("sales", found, body, constants, table.columns)
    if "sold" in constants:
        records.notes.append(Note("files.one_each"))
    extras = {name: n for name, n in found.items() if name in ("shop", "price", "takings")}
    records.notes += _guessed(extras, table.named, body)
    return records


def _records(
    table: str,
    found: Mapping[str, int],
    body: Body,
    constants: Mapping[str, str] | None = None,
    columns: Sequence[Column] = (),
) -> Records:
    headers, till = body.headers, till_of(body.headers)
    ours = {name: n for name, n in found.items() if name in TABLES[table]}
    cells = pd.DataFrame({name: body.cells[n] for name, n in ours.items()}, body.cells.index)
    for name, value in (constants or {}).items():
        cells[name] = pd.Series(value, cells.index, dtype=object)
    if "variant" in found:
        has_item = ~matches(cells["item"], is_blank)
        cells.loc[has_item, "item"] += " " + body.cells[found["variant"]][has_item]
    records = Records(table, cells, {name: headers[n].strip() for name, n in ours.items()}, None)
    records.implied = (*(constants or ()), "is_trading_day")
    read = []
    if table == "sales":
        if position_of(_TRADING_DAYS, headers) == found["date"]:
            cells["is_trading_day"] = pd.Series("1", cells.index, dtype=object)
        read = apply_till(till, records, headers, body.cells)
        if till["name"]:
            records.layout = Note("files.from_till", till=till["name"])
            records.date_order = till.get("dates")
        _skip_nameless(records, every=bool(till["name"]))
    has_receipts = any(map(roles.is_a_receipt, columns))
    tidy_lines(records, body.cells[0], fills=not has_receipts or table != "sales")
    records.notes += unused(headers, [*found.values(), *read])
    return records


def _skip_nameless(records: Records, every: bool) -> None:
    """A till writes lines for sums that are no item, and may not say what a refund was for."""
    cells = records.cells
    if "sold" not in cells or not (nameless := matches(cells["item"], is_blank)).any():
        return
    nameless &= ~matches(cells["sold"], is_blank) & ~matches(cells["date"], is_blank)
    is_refund = cells["is_return"].to_numpy() == "1" if "is_return" in cells else nameless & False
    for name in {"price", "takings"} & set(cells):
        is_refund |= matches(cells[name], lambda text: "-" in text[:3])
    records.skip(nameless & is_refund, "refund_of_nothing")
    if every:
        records.skip(nameless[~(nameless & is_refund)], "no_item")


def _set_aside_long_lines(records: Records, sheet: Sheet, at: int, headers: Sequence[str]) -> None:
    """Those with cells beyond the header, as when a comma has split a name or a number. Where the
    header has a blank cell for them, they are someone's notes, unless they are a few numbers."""
    width = max(n for n, header in enumerate(headers) if header.strip()) + 1
    beyond = sheet.grid.iloc[at + 1 :, width:]
    if not sheet.widths or at < 0 or beyond.empty:
        return
    is_long = np.zeros(len(beyond), dtype=bool)
    for n, cells in enumerate((cells for _, cells in beyond.items()), width):
        filled = ~matches(cells, is_blank)
        if n < sheet.widths[min(at, len(sheet.widths) - 1)]:
            filled &= matches(cells, lambda text: text.strip().isdigit()) & (filled.mean() < 0.5)
        is_long |= filled
    if (rows := records.cells.index.isin(beyond.index[is_long])).any():
        lines = records.cells.index[rows]
        problems = [Note("files.extra_cells", line=str(line)) for line in lines]
        records.set_aside(rows, BadLines(rows, lines, problems))


def _guessed(found: Mapping[str, int], named: Mapping[str, int], body: Body) -> list[Note]:
    parts = [
        Note("files.column_is", header=body.headers[n].strip(), what=Note(f"files.column_{name}"))
        for name, n in found.items()
        if named.get(name) != n
    ]
    return [Note("files.guessed_columns", parts=parts)] if parts else []


def _check_one_table(headers: Sequence[str], found: Mapping[str, int]) -> None:
    keys = [header_key(header) for header in headers]
    if all(name in found and keys.count(keys[found[name]]) > 1 for name in ("item", "sold")):
        raise Refusal("files.side_by_side")
