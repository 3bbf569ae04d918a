"""Works out again the figures that nobody gave, after a change to what they follow from."""

import datetime as dt
from collections.abc import Iterator, Mapping

from sqlmodel import Session

from engine.services.shop.business import Business
from engine.services.shop.stock_books import StockBook, StockBooks
from storage.day_figures import StoredDay, first_derived, save_derived
from storage.sales_days import note_sales_written
from storage.settings import mark_data_changed

Touched = Mapping[int, Mapping[int, dt.date]]  # shop → item → the first day that may have moved


def settle(business: Business, session: Session, touched: Touched, *, outdates: bool = True) -> int:
    """Returns how many days' sales came out otherwise than they were stored. Without `outdates`,
    the stored forecasts are left to the caller."""
    session.flush()
    due = {shop: first_derived(session, shop, items) for shop, items in touched.items()}
    if not any(due.values()):
        return 0
    business, restated = business.as_changed_in(session), 0
    for shop in (shop for shop in business.shops if due.get(shop.id)):
        since = {item: min(day, business.today) for item, day in due[shop.id].items()}
        books, dates, models_see_it = StockBooks(business, session, shop), [], False
        for item, book in books.load(since, run_all=True).items():
            stored = {day: own for day, own in books.sales.days[item].items() if day >= since[item]}
            for date, settled in _changes(book, stored, business.today):
                save_derived(session, shop.id, item, date, settled)
                dates.append(date)
                restated += settled.sold != stored[date].sold
                models_see_it |= settled.sold is not None or stored[date].sold is not None
        if dates:
            note_sales_written(session, shop.id, min(dates))
        if models_see_it and outdates:
            mark_data_changed(session, shop.id)
    return restated


def _changes(
    book: StockBook, stored: Mapping[dt.date, StoredDay], today: dt.date
) -> Iterator[tuple[dt.date, StoredDay]]:
    for date, day in stored.items():
        if date <= today and day.derived:
            figures = book.days[(date - today).days].figures
            made = _rounded(figures.made) if book.is_made else day.planned
            settled = day._replace(
                sold=_rounded(figures.sold) if "sold" in day.derived else day.sold,
                made=made if "made" in day.derived else day.made,
                leftover=_rounded(figures.left) if "leftover" in day.derived else day.leftover,
            )
            if settled != day:
                yield date, settled


def _rounded(value: float | None) -> float | None:
    return None if value is None else round(float(value), 6)
