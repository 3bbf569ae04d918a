"""Standing limits and delivery runs."""

import datetime as dt
from collections.abc import Sequence

import pandas as pd
from sqlmodel import Session, col, select

from storage.sql import read_frame
from storage.tables import PlanLimit

WASTE_KINDS = ("waste", "weight", "pieces", "retail", "share")


def shop_limits(session: Session, shop_id: int) -> list[PlanLimit]:
    """Those for every day come first, then a weekday's, then a date's: each replaces the last."""
    query = select(PlanLimit).where(PlanLimit.shop_id == shop_id)
    order = (
        col(PlanLimit.date).nulls_first(),
        col(PlanLimit.weekday).nulls_first(),
        col(PlanLimit.id),
    )
    return list(session.exec(query.order_by(*order)))


def save_limit(
    session: Session,
    shop_id: int,
    kind: str,
    item_id: int | None,
    weekdays: Sequence[int],
    most: float | None,
    dates: Sequence[dt.date] = (),
) -> None:
    """A day has one waste limit, whatever it is measured in. None clears a limit."""
    days: list[tuple[int | None, dt.date | None]] = [(weekday, None) for weekday in weekdays]
    days += [(None, date) for date in dates]
    clears_all = most is None and not days
    days = days or [(None, None)]
    for old in shop_limits(session, shop_id):
        same = (old.kind, old.item_id) == (kind, item_id) or {old.kind, kind} <= set(WASTE_KINDS)
        if same and (clears_all or (old.weekday, old.date) in days):
            session.delete(old)
    if most is not None:
        session.add_all(
            PlanLimit(
                shop_id=shop_id, kind=kind, item_id=item_id, weekday=weekday, date=date, most=most
            )
            for weekday, date in days
        )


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
