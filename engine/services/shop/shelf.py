"""What a shop will have of each product when a day opens, as its days are planned in turn."""

import datetime as dt
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from engine.days import DAY, each_day
from engine.inventory.lots import Amounts, Lots
from engine.services.shop.business import Business
from engine.services.shop.products import Products
from engine.services.shop.sourcing import is_bought_in
from engine.services.shop.stock_books import StockBook
from storage.tables import Item

_DRAWS = 500


@dataclass(frozen=True)
class OnTheShelf:
    stock: float = 0.0
    sd: float = 0.0  # from the days before it whose sales are still to come
    expiring: float = 0.0  # before it can be sold


class Shelf:
    """On a day that is not being planned, only what is recorded is made."""

    def __init__(
        self, business: Business, products: Products, books: Mapping[int, StockBook]
    ) -> None:
        self._business, self._products, self._books = business, products, books
        around = products.around
        self._rows = {item.id: n for n, item in enumerate(around.items)} if around else {}
        self._columns = {day: n for n, day in enumerate(around.days)} if around else {}
        self._lots: dict[int, Lots] = {}
        self._next_day: dict[int, dt.date] = {}
        self._drawn: dict[int, np.ndarray] = {}

    def opening(self, item: Item, day: dt.date) -> OnTheShelf:
        """Days must come in order."""
        if item.id not in self._rows:
            return OnTheShelf()
        assert self._products.around is not None
        if item.id not in self._lots:
            self._begin(item, self._products.around.dates[0], day)
        lots = self._lots[item.id]
        for earlier in each_day(self._next_day[item.id], day - DAY):
            self._pass(item, lots, earlier)
        self._next_day[item.id] = day
        sd, lots.stock = float(np.std(lots.stock)), float(np.mean(lots.stock))
        return OnTheShelf(lots.stock, sd, self._expiring(item, lots.copy(), day))

    def close(self, item: Item, day: dt.date, made: float, sold: float) -> None:
        if item.id not in self._lots:
            return
        if item.shelf_life is None and not is_bought_in(self._business, item):
            self._lots[item.id] = Lots(1)
        else:
            self._lots[item.id].add(self._offset(day), made)
            self._lots[item.id].take(sold)
            self._lots[item.id].close(self._offset(day))
        self._next_day[item.id] = day + DAY

    def _begin(self, item: Item, first: dt.date, planned: dt.date) -> None:
        book, today = self._books[item.id], self._business.today
        self._next_day[item.id] = first
        if first > today:  # too far ahead for today's stock to matter
            self._lots[item.id] = Lots(book.opening.life)
        elif book.after_closing and planned > today:
            self._lots[item.id] = book.after_closing.copy()
            self._lots[item.id].close(0)
            self._next_day[item.id] = today + DAY
        else:
            self._lots[item.id] = book.opening.copy()

    def _pass(self, item: Item, lots: Lots, day: dt.date) -> None:
        book, offset = self._books[item.id], self._offset(day)
        arriving = [o.amount for o in book.on_order if max(self._offset(o.arrives), 0) == offset]
        if book.is_made and (made := self._products.made(item.id, day)):
            arriving.append(made)
        if arriving:
            lots.add(offset, sum(arriving))
        if np.any(lots.stock):
            lots.take(self._sales(item, day))
            if offset == 0:
                lots.take(book.gone_today)
        lots.close(offset)

    def _sales(self, item: Item, day: dt.date) -> Amounts:
        book, around = self._books[item.id], self._products.around
        assert around is not None
        if day == self._business.today and book.sold_today is not None:
            return book.sold_today
        if item.id not in self._drawn:
            self._drawn[item.id] = around.draw(self._rows[item.id], _DRAWS)
        ordered = self._products.preorders.get((item.id, day), 0.0)
        return ordered + (self._drawn[item.id][self._columns[day]] if day in self._columns else 0)

    def _expiring(self, item: Item, lots: Lots, first: dt.date) -> float:
        """Of what is there, if each day sells what is expected."""
        expired, day, around = 0.0, first, self._products.around
        assert around is not None
        while lots.life and lots.stock > 0 and day <= around.dates[-1]:
            lots.take(self._products.preorders.get((item.id, day), 0.0))
            if day in self._columns:
                lots.take(around.means[self._rows[item.id], self._columns[day]])
            expired += float(lots.close(self._offset(day)))
            day += DAY
        return expired

    def _offset(self, day: dt.date) -> int:
        return (day - self._business.today).days
