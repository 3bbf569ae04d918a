"""Receipts with all their items in one cell, as in "2x Bun, 1x Tea"."""

import re

import pandas as pd

from storage.importing.records import Records
from storage.notes import Note

_PART = r"(\d+(?:\.\d+)?) ?[x×] ?(?=\D)"
_BASKET = re.compile(rf"(?:^|[,;|\n]\s*){_PART}(.+?)\s*(?=[,;|\n]\s*\d+(?:\.\d+)? ?[x×] ?\D|$)")


def split_baskets(records: Records) -> None:
    """The money on such a line is the whole receipt's, so it is dropped."""
    top = [text.strip() for text in records.cells["item"].head(50) if text.strip()]
    if not top or sum(bool(re.match(_PART, text)) for text in top) < 0.9 * len(top):
        return
    cells = records.cells.drop(columns=["price", "takings", "cost"], errors="ignore")
    parts = cells["item"].map(lambda text: _BASKET.findall(text.strip()) or [("1", text)])
    cells = cells.assign(item=parts).explode("item")
    for name, at in (("sold", 0), ("item", 1)):
        cells[name] = pd.Series([part[at] for part in cells["item"]], cells.index, dtype=object)
    records.cells = cells
    records.notes.append(Note("files.baskets", example=top[0][:40]))
