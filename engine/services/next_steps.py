"""The facts that a business has not given yet, each with a message that would give it."""

import datetime as dt
import statistics
from collections.abc import Iterator, Sequence

from babel import numbers

from engine.services.shop.business import Business
from engine.services.shop.forecast_notes import STALE_DAYS
from engine.services.shop.made_to_order import looks_like_a_drink
from engine.services.shop.prices import known_prices
from storage.estimates import usual_sales
from storage.first_day import counted_items, has_sales, items_with_figures, latest_sale
from storage.notes import Note
from storage.tables import Item, Shop

# Roughly what a bun costs, for examples only. Any other currency gets the euro's figure.
_BUN_PRICES = {"JPY": 250, "GBP": 2.8, "EUR": 2.5, "USD": 3.5, "CAD": 4, "AUD": 5, "NZD": 5}
_BUN_PRICES |= {"KRW": 3500, "TWD": 50, "CNY": 12, "HKD": 15, "INR": 80, "THB": 60, "MXN": 30}
_BUN_PRICES |= {"SEK": 30, "NOK": 35, "DKK": 25, "PLN": 7, "CZK": 40, "HUF": 600, "ZAR": 25}
_BUN_PRICES |= {"PHP": 70, "IDR": 20_000, "VND": 30_000, "BRL": 9, "CHF": 3}
_COST_SHARE = 0.36
_PILOT_SHOPS = 3
_COUNTS = {"g": "10kg", "kg": "10kg", "ml": "5L", "l": "5L"}


def next_steps(business: Business, shops: Sequence[Shop]) -> list[Note]:
    """The most useful first, and never none. The first also says what can be asked already."""
    steps = missing_facts(business, shops)
    with business.db.read() as session:
        figured = items_with_figures(session, [shop.id for shop in shops])
    if not figured:
        return steps or [Note("common.no_data")]
    if lacking := _no_estimate_for_tomorrow(business, shops):
        return [lacking, *steps]
    ready = Note("start.can_order" if business.recipes.direct else "start.can_plan")
    if len(business.shops) > 1:
        ready = Note("start.step_and_ready", step=ready, ready=Note("start.can_deliver"))
    first = Note("start.step_and_ready", step=steps[0], ready=ready) if steps else ready
    return [first, *steps[1:], *_pilot(business, figured)]


def step_after_a_change(business: Business) -> Note:
    """The first of the next steps, by what is stored now and not when `business` was loaded."""
    changed = Business.load(business.db, lambda _zone: business.now)
    return next_steps(changed, changed.shops)[0]


def missing_facts(business: Business, shops: Sequence[Shop]) -> list[Note]:
    """The one that would most improve the answers comes first."""
    with business.db.read() as session:
        figured = items_with_figures(session, [shop.id for shop in business.shops])
    products = _products(business, figured)
    if not products:
        return [Note("start.no_products", message=first_product_example(business))]
    shop = next(iter(shops), None)
    steps = []
    if unknown := [item.name for item in products if item.id not in figured]:
        steps.append(_ask_for_usual(business, shop, unknown[0]))
    return [
        *steps,
        *_stale_sales(business, shops),
        *_prices_and_costs(business, shop, products),
        *_recipe_and_stock(business, business.kitchen or shop, products),
        *_place(business, shops),
    ]


def is_unstarted(business: Business) -> bool:
    """Whether its first sales are still to come."""
    with business.db.read() as session:
        return not has_sales(session)


def first_product_example(business: Business) -> Note:
    price = _BUN_PRICES.get(business.settings.currency, _BUN_PRICES["EUR"])
    return Note(
        "start.add_item", price=_typed(business, price), cost=_typed(business, _COST_SHARE * price)
    )


def trading_days(business: Business, shops: Sequence[Shop]) -> set[dt.date]:
    return {day for shop in shops for day in business.opening(shop).traded}


def _products(business: Business, figured: set[int]) -> list[Item]:
    """What is on sale, or else whatever is not plainly bought to make things with."""
    items = [
        item for item in business.items.values() if not (item.discontinued or item.is_a_stand_in)
    ]
    parts = business.recipes.ingredients
    return [
        item
        for item in items
        if item.id in business.for_sale or (item.id in figured and item.id not in parts)
    ] or [item for item in items if item.id not in parts and not (item.pack or item.unit)]


def _ask_for_usual(business: Business, shop: Shop | None, item: str) -> Note:
    usual = _at(business, shop, Note("start.usual", item=item))
    weekend = _at(business, shop, Note("start.usual_weekend", item=item))
    return Note("start.no_usual", item=item, message=usual, weekend=weekend)


def _no_estimate_for_tomorrow(business: Business, shops: Sequence[Shop]) -> Note | None:
    """Where estimates are all that there is, and are for other weekdays."""
    if not shops or not is_unstarted(business):
        return None
    with business.db.read() as session:
        weeks = usual_sales(session, shops[0].id)
    tomorrow = (business.today.weekday() + 1) % 7
    if not weeks or any(week[tomorrow] is not None for week in weeks.values()):
        return None
    return _ask_for_usual(business, shops[0], business.items[min(weeks)].name)


def _stale_sales(business: Business, shops: Sequence[Shop]) -> Iterator[Note]:
    last = max(trading_days(business, shops), default=business.today)
    if (age := (business.today - last).days) > STALE_DAYS:
        with business.db.read() as session:
            sale = latest_sale(session, [shop.id for shop in shops], last)
        if sale:
            shop = next(shop for shop in shops if shop.id == sale.shop_id)
            sold = Note("start.sold", item=business.items[sale.item_id].name, amount=sale.sold)
            yield Note("start.stale", day=last, days=age, message=_at(business, shop, sold))


def _prices_and_costs(
    business: Business, shop: Shop | None, products: Sequence[Item]
) -> Iterator[Note]:
    if shop:
        prices, costs = known_prices(business, shop)
    else:
        items = business.items.values()
        prices = {item.id: item.price for item in items if item.price is not None}
        costs = {item.id: item.cost for item in items if item.cost is not None}
    bun = _BUN_PRICES.get(business.settings.currency, _BUN_PRICES["EUR"])
    typical = statistics.median(prices.values() or [bun])
    if lacking := [item for item in products if item.id not in prices]:
        cost = business.recipes.cost(lacking[0].id, costs)
        price = _typed(business, cost / _COST_SHARE if cost else typical)
        names = [item.name for item in lacking]
        yield Note("status.no_price", items=names, item=names[0], price=price)
    if lacking := [item for item in products if business.recipes.cost(item.id, costs) is None]:
        example = _typed(business, _COST_SHARE * prices.get(lacking[0].id, typical))
        names = [item.name for item in lacking]
        yield Note("status.no_cost", items=names, item=names[0], cost=example)


def _recipe_and_stock(
    business: Business, shop: Shop | None, products: Sequence[Item]
) -> Iterator[Note]:
    recipes = business.recipes
    made = [item for item in products if _is_baked(item)]
    if made and not recipes.direct:
        yield Note("start.no_recipe", message=Note("start.recipe", item=made[0].name))
    with business.db.read() as session:
        counted = counted_items(session)
    for item_id in sorted(recipes.ingredients - recipes.direct.keys() - counted):
        if (item := business.items[item_id]).stock is None:
            amount = _COUNTS.get((item.unit or "").lower(), "20")
            count = _at(business, shop, Note("start.count", item=item.name, amount=amount))
            yield Note("start.no_count", item=item.name, message=count)
            return


def _is_baked(item: Item) -> bool:
    """As far as can be told with no recipe, so that flour and butter suit it as an example."""
    is_bought = item.made_here is False or (item.made_here is None and item.pack)
    return not (is_bought or item.made_to_order or looks_like_a_drink(item))


def _place(business: Business, shops: Sequence[Shop]) -> Iterator[Note]:
    unplaced = [shop for shop in shops if shop.latitude is None]
    if unplaced or not shops:
        message = Note("start.place")
        if 0 < len(unplaced) < len(business.shops):
            message = _at(business, unplaced[0], message)
        yield Note("start.no_place", message=message)


def _pilot(business: Business, figured: set[int]) -> Iterator[Note]:
    baked = [
        item for item in _products(business, figured) if item.id in figured and _is_baked(item)
    ]
    if len(business.shops) > _PILOT_SHOPS and baked:
        first, second, third = (shop.name for shop in business.shops[:_PILOT_SHOPS])
        yield Note("start.pilot", item=baked[0].name, first=first, second=second, third=third)


def _at(business: Business, shop: Shop | None, message: Note) -> Note:
    if shop and len(business.shops) > 1:
        return Note("common.at_shop", shop=shop.name, text=message)
    return message


def _typed(business: Business, money: float) -> str:
    """To two figures, as a message would give it."""
    rounded = float(f"{money:.2g}")
    has_cents = numbers.get_currency_precision(business.settings.currency) and rounded < 10
    return f"{rounded:.2f}" if has_cents or rounded < 1 else f"{rounded:.0f}"
