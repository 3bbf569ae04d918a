"""The columns of sales beyond the date, the item and the quantity."""

import re
from collections.abc import Mapping, Sequence

import numpy as np

from storage.importing.layouts import roles
from storage.importing.layouts.contents import Column, steady_share
from storage.importing.source import Columns

_STEADY = 0.7  # the share of an item's lines on which its price is as on the one before
_PART_OF_A_SUM = re.compile("(?i)tax|vat|disc|profit|margin|tip|税|引|利")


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
        is_called_so = column.words.has("takings", "total", "sales") or not (sold > 1).any()
        return each >= _STEADY and (
            each > whole + 0.1 or (is_called_so and not column.words.has("price"))
        )

    if "price" in found:
        if columns[found["price"]].words.has("price") and is_takings(columns[found["price"]]):
            found.setdefault("takings", found.pop("price"))
    elif "takings" not in found:
        free = (column for column in columns if column.position not in found.values())
        if takings := next((c for c in free if _may_be_takings(c) and is_takings(c)), None):
            found["takings"] = takings.position


def _may_be_takings(column: Column) -> bool:
    words = column.words
    is_money = words.has("takings", "total", "sales") or words.ends_with("money")
    is_other = words.has("cost", "quantity", "item") or _PART_OF_A_SUM.search(column.header)
    return column.kind == "number" and is_money and not is_other and column.typical > 0
