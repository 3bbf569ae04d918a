"""Stock counts, deliveries, spoilage, open orders and adopted reorder rules."""

import datetime as dt

from sqlmodel import Session, col, delete, func, select

from storage.tables import Item, OpenOrder, ReorderRule, StockEntry


def stock_entries(session: Session, shop_id: int, today: dt.date) -> dict[int, list[StockEntry]]:
    """Each item's entries in order. The `stock` of an items file is a count in every shop."""
    counted = select(Item).where(col(Item.stock).is_not(None))
    entries = [
        StockEntry(
            shop_id=shop_id,
            item_id=item.id,
            date=min(item.stock_date or today, today),
            kind="count",
            amount=item.stock or 0.0,
        )
        for item in session.exec(counted)
    ]
    query = select(StockEntry).where(StockEntry.shop_id == shop_id, StockEntry.date <= today)
    entries += session.exec(query.order_by(col(StockEntry.id)))
    found: dict[int, list[StockEntry]] = {}
    for entry in sorted(entries, key=lambda entry: entry.date):
        found.setdefault(entry.item_id, []).append(entry)
    return found


def open_orders(session: Session, shop_id: int) -> list[OpenOrder]:
    query = select(OpenOrder).where(OpenOrder.shop_id == shop_id)
    return list(session.exec(query.order_by(col(OpenOrder.arrives), col(OpenOrder.id))))


def receive(session: Session, delivery: StockEntry) -> float:
    """Adds a delivery, against the oldest open orders. Returns how much is still on order."""
    session.add(delivery)
    amount, waiting = delivery.amount, 0.0
    for order in open_orders(session, delivery.shop_id):
        if order.item_id == delivery.item_id:
            order.amount, amount = order.amount - amount, max(amount - order.amount, 0)
            if order.amount < 1e-9:
                session.delete(order)
            waiting += max(order.amount, 0)
    return waiting


def drop_closing_counts(session: Session, shop_id: int, item_id: int, date: dt.date) -> None:
    session.exec(
        delete(StockEntry).where(
            col(StockEntry.shop_id) == shop_id,
            col(StockEntry.item_id) == item_id,
            col(StockEntry.date) == date,
            col(StockEntry.kind) == "count",
            col(StockEntry.at_closing),
        )
    )


def cancel_orders(session: Session, shop_id: int, item_id: int) -> None:
    for order in open_orders(session, shop_id):
        if order.item_id == item_id:
            session.delete(order)


def adopted_rules(session: Session, shop_id: int) -> dict[int, ReorderRule]:
    query = select(ReorderRule).where(ReorderRule.shop_id == shop_id)
    return {rule.item_id: rule for rule in session.exec(query)}


def ledger_state(session: Session, shop_id: int) -> str:
    """Changes whenever a count, a delivery or an open order does."""
    entries = session.exec(
        select(func.max(StockEntry.id)).where(StockEntry.shop_id == shop_id)
    ).one()
    return f"{entries} {sum(order.amount for order in open_orders(session, shop_id))}"
