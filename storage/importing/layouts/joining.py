"""Columns that a table keeps elsewhere: in headings between its lines, or in another sheet."""

import re
from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd

from storage.importing.layouts.columns import header_key
from storage.importing.layouts.contents import Column, columns_of, kind_of
from storage.importing.layouts.header_words import words_of
from storage.importing.records import is_blank, matches
from storage.importing.unpacking.containers import Sheet

_FOUND = 0.8  # the share of a key's values that the other sheet must have
_DATE_LABEL = re.compile(
    r"(?i)^\W*(business date|date|day|datum|fecha|日付|営業日|날짜|日期)?\W*|[^\w)]+$"
)


class Body(NamedTuple):
    headers: list[str]
    cells: pd.DataFrame
    sources: list[Sheet]  # those that columns were brought from


def with_date_headings(body: Body, above: pd.DataFrame) -> Body | None:
    """For a report in which a line with only a date heads each day's lines."""
    cells = pd.concat([above.tail(3), body.cells])
    filled = np.column_stack([~matches(cells[n], is_blank) for n in cells])
    dates = pd.Series(None, cells.index, dtype=object)
    for line, row in cells[filled.sum(axis=1) <= 2].iterrows():
        if kind_of(text := _DATE_LABEL.sub("", " ".join(row).strip())) == "date":
            dates[line] = text
    is_heading = dates.notna().loc[body.cells.index]
    if not is_heading.any():
        return None
    added = dates.ffill().fillna("").astype(object).loc[body.cells.index]
    lines = body.cells.copy()
    lines[len(body.headers)] = added
    has_words = filled.sum(axis=1)[-len(lines) :] > 1  # a lone figure is the day's total
    is_header = (body.cells == body.headers[: body.cells.shape[1]]).all(axis=1)
    return Body([*body.headers, "date"], lines[~is_heading & ~is_header & has_words], body.sources)


def with_lookups(body: Body, others: Iterable[Sheet]) -> Body:
    """Orders give their lines a date, and a list of products gives codes their names."""
    for other in others:
        if len(other.grid) > 1:
            body = _looked_up(body, other) or body
    return body


def _looked_up(body: Body, other: Sheet) -> Body | None:
    theirs = [str(cell) for cell in other.grid.iloc[0]]
    pairs = [
        (ours, n)
        for ours, header in enumerate(body.headers)
        for n, their_header in enumerate(theirs)
        if _is_one_key(header, their_header)
    ]
    if not pairs or set(map(header_key, theirs)) <= set(map(header_key, body.headers)):
        return None
    rows, own = other.grid.iloc[1:], columns_of(body.headers, body.cells)
    for ours, n in pairs:
        known = rows[~matches(rows[n], is_blank)].set_index(n, drop=False)
        keys = body.cells[ours]
        if not known.index.is_unique or keys[keys != ""].isin(known.index).mean() < _FOUND:
            continue
        taken = set(map(header_key, body.headers))
        brought = [c for c in columns_of(theirs, rows) if _is_wanted(c, own[ours], taken)]
        if any(c.kind == "date" or c.words.has("name", "item") for c in brought):
            cells = body.cells.copy()
            for column in brought:
                cells[cells.shape[1]] = keys.map(known[column.position]).fillna("").astype(object)
            headers = [_as_brought(column.header, own[ours]) for column in brought]
            return Body([*body.headers, *headers], cells, [*body.sources, other])
    return None


def _is_one_key(ours: str, theirs: str) -> bool:
    """ "item_id" is "menu_item_id", but "id" alone could be anything's."""
    words, (short, long) = words_of(ours), sorted(map(header_key, (ours, theirs)), key=len)
    is_a_key = words.has("receipt", "item", "food") and words.ends_with("id", "receipt", "item")
    is_their_own = words.has("receipt") and header_key(theirs) == "id"
    return is_a_key and (is_their_own or (len(short) > 2 and long.endswith(short)))


def _is_wanted(column: Column, key: Column, taken: Sequence[str] | set[str]) -> bool:
    """An order's own totals and its customer are not its lines'."""
    words = column.words
    if header_key(column.header) in taken or words.has("person", "quantity", "stock"):
        return False
    if key.words.has("receipt"):
        return column.kind in ("date", "time") or words.has("shop", "other", "category")
    return column.kind == "text" or words.has("price")


def _as_brought(header: str, key: Column) -> str:
    is_its_name = header_key(header) == "name" and not key.words.has("receipt")
    return "item name" if is_its_name else header
