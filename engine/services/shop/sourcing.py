"""Whether an item is made or bought, and on what terms it is bought."""

import datetime as dt
from collections.abc import Sequence
from dataclasses import dataclass

from engine.amounts import PERCENT, Amount, in_own_unit
from engine.days import DAY
from engine.services.shop.business import Business
from engine.services.shop.wishes import Supposed
from storage.launches import saved_launches
from storage.notes import Note, Refusal
from storage.tables import Item
from storage.units import find_unit
from storage.weekdays import parse_weekdays

ASSUMED_LEAD = 1
_TERMS = ("pack", "supplier", "lead_days", "order_days", "min_order", "min_stock", "max_stock")


def is_made_here(business: Business, item: Item) -> bool:
    return item.id in business.recipes.direct or bool(item.made_here)


def is_bought_in(business: Business, item: Item) -> bool:
    """Goods with nothing to go by are neither this nor made here."""
    if is_made_here(business, item):
        return False
    has_terms = any(getattr(item, name) is not None for name in _TERMS)
    return item.made_here is False or has_terms or bool(business.recipes.users(item.id))


def is_part(business: Business, item: Item) -> bool:
    """Prepared for other recipes, and not sold itself."""
    in_a_recipe = bool(business.recipes.users(item.id))
    return in_a_recipe and is_made_here(business, item) and item.id not in business.for_sale


@dataclass(frozen=True)
class ShoppingList:
    bought: list[Item]
    taken_as_bought: list[Item]  # among those, for want of any recipe in the business
    taken_as_made: list[Item]  # not among them, though they have no recipe


def shopping_list(business: Business) -> ShoppingList:
    found = ShoppingList([], [], [])
    with business.db.read() as session:
        launched = {launch.item_id for launch in saved_launches(session)}
    for item in business.items.values():
        unit = find_unit(item.unit)
        if is_made_here(business, item) or item.discontinued or (unit and unit.measures == "time"):
            continue
        if is_bought_in(business, item) or item.stock is not None:
            found.bought.append(item)
        elif not business.recipes.direct:
            found.bought.append(item)
            found.taken_as_bought.append(item)
        elif item.id in business.for_sale or item.id in launched:
            found.taken_as_made.append(item)
    return found


def on_terms(item: Item, supposed: Sequence[Supposed]) -> Item:
    own = (one for one in supposed if one.item in (None, item.id) and one.field != "late")
    changes = {one.field: _supposed_value(item, one) for one in own}
    return Item.model_validate(item.model_dump() | changes) if changes else item


def _supposed_value(item: Item, one: Supposed) -> float | str:
    amount = one.value
    if isinstance(amount, str):
        return amount
    old, field = getattr(item, one.field), Note(f"settings.{one.field}")
    if old is None and (one.sign or amount.unit == PERCENT):
        raise Refusal("what_if.not_set", item=item.name, field=field)
    if amount.unit == PERCENT:
        value = old * amount.value / 100
    else:
        value = amount.value if one.field == "lead_days" else in_own_unit(amount, item)
    value = old + one.sign * value if one.sign else value
    if value < 0 or (value == 0 and one.field == "pack"):
        raise Refusal("settings.not_zero", field=field)
    return round(value) if one.field == "lead_days" else value


def days_late(item: Item, supposed: Sequence[Supposed]) -> int:
    delays = (one.value for one in supposed if one.field == "late" and one.item in (None, item.id))
    return sum(int(delay.value) for delay in delays if isinstance(delay, Amount))


def lead_of(item: Item) -> int:
    return ASSUMED_LEAD if item.lead_days is None else item.lead_days


def order_days_of(item: Item) -> tuple[int, ...]:
    return tuple(parse_weekdays(item.order_days) if item.order_days else range(7))


def next_order_day(item: Item, first: dt.date) -> dt.date:
    return first + min((day - first.weekday()) % 7 for day in order_days_of(item)) * DAY


def earliest_delivery(item: Item, today: dt.date) -> dt.date:
    return next_order_day(item, today) + lead_of(item) * DAY
