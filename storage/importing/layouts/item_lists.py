"""Whether a table is a list of items, such as a price list, and what its figures are."""

from collections.abc import Mapping

from storage.importing.layouts import roles
from storage.importing.layouts.choosing import WhichReading, name_for
from storage.importing.layouts.columns import match_columns
from storage.importing.layouts.contents import Column, columns_of, repeated_share
from storage.importing.layouts.joining import Body
from storage.importing.source import NO_COLUMN, Columns, FileChoice
from storage.notes import Note

_DESCRIBE = {"item", "category", "unit", "aliases"}


def item_list_columns(
    table: str | None, named: Mapping[str, int], body: Body, told: Columns, layout: str
) -> dict[str, int] | None:
    """None if it is no such list."""
    if table not in (None, "items") or body.cells.empty:
        return dict(named) if table == "items" else None
    columns = columns_of(body.headers, body.cells)
    found = dict(named) if table else match_columns("items", body.headers)
    free = [column for column in columns if column.position not in found.values()]
    if "item" not in found:
        best = max(free, key=lambda column: roles.as_item(column, False, None), default=None)
        if best is None or roles.as_item(best, False, None) < roles.WORDED - 2:
            return None
        found["item"] = best.position
    if told.get("table") != "items" and _is_of_sales(columns[found["item"]], free):
        return None
    figures = [column for column in free if column.kind == "number" and not column.words.has("id")]
    for name, test in (("price", roles.is_a_price), ("cost", _is_a_cost), ("stock", _is_stock)):
        if name not in found and name not in told and (own := [c for c in figures if test(c)]):
            found[name] = own[0].position
    if found.keys() <= _DESCRIBE and not told:
        if table is None or (len(found) == 1 and len(free) > 1 and not figures):
            return None
        if figures:
            raise _about(figures[0], columns, layout)
    return found


def _is_of_sales(item: Column, free: list[Column]) -> bool:
    is_dated = any(c.kind == "date" and not c.words.has("later", "stock") for c in free)
    is_counted = any(
        c.words.has("quantity", "sales")
        and c.words.all_known
        and not c.words.has("price", "cost", "stock")
        for c in free
    )
    figures = [c.words for c in free if not c.words.has("price", "cost", "stock", "high", "low")]
    counts = [words for words in figures if words.ends_with("quantity")]
    if counts and any(words.has("sales", "takings") for words in figures if words not in counts):
        return True  # what sold, and what it took
    is_of_receipts = any(roles.is_a_receipt(column) and column.kind == "number" for column in free)
    return sum([is_dated, is_counted or is_of_receipts, repeated_share(item) > 0.2]) >= 2


def _is_a_cost(column: Column) -> bool:
    return column.words.has("cost") and column.words.all_known and not column.words.has("total")


def _is_stock(column: Column) -> bool:
    words = column.words
    return words.has("stock") and words.all_known and not words.has("high", "low", *roles.MONEY)


def _about(column: Column, columns: list[Column], layout: str) -> WhichReading:
    name = name_for(column.position, columns)
    choices = [
        FileChoice(
            Note(f"files.column_{ours}"), columns={"table": "items", ours: name}, layout=layout
        )
        for ours in ("price", "cost", "stock")
    ]
    nothing = {"table": "items", "price": NO_COLUMN}
    choices.append(FileChoice(Note("files.names_only"), columns=nothing, layout=layout))
    return WhichReading(Note("files.what_figure", column=column.header.strip()), choices)
