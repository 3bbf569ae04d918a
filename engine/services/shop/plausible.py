"""Figures that are more likely a slip than the truth, and so are asked about before storing."""

from engine.services.shop.business import Business
from engine.services.shop.prices import known_prices
from storage.notes import Note
from storage.tables import Item
from storage.units import find_unit

TIMES_THE_USUAL = 10
# What a kilogram or a litre of anything that a kitchen buys by weight costs at most, in dollars
# or their like, and how many of these other currencies are about one of those.
_DEAREST = 150
_TO_THE_DOLLAR = {"JPY": 150, "KRW": 1400, "TWD": 30, "THB": 35, "INR": 85, "PHP": 55, "HUF": 370}
_NEAR_THE_DOLLAR = {"USD", "EUR", "GBP", "CHF", "CAD", "AUD", "NZD", "SGD"}


def odd_money(business: Business, item: Item) -> Note | None:
    """`item` has its new price or cost, and `business` the old ones."""
    prices, costs = known_prices(business, business.shops[0]) if business.shops else ({}, {})
    price = prices.get(item.id) if item.price is None else item.price
    cost = costs.get(item.id) if item.cost is None else item.cost
    facts = {"item": item.name, "price": price, "cost": cost, "unit": item.unit or ""}
    if price and cost and cost > price:
        return Note("confirm.cost_above_price", **facts)
    if cost and cost != costs.get(item.id):
        unit = find_unit(item.unit)
        if unit and unit.measures in ("weight", "volume"):
            larger = "kg" if unit.measures == "weight" else "L"
            if (per_larger := cost * 1000 / unit.size) > _dearest(business.settings.currency):
                return Note("confirm.dear", **facts, larger=larger, per_larger=per_larger)
        for user, amount in business.recipes.users(item.id).items():
            if cost * amount > prices.get(user, float("inf")):
                name = business.items[user].name
                return Note(
                    "confirm.dearer_than_product", **facts, product=name, part=cost * amount
                )
    if costs.get(item.id, 0) > prices.get(item.id, float("inf")):  # this mends a slip
        return None
    for field, new, old in (("price", price, prices), ("cost", cost, costs)):
        was = old.get(item.id)
        if new and was and max(new / was, was / new) >= TIMES_THE_USUAL - 1e-9:
            column = Note(f"settings.{field}")
            return Note("confirm.far_from_old", item=item.name, field=column, new=new, old=was)
    return None


def _dearest(currency: str) -> float:
    rate = 1 if currency in _NEAR_THE_DOLLAR else _TO_THE_DOLLAR.get(currency, float("inf"))
    return _DEAREST * rate
