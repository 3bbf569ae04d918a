"""The closing form: which items to ask about."""

from engine.services.shop.business import Business
from engine.services.shop.demand_forecast import expect
from engine.services.shop.totals import Totals
from storage.notes import Refusal
from storage.tables import Item, Shop


def items_to_count(business: Business, shop: Shop, most: int) -> list[Item]:
    """Today's best sellers, in the order of the shop's own list."""
    totals = Totals([expect(business, shop, [business.today])])
    if not totals.items:
        raise Refusal("forms.nothing_on_sale")
    return sorted(sorted(totals.items, key=totals.mean)[-most:], key=lambda item: item.id)
