"""What is known of the business, and what it would help most to add."""

import datetime as dt
from collections.abc import Sequence
from dataclasses import dataclass

from engine.services.opening_days import Closures, closures
from engine.services.shop.business import Business
from engine.services.shop.forecast_notes import STALE_DAYS
from engine.services.shop.prices import known_prices
from storage.notes import Note
from storage.tables import Shop


@dataclass(frozen=True)
class StatusReport:
    items: int
    recipes: int
    first_sale: dt.date | None
    last_sale: dt.date | None
    trading_days: int
    closures: Closures | None  # given for one shop only
    next_steps: list[Note]


def business_status(business: Business, shops: Sequence[Shop]) -> StatusReport:
    traded = _trading_days(business, shops)
    return StatusReport(
        items=len(business.items),
        recipes=len(business.recipes.direct),
        first_sale=min(traded, default=None),
        last_sale=max(traded, default=None),
        trading_days=len(traded),
        closures=closures(business, shops[0]) if len(shops) == 1 else None,
        next_steps=next_steps(business, shops),
    )


def next_steps(business: Business, shops: Sequence[Shop]) -> list[Note]:
    """What would most improve the answers, most useful first."""
    last = max(_trading_days(business, shops), default=None)
    if last is None:
        return [Note("common.no_data")]
    steps = []
    if (age := (business.today - last).days) > STALE_DAYS:
        steps.append(Note("forecast.stale", day=last, days=age))
    prices, costs = known_prices(business, shops[0])
    for_sale = [business.items[item] for item in sorted(business.for_sale)]
    for_sale = [item for item in for_sale if not item.discontinued]
    if names := [item.name for item in for_sale if item.id not in prices]:
        steps.append(Note("status.no_price", items=names, item=names[0]))
    if names := [item.name for item in for_sale if business.recipes.cost(item.id, costs) is None]:
        steps.append(Note("status.no_cost", items=names, item=names[0]))
    return steps


def _trading_days(business: Business, shops: Sequence[Shop]) -> set[dt.date]:
    return {day for shop in shops for day in business.opening(shop).traded}
