"""Amounts that carry a unit in their cell, restated in each item's own unit."""

import numpy as np
import pandas as pd

from storage.importing.values.kitchen import SPOONS_AND_CUPS
from storage.names import name_key
from storage.notes import Note, Refusal
from storage.tables import Item
from storage.units import convert, symbol

_PACKS = ("袋", "箱", "ケース", "bag", "bags", "box", "boxes", "case", "cases")
_NO_STOCK_UNITS = ("floz", "大さじ", "小さじ", "大匙", "小匙")


def in_own_units(
    rows: pd.DataFrame, column: str, owner: str, items: dict[str, Item], notes: list[Note]
) -> pd.Series:
    """`owner` is the column that names whose amount it is. An item with no unit takes this one."""
    values = rows[column].to_numpy(copy=True)
    if f"{column}_unit" in rows:
        groups = rows.reset_index(drop=True).groupby([owner, f"{column}_unit"], sort=False).indices
        for (name, unit), positions in sorted(groups.items(), key=lambda group: group[1][0]):
            item = items[name]
            item.unit = item.unit or ("ml" if unit in _NO_STOCK_UNITS else symbol(unit))
            try:
                if name_key(unit) != name_key(item.unit or ""):
                    packed = item.pack if unit in _PACKS and column == "stock" else None
                    values[positions] *= packed or _one(unit, item, notes)
            except Refusal as refusal:
                line = str(rows.index[positions[0]])
                raise Refusal("files.at_line", line=line, cause=refusal.note) from None
    return pd.Series(np.round(values, 9), rows.index)


def _one(unit: str, item: Item, notes: list[Note]) -> float:
    """One of this unit, in the item's own."""
    size, own = (SPOONS_AND_CUPS.get(name_key(name or "")) for name in (unit, item.unit))
    if size is None:
        return convert(1.0, unit, item.name, "ml" if own else item.unit) / (own or 1)
    if not own and symbol(item.unit) not in ("ml", "L"):
        raise Refusal("units.mismatch", item=item.name, given=unit, own=item.unit)
    notes.append(Note("files.kitchen_unit", unit=unit.replace("floz", "fl oz"), size=size))
    return size / own if own else convert(size, "ml", item.name, item.unit)
