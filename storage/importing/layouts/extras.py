"""The columns of sales beyond the date, the item and the quantity."""

from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd

from storage.importing.layouts import roles
from storage.importing.layouts.choosing import name_for
from storage.importing.layouts.contents import Column, steady_share
from storage.importing.source import NO_COLUMN, Columns, FileChoice, FileQuestion
from storage.notes import Note

_STEADY = 0.7  # the share of an item's lines on which its price is as on the one before
_DAYS_TRIED, _MOST_PARTS = 150, 2000


def with_extras(
    found: Mapping[str, int], columns: Sequence[Column], told: Columns
) -> dict[str, int]:
    """Adds those that are known by their words, and drops those that their cells belie."""
    found = {name: n for name, n in found.items() if name in told or _fits(name, columns[n])}
    free = [column for column in columns if column.position not in found.values()]
    candidates = {
        "shop": sorted(filter(roles.is_a_shop, free), key=lambda column: column.kind != "text"),
        "price": [column for column in free if roles.is_a_price(column)],
        "time": [c for c in free if c.kind == "time" and not c.words.has("later", "other")],
        "category": [
            column
            for column in free
            if column.kind == "text"
            and "categor" in column.header.lower()
            and column.words.has("item")
        ],
    }
    for name, own in candidates.items():
        if own and name not in found and name not in told and _fits(name, own[0]):
            found[name] = own[0].position
    if "item" in found and "price" not in told:
        _sort_out_money(found, columns)
    return found


def _fits(name: str, column: Column) -> bool:
    if name == "shop":
        return not roles.holds_channels(column)
    is_a_figure = name in ("price", "cost", "stores")
    return not is_a_figure or column.kind != "text" or any(map(str.isdigit, "".join(column.filled)))


def _sort_out_money(found: dict[str, int], columns: Sequence[Column]) -> None:
    """A price stays the same for an item, and a line's takings do once divided by its quantity."""
    items = columns[found["item"]].sample
    sold = columns[found["sold"]].numbers if "sold" in found else np.ones(len(items))
    sold = np.abs(np.where(sold == 0, np.nan, sold))

    def is_takings(column: Column) -> bool:
        each, whole = (steady_share(np.abs(column.numbers) / n, items) for n in (sold, 1))
        is_called_so = column.words.has("takings", "total", "sales") or np.nanmax(sold) == 1
        return each >= _STEADY and (
            each > whole + 0.1 or (is_called_so and not column.words.has("price"))
        )

    if (
        "price" in found
        and is_takings(column := columns[found["price"]])
        and column.words.has("price")
    ):
        found.setdefault("takings", found.pop("price"))
    elif not found.keys() & {"price", "takings"}:
        for column in (
            c for c in columns if c.kind == "number" and c.position not in found.values()
        ):
            words = column.words
            is_named = words.has("takings", "total", "sales") or words.ends_with("money")
            if is_named and _may_be_takings(column) and is_takings(column):
                found["takings"] = column.position
                return


def _may_be_takings(column: Column) -> bool:
    header = column.header.lower()
    is_a_part = any(
        word in header
        for word in ("tax", "vat", "disc", "profit", "margin", "tip", "税", "引", "利")
    )
    return not (is_a_part or column.words.has("cost", "quantity", "item")) and column.typical > 0


def check_nothing_splits(
    found: Mapping[str, int], columns: Sequence[Column], told: Columns, layout: str
) -> None:
    """Asks about a column that is left out, and yet tells apart lines that would be added up."""
    if told.keys() & {"shop", "variant", "run"}:
        return
    date = columns[found.get("date", found.get("item", 0))]  # with days across, the item's
    keys = [found[name] for name in ("date", "time", "item", "shop", "run") if name in found]
    receipts = [column.position for column in columns if roles.is_a_receipt(column)]
    free = [
        column
        for column in columns
        if column.position not in (*found.values(), *receipts)
        and (column.kind == "text" or column.is_whole)
        and not column.words.has("quantity", "sales", "total", *roles.MONEY, *roles.WEATHER)
    ]
    if not free:
        return
    lines = date.cells.isin(set(date.filled[:: max(len(date.filled) // _DAYS_TRIED, 1)])).to_numpy()
    cells = pd.DataFrame({n: columns[n].cells[lines] for n in {*keys, *receipts}})
    repeats = cells.duplicated().mean()
    for column in free:
        own = column.cells[lines]
        is_a_label = 1 < own.nunique() <= min(len(own) / 2, _MOST_PARTS)
        splits = repeats >= 0.2 and cells.assign(own=own).duplicated().mean() <= repeats / 10
        may_be_a_shop = column.words.has("shop", "place") and "shop" not in found
        if is_a_label and (splits or (may_be_a_shop and not roles.holds_channels(column))):
            raise _about(column, columns, "shop" in found, layout)


def _about(column: Column, columns: Sequence[Column], has_shops: bool, layout: str) -> FileQuestion:
    name = name_for(column.position, columns)
    meanings = {
        "shop": {"shop": name},
        "nothing": {"variant": NO_COLUMN},
        "variant": {"variant": name},
    }
    order = ["variant", "nothing"] if column.words.has("variant") else ["nothing", "variant"]
    if not has_shops:
        order.insert(len(order) * column.words.has("variant", "person", "other"), "shop")
    choices = [
        FileChoice(Note(f"files.splits_{m}"), columns=meanings[m], layout=layout) for m in order
    ]
    values = list(dict.fromkeys(column.filled))
    header = column.header.strip() or f"#{column.position + 1}"
    return FileQuestion(Note("files.splits", column=header, values=values), choices)
