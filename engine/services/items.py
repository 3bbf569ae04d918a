"""An item's columns and recipe: looking them up, setting them, and making two items one."""

import datetime as dt
import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

from sqlmodel import Session

from engine.services.shop.business import Business
from engine.services.shop.edits import Edit, editing
from engine.services.shop.plausible import odd_money
from engine.services.shop.prices import known_prices
from engine.services.shop.setting_values import CHECKS, check_length
from engine.services.shop.sourcing import shopping_list
from engine.services.shops import shops_to_change
from storage.catalog import all_items
from storage.importing.layouts.columns import TABLES
from storage.item_rules import AMOUNTS, check_item
from storage.merging import merge_items
from storage.names import name_key
from storage.notes import Note, Refusal
from storage.prices import note_price_change
from storage.settings import mark_data_changed
from storage.tables import Item
from storage.units import symbol

_SEEN_BY_MODELS = ("unit", "category", "model", "made_to_order")
_MOST_DAYS, _MOST_MINUTES = 3660, 1440

ColumnValue = str | float | None


@dataclass(frozen=True)
class ItemChange:
    item: Item  # as it is now
    old: ColumnValue
    new: ColumnValue
    restated: int  # days whose sales were worked out anew


@dataclass(frozen=True)
class RecipePart:
    ingredient: Item
    amount: float


@dataclass(frozen=True)
class MergedItems:
    gone: Item
    kept: Item


def column_measure(field: str) -> Literal["quantity", "days", "minutes", "money"]:
    """What a numeric column counts. A quantity is in the item's own unit."""
    if field in AMOUNTS:
        return "quantity"
    kind = TABLES["items"][field].kind
    return "days" if kind == "days" else "minutes" if kind == "minutes" else "money"


def column_value(business: Business, shop_id: int | None, item: Item, field: str) -> ColumnValue:
    """A price or cost that was never set comes from the shop's till, or from the recipe."""
    if field not in ("price", "cost"):
        return getattr(item, field)
    prices, costs = known_prices(business, shops_to_change(business, shop_id)[0])
    if field == "price":
        return prices.get(item.id)
    return business.recipes.cost(item.id, costs)


def recipe_of(business: Business, item: Item) -> list[RecipePart]:
    amounts = business.recipes.direct.get(item.id, {})
    return [RecipePart(business.items[part], amount) for part, amount in amounts.items()]


def set_column(
    business: Business,
    edit: Edit,
    item_id: int,
    field: str,
    value: ColumnValue,
    per: float | None = None,
) -> ItemChange:
    """None clears the column. `per` is the quantity that a sum of money is for."""
    with editing(business, edit) as session:
        item = session.get_one(Item, item_id)
        old = getattr(item, field)
        new = checked_value(session, item, field, value, per)
        if (
            field == "price"
            and isinstance(new, int | float)
            and new
            and (was := _price_now(business, item))
        ):
            note_price_change(session, item.id, was, new, business.today)
        setattr(item, field, new)
        check_item(item)
        if field in ("price", "cost") and new and (doubt := odd_money(business, item)):
            edit.ask_first(doubt)
        if field in _SEEN_BY_MODELS:
            mark_data_changed(session)
    return ItemChange(item, old, new, session.info.get("restated", 0))


def checked_value(
    session: Session, item: Item, field: str, value: ColumnValue, per: float | None = None
) -> ColumnValue:
    if isinstance(value, str):
        return _checked_text(session, item, field, value)
    return value if value is None or isinstance(value, bool) else _checked_number(field, value, per)


def set_made_to_order(business: Business, edit: Edit, items: Sequence[int], made: bool) -> None:
    with editing(business, edit) as session:
        for item in items:
            session.get_one(Item, item).made_to_order = made
        mark_data_changed(session)  # such an item is never taken to have sold out


def set_service(business: Business, edit: Edit, items: Sequence[int], share: float | None) -> None:
    if share is not None and not 0.5 <= share <= 0.999:
        raise Refusal("owner.bad_service")
    with editing(business, edit) as session:
        for item in items:
            session.get_one(Item, item).service = share


def set_made_here(business: Business, edit: Edit, items: Sequence[int], made: bool) -> list[Item]:
    """With no items, it is said of all the goods whose source is not known."""
    listed = shopping_list(business)
    goods = [business.items[n] for n in items] or [*listed.taken_as_bought, *listed.taken_as_made]
    if not goods:
        raise Refusal("order.no_unknown_source")
    if not made and (names := [item.name for item in goods if item.id in business.recipes.direct]):
        raise Refusal("order.has_a_recipe", items=names)
    with editing(business, edit) as session:
        for item in goods:
            session.get_one(Item, item.id).made_here = made
    return goods


def set_discontinued(
    business: Business, edit: Edit, items: Sequence[int], first_day_off: dt.date
) -> None:
    with editing(business, edit) as session:
        for item in items:
            session.get_one(Item, item).discontinued = first_day_off
        mark_data_changed(session)


def resume(business: Business, edit: Edit, items: Sequence[int], first_day_on: dt.date) -> None:
    """They are off sale until then: from when they were discontinued, or else from today."""
    with editing(business, edit) as session:
        for item in (session.get_one(Item, n) for n in items):
            is_waiting = item.resumed is not None and item.resumed >= business.today
            paused = item.discontinued or (item.paused if is_waiting else None) or business.today
            item.paused, item.resumed = min(paused, first_day_on), first_day_on
            item.discontinued = None
        mark_data_changed(session)


def merge_two(business: Business, edit: Edit, gone_id: int, kept_id: int) -> MergedItems:
    with editing(business, edit) as session:
        gone = session.get_one(Item, gone_id)
        kept = session.get_one(Item, kept_id)
        merge_items(session, gone, kept)
    return MergedItems(gone, kept)


def _price_now(business: Business, item: Item) -> float | None:
    prices = (known_prices(business, shop)[0].get(item.id) for shop in business.shops)
    return next(filter(None, prices), None)


def _checked_number(field: str, value: float, per: float | None) -> float:
    kind = TABLES["items"][field].kind
    name = Note(f"settings.{field}")
    if (kind == "positive" and value == 0) or per == 0:
        raise Refusal("settings.not_zero", field=name)
    if kind == "days":
        if value % 1 or value > _MOST_DAYS:
            raise Refusal("settings.whole_days", field=name)
        return int(value)
    if kind == "minutes":
        if not 1 <= value <= _MOST_MINUTES:
            raise Refusal("settings.within_a_day", field=name)
        return round(value)
    return value if per is None else value / per


def _checked_text(session: Session, item: Item, field: str, text: str) -> str | None:
    check_length(text)
    if text and field == "model":
        return CHECKS["model"](text)
    if text and field == "aliases":
        return _with_aliases(session, item, text)
    if field == "unit":
        return symbol(text)
    return text


def _with_aliases(session: Session, item: Item, text: str) -> str:
    added = [name.strip() for name in re.split("[,、|;]", text) if name.strip()]
    for other in all_items(session):
        if other.id == item.id:
            continue
        taken = {other.key, *map(name_key, other.alias_list)}
        for name in added:
            if name_key(name) in taken:
                raise Refusal("settings.alias_taken", alias=name, item=other.name)
    return "|".join(dict.fromkeys([*item.alias_list, *added]))
