"""Amounts that carry a unit in their cell, restated in each item's own unit."""

import numpy as np
import pandas as pd

from storage.names import name_key
from storage.notes import Refusal
from storage.tables import Item
from storage.units import convert, symbol

_PACKS = ("袋", "箱", "ケース", "bag", "bags", "box", "boxes", "case", "cases")


def in_own_units(rows: pd.DataFrame, column: str, owner: str, items: dict[str, Item]) -> pd.Series:
    """`owner` is the column that names whose amount it is. An item with no unit takes this one."""
    values = rows[column].to_numpy(copy=True)
    if f"{column}_unit" in rows:
        groups = rows.reset_index(drop=True).groupby([owner, f"{column}_unit"], sort=False).indices
        for (name, unit), positions in sorted(groups.items(), key=lambda group: group[1][0]):
            item = items[name]
            item.unit = item.unit or symbol(unit)
            try:
                if name_key(unit) != name_key(item.unit or ""):
                    packed = item.pack if unit in _PACKS and column == "stock" else None
                    values[positions] *= packed or convert(1.0, unit, item.name, item.unit)
            except Refusal as refusal:
                line = str(rows.index[positions[0]])
                raise Refusal("files.at_line", line=line, cause=refusal.note) from None
    return pd.Series(np.round(values, 9), rows.index)
