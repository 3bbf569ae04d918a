"""The dishes that are on each day's menu."""

import datetime as dt
from collections.abc import Sequence

from sqlmodel import Session, col, select

from storage.tables import MenuEntry


def menus_between(
    session: Session, shop_id: int, first: dt.date, last: dt.date
) -> dict[dt.date, list[int]]:
    query = select(MenuEntry).where(
        MenuEntry.shop_id == shop_id, col(MenuEntry.date).between(first, last)
    )
    menus: dict[dt.date, list[int]] = {}
    for entry in session.exec(query.order_by(col(MenuEntry.date), col(MenuEntry.item_id))):
        menus.setdefault(entry.date, []).append(entry.item_id)
    return menus


def save_menu(session: Session, shop_id: int, date: dt.date, items: Sequence[int]) -> None:
    """In place of that day's. With no items, the day has none."""
    old = set(menus_between(session, shop_id, date, date).get(date, ()))
    for item in old - set(items):
        session.delete(session.get_one(MenuEntry, (shop_id, item, date)))
    session.add_all(MenuEntry(shop_id=shop_id, item_id=n, date=date) for n in set(items) - old)
