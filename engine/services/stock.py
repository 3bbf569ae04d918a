"""stock: what the ledger says there is."""

import datetime as dt
from collections.abc import Sequence
from dataclasses import dataclass

from engine.days import DAY
from engine.inventory.ledger import Balance
from engine.services.shop.business import Business
from engine.services.shop.stock_books import book_notes, load_books
from engine.services.shop.usual_use import usual_use
from storage.notes import Note
from storage.tables import Item, Shop


@dataclass(frozen=True)
class StockLine:
    item: Item
    balance: Balance
    counted: dt.date | None
    on_order: float
    days_left: float  # at the usual use


@dataclass(frozen=True)
class StockReport:
    lines: list[StockLine]
    notes: list[Note]


def stock(business: Business, shop: Shop, items: Sequence[int] = ()) -> StockReport:
    """With no items, all those whose stock the shop records."""
    books = list(load_books(business, shop, items or business.items, run_all=bool(items)).values())
    books = [book for book in books if items or book.is_kept or book.on_order]
    usual, lines = usual_use(business, shop, [book.item.id for book in books]), []
    for book in books:
        balance = book.balance if book.is_kept or book.is_made else Balance()
        lines.append(
            StockLine(
                book.item,
                balance,
                None if balance.counted is None else business.today + balance.counted * DAY,
                sum(order.amount for order in book.on_order),
                balance.closing / (usual[book.item.id].daily or 1e-9),
            )
        )
    return StockReport(lines, list(book_notes(books, business.today)))
