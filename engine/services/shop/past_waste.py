"""What a shop threw away: of the day's goods, the leftovers; of goods that keep, what expired."""

import datetime as dt
from collections import defaultdict
from collections.abc import Collection, Sequence
from dataclasses import dataclass

import pandas as pd

from engine.services.shop.business import Business
from engine.services.shop.products import keeps
from engine.services.shop.sourcing import is_part
from engine.services.shop.stock_books import StockBook, load_books
from storage.ledger import stock_entries
from storage.tables import Shop


@dataclass
class Wasted:
    unsold: float = 0.0  # left over or expired, which may have a salvage value
    spoiled: float = 0.0

    @property
    def amount(self) -> float:
        return self.unsold + self.spoiled


def past_waste(
    business: Business,
    shop: Shop,
    dates: Sequence[dt.date],
    items: Collection[int],
    sales: pd.DataFrame,
) -> dict[int, Wasted]:
    """`sales` are the shop's valued sales on those dates. Items with no record are left out."""
    with business.db.read() as session:
        entries = stock_entries(session, shop.id, business.today)
    may_keep = [
        item.id
        for item in (business.items[n] for n in items)
        if keeps(item) or item.id in entries or is_part(business, item)
    ]
    books = load_books(business, shop, may_keep, since=dates[0], run_all=True)
    books = {item: book for item, book in books.items() if book.opening.life != 1}
    leftovers = sales.dropna(subset="leftover").groupby("item_id")["leftover"].sum().to_dict()
    found: dict[int, Wasted] = defaultdict(Wasted)
    for item in items:
        if item in books:
            wasted = _from_the_book(books[item], [(day - business.today).days for day in dates])
            if wasted.amount or item in leftovers:
                found[item] = wasted
            continue
        if item in leftovers:
            found[item].unsold = leftovers[item]
        for entry in entries.get(item, []):
            if entry.kind == "spoiled" and entry.date in dates:
                found[item].spoiled += entry.amount
    return dict(found)


def _from_the_book(book: StockBook, days: Sequence[int]) -> Wasted:
    wasted = Wasted()
    for day in (day for day in days if day in book.days):
        if day < 0 or book.after_closing is not None:
            wasted.unsold += book.expired[day]
        # What is reported spoiled on the day after a lot expired is that lot first.
        wasted.spoiled += max(book.days[day].spoiled - book.expired.get(day - 1, 0.0), 0.0)
    return wasted
