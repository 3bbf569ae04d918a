"""Makes two items one."""

from sqlalchemy import Table
from sqlmodel import Session, SQLModel

from storage.catalog import all_recipes
from storage.notes import Refusal
from storage.settings import mark_data_changed
from storage.sql import run
from storage.tables import Item
from storage.units import symbol

# Where both have a row, these add up. In other tables the row of the item that stays wins.
_SUMS = {
    "sale": ("sold", "made", "leftover", "planned"),
    "preorder": ("amount",),
    "own_forecast": ("mean",),
    "usual_sales": ("amount",),
}


def merge_items(session: Session, gone: Item, kept: Item) -> None:
    """`kept` takes the other's sales and name, and whatever it lacked itself."""
    if gone.unit and kept.unit and symbol(gone.unit) != symbol(kept.unit):
        raise Refusal(
            "items.units_differ", one=gone.name, other=kept.name, units=[gone.unit, kept.unit]
        )
    recipes = all_recipes(session)
    if _contains(recipes, gone.id, kept.id) or _contains(recipes, kept.id, gone.id):
        raise Refusal("items.in_each_other", one=gone.name, other=kept.name)
    if kept.id in recipes:
        run(session, "DELETE FROM recipe WHERE item_id = ?", gone.id)
    for table in SQLModel.metadata.sorted_tables:
        for key in table.foreign_keys:
            if key.column.table.name == "item":
                _move_rows(session, table, key.parent.name, gone.id, kept.id)
    lacked = {
        name: value for name, value in gone.model_dump().items() if getattr(kept, name) is None
    }
    kept.sqlmodel_update(lacked | kept.model_dump(include={"discontinued", "paused", "resumed"}))
    kept.aliases = "|".join(dict.fromkeys([*kept.alias_list, gone.name, *gone.alias_list]))
    session.delete(gone)
    mark_data_changed(session)


def _move_rows(session: Session, table: Table, column: str, gone: int, kept: int) -> None:
    name = table.name
    others = [f"other.{c.name} = {name}.{c.name}" for c in table.primary_key if c.name != column]
    same = " AND ".join(others)
    if added := ("amount",) if column == "ingredient_id" else _SUMS.get(name, ()):
        sums = [f"{n} = COALESCE({name}.{n} + other.{n}, {name}.{n}, other.{n})" for n in added]
        sums += ["times = sale.times || other.times"] if name == "sale" else []
        both = f"other.{column} = ?1 AND {name}.{column} = ?2 AND {same}"
        run(
            session,
            f"UPDATE {name} SET {', '.join(sums)} FROM {name} AS other WHERE {both}",
            gone,
            kept,
        )
    move = f"UPDATE {name} SET {column} = ?2 WHERE {column} = ?1"
    if column in table.primary_key.columns:
        move += (
            f" AND NOT EXISTS (SELECT 1 FROM {name} AS other WHERE other.{column} = ?2 AND {same})"
        )
    run(session, move, gone, kept)
    run(session, f"DELETE FROM {name} WHERE {column} = ?", gone)


def _contains(recipes: dict[int, dict[int, float]], item: int, part: int) -> bool:
    return any(n == part or _contains(recipes, n, part) for n in recipes.get(item, ()))
