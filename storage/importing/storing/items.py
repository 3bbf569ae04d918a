"""Stores the items and recipes tables."""

from graphlib import CycleError, TopologicalSorter
from typing import Any

import pandas as pd
from sqlmodel import Session

from storage.catalog import all_items, all_recipes
from storage.importing.layouts.columns import TABLES
from storage.importing.source import Hints, Report
from storage.importing.storing.amounts import in_own_units
from storage.importing.storing.naming import item_ids, items_named
from storage.importing.storing.replacing import replace_rows, without_repeats
from storage.importing.values.cells import DASHES, MONEY
from storage.item_rules import AMOUNTS, check_item
from storage.notes import Note, Refusal
from storage.prices import note_price_change
from storage.sql import read_frame
from storage.units import symbol


def _as_stored(value: Any, kind: str) -> Any:
    if kind == "days":
        return int(value)
    if kind == "minutes":
        return max(round(value), 1)
    return bool(value) if kind == "flag" else value


def store_items(session: Session, rows: pd.DataFrame, hints: Hints, report: Report) -> None:
    """A blank cell keeps the stored value. A column `<name>_cleared` marks cells with a dash."""
    before = {item.id: item.model_dump() for item in all_items(session)}
    items = items_named(session, rows["item"].unique(), report)
    rows = without_repeats(rows.assign(id=item_ids(rows["item"], items)), ["id"]).copy()
    if "unit" in rows and "stock" in rows and not {"cost", "price", "pack"} & set(rows):
        # In a stock-take, the unit is that of the count.
        rows["stock_unit"] = rows.get("stock_unit", rows["unit"]).fillna(rows["unit"])
        rows = rows.drop(columns=["unit", "unit_cleared"])
    if "unit" in rows:
        rows["unit"] = pd.Series([symbol(unit) for unit in rows["unit"]], rows.index, dtype=object)
        for name, unit in zip(rows["item"], rows["unit"], strict=True):
            items[name].unit = items[name].unit if unit in (None, *DASHES) else unit
    for column in set(AMOUNTS) & set(rows):
        rows[column] = in_own_units(rows, column, "item", items, report.notes)
    for column in (f"{name}_per" for name in MONEY if f"{name}_per" in rows):
        rows[column.removesuffix("_per")] /= in_own_units(rows, column, "item", items, report.notes)

    kept = []
    columns = {
        name: c.kind for name, c in TABLES["items"].items() if name in rows and name != "item"
    }
    for line, row in zip(rows.index, rows.to_dict("records"), strict=True):
        item = items[row["item"]]
        for name, kind in columns.items():
            if row.get(f"{name}_cleared"):
                setattr(item, name, None)
            elif not pd.isna(row[name]):
                setattr(item, name, _as_stored(row[name], kind))
            elif before.get(item.id, {}).get(name) is not None:
                kept.append(f"{item.name} ({name})")
        old = before.get(item.id)
        if item.stock != (old or {}).get("stock"):
            item.stock_date = hints.today
        if old and old["price"] and item.price:
            note_price_change(session, item.id, old["price"], item.price, hints.today)
        if old and old["unit"] and symbol(old["unit"]) != symbol(item.unit):
            report.notes.append(
                Note("files.unit_changed", item=item.name, old=old["unit"], new=item.unit or "-")
            )
        try:
            check_item(item)
        except Refusal as refusal:
            raise Refusal("files.at_line", line=str(line), cause=refusal.note) from None
        report.added += old is None
        report.changed += old is not None and old != item.model_dump()
    if kept:
        report.notes.append(Note("files.blanks_kept", names=kept))
    report.summary.append(Note("files.items_summary", items=len(rows)))


def store_recipes(session: Session, rows: pd.DataFrame, hints: Hints, report: Report) -> None:
    """The file's recipe for an item replaces its stored one."""
    items = items_named(session, pd.unique(rows[["item", "ingredient"]].to_numpy().ravel()), report)
    if "unit" in rows:
        rows = rows.assign(amount_unit=rows.get("amount_unit", rows["unit"]).fillna(rows["unit"]))
    new = pd.DataFrame(
        {
            "item_id": item_ids(rows["item"], items),
            "ingredient_id": item_ids(rows["ingredient"], items),
            "amount": in_own_units(rows, "amount", "ingredient", items, report.notes)
            / _yields(rows),
        }
    )
    keys = ["item_id", "ingredient_id"]
    if repeats := int(new.duplicated(keys).sum()):
        report.notes.append(Note("files.recipe_lines_added", count=repeats))
    new = new.groupby(keys, sort=False, as_index=False).sum()
    old = read_frame(session, "SELECT * FROM recipe")
    old = old[old["item_id"].isin(new["item_id"])]
    replace_rows(session, "recipe", old, new, keys, report)
    names = {item.id: item.name for item in all_items(session)}
    if gone := sorted({*old[keys].itertuples(index=False)} - {*new[keys].itertuples(index=False)}):
        parts = [f"{names[item]}: {names[ingredient]}" for item, ingredient in gone]
        report.notes.append(Note("files.recipe_lines_gone", parts=parts))
    try:
        TopologicalSorter(all_recipes(session)).prepare()
    except CycleError as error:
        loop = " → ".join(names[item] for item in reversed(error.args[1]))
        raise Refusal("files.recipe_loop", loop=loop) from None
    counts = new[keys].nunique()
    report.summary.append(
        Note("files.recipes_summary", items=counts["item_id"], ingredients=counts["ingredient_id"])
    )


def _yields(rows: pd.DataFrame) -> pd.Series | int:
    """A recipe's yield is often written on its first line only."""
    if "yields" not in rows:
        return 1
    return rows["yields"].fillna(rows.groupby("item")["yields"].transform("first")).fillna(1)
