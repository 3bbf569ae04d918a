"""How much of an item an average day takes, by the last eight weeks that have sales."""

from collections.abc import Collection
from dataclasses import dataclass

from engine.days import DAY
from engine.services.shop.business import Business
from engine.services.shop.stock_books import makes_for
from storage.day_figures import sales_totals
from storage.estimates import usual_sales
from storage.tables import Shop

_DAYS = 56


@dataclass
class UsualUse:
    daily: float = 0.0  # sold, and used in recipes
    most_sold: float = 0.0  # on one day


def usual_use(business: Business, shop: Shop, items: Collection[int]) -> dict[int, UsualUse]:
    found = {item: UsualUse() for item in items}
    for item, (daily, most) in _sales(business, shop, items).items():
        found[item] = UsualUse(daily, most)
    products = business.recipes.made_from(items)
    for seller in makes_for(business, shop) if products else ():
        for product, (daily, _) in _sales(business, seller, products).items():
            for ingredient, amount in business.recipes.needs(product).items():
                if ingredient in found:
                    found[ingredient].daily += amount * daily
    return found


def _sales(
    business: Business, shop: Shop, items: Collection[int]
) -> dict[int, tuple[float, float]]:
    """The owner's estimate stands in for an item with no sales."""
    opening = business.opening(shop)
    with business.db.read() as session:
        weeks = {n: [a or 0.0 for a in w] for n, w in usual_sales(session, shop.id).items()}
        found = {n: (sum(week) / 7, max(week)) for n, week in weeks.items() if n in items}
        if not opening.traded:
            return found
        last = max(opening.traded)
        first = max(min(opening.traded), last - (_DAYS - opening.step) * DAY)
        totals = sales_totals(session, shop.id, items, first, last)
    days = (last - first).days + opening.step
    return found | {item: (total / days, most) for item, (total, most) in totals.items() if total}
