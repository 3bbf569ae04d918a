"""items: the products, with their prices and costs."""

from collections.abc import Sequence
from dataclasses import dataclass

from engine.services.shop.business import Business
from engine.services.shop.prices import known_prices
from storage.notes import Note, Refusal
from storage.tables import Item, Shop


@dataclass(frozen=True)
class ListedProduct:
    item: Item
    price: float | None
    cost: float | None  # its own, else its recipe's


@dataclass(frozen=True)
class ProductList:
    products: list[ListedProduct]
    notes: list[Note]


def list_products(
    business: Business, shops: Sequence[Shop], items: Sequence[int] = ()
) -> ProductList:
    """Where only the tills know a price, it is that of the first shop that has one."""
    prices = {n: item.price for n, item in business.items.items() if item.price is not None}
    costs = {n: item.cost for n, item in business.items.items() if item.cost is not None}
    for shop in shops:
        own_prices, own_costs = known_prices(business, shop)
        prices, costs = own_prices | prices, own_costs | costs
    products = [
        ListedProduct(item, prices.get(n), business.recipes.cost(n, costs))
        for n, item in business.items.items()
        if (n in items if items else _is_a_product(business, item))
    ]
    if not products:
        raise Refusal("reports.no_products")
    notes = []
    if names := [one.item.name for one in products if one.price is None]:
        notes.append(Note("reports.price_missing", items=names, item=names[0]))
    if names := [one.item.name for one in products if one.cost is None]:
        notes.append(Note("reports.cost_missing", items=names, item=names[0]))
    return ProductList(products, notes)


def _is_a_product(business: Business, item: Item) -> bool:
    if item.discontinued and item.discontinued <= business.today:
        return False
    if item.id in business.for_sale:
        return True
    is_supply = item.made_here is False or item.pack is not None or item.supplier is not None
    return not is_supply and item.id not in business.recipes.ingredients
