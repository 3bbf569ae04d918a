"""Each item's sales and shelf today, from whichever figure is the latest."""

import datetime as dt
from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from engine.days import DAY
from engine.services.shop.business import Business
from engine.services.shop.stock_books import StockBook, load_books
from engine.services.shop.usual_day import minute_now
from storage.day_figures import given_figures
from storage.sale_times import SLOT_MINUTES, timed_sales
from storage.so_far import Earlier, changes_to_the_day, rows_of_the_day, synced_at, typed_so_far
from storage.tables import Item, Sale, Shop, SoFar


@dataclass(frozen=True)
class AsOf:
    amount: float
    minute: int  # of the trading day


@dataclass
class ItemSoFar:
    sold: AsOf | None = None
    on_hand: AsOf | None = None
    made: float | None = None
    is_oversold: bool = False  # more has sold than was made, so a batch went unrecorded
    ran_out_at: int | None = None
    # From the till: the minute at which each slot ends, and what sold in it.
    slots: np.ndarray = field(default_factory=lambda: np.zeros((0, 2)))

    @property
    def is_out(self) -> bool:
        return self.on_hand is not None and self.on_hand.amount <= 0 and not self.is_oversold


def day_so_far(business: Business, shop: Shop, items: Sequence[Item]) -> list[ItemSoFar]:
    today, now = business.today, minute_now(business)
    with business.db.read() as session:
        rows = rows_of_the_day(session, shop.id, today)
        typed = typed_so_far(session, shop.id, today)
        changes = changes_to_the_day(session, shop.id, today, business.now - DAY) if rows else {}
        timed = timed_sales(session, shop.id, today, today)
        synced = synced_at(session, shop.id)
    ends = np.column_stack([SLOT_MINUTES * (timed["slot"] + 1), timed["sold"]])
    is_past = ends[:, 0] <= now + SLOT_MINUTES * (ends[:, 0].max(initial=0) <= now + SLOT_MINUTES)
    filed = [n for n, own in rows.items() if any(not r.typed and r.sold is not None for r in own)]
    till = None
    if len(ends):
        till = min(int(ends[:, 0].max()), now)
    elif filed:
        till = max(_said(business, changes.get(n, []), rows[n][0], "sold")[0] for n in filed)
    if synced and (minute := _minute_of(business, synced)) > 0:
        till = max(till or 0, minute)

    ids, books = timed["item_id"].to_numpy(), _books(business, shop, items, rows)
    found = []
    for item in items:
        own, log = rows.get(item.id, []), changes.get(item.id, [])
        state = ItemSoFar(made=_made(own), slots=ends[is_past & (ids == item.id)])
        _read_sales(business, state, own, log, typed.get(item.id), till, item.id in ids)
        _read_shelf(business, state, own, log, typed.get(item.id), books.get(item.id))
        found.append(state)
    return found


def _made(rows: Sequence[Sale]) -> float | None:
    """As staff gave it, or else as the accepted plan had it."""
    amounts = [given_figures(row).get("made", row.planned) for row in rows]
    known = [amount for amount in amounts if amount is not None]
    return sum(known) if known else None


def made_today(business: Business, shop: Shop) -> dict[int, float | None]:
    with business.db.read() as session:
        rows = rows_of_the_day(session, shop.id, business.today)
    return {item: _made(own) for item, own in rows.items()}


def _books(
    business: Business, shop: Shop, items: Sequence[Item], rows: dict[int, list[Sale]]
) -> dict[int, StockBook]:
    """Of the items that have more to them than what was made today."""
    books = load_books(business, shop, (item.id for item in items))
    made = [n for n in books if not books[n].is_kept and _made(rows.get(n, [])) is not None]
    return books | (load_books(business, shop, made, run_all=True) if made else {})


def _read_sales(
    business: Business,
    state: ItemSoFar,
    rows: list[Sale],
    log: Earlier,
    typed: SoFar | None,
    till: int | None,
    is_timed: bool,
) -> None:
    given = [own["sold"] for row in rows if "sold" in (own := given_figures(row))]
    if given and not is_timed and (rows[0].typed or rows[0].times or till is None):
        state.sold = AsOf(sum(given), _said(business, log, rows[0], "sold")[0])
    elif till is not None:  # a till's silence about an item means none
        state.sold = AsOf(max(float(state.slots[:, 1].sum()), 0) if is_timed else sum(given), till)
    latest = state.sold.minute if state.sold and given else 0  # or it is on another till
    if typed and typed.sold is not None and (minute := typed.sold_minute or 0) >= latest:
        state.sold = AsOf(typed.sold, minute)


def _read_shelf(
    business: Business,
    state: ItemSoFar,
    rows: list[Sale],
    log: Earlier,
    typed: SoFar | None,
    book: StockBook | None,
) -> None:
    supply, sold = _supply(state.made, book), state.sold
    count = _last_count(business, state, rows, log, typed)
    if count and supply is not None and (sold is None or sold.minute < count.minute):
        if supply - count.amount >= (sold.amount if sold else 0):
            state.sold = AsOf(supply - count.amount, count.minute)
    elif count and sold and sold.minute > count.minute:
        if len(state.slots):
            since = state.slots[state.slots[:, 0] - SLOT_MINUTES / 2 > count.minute, 1].sum()
            count = AsOf(max(count.amount - float(since), 0.0), sold.minute)
        elif supply is not None and not (typed and typed.sold_minute == sold.minute):
            count = AsOf(min(max(supply - sold.amount, 0.0), count.amount), sold.minute)
    if count is None and supply is not None and sold:
        count = AsOf(max(supply - sold.amount, 0.0), sold.minute)
        state.is_oversold = sold.amount > supply + 1e-6
    state.on_hand = count
    if state.is_out and rows and rows[0].sold_out_minute is not None:
        state.ran_out_at = rows[0].sold_out_minute
    elif state.is_out and len(state.slots):
        state.ran_out_at = int(state.slots[:, 0].max())


def _supply(made: float | None, book: StockBook | None) -> float | None:
    """All that there has been to sell today."""
    if book is None or 0 not in book.days:
        return made
    if made is None and (book.is_made or not book.is_kept):
        return None
    others = book.days[0].others
    if others is None:
        others = float(book.opening.stock) - book.gone_today
    return max((made or 0.0) + others, 0.0)


def _last_count(
    business: Business, state: ItemSoFar, rows: list[Sale], log: Earlier, typed: SoFar | None
) -> AsOf | None:
    """With whatever has been made since."""
    counts = []
    if len(rows) == 1 and (left := given_figures(rows[0]).get("leftover")) is not None:
        counts.append((left, *_said(business, log, rows[0], "leftover")))
    if typed and typed.on_hand is not None and typed.on_hand_minute is not None:
        counts.append((typed.on_hand, typed.on_hand_minute, typed.made))
    if not counts:
        return None
    amount, minute, made_then = max(reversed(counts), key=lambda count: count[1])
    since = 0.0 if made_then is None or state.made is None else state.made - made_then
    return AsOf(max(amount + since, 0.0), minute)


def _said(business: Business, log: Earlier, row: Sale, figure: str) -> tuple[int, float | None]:
    """The minute at which a row's figure was given, and what had been made by then."""
    after = row
    for at, old in reversed(log):
        before = Sale(**old)
        if given_figures(before).get(figure) != given_figures(after).get(figure):
            return _minute_of(business, at), _made([after])
        after = before
    return 0, _made([after])


def _minute_of(business: Business, at: dt.datetime) -> int:
    local = at.astimezone(business.now.tzinfo)
    minute = 1440 * (local.date() - business.today).days + 60 * local.hour + local.minute
    return min(max(minute, 0), minute_now(business))
