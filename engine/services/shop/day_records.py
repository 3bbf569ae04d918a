"""A day's figures for one item, as staff type them."""

import datetime as dt
from collections.abc import Mapping

from sqlmodel import Session

from engine.inventory.figures import TOLERANCE, Figures, unexplained
from engine.services.shop.business import Business
from engine.services.shop.products import keeps
from engine.services.shop.stock_books import StockBooks
from storage.day_figures import FIGURES, given_figures, sale_rows, set_given_figures
from storage.ledger import drop_closing_counts
from storage.notes import Refusal
from storage.settings import mark_data_changed
from storage.tables import Item, Sale, Shop


def day_row(
    session: Session, shop_id: int, item: Item, date: dt.date, to_count: bool = True
) -> Sale:
    """The stored row, or a new one. Sales by delivery run have no one row `to_count` on."""
    rows = sale_rows(session, shop_id, item.id, date)
    if to_count and any(row.run and row.sold is not None for row in rows):
        raise Refusal("records.by_run", item=item.name, day=date)
    return rows[0] if rows else Sale(shop_id=shop_id, item_id=item.id, date=date, typed=True)


def record_day(
    business: Business,
    session: Session,
    shop: Shop,
    item: Item,
    date: dt.date,
    typed: Mapping[str, float],
) -> None:
    """Stores what was given. The figures that follow are worked out as the change is settled."""
    row = day_row(session, shop.id, item, date, to_count=bool(typed.keys() & FIGURES))
    figures = {name: typed[name] for name in FIGURES if name in typed}
    if typed.get("sold_out"):
        figures.setdefault("leftover", 0.0)
    elif figures.get("leftover"):
        row.sold_out = None
    if "leftover" in figures:
        drop_closing_counts(session, shop.id, item.id, date)
        row.discarded = None
    if figures:
        given = given_figures(row) | figures
        if len(given) > 1 and not keeps(item) and date <= business.today:
            given = _reconciled(
                row, given, figures, _others(business, session, shop, item, date), item
            )
        set_given_figures(row, given)
    if "sold_out" in typed:
        row.sold_out = bool(typed["sold_out"])
        minute = typed.get("sold_out_minute")
        row.sold_out_minute = None if minute is None else int(minute)
    if "promo" in typed:
        row.promo, row.discount = typed["promo"], typed.get("discount")
    row.partial = row.partial and "sold" not in typed
    row.noted = row.noted or typed.keys() != {"sold"}
    session.add(row)
    if row.sold is not None or "promo" in typed or "sold" in figures:
        mark_data_changed(session, shop.id)


def _others(
    business: Business, session: Session, shop: Shop, item: Item, date: dt.date
) -> float | None:
    session.flush()
    book = StockBooks(business, session, shop).load({item.id: date}, run_all=True)[item.id]
    return book.days[(date - business.today).days].others


def _reconciled(
    row: Sale,
    given: dict[str, float],
    typed: Mapping[str, float],
    others: float | None,
    item: Item,
) -> dict[str, float]:
    """For an item that does not keep, whose figures must add up: what is typed outweighs what
    is stored. Only a message that disagrees with itself is refused."""
    if others is None:
        return given
    if "made" in given:
        for name in ("sold", "leftover"):
            if given.get(name, 0) > given["made"] + others + TOLERANCE:
                if "made" in typed and name in typed:
                    raise Refusal(
                        "records.over_made", item=item.name, amount=given[name], made=given["made"]
                    )
                if name in typed:  # more was made than was said
                    row.planned = given.pop("made")
                    return given
    figures = Figures(given.get("made"), given.get("sold"), given.get("leftover"))
    if not unexplained(figures, others):
        return given
    if len(typed) == len(FIGURES):
        raise Refusal("records.sums_disagree", item=item.name, **typed)
    if not row.typed and "sold" not in typed and len(typed) == 1:
        return given  # the till and the count may both be right, with some gone unrecorded
    least_trusted = next(name for name in ("leftover", "sold", "made") if name not in typed)
    return {name: value for name, value in given.items() if name != least_trusted}
