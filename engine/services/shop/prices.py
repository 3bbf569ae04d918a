"""Prices and costs, with a stated assumption wherever one is missing."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from engine.services.shop.business import Business
from storage.notes import Note
from storage.prices import till_prices
from storage.tables import Item, Shop

ASSUMED_HOLDING = 0.005  # of the cost, for each day
COST_SHARE = 0.4  # of the price; a little above a bakery's ingredients alone


@dataclass(frozen=True, eq=False)
class Economics:
    price: np.ndarray
    cost: np.ndarray
    priced: bool  # False when no price or cost at all is known, so sums of money mean nothing
    notes: list[Note]


def known_prices(business: Business, shop: Shop) -> tuple[dict[int, float], dict[int, float]]:
    """Prices and costs from the items table, else the latest in the shop's sales."""
    with business.db.read() as session:
        till = till_prices(session, shop.id, business.today)
    items = business.items.values()
    return (
        till["price"] | {item.id: item.price for item in items if item.price is not None},
        till["cost"] | {item.id: item.cost for item in items if item.cost is not None},
    )


def economics(business: Business, shop: Shop, items: Sequence[Item]) -> Economics:
    prices, costs = known_prices(business, shop)
    price = np.array([prices.get(item.id) for item in items], dtype=float)
    cost = np.array([business.recipes.cost(item.id, costs) for item in items], dtype=float)
    names = np.array([item.name for item in items], dtype=object)
    examples = np.array([_to_set(business, item) for item in items], dtype=object)
    margin, notes = 1 - COST_SHARE, []

    from_cost = np.isnan(price) & (cost > 0)
    price[from_cost] = cost[from_cost] / COST_SHARE
    unpriced, uncosted = np.isnan(price), np.isnan(cost)
    if unpriced.all():
        price[:] = 1.0
        notes.append(Note("plan.no_prices", margin=margin, item=examples[0]))
    else:
        price[unpriced] = np.nanmedian(price)
        for missing, key, facts in (
            (from_cost, "plan.price_from_cost", {}),
            (unpriced, "plan.no_price", {"price": float(np.median(price))}),
            (uncosted, "plan.no_cost", {}),
        ):
            if missing.any():
                listed = list(names[missing])
                notes.append(
                    Note(key, items=listed, item=examples[missing][0], margin=margin, **facts)
                )
    cost[uncosted] = COST_SHARE * price[uncosted]
    return Economics(price, cost, not unpriced.all(), notes)


def _to_set(business: Business, item: Item) -> str:
    """A stand-in has its price from the dishes, so one of those is the one to name."""
    if not item.is_a_stand_in:
        return item.name
    return business.items[business.dish_of[item.id]].name
