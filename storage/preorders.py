"""What customers have ordered in advance, for one day or for every week."""

import datetime as dt
import json
from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from sqlmodel import Session, col, select

from storage.settings import mark_data_changed
from storage.tables import Preorder, StandingOrder


class DayOrders(NamedTuple):
    amount: float
    customers: dict[str, float]  # of those that have a name


def preorders(
    session: Session, shop_id: int, first: dt.date, last: dt.date
) -> dict[tuple[int, dt.date], float]:
    """(Item id, day) → the total."""
    return {cell: own.amount for cell, own in day_orders(session, shop_id, first, last).items()}


def day_orders(
    session: Session, shop_id: int, first: dt.date, last: dt.date
) -> dict[tuple[int, dt.date], DayOrders]:
    amounts: dict[tuple[int, dt.date], float] = defaultdict(float)
    names: dict[tuple[int, dt.date], dict[str, float]] = defaultdict(lambda: defaultdict(float))
    for standing in standing_orders(session, shop_id, first):
        for day in _its_days(standing, first, last):
            amounts[standing.item_id, day] += standing.amount
            if standing.customer:
                names[standing.item_id, day][standing.customer] += standing.amount
    query = select(Preorder).where(
        Preorder.shop_id == shop_id, col(Preorder.date).between(first, last)
    )
    for row in session.exec(query):
        amounts[row.item_id, row.date] += row.amount
        for name, amount in json.loads(row.customers or "{}").items():
            names[row.item_id, row.date][name] += amount
    return {
        cell: DayOrders(total, {name: n for name, n in names[cell].items() if n > 0})
        for cell, total in amounts.items()
        if total > 0
    }


def save_preorders(
    session: Session, shop_id: int, item_id: int, date: dt.date, new: DayOrders, today: dt.date
) -> None:
    """Makes the day's orders these, whatever stands for every week."""
    if stored := session.get(Preorder, (shop_id, item_id, date)):
        session.delete(stored)
        session.flush()
    standing = day_orders(session, shop_id, date, date).get((item_id, date), DayOrders(0.0, {}))
    names = {
        name: extra
        for name in {**standing.customers, **new.customers}
        if (extra := new.customers.get(name, 0) - standing.customers.get(name, 0))
    }
    amount = new.amount - standing.amount
    if amount or names:
        customers = json.dumps(names, ensure_ascii=False) if names else None
        session.add(
            Preorder(
                shop_id=shop_id, item_id=item_id, date=date, amount=amount, customers=customers
            )
        )
    if date <= today:
        mark_data_changed(session, shop_id)


def standing_orders(session: Session, shop_id: int, day: dt.date) -> list[StandingOrder]:
    """Those that have not ended by this day."""
    query = select(StandingOrder).where(
        StandingOrder.shop_id == shop_id,
        col(StandingOrder.until).is_(None) | (col(StandingOrder.until) > day),
    )
    return list(session.exec(query.order_by(col(StandingOrder.id))))


def end_standing_order(session: Session, order: StandingOrder, first_without: dt.date) -> None:
    """Its past weeks stay, since they were not walk-in sales."""
    if order.since >= first_without:
        session.delete(order)
    else:
        order.until = first_without


def _its_days(order: StandingOrder, first: dt.date, last: dt.date) -> Iterator[dt.date]:
    day = max(first, order.since)
    day += dt.timedelta(days=(order.weekday - day.weekday()) % 7)
    while day <= last and day < (order.until or dt.date.max):
        yield day
        day += dt.timedelta(days=7)
