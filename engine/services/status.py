"""What is known of the business, and what it would help most to add."""

import datetime as dt
from collections.abc import Sequence
from dataclasses import dataclass

from engine.services.next_steps import next_steps, trading_days
from engine.services.opening_days import Closures, closures
from engine.services.shop.business import Business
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
    traded = trading_days(business, shops)
    return StatusReport(
        items=len(business.items),
        recipes=len(business.recipes.direct),
        first_sale=min(traded, default=None),
        last_sale=max(traded, default=None),
        trading_days=len(traded),
        closures=closures(business, shops[0]) if len(shops) == 1 else None,
        next_steps=next_steps(business, shops),
    )
