"""orders: what has been ordered, and is still to come."""

import datetime as dt
from collections.abc import Sequence
from dataclasses import dataclass

from engine.services.shop.business import Business
from storage.ledger import open_orders
from storage.notes import Note
from storage.tables import Item, Shop


@dataclass(frozen=True)
class AwaitedOrder:
    shop: Shop
    item: Item
    amount: float
    arrives: dt.date


@dataclass(frozen=True)
class AwaitedOrders:
    orders: list[AwaitedOrder]  # soonest first
    notes: list[Note]


def list_open_orders(
    business: Business, shops: Sequence[Shop], items: Sequence[int] = ()
) -> AwaitedOrders:
    with business.db.read() as session:
        orders = [
            AwaitedOrder(shop, business.items[order.item_id], order.amount, order.arrives)
            for shop in shops
            for order in open_orders(session, shop.id)
            if not items or order.item_id in items
        ]
    orders.sort(key=lambda order: order.arrives)
    late = list(dict.fromkeys(o.item.name for o in orders if o.arrives < business.today))
    return AwaitedOrders(orders, [Note("stock.overdue", items=late, item=late[0])] if late else [])
