"""The closing form: which items to ask about, and what is known of their day."""

import datetime as dt
from dataclasses import dataclass

from engine.services.shop.business import Business
from engine.services.shop.demand_forecast import expect
from engine.services.shop.totals import Totals
from storage.day_figures import stored_days
from storage.notes import Refusal
from storage.tables import Item, Shop


@dataclass(frozen=True)
class ItemToCount:
    item: Item
    made: float | None = None
    leftover: float | None = None  # as somebody gave it, and never worked out


def items_to_count(business: Business, shop: Shop, day: dt.date) -> list[ItemToCount]:
    """All that is on sale or was made that day, in the order of the shop's own list."""
    if day > business.today:
        raise Refusal("records.future", day=day)
    on_sale = {item.id for item in Totals([expect(business, shop, [business.today])]).items}
    with business.db.read() as session:
        stored = stored_days(session, shop.id, business.items, day, day)
    found = []
    for item_id, item in sorted(business.items.items()):
        if item.is_a_stand_in:
            continue
        if known := stored[item_id].get(day):
            derived = known.derived.split()
            made = known.planned if "made" in derived else known.made
            if item_id in on_sale or made or known.sold:
                left = None if "leftover" in derived else known.leftover
                found.append(ItemToCount(item, made, left))
        elif item_id in on_sale:
            found.append(ItemToCount(item))
    if not found and on_sale:
        raise Refusal("menus.name_to_count", iso=business.today.isoformat())
    if not found:
        raise Refusal("forms.nothing_on_sale")
    return found
