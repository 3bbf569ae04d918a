"""Standing limits, pre-orders and delivery runs."""

import datetime as dt
from collections.abc import Sequence

import pandas as pd
from sqlmodel import Session, col, delete, select

from storage.settings import mark_data_changed
from storage.sql import read_frame
from storage.tables import PlanLimit, Preorder

WASTE_KINDS = ("waste", "weight", "pieces", "retail", "share")


def shop_limits(session: Session, shop_id: int) -> list[PlanLimit]:
    """Those for every day come first, so that a weekday's own can replace them."""
    query = select(PlanLimit).where(PlanLimit.shop_id == shop_id)
    return list(session.exec(query.order_by(col(PlanLimit.weekday), col(PlanLimit.id))))


def save_limit(
    session: Session,
    shop_id: int,
    kind: str,
    item_id: int | None,
    weekdays: Sequence[int],
    most: float | None,
) -> None:
    """A day has one waste limit, whatever it is measured in. None clears a limit."""
    days: list[int | None] = [*weekdays] or [None]
    for old in shop_limits(session, shop_id):
        same = (old.kind, old.item_id) == (kind, item_id) or {old.kind, kind} <= set(WASTE_KINDS)
        if same and (old.weekday in days or (most is None and not weekdays)):
            session.delete(old)
    for weekday in days:
        if most is not None:
            session.add(
                PlanLimit(shop_id=shop_id, kind=kind, item_id=item_id, weekday=weekday, most=most)
            )


def preorders(
    session: Session, shop_id: int, first: dt.date, last: dt.date
) -> dict[tuple[int, dt.date], float]:
    query = select(Preorder).where(
        Preorder.shop_id == shop_id, col(Preorder.date).between(first, last)
    )
    return {(row.item_id, row.date): row.amount for row in session.exec(query)}


def save_preorder(
    session: Session, shop_id: int, item_id: int, date: dt.date, total: float, today: dt.date
) -> None:
    same = (
        col(Preorder.shop_id) == shop_id,
        col(Preorder.item_id) == item_id,
        col(Preorder.date) == date,
    )
    session.exec(delete(Preorder).where(*same))
    if total:
        session.add(Preorder(shop_id=shop_id, item_id=item_id, date=date, amount=total))
    if date <= today:
        mark_data_changed(session)


def run_sales(session: Session, shop_id: int, first: dt.date, last: dt.date) -> pd.DataFrame:
    """Item id × delivery run → sales. Empty for a shop without runs."""
    rows = read_frame(
        session,
        "SELECT item_id, run, SUM(sold) AS sold FROM sale WHERE shop_id = ? AND run != ''"
        " AND date BETWEEN ? AND ? AND sold > 0 GROUP BY item_id, run",
        shop_id,
        first.isoformat(),
        last.isoformat(),
    )
    return rows.pivot(index="item_id", columns="run", values="sold").fillna(0.0)
