"""Naming the dishes of the coming days."""

import datetime as dt
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from engine.services.shop.business import Business
from engine.services.shop.day_menus import slot_for
from engine.services.shop.edits import Edit, editing
from engine.services.shop.setting_values import check_length
from engine.services.shop.stored_forecasts import shop_forecast
from storage.menus import menus_between, save_menu
from storage.names import name_key, near_duplicates
from storage.notes import Note, Refusal
from storage.tables import Item, Shop

Menus = dict[dt.date, list[Item]]


@dataclass(frozen=True)
class SavedMenus:
    menus: Menus
    replaced: list[Item]
    notes: list[Note]


def list_menus(business: Business, shop: Shop, dates: Sequence[dt.date] = ()) -> Menus:
    """Those of these dates, or else all still to come."""
    first, last = (dates[0], dates[-1]) if dates else (business.today, dt.date.max)
    with business.db.read() as session:
        menus = menus_between(session, shop.id, first, last)
    return {
        day: [business.items[n] for n in items]
        for day, items in menus.items()
        if day in (dates or [day])
    }


def clear_menus(
    business: Business, edit: Edit, shops: Sequence[Shop], dates: Sequence[dt.date]
) -> list[dt.date]:
    """Gives the days that had one."""
    found = [(shop, day) for shop in shops for day in list_menus(business, shop, dates)]
    if not found:
        raise Refusal("menus.none_to_clear")
    with editing(business, edit) as session:
        for shop, day in found:
            save_menu(session, shop.id, day, ())
    return sorted({day for _, day in found})


def set_menus(
    business: Business,
    edit: Edit,
    shops: Sequence[Shop],
    menus: Mapping[dt.date, Sequence[int | str]],
    ask_about_new: bool = False,
) -> SavedMenus:
    """A dish is an item's id, or the name of a new one. Each day's menu replaces the one it had."""
    if (first := min(menus)) < business.today:
        raise Refusal("menus.past", day=first)
    typed = (dish for dishes in menus.values() for dish in dishes if isinstance(dish, str))
    new = {name_key(name): Item(name=name, key=name_key(name)) for name in typed}
    names = [item.name for item in new.values()]
    for name in names:
        check_length(name)
    if alike := near_duplicates(names, [*(i.name for i in business.items.values()), *names]):
        edit.ask_first(Note("menus.alike", names=list(alike[0])))
    if names and ask_about_new:
        edit.ask_first(Note("menus.is_it_a_dish", items=names))
    forecasts = [shop_forecast(business, shop) for shop in shops]
    slots = {item.category for item in business.items.values() if item.is_a_stand_in}
    saved = {
        day: list(
            {
                dish: business.items[dish] if isinstance(dish, int) else new[dish]
                for dish in (n if isinstance(n, int) else name_key(n) for n in dishes)
            }.values()
        )
        for day, dishes in sorted(menus.items())
    }
    before = [list_menus(business, shop, list(saved)) for shop in shops]
    with editing(business, edit) as session:
        for item in new.values():
            item.category = next(iter(slots)) if len(slots) == 1 else None
            session.add(item)
        session.flush()
        for shop in shops:
            for day, items in saved.items():
                save_menu(session, shop.id, day, [item.id for item in items])

    dishes = {item.id: item for items in saved.values() for item in items}.values()
    apart = [i.name for i in dishes if not any(slot_for(f, business, i) for f in forecasts)]
    notes = []
    if placed := [name for name in names if name not in apart]:
        notes.append(Note("menus.new_dishes", items=placed))
    if placed and len(slots) > 1:
        notes.append(Note("menus.which_slot", item=placed[0], category=max(filter(None, slots))))
    if apart:
        notes.append(Note("menus.own_place" if slots else "menus.no_rotation", items=apart))
    recipes = business.recipes.direct
    is_cooked = any(business.items[n].is_a_stand_in for n in recipes)
    if is_cooked and (
        bare := [i.name for i in dishes if i.id not in recipes and i.name not in apart]
    ):
        notes.append(Note("menus.no_recipe", items=bare, item=bare[0]))
    if ended := [item.name for item in dishes if item.discontinued]:
        notes.append(Note("menus.discontinued", items=ended, item=ended[0]))
    if closed := [d for d in saved if not any(business.opening(s).is_open(d) for s in shops)]:
        notes.append(Note("menus.closed", days=closed, iso=closed[0].isoformat()))
    replaced = {
        item.id: item
        for own in before
        for day, items in own.items()
        for item in items
        if item.id not in [dish.id for dish in saved[day]]
    }
    return SavedMenus(saved, list(replaced.values()), notes)
