"""What is already on the shelf when a day begins, for items that keep."""

import datetime as dt

import numpy as np

from engine.days import each_day
from engine.services.shop.business import Business
from engine.services.shop.demand_forecast import expect
from storage.ledger import stock_entries
from storage.plan_inputs import last_leftovers
from storage.tables import Item, Shop

_DAY = dt.timedelta(days=1)


class Shelf:
    """Lots of each item by the day they were made or counted. The oldest sell first."""

    def __init__(self, business: Business, shop: Shop, items: list[Item], first: dt.date) -> None:
        with business.db.read() as session:
            known = last_leftovers(session, shop.id, min(business.today, first - _DAY))
            entries = stock_entries(session, shop.id, business.today)
        self._lots: dict[int, list[tuple[dt.date, float]]] = {}
        self._before_opening: set[int] = set()
        for item in items:
            typed = [entry for entry in entries.get(item.id, []) if entry.kind == "count"]
            counts = [(entry.date, entry.amount) for entry in typed]
            found = [*([known[item.id]] if item.id in known else []), *counts[-1:]]
            if found and (latest := sorted(found, key=lambda lot: lot[0])[-1])[1] > 0:
                self._lots[item.id] = [latest]
                # An items file's stock has no id and no time of day, and counts as at closing.
                if counts and latest == counts[-1] and typed[-1].id and not typed[-1].at_closing:
                    self._before_opening.add(item.id)
        held = [item.id for item in items if self.on_hand(item, first)]
        if held and first > business.today:
            self._sell_until(business, shop, held, first)

    def on_hand(self, item: Item, day: dt.date) -> float:
        """A count of an item with no shelf life is trusted for the next day."""
        life = 2 if item.shelf_life is None else max(item.shelf_life, 1)
        lots = [lot for lot in self._lots.get(item.id, []) if (day - lot[0]).days < life]
        self._lots[item.id] = lots
        return sum(amount for _, amount in lots)

    def close_day(self, item: Item, day: dt.date, made: float, sold: float) -> None:
        if (item.shelf_life or 0) > 1:
            self._lots.setdefault(item.id, []).append((day, made))
        self._sell(item.id, sold)

    def _sell(self, item: int, amount: float) -> None:
        left = []
        for day, lot in self._lots.get(item, []):
            left.append((day, max(lot - amount, 0.0)))
            amount = max(amount - lot, 0.0)
        self._lots[item] = left

    def _sell_until(self, business: Business, shop: Shop, items: list[int], first: dt.date) -> None:
        between = expect(business, shop, each_day(business.today, first - _DAY), items)
        cells = between.cells()
        for item, day, mean in zip(*cells, np.atleast_1d(between.demand(*cells).mean), strict=True):
            held = between.items[item].id
            if between.days[day] > self._lots[held][0][0] or held in self._before_opening:
                self._sell(held, mean)
