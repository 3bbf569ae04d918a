"""Hand-kept sheets with items or days across the top become one line for each item and day."""

import re
from collections.abc import Mapping, Sequence
from contextlib import suppress

import numpy as np
import pandas as pd

from storage.importing.layouts.columns import (
    TABLES,
    as_told,
    header_keys,
    layout_key,
    match_columns,
    unused,
)
from storage.importing.layouts.contents import WEEKDAY, Column, columns_of, kind_of
from storage.importing.layouts.roles import CLEAR, as_item, is_a_shop, may_head_an_item
from storage.importing.layouts.splitting import check_nothing_splits
from storage.importing.layouts.tidying import CLOSED, DAY_NUMBER, filled_down
from storage.importing.records import Records, is_blank, matches
from storage.importing.source import Columns, Hints
from storage.importing.values.cells import YES
from storage.importing.values.dates import read_date
from storage.importing.values.numbers import read_number
from storage.names import name_key
from storage.notes import Note, Refusal

MEASURES = ("sold", "made", "leftover", "sold_out")
Across = dict[str, dict[str, int]]  # an item or a day → each measure's column


def wide_records(grid: pd.DataFrame, at: int, has_month: bool, hints: Hints) -> Records | None:
    """None unless the header at this position has days across it, or items over a second line that
    says what was made, sold and left. Items over one line are for `readings` to judge."""
    header = list(grid.iloc[at])
    below = list(grid.iloc[at + 1]) if at + 1 < len(grid) else []
    measures = [measure_of(cell) for cell in below]
    two_rows = any(measures[1:]) and not any(map(_is_figure, below))
    weekdays = sum(bool(WEEKDAY.fullmatch(name_key(cell))) for cell in below)
    has_second = two_rows or weekdays > max(len(below) / 3, 1)
    body = grid.iloc[at + 1 + has_second :]
    labels = [top if top.strip() or not has_second else below[n] for n, top in enumerate(header)]
    known = match_columns("sales", labels)
    columns = [n for n, cell in enumerate(header) if _is_day(cell, has_month)]
    measure, told, layout = None, {}, ""
    if len(columns) >= 2 - ("item" in known) and "date" not in known:
        if _is_data(header, below, columns):
            return None
        across, layout = "date", layout_key([*labels[: columns[0]], "days"])
        measure = next((n for n in range(columns[0]) if _names_measures(body[n])), None)
        told = {**hints.remembered.get(layout, {}), **hints.columns}
        ids = _labels_of_lines(columns_of(labels[: columns[0]], body), measure, told, layout)
    elif two_rows and "item" not in known:
        first = list(body[0].head(1))
        if not header[0].strip() and first and _is_day(first[0], has_month):
            known.setdefault("date", 0)
        across, ids = "item", {name: known[name] for name in ("date", "shop") if name in known}
        columns = [
            n for n, top in enumerate(header) if n not in ids.values() and may_head_an_item(top)
        ]
        if "date" not in ids or not all(_mostly_figures(body[n]) for n in columns):
            return None
    else:
        return None
    if not ids or not columns:
        return None
    groups = _groups(header, columns, measures if two_rows else None)
    records = _melted(body, ids, across, groups, measure, header)
    records.key, records.told = layout, told
    used = [*ids.values(), *(n for group in groups.values() for n in group.values())]
    shown = [(below[n] if two_rows else "") or cell for n, cell in enumerate(header)]
    records.notes += unused(shown, used if measure is None else [*used, measure])
    return records


def _labels_of_lines(
    columns: Sequence[Column], measure: int | None, told: Columns, layout: str
) -> dict[str, int]:
    """The item, the shop and so on, from the columns before the first day. Empty with no item."""
    headers = [column.header for column in columns]
    ids = {name: n for name, n in match_columns("sales", headers).items() if name not in MEASURES}
    ids = as_told(ids, told, headers)
    free = [column for column in columns if column.position not in (*ids.values(), measure)]
    if "shop" not in told and (shops := [column for column in free if is_a_shop(column)]):
        ids.setdefault("shop", shops[0].position)
    free = [column for column in free if column.position not in ids.values()]
    if "item" not in ids:
        named = [c for c in free if c.kind == "text" or as_item(c, False, None) >= CLEAR]
        if not named:
            return {}
        ids["item"] = max(named[::-1], key=lambda c: as_item(c, False, None) >= CLEAR).position
    check_nothing_splits(ids if measure is None else ids | {"run": measure}, columns, told, layout)
    return ids


def items_across(
    body: pd.DataFrame, header: Sequence[str], ids: Mapping[str, int], items: Sequence[int]
) -> Records:
    records = _melted(body, ids, "item", _groups(header, items, None), None, header)
    records.notes += unused(header, [*ids.values(), *items])
    return records


def events_across(
    body: pd.DataFrame, header: Sequence[str], ids: Mapping[str, int], events: Sequence[int]
) -> Records:
    """Each of these columns ticks the days of the event that heads it."""
    parts = []
    for n in events:
        ticked = body[matches(body[n], lambda text: name_key(text) in YES)]
        cells = {name: ticked[at] for name, at in ids.items()}
        parts.append(pd.DataFrame(cells | {"event": header[n]}, dtype=object))
    return Records("events", pd.concat(parts), {"date": header[ids["date"]]}, ".")


def as_sheet_measure(records: Records, name: str) -> None:
    """A sheet named 製造数 or "Leftovers" holds those, and not sales."""
    measure = measure_of(name)
    if measure in ("made", "leftover") and not {"made", "leftover"} & set(records.cells):
        records.cells = records.cells.rename(columns={"sold": measure})
        records.notes.append(Note(f"files.sheet_{measure}", name=name))


def _is_data(line: Sequence[str], below: Sequence[str], days: Sequence[int]) -> bool:
    """A line of data may hold two dates, or figures that could be days or a spreadsheet's dates."""
    if any(
        kind_of(cell) == kind_of(under) == "date" for cell, under in zip(line, below, strict=False)
    ):
        return True
    steps = np.abs(
        np.diff([int(line[n]) for n in days if re.fullmatch(r"\d{1,5}", line[n].strip())])
    )
    return not ((steps > 0) & (steps <= 31)).all()


def _groups(
    header: Sequence[str], columns: Sequence[int], measures: Sequence[str | None] | None
) -> Across:
    """A merged heading stands over the blank cells to its right."""
    groups: Across = {}
    for start in columns:
        end = next((n for n in range(start + 1, len(header)) if header[n].strip()), len(header))
        own = (
            {"sold": start}
            if measures is None
            else {m: n for n in reversed(range(start, end)) if (m := measures[n])}
        )
        if own.keys() & groups.get(header[start], {}).keys():
            raise Refusal("files.heading_twice", name=header[start])
        groups.setdefault(header[start], {}).update(own)
    return {label: own for label, own in groups.items() if own}


def _melted(
    body: pd.DataFrame,
    ids: Mapping[str, int],
    across: str,
    groups: Across,
    measure: int | None,
    header: Sequence[str],
) -> Records:
    down = "item" if across == "date" else "date"
    label = header[ids[down]]
    if label.strip() and (again := body[ids[down]] == label).any():
        raise Refusal("files.second_header", line=str(again.idxmax()))
    fixed = {
        name: body[n] if name == down and measure is None else filled_down(body[n])
        for name, n in ids.items()
    }
    if "variant" in fixed:
        fixed["item"] = fixed["item"] + " " + fixed.pop("variant")
    parts = []
    for heading, own in groups.items():
        figures = {name: body[n] for name, n in own.items()}
        if measure is not None:  # each row is one measure
            kinds = body[measure].map(measure_of)
            figures = {
                name: figures["sold"].where(kinds == name, "") for name in kinds.dropna().unique()
            }
        part = pd.DataFrame({**fixed, across: heading, **figures}, dtype=object)
        parts.append(part[~np.all([matches(part[name], is_blank) for name in figures], axis=0)])
    cells = (
        pd.concat(parts).fillna("")
        if parts
        else pd.DataFrame(columns=["date", "item", "sold"], dtype=object)
    )
    if measure is not None:
        keys = [name for name in cells if name not in MEASURES]
        lines = cells.rename_axis("line").reset_index().groupby(keys, sort=False, as_index=False)
        cells = (
            lines.agg({"line": "first"} | {n: " ".join for n in cells if n in MEASURES})
            .set_index("line")
            .astype(object)
        )
    return Records(
        "sales",
        cells,
        {"date": "date" if label.isascii() else "日付", down: label.strip() or down},
        ".",
        layout=Note(f"files.{across}s_across"),
    )


def measure_of(cell: str) -> str | None:
    return next(
        (name for name in MEASURES if set(header_keys(cell)) & set(TABLES["sales"][name].names)),
        None,
    )


def _names_measures(cells: pd.Series) -> bool:
    return sum(measure_of(cell) is not None for cell in cells.head(20)) > len(cells.head(20)) / 3


def _is_day(cell: str, has_month: bool) -> bool:
    if has_month and DAY_NUMBER.fullmatch(name_key(cell)):
        return True
    with suppress(ValueError):
        return not re.fullmatch(r"\d+[.,]\d+|\d{1,4}", cell.strip()) and bool(read_date(cell))
    return False


def _is_figure(cell: str) -> bool:
    with suppress(ValueError):
        return bool(read_number(cell))
    return False


def _mostly_figures(cells: pd.Series) -> bool:
    filled = [
        cell
        for cell in cells.head(200)
        if name_key(cell) not in ("", "-") and not CLOSED.fullmatch(name_key(cell))
    ]
    return sum(map(_is_figure, filled)) >= 0.6 * len(filled)
