"""What is in stock: the last count, plus deliveries, less use and spoilage."""

import datetime as dt
from collections import defaultdict
from dataclasses import dataclass, field

from engine.days import each_day
from engine.services.shop.business import Business
from storage.history import daily_sales
from storage.ledger import open_orders, stock_entries
from storage.tables import Item, OpenOrder, Shop, StockEntry

STALE_DAYS = 14
USUAL_DAYS = 56
_KEPT_DAYS = 400
_DAY = dt.timedelta(days=1)


@dataclass
class Stock:
    """Since the last count: opening + received − used − spoiled = closing."""

    counted: dt.date | None = None
    opening: float = 0.0
    received: float = 0.0
    used: float = 0.0
    spoiled: float = 0.0
    lots: list[tuple[dt.date, float]] = field(default_factory=list)  # oldest first
    known_until: dt.date | None = None  # the last day whose use is allowed for
    closings: list[float] = field(default_factory=list)  # of every day since the first entry
    deliveries: int = 0
    all_spoiled: float = 0.0  # before the last count
    on_order: list[OpenOrder] = field(default_factory=list)

    @property
    def closing(self) -> float:
        """Below zero when more was used than there can have been."""
        return round(self.opening + self.received - self.used - self.spoiled, 6)

    def _enter(self, entry: StockEntry) -> None:
        if entry.kind == "count":
            self.counted, self.opening, self.lots = entry.date, entry.amount, []
            self.all_spoiled += self.spoiled
            self.received = self.used = self.spoiled = 0.0
        self.received += entry.amount * (entry.kind == "received")
        self.spoiled += entry.amount * (entry.kind == "spoiled")
        self.deliveries += entry.kind == "received"
        self.lots += [(entry.date, entry.amount)] * (entry.kind != "spoiled")
        self._keep_newest()

    def _keep_newest(self) -> None:
        left, lots = max(self.closing, 0.0), []
        for day, amount in reversed(self.lots):
            lots += [(day, min(amount, left))] * (left > 0)
            left -= min(amount, left)
        self.lots = lots[::-1]

    def _use(self, amount: float) -> None:
        self.used += amount
        self._keep_newest()

    def _expire(self, day: dt.date, life: int | None) -> None:
        if life is not None:
            self.spoiled += sum(n for since, n in self.lots if (day - since).days >= max(life, 1))
            self._keep_newest()


class Ledger:
    def __init__(self, business: Business, shop: Shop) -> None:
        self._business = business
        self.last_sale = max(business.opening(shop).traded, default=None)
        period = (business.opening(shop).step - 1) * _DAY
        self._sold_until = self.last_sale and min(self.last_sale + period, business.today)
        with business.db.read() as session:
            self._entries = stock_entries(session, shop.id, business.today)
            self._orders: dict[int, list[OpenOrder]] = defaultdict(list)
            for order in open_orders(session, shop.id):
                self._orders[order.item_id].append(order)
            self._recent = (self.last_sale or business.today) - (USUAL_DAYS - 1) * _DAY
            first = min([self._recent, *(entries[0].date for entries in self._entries.values())])
            first = max(first, min(self._recent, business.today - _KEPT_DAYS * _DAY))
            rows = daily_sales(session, shop.id, first, business.today)
        rows = rows[
            (rows["day"] <= (business.today - first).days)
            & (rows["sold"].notna() | rows["made"].notna())
        ]
        self._use: dict[int, dict[dt.date, float]] = defaultdict(lambda: defaultdict(float))
        for item, day, sold, made in rows[["item_id", "day", "sold", "made"]].itertuples(
            index=False
        ):
            date = first + day * _DAY
            self._use[item][date] += sold if sold == sold else 0.0
            started = date - (business.items[item].prep_days or 0) * _DAY
            for ingredient, amount in business.recipes.needs(item).items():
                self._use[ingredient][started] += amount * (made if made == made else sold)
        both = rows[rows["day"] >= (self._recent - first).days].dropna(subset=["sold", "made"])
        sums = both.groupby("item_id")[["sold", "made"]].sum()
        self.made_per_sold = (sums["made"] / sums["sold"]).clip(1, 1.5).dropna().to_dict()
        self._days = (
            (self.last_sale or first)
            - max(min(business.opening(shop).traded, default=first), self._recent)
        ).days
        self._days += business.opening(shop).step

    def usual_use(self, item: Item) -> float:
        """On an average day of the last eight weeks that have sales."""
        return sum(n for day, n in self._use.get(item.id, {}).items() if day >= self._recent) / max(
            self._days, 1
        )

    def most_use(self, item: Item) -> float:
        return max(self._use.get(item.id, {}).values(), default=0.0)

    def stock(self, item: Item) -> Stock:
        stock, today = Stock(on_order=self._orders.get(item.id, [])), self._business.today
        entries, use = list(self._entries.get(item.id, [])), self._use.get(item.id, {})
        for day in each_day(entries[0].date, today) if entries else ():
            stock._expire(day, item.shelf_life)
            used = use.get(day, 0.0)
            while entries and entries[0].date == day:
                entry = entries.pop(0)
                if entry.kind == "count":
                    stock.known_until = day if entry.at_closing else day - _DAY
                    used *= not entry.at_closing
                stock._enter(entry)
            stock._use(used)
            stock.closings.append(stock.closing)
        known = [stock.known_until, self._sold_until, *(day for day in use if day <= today)]
        stock.known_until = max(filter(None, known), default=None) if stock.closings else None
        return stock
