"""What customers have ordered in advance."""

import datetime as dt
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from engine.days import DAY, each_day
from engine.services.shop.bookings import check_size
from engine.services.shop.business import Business
from engine.services.shop.demand_forecast import FARTHEST_DAYS
from engine.services.shop.edits import Edit, editing
from engine.services.shop.usual_use import usual_use
from storage.names import name_key
from storage.notes import Refusal
from storage.preorders import day_orders, end_standing_order, standing_orders
from storage.tables import Item, Shop, StandingOrder


@dataclass(frozen=True)
class Booking:
    date: dt.date
    item: Item
    amount: float
    customers: Mapping[str, float]


def list_preorders(
    business: Business, shop: Shop, dates: Sequence[dt.date] = (), items: Sequence[int] = ()
) -> list[Booking]:
    """The earliest first. With no dates, all that are still to come, but of standing orders only
    the next week's."""
    today, wanted = business.today, set(dates)
    dates = dates or each_day(today, today + FARTHEST_DAYS * DAY)
    with business.db.read() as session:
        orders = day_orders(session, shop.id, dates[0], dates[-1])
        weekly = standing_orders(session, shop.id, today)

    def is_listed(item: int, day: dt.date, amount: float) -> bool:
        standing = sum(o.amount for o in weekly if (o.item_id, o.weekday) == (item, day.weekday()))
        return day in wanted if wanted else day < today + 7 * DAY or amount != standing

    bookings = [
        Booking(day, business.items[item], *own)
        for (item, day), own in orders.items()
        if is_listed(item, day, own.amount) and (not items or item in items)
    ]
    return sorted(bookings, key=lambda booking: (booking.date, booking.item.id))


def list_standing_orders(business: Business, shop: Shop) -> list[StandingOrder]:
    with business.db.read() as session:
        return standing_orders(session, shop.id, business.today)


def set_standing_orders(
    business: Business,
    edit: Edit,
    shop: Shop,
    amounts: Mapping[int, float],
    weekdays: Sequence[int],
    customer: str | None,
    since: dt.date | None,
) -> dt.date:
    """Each replaces that customer's for the weekday. 0 with no customer ends everyone's.

    Returns the first day that it holds for: tomorrow, unless `since` says otherwise.
    """
    since = since or business.today + DAY
    if since < business.today:
        raise Refusal("forecast.past", day=since, today=business.today)
    usual = usual_use(business, shop, amounts)
    first = min(since + (weekday - since.weekday()) % 7 * DAY for weekday in weekdays)
    with editing(business, edit) as session:
        stored = standing_orders(session, shop.id, since)
        for item, amount in amounts.items():
            check_size(edit, business.items[item], amount, usual[item], first)
            old = [
                order
                for order in stored
                if order.item_id == item and order.weekday in weekdays
                if name_key(order.customer or "") == name_key(customer or "")
                or not (amount or customer)
            ]
            if not (amount or old):
                raise Refusal("records.no_standing_order", item=business.items[item].name)
            for order in old:
                end_standing_order(session, order, since)
            session.add_all(
                StandingOrder(
                    shop_id=shop.id,
                    item_id=item,
                    weekday=weekday,
                    amount=amount,
                    customer=customer,
                    since=since,
                )
                for weekday in weekdays
                if amount
            )
    return first
