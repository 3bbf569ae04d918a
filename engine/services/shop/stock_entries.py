"""Counts, deliveries, spoilage and orders, as staff type them."""

import datetime as dt
import math
from dataclasses import dataclass

from sqlmodel import Session

from engine.amounts import in_own_unit
from engine.days import DAY
from engine.services.shop.business import Business
from engine.services.shop.edits import Edit
from engine.services.shop.hours import CLOSING_HOUR, LAST_HOUR
from engine.services.shop.sourcing import is_bought_in, lead_of
from engine.services.shop.usual_use import UsualUse
from engine.services.shop.wishes import Entry
from storage.day_figures import sales_periods, stored_days
from storage.ledger import cancel_orders, open_orders, receive
from storage.notes import Note, Refusal
from storage.tables import Item, OpenOrder, Sale, Shop, StockEntry
from storage.units import symbol

STOCK_FIELDS = ("count", "received", "ordered", "spoiled", "used")
_LARGER = {"g": "kg", "ml": "L"}
_TRIFLE = 0.02  # of a pack or of a day's use: too little for anyone to count or to have delivered
# A figure is asked about past so many days of use and so many packs, or with no use, past the last.
_DAYS_OF_USE, _PACKS, _NO_SHOP_HAS = 1000, 50, 1e8


@dataclass(frozen=True)
class Entered:
    field: str
    item: Item
    amount: float
    day: dt.date
    still_due: float = 0.0


class BareNumber(Refusal):
    """A number with no unit, which is not likely to be in the item's own."""

    def __init__(self, item: Item, value: float, larger_unit: str | None) -> None:
        super().__init__("records.which_unit", item=item.name, value=value)
        self.item, self.value, self.larger_unit = item, value, larger_unit


def meant_amount(
    session: Session, shop: Shop, item: Item, entry: Entry, usual: UsualUse, notes: list[Note]
) -> float:
    """A bare number is in the item's own unit, unless an open order or its size says otherwise."""
    assert entry.amount is not None
    value, pack = in_own_unit(entry.amount, item), item.pack or 1.0
    if entry.amount.unit is not None or entry.amount.written or not value:
        return value
    if entry.field == "received":
        due = [order.amount for order in open_orders(session, shop.id) if order.item_id == item.id]
        if any(math.isclose(value, amount) for amount in (*due, sum(due))):
            return value
        if any(math.isclose(value * pack, amount) for amount in (*due, sum(due))):
            notes.append(Note("records.taken_as_packs", item=item.name, packs=value))
            return value * pack
    larger = _LARGER.get(symbol(item.unit) or "")
    is_under_a_pack = entry.field in ("received", "ordered") and 1 <= value < pack
    is_a_trifle = entry.field not in ("spoiled", "used") and value < _TRIFLE * max(
        pack, usual.daily
    )
    if is_under_a_pack or (larger and is_a_trifle):
        raise BareNumber(item, value, larger)
    return value


def check_amount(edit: Edit, item: Item, field: str, amount: float | None, usual: UsualUse) -> None:
    most = max(_DAYS_OF_USE * usual.daily, _PACKS * (item.pack or 0), item.max_stock or 0, 500)
    if amount and amount > (most if usual.daily else _NO_SHOP_HAS):
        what = Note(f"confirm.stock_{field}")
        edit.ask_first(
            Note("confirm.stock", what=what, item=item.name, amount=amount, unit=item.unit or "")
        )


def enter(
    business: Business,
    session: Session,
    shop: Shop,
    item: Item,
    entry: Entry,
    amount: float | None,
    day: dt.date,
) -> Entered:
    """A delivery with no amount is of what was ordered, and an order of 0 cancels the open ones."""
    today, field = business.today, entry.field
    if entry.arrives and entry.arrives < today:
        raise Refusal("forecast.past", day=entry.arrives, today=today)
    if field == "arrives":
        return _moved(session, shop, item, day, today)
    if amount is None:
        ordered = (o.amount for o in open_orders(session, shop.id) if o.item_id == item.id)
        if (amount := next(ordered, None)) is None:
            raise Refusal("records.how_much", item=item.name)
    if field == "ordered":
        day = entry.arrives or (day if day > today else day + lead_of(item) * DAY)
        if amount:
            session.add(OpenOrder(shop_id=shop.id, item_id=item.id, amount=amount, arrives=day))
        else:
            cancel_orders(session, shop.id, item.id)
        return Entered(field, item, amount, day)
    row = StockEntry(
        shop_id=shop.id, item_id=item.id, date=day, kind=field, amount=amount, backdated=day < today
    )
    if field == "received":
        return Entered(field, item, amount, day, receive(session, row))
    if field == "count":
        row.at_closing = day < today or _is_day_over(business, session, shop, item)
        if not row.at_closing and _is_on_sale(business, session, shop, item):
            row.kind = "shelf"
    session.add(row)
    return Entered(field, item, amount, day)


def _moved(session: Session, shop: Shop, item: Item, day: dt.date, today: dt.date) -> Entered:
    """The item's next delivery comes on another day."""
    if day < today:
        raise Refusal("forecast.past", day=day, today=today)
    order = next((o for o in open_orders(session, shop.id) if o.item_id == item.id), None)
    if order is None:
        raise Refusal("records.none_on_order", item=item.name, iso=day.isoformat())
    order.arrives = day
    return Entered("arrives", item, order.amount, day)


def _is_day_over(business: Business, session: Session, shop: Shop, item: Item) -> bool:
    """By the hour, or as today's making or sales are in for all that it goes into."""
    today = business.today
    if business.hour >= CLOSING_HOUR:
        return True
    sellers = {item.id} | business.recipes.made_from([item.id])
    by_item = stored_days(session, shop.id, sellers, today - 7 * DAY, today)
    made = [by_item[user].get(today) for user in business.recipes.users(item.id)]
    is_baked = all(day and day.made is not None and "made" not in day.derived for day in made)
    if made and is_baked and item.id not in business.for_sale:
        return True
    lately = by_item.values()
    selling = [days.get(today) for days in lately if any(day.sold for day in days.values())]
    is_in = [day is not None and day.sold is not None and not day.partial for day in selling]
    is_filed = any(p.first <= today <= p.last for p in sales_periods(session, shop.id))
    return any(is_in) and (is_filed or all(is_in))


def _is_on_sale(business: Business, session: Session, shop: Shop, item: Item) -> bool:
    """Whether today's batch is on the shelf by now, so that a count has it in."""
    if is_bought_in(business, item) or item.id not in business.for_sale:
        return False
    row = session.get(Sale, (shop.id, item.id, business.today, ""))
    return business.hour >= LAST_HOUR and bool(row and row.made)
