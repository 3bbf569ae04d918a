"""cover: how long what is bought will last, and the last day to order more."""

import datetime as dt
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from engine.days import DAY, each_day
from engine.forecast.history import HORIZON
from engine.services.shop.business import Business
from engine.services.shop.coming_days import Scenario
from engine.services.shop.coming_needs import ComingNeeds, run_ahead
from engine.services.shop.sourcing import (
    ASSUMED_LEAD,
    is_made_here,
    lead_of,
    next_order_day,
    order_days_of,
    shopping_list,
)
from engine.services.shop.stock_books import StockBook, book_notes, load_books
from storage.notes import Note, Refusal
from storage.tables import Item, Shop

_NOTHING = 1e-4


@dataclass(frozen=True)
class ItemCover:
    item: Item
    stock: float | None  # None if it was never counted or received
    on_order: float
    runs_out: dt.date | None = None  # the first day by which it has more likely than not run short
    order_by: dt.date | None = None
    arrives_late: dt.date | None = None  # the soonest delivery, if that is after it runs out
    lasts_past: dt.date | None = None  # the end of the forecast, if it does not run out by then
    expiring: float = 0.0  # expected to expire unused before then


@dataclass(frozen=True)
class CoverReport:
    items: list[ItemCover]  # the most pressing first
    notes: list[Note]


def stock_cover(business: Business, shop: Shop, items: Sequence[int] = ()) -> CoverReport:
    """With no items, all that is bought, or whose stock is recorded."""
    books = _books(business, shop, items)
    kept = [book.item for book in books if book.is_kept]
    found = [ItemCover(book.item, None, _on_order(book)) for book in books if not book.is_kept]
    notes = []
    if names := [one.item.name for one in found]:
        notes.append(Note("reports.never_counted", items=names, item=names[0]))
    if kept:
        last = business.today + (HORIZON - 1) * DAY
        needs = ComingNeeds(business, shop, kept, last, Scenario())
        found += [_cover(needs.books[item.id], needs, business.today) for item in kept]
        notes += book_notes([needs.books[item.id] for item in kept], business.today)
        if names := [item.name for item in kept if not needs.uses.get(item.id)]:
            notes.append(Note("reports.no_use", items=names))
        if names := [one.item.name for one in found if one.order_by and one.item.lead_days is None]:
            notes.append(Note("reports.no_lead", items=names, item=names[0], days=ASSUMED_LEAD))
        notes += needs.notes
    never = dt.date.max
    found.sort(key=lambda one: (one.order_by or never, one.runs_out or never, one.stock is None))
    return CoverReport(found, notes)


def _books(business: Business, shop: Shop, items: Sequence[int]) -> list[StockBook]:
    candidates = [business.items[n] for n in items or business.items]
    not_made = [item.id for item in candidates if not is_made_here(business, item)]
    if items and not not_made:
        raise Refusal("reports.made_here", items=[item.name for item in candidates])
    books = list(load_books(business, shop, not_made).values())
    if items:
        return books
    shopping = shopping_list(business)
    bought = {item.id for item in shopping.bought} - {item.id for item in shopping.taken_as_bought}
    books = [b for b in books if b.item.id in bought or (b.is_kept and not b.is_made)]
    if not books:
        raise Refusal("stock.empty")
    return books


def _on_order(book: StockBook) -> float:
    return sum(order.amount for order in book.on_order)


def _cover(book: StockBook, needs: ComingNeeds, today: dt.date) -> ItemCover:
    item = book.item
    cover = ItemCover(item, book.balance.closing, _on_order(book))
    if not needs.uses.get(item.id):
        return cover
    wanted = needs.of(item.id)
    run = run_ahead(book, wanted, today)
    short = np.flatnonzero((run.short.cumsum(axis=0) > _NOTHING).mean(axis=1) >= 0.5)
    if not len(short):
        # Closed days count as known, so the forecast ends with the last day that has any use.
        used = np.flatnonzero(wanted.any(axis=1))
        is_forecast = needs.has_figure(item.id).all() or not len(used)
        days = needs.days if is_forecast else int(used[-1]) + 1
        expiring = float(np.median(run.spoiled[:days].sum(axis=0)))
        return replace(cover, lasts_past=today + (days - 1) * DAY, expiring=expiring)
    runs_out, lead = today + int(short[0]) * DAY, lead_of(item) * DAY
    in_time = [d for d in each_day(today, runs_out - lead) if d.weekday() in order_days_of(item)]
    order_by = in_time[-1] if in_time else next_order_day(item, today)
    return replace(
        cover,
        runs_out=runs_out,
        order_by=order_by,
        arrives_late=None if in_time else order_by + lead,
        expiring=float(np.median(run.spoiled[: short[0]].sum(axis=0))),
    )
