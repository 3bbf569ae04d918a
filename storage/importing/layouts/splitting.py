"""A column that is left out, and yet splits the lines, as a shop's number does."""

from collections.abc import Mapping, Sequence

import pandas as pd

from storage.importing.layouts import roles
from storage.importing.layouts.choosing import name_for
from storage.importing.layouts.contents import Column
from storage.importing.source import NO_COLUMN, Columns, FileChoice, FileQuestion
from storage.notes import Note

_DAYS_TRIED, _MOST_PARTS = 150, 2000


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
