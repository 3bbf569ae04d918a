"""A business's own names, for the examples in replies."""

from collections.abc import Callable

from engine.forecast.trends import FEWEST_WEEKS
from engine.services.next_steps import is_unstarted, trading_days
from engine.services.shop.business import Business
from engine.services.shop.made_to_order import looks_like_a_drink
from engine.services.shop.prices import known_prices
from engine.services.shop.sourcing import is_bought_in, shopping_list
from storage.first_day import items_with_figures
from storage.tables import Item
from storage.units import find_unit

_SOME = {"weight": "10kg", "volume": "5L"}


def has_figures(business: Business) -> bool:
    """Whether there is anything to forecast from: sales, an estimate or its own forecast."""
    with business.db.read() as session:
        return bool(items_with_figures(session, [shop.id for shop in business.shops]))


def example_of(business: Business, blank: str, usual: str) -> str | None:
    """None if it has nothing of the kind. `usual` is the wording's own choice."""
    if blank in _NEEDS:
        return "" if _NEEDS[blank](business) else None
    kind = blank.removeprefix("own_")
    fitting = _KINDS[kind](business)
    if not fitting:
        return None
    item = fitting[0]
    if kind == "price":
        return f"{item.price:.10g}" if item.price else usual
    if kind == "category":
        return usual if any(one.category == usual for one in fitting) else item.category
    if kind == "amount":
        return _SOME.get(_measure(item), "20")
    return item.name


def _products(business: Business) -> list[Item]:
    """Those that are counted and made ahead come first."""
    parts = business.recipes.ingredients
    return sorted(
        (
            item
            for item in _current(business)
            if item.id in business.for_sale or not (item.id in parts or item.pack or item.unit)
        ),
        key=lambda item: (
            item.id not in business.for_sale,
            bool(item.made_to_order or looks_like_a_drink(item)),
            _measure(item) != "count",
        ),
    )


def _bought(business: Business) -> list[Item]:
    bought = [i for i in _current(business) if is_bought_in(business, i) and _measure(i) != "time"]
    return sorted(bought, key=lambda item: item.id not in business.recipes.ingredients)


def _weighed(business: Business) -> list[Item]:
    parts = business.recipes.ingredients
    return [item for item in _bought(business) if item.id in parts and _measure(item) == "weight"]


def _stocked(business: Business) -> list[Item]:
    return _bought(business) or _products(business)


def _has_weeks_of_sales(business: Business) -> bool:
    days = trading_days(business, business.shops)
    return bool(days) and (max(days) - min(days)).days + 1 >= 7 * FEWEST_WEEKS


def _has_prices(business: Business) -> bool:
    return any(known_prices(business, shop)[0] for shop in business.shops)


def _current(business: Business) -> list[Item]:
    return [
        item for item in business.items.values() if not (item.discontinued or item.is_a_stand_in)
    ]


def _measure(item: Item) -> str:
    unit = find_unit(item.unit)
    return unit.measures if unit else "count"


_KINDS: dict[str, Callable[[Business], list[Item]]] = {
    "product": _products,
    "price": _products,
    "other": lambda business: _products(business)[1:],
    "category": lambda business: [item for item in _products(business) if item.category],
    "bought": _bought,
    "weighed": _weighed,
    "stocked": _stocked,
    "amount": _stocked,
}
_NEEDS: dict[str, Callable[[Business], bool]] = {
    "needs_items": lambda business: bool(business.items),
    "needs_figures": has_figures,
    "needs_sales": lambda business: not is_unstarted(business),
    "needs_weeks": _has_weeks_of_sales,
    "needs_prices": lambda business: has_figures(business) and _has_prices(business),
    "needs_buying": lambda business: has_figures(business) and bool(shopping_list(business).bought),
}
