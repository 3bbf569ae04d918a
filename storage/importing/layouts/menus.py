"""Whether a table of dates and items, with no quantities, is a menu."""

import datetime as dt
import re
from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from storage.importing.layouts.columns import TABLES, header_key, match_columns
from storage.importing.layouts.joining import Body
from storage.importing.records import BadLines, Records, is_blank, matches
from storage.importing.source import Hints, Order
from storage.importing.values.date_column import MENU_DAYS, read_dates
from storage.notes import Refusal

_WEEKDAY = ("weekday", "day", "曜日", "曜")


def menu_columns(headers: Sequence[str]) -> tuple[dict[str, int], list[int]] | None:
    """The date and the shop, and the columns of dishes, such as "dish 1" and "dish 2"."""
    found = {name: n for name, n in match_columns("menu", headers).items() if name != "item"}
    keys = {n: header_key(h) for n, h in enumerate(headers) if n not in found.values()}
    names = TABLES["menu"]["item"].names
    dishes = [
        n for n, key in keys.items() if re.sub(r"(\d|[a-e])$", "", key) in names or key in names
    ]
    rest = [key for n, key in keys.items() if key and n not in dishes and key not in _WEEKDAY]
    return (found, dishes) if "date" in found and dishes and not rest else None


def menu_records(body: Body, hints: Hints) -> Records | None:
    """A till's lines, one for each sale, look the same. But they repeat, and are in the past."""
    said = hints.columns.get("table")
    columns = menu_columns(body.headers)
    if columns is None or body.cells.empty or (hints.columns and said != "menu"):
        return None
    found, dishes = columns
    shared = {name: body.cells[n] for name, n in found.items()}
    cells = pd.concat([pd.DataFrame(shared | {"item": body.cells[n]}) for n in dishes])
    cells = cells[~matches(cells["item"], is_blank)].sort_index(kind="stable")
    headers = {name: body.headers[n].strip() for name, n in (found | {"item": dishes[0]}).items()}
    records = Records("menu", cells, headers, None)
    is_a_menu = cells.duplicated().mean() <= 0.2 and _looks_ahead(records, hints)
    return records if is_a_menu or said == "menu" else None


def _looks_ahead(records: Records, hints: Hints) -> bool:
    """Whether it has one of the coming days, in any order that its dates can be read in."""
    soon = [str(hints.today + dt.timedelta(days=n)) for n in range(1, MENU_DAYS)]
    orders: list[Order] = [hints.date_order] if hints.date_order else ["mdy", "dmy"]
    for order in orders:
        dates = Records("menu", records.cells[["date"]].drop_duplicates(), records.headers, None)
        while len(dates.cells):
            try:
                days, minutes = read_dates(dates, replace(hints, date_order=order))
            except BadLines as bad:
                dates.cells = dates.cells[~bad.rows]
                continue
            except Refusal:  # it is raised again, whichever table this is
                break
            if np.isin(days, soon).any() and not (minutes > 0).any():
                return True
            break
    return False
