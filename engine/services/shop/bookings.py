"""A pre-order for one day, as staff type it."""

import datetime as dt
from collections.abc import Mapping
from dataclasses import dataclass

from sqlmodel import Session

from engine.services.shop.business import Business
from engine.services.shop.edits import Edit
from engine.services.shop.plausible import TIMES_THE_USUAL
from engine.services.shop.usual_use import UsualUse
from engine.services.shop.wishes import How
from storage.notes import Note, Refusal
from storage.preorders import DayOrders, day_orders, save_preorders
from storage.tables import Item, Sale, Shop

_ANY_SHOP_COULD = 300  # so many are never asked about
_NO_SHOP_COULD = 10_000  # and so many always are, where nothing says what is usual


@dataclass(frozen=True)
class Booked:
    item: Item
    day: dt.date
    total: float
    customers: Mapping[str, float]
    planned: float | None  # by an accepted plan that did not know of it


def check_size(edit: Edit, item: Item, amount: float, usual: UsualUse, day: dt.date) -> None:
    most = max(TIMES_THE_USUAL * usual.daily, _ANY_SHOP_COULD) if usual.daily else _NO_SHOP_COULD
    if amount >= most:
        edit.ask_first(Note("confirm.preorder", item=item.name, amount=amount, day=day))


def book(
    business: Business,
    session: Session,
    shop: Shop,
    item: Item,
    amount: float,
    day: dt.date,
    how: How,
    customer: str | None,
) -> Booked:
    """Pre-orders add up, and 0 cancels the day's. With a customer who has one, only theirs is
    changed or cancelled."""
    old = day_orders(session, shop.id, day, day).get((item.id, day), DayOrders(0.0, {}))
    names = dict(old.customers)
    if customer and customer not in names and (how in ("remove", "replace") or not amount):
        if names:
            raise Refusal("records.not_theirs", customer=customer, names=list(names), day=day)
        names[customer] = old.amount if how == "replace" or not amount else amount
    theirs = names.get(customer, 0.0) if customer else old.amount
    if how == "remove" and amount > min(theirs, old.amount):
        raise Refusal("records.not_booked", item=item.name, day=day, booked=min(theirs, old.amount))
    if how == "replace" or not amount:
        change = amount - theirs
    else:
        change = -amount if how == "remove" else amount
    total = old.amount + change
    if customer:
        names[customer] = theirs + change
    elif sum(names.values()) > total:  # whose it was is known only if there is one name
        names = dict.fromkeys(names, total) if len(names) == 1 else {}
    names = {name: n for name, n in names.items() if n > 0}
    save_preorders(session, shop.id, item.id, day, DayOrders(total, names), business.today)
    row = session.get(Sale, (shop.id, item.id, day, ""))
    is_news = row is not None and row.sold is None and change > 0 and day >= business.today
    return Booked(item, day, total, names, row.planned if row and is_news else None)
