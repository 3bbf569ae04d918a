"""What the owner knows of single days: more or less trade, other hours, or a day to ignore."""

import datetime as dt
from collections.abc import Sequence
from dataclasses import dataclass

from engine.services.shop.business import Business
from engine.services.shop.demand_forecast import FARTHEST_DAYS
from engine.services.shop.edits import Edit, editing
from engine.services.shop.hours import share_of_the_day, usual_hours
from storage.estimates import adjustments, save_adjustment, save_hours, save_ignored
from storage.notes import Note, Refusal
from storage.tables import Adjustment, Shop

_MOST_UP = 4  # five times the forecast
_MANY_DAYS = 28


@dataclass(frozen=True)
class ShortDay:
    opens: int
    closes: int
    share: float
    usual: tuple[int, int]
    usual_is_assumed: bool


def adjust(
    business: Business,
    edit: Edit,
    shops: Sequence[Shop],
    items: Sequence[int],
    dates: Sequence[dt.date],
    share: float | None,
) -> list[Adjustment]:
    """None takes adjustments away, and with no dates all that are to come. Returns those that
    were replaced."""
    if share is None and not dates:
        dates = sorted({row.date for shop in shops for row in coming_adjustments(business, shop)})
    if dates and dates[0] < business.today:
        raise Refusal("owner.adjust_past", day=dates[0], iso=dates[0].isoformat())
    if ingredients := set(items) & business.recipes.ingredients - business.for_sale:
        raise Refusal("owner.usual_ingredient", item=business.items[min(ingredients)].name)
    if share is not None and share < -1:
        raise Refusal("owner.below_nothing")
    if share is not None and share > _MOST_UP:
        edit.ask_first(Note("confirm.adjust", times=1 + share, days=dates))
    with editing(business, edit) as session:
        return [
            old
            for shop in shops
            for date in dates
            for old in save_adjustment(session, shop.id, items, date, share)
        ]


def coming_adjustments(business: Business, shop: Shop) -> list[Adjustment]:
    last = business.today + dt.timedelta(days=FARTHEST_DAYS)
    with business.db.read() as session:
        return adjustments(session, shop.id, business.today, last)


def ignore(
    business: Business, edit: Edit, shops: Sequence[Shop], dates: Sequence[dt.date], ignored: bool
) -> None:
    """The sales stay, for stock and for takings. Only the models pass over them."""
    if ignored and len(dates) >= _MANY_DAYS:
        edit.ask_first(Note("confirm.ignore", count=len(dates), days=dates))
    with editing(business, edit) as session:
        for shop in shops:
            for date in dates:
                save_ignored(session, shop.id, date, ignored)


def set_day_hours(
    business: Business,
    edit: Edit,
    shops: Sequence[Shop],
    dates: Sequence[dt.date],
    opens: int | None,
    closes: int | None,
) -> ShortDay:
    """Minutes of the day. With neither, the days have their usual hours again."""
    with editing(business, edit) as session:
        rows = [save_hours(session, s.id, date, opens, closes) for s in shops for date in dates]
        shop, row, usual = shops[0], rows[0], usual_hours(shops[0])
        if opens is None and closes is None:
            return ShortDay(*usual, 1.0, usual, shop.opens is None)
        first = usual[0] if row.opens is None else row.opens
        last = usual[1] if row.closes is None else row.closes
        if last <= first:
            raise Refusal("owner.hours_backwards", opens=first, closes=last)
        return ShortDay(first, last, share_of_the_day(shop, row), usual, shop.opens is None)


def set_usual_hours(
    business: Business, edit: Edit, shops: Sequence[Shop], opens: int, closes: int
) -> None:
    """A closing time before the opening one is past midnight."""
    with editing(business, edit) as session:
        for shop in shops:
            stored = session.get_one(Shop, shop.id)
            stored.opens, stored.closes = opens, closes + 24 * 60 * (closes <= opens)
