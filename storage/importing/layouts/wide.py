"""Hand-kept sheets with items or days across the top become one line for each item and day."""

import re
from collections.abc import Sequence
from contextlib import suppress

import numpy as np
import pandas as pd

from storage.importing.layouts.columns import TABLES, header_key, header_keys, match_columns
from storage.importing.layouts.tidying import CLOSED, DAY_NUMBER, TOTAL, filled_down
from storage.importing.records import Records, is_blank, matches
from storage.importing.values.dates import read_date
from storage.importing.values.numbers import read_number
from storage.names import name_key
from storage.notes import Note, Refusal

MEASURES = ("sold", "made", "leftover", "sold_out")
_NOT_ITEMS = re.compile(
    r"曜日?|天気|天候|(平均|最高|最低)?気温|備考|メモ|(来?客|会計)数|客単価|売上(高|金額|合計)?|金額|担当者?|目標|前年.*|"
    r"no|id|index|unnamed\d*|"
    r"(week)?day(ofweek)?|weather|temp(erature)?|rain|notes?|comments?|customers|revenue|takings|sales|staff(hours)?|"
    r"week(no|number)?|month|year|[年月週]"
)
_WEEKDAY = re.compile(r"\(?([月火水木金土日祝](曜日?)?|(mon|tue|wed|thu|fri|sat|sun)[a-z]*)\)?")
Across = dict[str, dict[str, int]]  # an item or a day → each measure's column


def wide_records(grid: pd.DataFrame, at: int, has_month: bool) -> Records | None:
    """None unless the header at this position has days or items across it."""
    header = list(grid.iloc[at])
    below = list(grid.iloc[at + 1]) if at + 1 < len(grid) else []
    measures = [measure_of(cell) for cell in below]
    two_rows = any(measures[1:]) and not any(map(_is_figure, below))
    weekdays = sum(bool(_WEEKDAY.fullmatch(name_key(cell))) for cell in below) > max(
        len(below) / 3, 1
    )
    body = grid.iloc[at + 1 + (two_rows or weekdays) :]
    labels = [
        top if top.strip() or not (two_rows or weekdays) else below[n]
        for n, top in enumerate(header)
    ]
    known = match_columns("sales", labels)
    days = [n for n, cell in enumerate(header) if _is_day(cell, has_month)]
    if len(days) >= 2 - ("item" in known) and "date" not in known:
        across, ids = (
            "date",
            {name: n for name, n in known.items() if n < days[0] and name not in MEASURES},
        )
        measure = next((n for n in range(days[0]) if _names_measures(body[n])), None)
        free = [
            n
            for n in range(days[0])
            if n not in (*ids.values(), measure) and not _all_figures(body[n])
        ]
        if "item" not in ids and not free:
            return None
        ids.setdefault("item", free[-1] if free else 0)
        columns = days
    else:
        first = list(body[0].head(5))
        if "date" not in known and not header[0].strip() and first and _is_day(first[0], has_month):
            known["date"] = 0
        if (
            "date" not in known
            or "item" in known
            or (known.keys() & set(MEASURES) and not two_rows)
        ):
            return None
        across, ids, measure = (
            "item",
            {name: known[name] for name in ("date", "shop") if name in known},
            None,
        )
        columns = [
            n for n, cell in enumerate(header) if n not in ids.values() and _may_be_an_item(cell)
        ]
        if not columns or not all(_mostly_figures(body[n]) for n in columns):
            return None
    groups = _groups(header, columns, measures if two_rows else None)
    records = _melted(body, ids, across, groups, measure, header)
    used = {*ids.values(), measure, *(n for group in groups.values() for n in group.values())}
    unused = [
        (below[n] if two_rows else "") or cell for n, cell in enumerate(header) if n not in used
    ]
    if names := list(dict.fromkeys(name.strip() for name in unused if name.strip())):
        records.notes.append(Note("files.unused_columns", names=names))
    return records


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
    ids: dict[str, int],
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


def _may_be_an_item(cell: str) -> bool:
    return (
        bool(cell.strip())
        and not TOTAL.fullmatch(name_key(cell))
        and not _NOT_ITEMS.fullmatch(header_keys(cell)[1] or header_key(cell))
    )


def _is_figure(cell: str) -> bool:
    with suppress(ValueError):
        return bool(read_number(cell))
    return False


def _all_figures(cells: pd.Series) -> bool:
    return all(_is_figure(cell) or is_blank(cell) for cell in cells.head(50))


def _mostly_figures(cells: pd.Series) -> bool:
    filled = [
        cell
        for cell in cells.head(200)
        if name_key(cell) not in ("", "-") and not CLOSED.fullmatch(name_key(cell))
    ]
    return sum(map(_is_figure, filled)) >= 0.6 * len(filled)
