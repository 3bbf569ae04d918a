"""Makes two items one."""

from sqlmodel import Session, SQLModel

from storage.catalog import all_recipes
from storage.notes import Refusal
from storage.settings import mark_data_changed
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
    recipes, run = all_recipes(session), session.connection().exec_driver_sql
    if _contains(recipes, gone.id, kept.id) or _contains(recipes, kept.id, gone.id):
        raise Refusal("items.in_each_other", one=gone.name, other=kept.name)
    if kept.id in recipes:
        run("DELETE FROM recipe WHERE item_id = ?", (gone.id,))
    for table in SQLModel.metadata.sorted_tables:
        for column in (
            key.parent.name for key in table.foreign_keys if key.column.table.name == "item"
        ):
            added = ("amount",) if column == "ingredient_id" else _SUMS.get(table.name, ())
            if added:
                same = " AND ".join(
                    f"other.{c.name} = {table.name}.{c.name}"
                    for c in table.primary_key
                    if c.name != column
                )
                sums = ", ".join(
                    f"{n} = COALESCE({table.name}.{n} + other.{n}, {table.name}.{n}, other.{n})"
                    for n in added
                )
                if table.name == "sale":
                    sums += ", times = sale.times || other.times"
                both = f"other.{column} = ?1 AND {table.name}.{column} = ?2 AND {same}"
                run(
                    f"UPDATE {table.name} SET {sums} FROM {table.name} AS other WHERE {both}",
                    (gone.id, kept.id),
                )
            run(
                f"UPDATE OR IGNORE {table.name} SET {column} = ? WHERE {column} = ?",
                (kept.id, gone.id),
            )
            run(f"DELETE FROM {table.name} WHERE {column} = ?", (gone.id,))
    lacked = {
        name: value for name, value in gone.model_dump().items() if getattr(kept, name) is None
    }
    kept.sqlmodel_update(lacked | kept.model_dump(include={"discontinued", "paused", "resumed"}))
    kept.aliases = "|".join(dict.fromkeys([*kept.alias_list, gone.name, *gone.alias_list]))
    session.delete(gone)
    mark_data_changed(session)


def _contains(recipes: dict[int, dict[int, float]], item: int, part: int) -> bool:
    return any(n == part or _contains(recipes, n, part) for n in recipes.get(item, ()))
