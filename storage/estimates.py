"""The owner's word on demand: usual sales, adjustments, odd days and discounts."""

import datetime as dt
from collections.abc import Mapping, Sequence

from sqlmodel import Session, col, delete, select

from storage.settings import mark_data_changed
from storage.tables import Adjustment, DayHours, IgnoredDay, Item, Sale, UsualSales

ANY_DAY = -1
Week = list[float | None]  # from Monday; None where there is no figure


def usual_sales(session: Session, shop_id: int) -> dict[int, Week]:
    """By item id."""
    given: dict[int, dict[int, float]] = {}
    for row in session.exec(select(UsualSales).where(UsualSales.shop_id == shop_id)):
        given.setdefault(row.item_id, {})[row.weekday] = row.amount
    return {
        item: [own.get(weekday, own.get(ANY_DAY)) for weekday in range(7)]
        for item, own in given.items()
    }


def save_usual(
    session: Session, shop_id: int, item_id: int, amounts: Mapping[int, float] | None
) -> None:
    """`amounts` is by weekday, or ANY_DAY. None forgets the item's."""
    if amounts is None:
        own = col(UsualSales.shop_id) == shop_id, col(UsualSales.item_id) == item_id
        session.exec(delete(UsualSales).where(*own))
    for weekday, amount in (amounts or {}).items():
        session.merge(UsualSales(shop_id=shop_id, item_id=item_id, weekday=weekday, amount=amount))


def adjustments(session: Session, shop_id: int, first: dt.date, last: dt.date) -> list[Adjustment]:
    """The whole shop's come first, since an item's own outweighs them. Stored forecasts have none
    in them."""
    query = select(Adjustment).where(
        Adjustment.shop_id == shop_id, col(Adjustment.date).between(first, last)
    )
    return list(
        session.exec(query.order_by(col(Adjustment.item_id).nulls_first(), col(Adjustment.date)))
    )


def save_adjustment(
    session: Session, shop_id: int, items: Sequence[int], date: dt.date, share: float | None
) -> list[Adjustment]:
    """Returns those that it replaces. With no items and no share, the day's all go."""
    owners: list[int | None] = [*items] or [None]
    replaced = [
        old
        for old in adjustments(session, shop_id, date, date)
        if old.item_id in owners or (share is None and not items)
    ]
    for old in replaced:
        session.delete(old)
    if share is not None:
        session.add_all(
            Adjustment(shop_id=shop_id, item_id=item, date=date, share=share) for item in owners
        )
    return replaced


def ignored_days(session: Session, shop_id: int) -> set[dt.date]:
    return set(session.exec(select(col(IgnoredDay.date)).where(IgnoredDay.shop_id == shop_id)))


def save_ignored(session: Session, shop_id: int, date: dt.date, ignored: bool) -> None:
    stored = session.get(IgnoredDay, (shop_id, date))
    if ignored and not stored:
        session.add(IgnoredDay(shop_id=shop_id, date=date))
    elif stored and not ignored:
        session.delete(stored)
    mark_data_changed(session, shop_id)


def day_hours(session: Session, shop_id: int) -> dict[dt.date, DayHours]:
    rows = session.exec(select(DayHours).where(DayHours.shop_id == shop_id))
    return {row.date: row for row in rows}


def save_hours(
    session: Session, shop_id: int, date: dt.date, opens: int | None, closes: int | None
) -> DayHours:
    """With neither, the day has its usual hours again."""
    row = session.get(DayHours, (shop_id, date)) or DayHours(shop_id=shop_id, date=date)
    if opens is None and closes is None:
        own = col(DayHours.shop_id) == shop_id, col(DayHours.date) == date
        session.exec(delete(DayHours).where(*own))
    else:
        row.opens = row.opens if opens is None else opens
        row.closes = row.closes if closes is None else closes
        session.add(row)
    mark_data_changed(session, shop_id)
    return row


def discounts(
    session: Session, shop_id: int, first: dt.date, last: dt.date
) -> dict[tuple[int, dt.date], float]:
    """(Item id, day) → the share that is off the price."""
    query = select(col(Sale.item_id), col(Sale.date), col(Sale.discount)).where(
        Sale.shop_id == shop_id,
        col(Sale.item_id).in_(select(Item.id)),
        col(Sale.date).between(first, last),
        col(Sale.discount) > 0,
    )
    return {(item, date): share or 0.0 for item, date, share in session.exec(query)}
