"""What customers have ordered in advance."""

import datetime as dt
from collections.abc import Sequence
from dataclasses import dataclass

from engine.days import each_day
from engine.services.shop.business import Business
from engine.services.shop.demand_forecast import FARTHEST_DAYS
from storage.plan_inputs import preorders
from storage.tables import Item, Shop


@dataclass(frozen=True)
class Booking:
    date: dt.date
    item: Item
    amount: float


def list_preorders(
    business: Business, shop: Shop, dates: Sequence[dt.date] = (), items: Sequence[int] = ()
) -> list[Booking]:
    """The earliest first. With no dates, all that are still to come."""
    dates = dates or each_day(business.today, business.today + dt.timedelta(days=FARTHEST_DAYS))
    with business.db.read() as session:
        amounts = preorders(session, shop.id, dates[0], dates[-1])
    bookings = [
        Booking(day, business.items[item], amount)
        for (item, day), amount in amounts.items()
        if day in dates and (not items or item in items)
    ]
    return sorted(bookings, key=lambda booking: (booking.date, booking.item.id))
