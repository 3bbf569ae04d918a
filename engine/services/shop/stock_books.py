"""Each item's ledger, run from what a shop has recorded up to now."""

import datetime as dt
from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace

from sqlmodel import Session

from engine.days import DAY, each_day
from engine.inventory.ledger import Balance, DayOutcome, DayRecord, Ledger, Movement
from engine.inventory.lots import Lots
from engine.services.shop.business import Business
from engine.services.shop.known_sales import KnownSales
from engine.services.shop.sourcing import is_bought_in, is_made_here, is_part
from storage.day_figures import Followed, followed_items
from storage.ledger import open_orders, stock_entries
from storage.notes import Note
from storage.tables import Item, OpenOrder, Shop, StockEntry

STALE_DAYS = 14
_LONGEST_AGE = 60  # days before a count that are read, to tell the ages of its lots


@dataclass(eq=False)
class StockBook:
    """Days count from today, as in the ledger."""

    item: Item
    opening: Lots  # before today's making and use
    on_order: list[OpenOrder]
    is_made: bool
    is_kept: bool = False  # whether the shop records this item's stock at all
    balance: Balance = field(default_factory=Balance)  # now
    after_closing: Lots | None = None  # if it has been counted at today's closing
    gone_today: float = 0.0  # of today's batch, what is known to be spoiled
    sold_today: float | None = None  # once that is known
    first_entry: int | None = None
    last_entry: int | None = None
    deliveries: int = 0
    days: dict[int, DayOutcome] = field(default_factory=dict)
    expired: dict[int, float] = field(default_factory=dict)

    @property
    def now(self) -> Lots:
        """Where a look ahead starts. With `after_closing`, nothing more happens today."""
        return self.after_closing or self.opening

    @property
    def is_reliable(self) -> bool:
        """Whether it is sure enough to hold a plan back."""
        balance = self.balance
        if balance.counted is None or self.last_entry is None or balance.missing:
            return False
        return -self.last_entry <= STALE_DAYS and balance.estimated_days <= 1


def load_books(
    business: Business,
    shop: Shop,
    items: Iterable[int],
    since: dt.date | None = None,
    run_all: bool = False,
) -> dict[int, StockBook]:
    """`since` is the first day that is wanted in each book's `days`."""
    with business.db.read() as session:
        books = StockBooks(business, session, shop)
        return books.load(dict.fromkeys(items, since or business.today), run_all)


def book_notes(books: Collection[StockBook], today: dt.date) -> Iterator[Note]:
    """Where a ledger is in doubt."""
    groups = {
        "negative": [book for book in books if book.balance.missing and book.is_kept],
        "uncounted": [b for b in books if b.balance.counted is None and not b.is_made],
        "stale": [b for b in books if -(b.balance.counted or 0) > STALE_DAYS and not b.is_made],
        "overdue": [b for b in books if any(order.arrives < today for order in b.on_order)],
    }
    for name, found in groups.items():
        if names := [book.item.name for book in found]:
            yield Note(f"stock.{name}", items=names, item=names[0], days=STALE_DAYS)
    firsts = {b.item.name: b.balance.first_estimated for b in books if b.is_kept}
    if estimated := {name: day for name, day in firsts.items() if day is not None and day < 0}:
        first = today + min(estimated.values()) * DAY
        yield Note("stock.estimated", items=list(estimated), day=first)


def makes_for(business: Business, shop: Shop) -> list[Shop]:
    """The shops whose products are made from this one's ingredients."""
    if business.kitchen is None:
        return [shop]
    return business.shops if business.kitchen.id == shop.id else []


class StockBooks:
    """Reads one shop's books. An ingredient's needs the books of all that is made from it."""

    def __init__(self, business: Business, session: Session, shop: Shop) -> None:
        self._business, self._session, self._shop = business, session, shop
        self._entries = stock_entries(session, shop.id, business.today)
        self._orders: dict[int, list[OpenOrder]] = defaultdict(list)
        for order in open_orders(session, shop.id):
            self._orders[order.item_id].append(order)
        self._stocked = {
            item
            for item, entries in self._entries.items()
            if any(entry.kind in ("count", "received") for entry in entries)
        }
        self._followed: dict[int, Followed] = {}
        self._carried: set[int] = set()  # whose figures for made or left still bear on its stock
        self._starts: dict[int, dt.date] = {}
        self._since: dict[int, dt.date] = {}
        self._books: dict[int, StockBook] = {}
        self._elsewhere: list[dict[int, StockBook]] = []
        self._ahead: dict[int, int] = {}

    def load(self, since: Mapping[int, dt.date], run_all: bool = False) -> dict[int, StockBook]:
        """A book for each item, from its day. Without `run_all`, one whose stock is not recorded
        is blank."""
        business, items = self._business, self._business.items
        self._find_followed(since)
        run = {n: day for n, day in since.items() if run_all or self._is_kept(items[n])}
        self._find_starts(run)
        if self._starts:
            first = min(self._starts.values())
            last = business.today + max(map(self._days_ahead, self._starts)) * DAY
            self.sales = KnownSales(business, self._session, self._shop, self._starts, first, last)
            self._load_other_shops(run)
        return {n: self._book(n) if n in run else self._blank(items[n]) for n in since}

    def _load_other_shops(self, wanted: Iterable[int]) -> None:
        business = self._business
        products = business.recipes.made_from(wanted) & business.for_sale
        for shop in makes_for(business, self._shop):
            if products and shop.id != self._shop.id:
                books = StockBooks(business, self._session, shop)
                since = {product: self._since[product] for product in products}
                self._elsewhere.append(books.load(since, run_all=True))

    def _find_followed(self, since: Mapping[int, dt.date]) -> None:
        business = self._business
        may_carry = {
            n: day
            for n, day in since.items()
            if (business.items[n].shelf_life or 0) > 1
            or n in self._entries
            or is_part(business, business.items[n])
        }
        self._followed |= followed_items(self._session, self._shop.id, may_carry)
        for n in may_carry.keys() & self._followed.keys():
            life = self._life(business.items[n])
            if life is None or (life > 1 and (since[n] - self._followed[n].last).days <= life):
                self._carried.add(n)

    def _find_starts(self, wanted: dict[int, dt.date]) -> None:
        while wanted:
            self._since |= wanted
            self._starts |= {n: self._start(self._business.items[n], d) for n, d in wanted.items()}
            users: dict[int, dt.date] = {}
            for item in wanted:
                for user in self._users(item):
                    users[user] = min(self._starts[item], users.get(user, dt.date.max))
            wanted = {n: day for n, day in users.items() if day < self._since.get(n, dt.date.max)}
            self._find_followed(wanted)

    def _start(self, item: Item, since: dt.date) -> dt.date:
        """Far enough before the last count to know the ages of what was counted."""
        entries, followed = self._entries.get(item.id, []), self._followed.get(item.id)
        life = self._life(item)
        if life == 1:
            return since - DAY if entries else since
        counts = [
            entry.date
            for entry in entries
            if entry.kind == "count" and (entry.date, entry.at_closing) < (since, True)
        ]
        firsts = [entry.date for entry in entries[:1]]
        if followed and item.id in self._carried:
            counts += filter(None, [followed.last_left])
            firsts.append(followed.first)
        earliest = min([since, *firsts])
        if not counts:
            return earliest
        return max(max(counts) - min(2 * (life or 0), _LONGEST_AGE) * DAY, earliest)

    def _users(self, item: int) -> dict[int, float]:
        makes_anything = bool(makes_for(self._business, self._shop))
        return self._business.recipes.users(item) if makes_anything else {}

    def _days_ahead(self, item: int) -> int:
        """How far past today its making may already have been started."""
        if item not in self._ahead:
            below = map(self._days_ahead, self._business.recipes.direct.get(item, ()))
            self._ahead[item] = (self._business.items[item].prep_days or 0) + max(below, default=0)
        return self._ahead[item]

    def _is_kept(self, item: Item) -> bool:
        return item.id in self._stocked or item.id in self._carried

    def _is_made(self, item: Item) -> bool:
        """Goods of no known source are taken as bought once only their stock is recorded."""
        if is_made_here(self._business, item):
            return True
        in_the_ledger = item.id in self._stocked
        if is_bought_in(self._business, item):
            return not in_the_ledger and item.id in self._business.for_sale
        return item.id in self._followed or not in_the_ledger

    def _life(self, item: Item) -> int | None:
        if item.shelf_life is not None:
            return max(item.shelf_life, 1)
        return 1 if self._is_made(item) and not is_part(self._business, item) else None

    def _blank(self, item: Item) -> StockBook:
        return StockBook(
            item, Lots(self._life(item)), self._orders.get(item.id, []), self._is_made(item)
        )

    def _book(self, item_id: int) -> StockBook:
        if item_id in self._books:
            return self._books[item_id]
        item, today = self._business.items[item_id], self._business.today
        book = self._books[item_id] = self._blank(item)
        entries = self._entries.get(item_id, [])
        book.is_kept = self._is_kept(item)
        if entries:
            book.first_entry, book.last_entry = ((entries[n].date - today).days for n in (0, -1))
        book.deliveries = sum(entry.kind == "received" for entry in entries)
        by_day = self._by_day(item)
        batch = item.batch if is_part(self._business, item) else None
        ledger = Ledger(self._life(item), self._is_made(item), batch or 0.0)
        for date in each_day(self._starts[item_id], today + self._days_ahead(item_id) * DAY):
            day, record = (date - today).days, self._record(item, date, by_day.get(date, []))
            if day == 0:
                _note_today(book, ledger, record)
            book.days[day] = ledger.trade(day, record)
            book.expired[day] = ledger.close(day)
        for count in by_day.get(today + DAY, []):
            book.after_closing = Lots(1)
            book.after_closing.count(1, count.amount)
        return book

    def _by_day(self, item: Item) -> dict[dt.date, list[StockEntry]]:
        """What is counted at closing is there tomorrow, unless a shelf life says otherwise."""
        by_day: dict[dt.date, list[StockEntry]] = defaultdict(list)
        for entry in self._entries.get(item.id, []):
            by_day[entry.date].append(entry)
            if entry.kind == "count" and entry.at_closing and self._lasts_the_night(item):
                in_the_morning = StockEntry(**entry.model_dump() | {"at_closing": False})
                by_day[entry.date + DAY].append(in_the_morning)
        return by_day

    def _lasts_the_night(self, item: Item) -> bool:
        return item.shelf_life is None and self._life(item) == 1

    def _record(self, item: Item, date: dt.date, entries: list[StockEntry]) -> DayRecord:
        record = self.sales.record(item, date, take_as_given=date < self._since[item.id])
        if not self._is_made(item):  # none is made, but a delivery that is due may have come
            is_due = any(order.arrives <= date for order in self._orders.get(item.id, []))
            record.planned = None if is_due and record.given.sold is None else 0.0
        before, after = [*record.before_use], list[Movement]()
        for entry in entries:
            closing_count = entry.kind == "count" and entry.at_closing
            is_after = closing_count or (after and not entry.backdated)
            (after if is_after else before).append(Movement(entry.kind, entry.amount))
        record.before_use, record.after_use = before, after
        if not self._is_made_to_sell(item):
            record.used, record.probably_used = self._use(
                item.id, (date - self._business.today).days
            )
        return record

    def _is_made_to_sell(self, item: Item) -> bool:
        """What recipes use of such an item is made on top of what is for sale."""
        return is_made_here(self._business, item) and item.id in self._business.for_sale

    def _use(self, item: int, day: int) -> tuple[float, float]:
        """What recipes are known to have used on this day, and what they probably used besides."""
        known = probable = 0.0
        for user, amount in self._users(item).items():
            made = self._business.items[user]
            ready = day + (made.prep_days or 0)
            books = [self._book(user), *(own[user] for own in self._elsewhere if user in own)]
            for outcome in filter(None, (book.days.get(ready) for book in books)):
                if outcome.made_is_estimate:
                    probable += amount * outcome.made
                else:
                    known += amount * outcome.made
            if self._is_made_to_sell(made):
                also_known, also_probable = self._use(user, ready)
                known += amount * also_known
                probable += amount * also_probable
        return known, probable


def _note_today(book: StockBook, ledger: Ledger, record: DayRecord) -> None:
    """Today is not over, so its book has only what is known."""
    morning = ledger.copy()
    book.gone_today = morning.open(0, record)
    book.opening = morning.lots
    counted_on_sale = any(movement.kind == "shelf" for movement in record.before_use)
    so_far = ledger.copy()
    known = replace(record, usual_sales=0.0 if counted_on_sale else None, probably_used=0.0)
    so_far.trade(0, known)
    book.sold_today = record.given.sold
    book.balance = so_far.balance
    if record.after_use or record.given.left is not None:
        book.after_closing = so_far.lots
