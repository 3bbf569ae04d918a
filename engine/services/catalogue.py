"""Products, ingredients and recipes that are given in a message."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from graphlib import CycleError, TopologicalSorter

from sqlmodel import Session, select

from engine.amounts import Amount, in_own_unit
from engine.services.items import ColumnValue, RecipePart, checked_value
from engine.services.shop.business import Business
from engine.services.shop.edits import Edit, editing
from engine.services.shop.plausible import odd_money
from engine.services.shop.setting_values import check_length
from engine.services.shops import shops_to_change
from engine.services.usual import UsualFigure, store_usual
from storage.catalog import all_items, all_recipes
from storage.item_rules import check_item
from storage.names import name_key, near_duplicates, tidy
from storage.notes import Note, Refusal
from storage.prices import note_price_change
from storage.settings import mark_data_changed
from storage.tables import Item, Recipe
from storage.units import find_unit, symbol

_BOUGHT_IN = {"weight": "kg", "volume": "L"}  # the unit of a new ingredient, by what it measures
_HEAVIEST = 20_000  # grams of one ingredient in one piece, past which a recipe is asked about


@dataclass(frozen=True)
class AddedItem:
    item: Item
    columns: list[str]  # those that were given
    was_there: bool
    look_alikes: list[tuple[str, str]]  # the new name, and an old one


@dataclass(frozen=True)
class RecipeLine:
    name: str
    amount: Amount  # 0 takes the ingredient out


@dataclass(frozen=True)
class SavedRecipe:
    item: Item
    parts: list[RecipePart]  # all of them, for one of the item
    new: list[Item]
    look_alikes: list[tuple[str, str]]


def add_product(
    business: Business,
    edit: Edit,
    name: str,
    columns: Mapping[str, ColumnValue],
    usual: Mapping[tuple[int, ...], float] | None = None,
    shop: int | None = None,
) -> AddedItem:
    """An item that is there takes the columns. `usual` has daily sales by their weekdays, where
    () is any day."""
    shops = shops_to_change(business, shop)
    with editing(business, edit) as session:
        added = store_item(business, edit, session, name, columns)
        figures = [UsualFigure(added.item.id, Amount(n), days) for days, n in (usual or {}).items()]
        for each in shops:
            store_usual(session, each, figures, {added.item.id: added.item})
    return added


def add_ingredient(
    business: Business, edit: Edit, name: str, columns: Mapping[str, ColumnValue]
) -> AddedItem:
    shops_to_change(business, None)
    with editing(business, edit) as session:
        added = store_item(business, edit, session, name, columns)
        if added.item.id not in business.recipes.direct:
            added.item.made_here = False
    return added


def set_recipe(
    business: Business, edit: Edit, name: str, lines: Sequence[RecipeLine], yields: Amount | None
) -> SavedRecipe:
    """Sets these amounts and keeps the recipe's others. Names that are new become items."""
    shops_to_change(business, None)
    with editing(business, edit) as session:
        item = _found_or_new(session, name)
        if yields and item.id not in business.items:
            item.unit = unit_for(yields)
        count = in_own_unit(yields, item) if yields else 1.0
        if not count:
            raise Refusal("settings.not_zero", field=Note("catalogue.yields"))
        seen = set()
        for line in lines:
            part = _found_or_new(session, line.name)
            if part.id in seen:
                raise Refusal("catalogue.twice", item=part.name)
            seen.add(part.id)
            if part.id not in business.items or _is_blank(business, part):
                part.unit = unit_for(line.amount)
            _set_line(edit, session, item, part, line.amount, count)
        items = {each.id: each for each in all_items(session)}
        recipes = all_recipes(session)
        try:
            TopologicalSorter(recipes).prepare()
        except CycleError as error:
            loop = " → ".join(items[n].name for n in reversed(error.args[1]))
            raise Refusal("files.recipe_loop", loop=loop) from None
    parts = [RecipePart(items[n], amount) for n, amount in recipes.get(item.id, {}).items()]
    new = [each for n, each in items.items() if n not in business.items]
    return SavedRecipe(item, parts, new, _look_alikes(business, new))


def draft_of(business: Business, name: str) -> Item:
    """A copy of the item with this name, or a blank one, to read amounts against."""
    key = name_key(name)
    stored = (item for item in business.items.values() if item.key == key)
    return Item.model_validate(next(stored, Item(id=0, name=name, key=key)).model_dump())


def _look_alikes(business: Business, new: Sequence[Item]) -> list[tuple[str, str]]:
    names, old = [item.name for item in new], [item.name for item in business.items.values()]
    pairs = near_duplicates(names, [*old, *names])
    return [(one, other) if one in names else (other, one) for one, other in pairs]


def store_item(
    business: Business, edit: Edit, session: Session, name: str, columns: Mapping[str, ColumnValue]
) -> AddedItem:
    item = _found_or_new(session, name)
    old = business.items.get(item.id)
    for column, value in columns.items():
        setattr(item, column, checked_value(session, item, column, value))
    if "stock" in columns:
        item.stock_date = business.today
    if old and old.price and item.price:
        note_price_change(session, item.id, old.price, item.price, business.today)
    if old and old.unit and symbol(old.unit) != symbol(item.unit):
        raise Refusal("catalogue.other_unit", item=item.name, unit=old.unit, new=item.unit)
    check_item(item)
    if columns.keys() & {"price", "cost"} and (doubt := odd_money(business, item)):
        edit.ask_first(doubt)
    if old and (old.discontinued or columns.keys() & {"unit", "category", "model"}):
        item.discontinued = None
        mark_data_changed(session)
    return AddedItem(item, list(columns), bool(old), _look_alikes(business, [] if old else [item]))


def _found_or_new(session: Session, name: str) -> Item:
    check_length(name)
    key = name_key(name)
    if not key:
        raise Refusal("catalogue.no_name")
    item = session.exec(select(Item).where(Item.key == key)).first() or next(
        (item for item in all_items(session) if key in map(name_key, item.alias_list)), None
    )
    if item is None:
        session.add(item := Item(name=tidy(name), key=key))
        session.flush()
    return item


def _is_blank(business: Business, item: Item) -> bool:
    """Nothing stored yet depends on its unit."""
    figures = (item.unit, item.cost, item.pack, item.stock)
    in_use = item.id in business.for_sale or item.id in business.recipes.ingredients
    return not in_use and all(figure is None for figure in figures)


def unit_for(*amounts: Amount) -> str | None:
    """What to keep a new item in, by the first of these that is a weight, a volume or a time."""
    for unit in filter(None, (find_unit(amount.unit) for amount in amounts)):
        if unit.symbol in ("lb", "oz"):
            return unit.symbol
        if unit.measures != "count":
            return _BOUGHT_IN.get(unit.measures, "min")
    return None


def _set_line(
    edit: Edit, session: Session, item: Item, part: Item, amount: Amount, count: float
) -> None:
    each = float(f"{in_own_unit(amount, part) / count:.12g}")
    unit = find_unit(part.unit)
    is_bare = amount.unit is None and not amount.written
    if unit and unit.measures != "count" and each * unit.size > _HEAVIEST / (1 + 9 * is_bare):
        facts = {"item": item.name, "part": part.name, "amount": each, "unit": part.unit}
        edit.ask_first(Note("confirm.recipe", **facts))
    if each:
        session.merge(Recipe(item_id=item.id, ingredient_id=part.id, amount=each))
    elif stored := session.get(Recipe, (item.id, part.id)):
        session.delete(stored)
