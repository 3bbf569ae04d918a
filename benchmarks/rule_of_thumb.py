"""A careful manager with no forecast: 10% over the mean of the last four same weekdays."""

import copy
import datetime as dt
import math

from benchmarks.kitchen import DAY, Kitchen, Order
from benchmarks.menus import WEEKDAYS

Sales = dict[dt.date, dict[str, int]]


class RuleOfThumb:
    """It sees the real shelves, with their dates, and knows which days are closed."""

    def __init__(self, kitchen: Kitchen, history: Sales, closed: set[dt.date]) -> None:
        self.kitchen, self.menu = kitchen, kitchen.menu
        self.sales, self.closed = dict(history), closed

    def wake(self, day: dt.date, delivered: list[Order]) -> None:
        """It has nobody to tell."""

    def plan(self, day: dt.date) -> tuple[dict[str, int], bool]:
        shelves = self.kitchen.shelves
        return {
            n: max(0, level - shelves[n].amount) for n, level in self._levels(day).items()
        }, False

    def baked(self, plan: dict[str, int], made: dict[str, int]) -> None:
        """It has nobody to tell."""

    def close(self, day: dt.date, sold: dict[str, int]) -> None:
        if sold:
            self.sales[day] = sold

    def order(self, day: dt.date, names: list[str]) -> list[Order]:
        orders = []
        for name in names:
            arrives = self._arrival(name, day)
            following = self._arrival(name, day + DAY)
            orders.append(Order(name, self._lacking(name, day, arrives, following), arrives))
        return [order for order in orders if order.amount]

    def opening_stock(self, first: dt.date) -> dict[str, int]:
        """What it would need until each ingredient's first delivery."""
        return {
            name: self._lacking(name, first - DAY, first, self._arrival(name, first))
            for name in self.menu.ingredients
        }

    def _levels(self, day: dt.date) -> dict[str, int]:
        same = [sold for past, sold in self.sales.items() if past.weekday() == day.weekday()][-4:]
        return {
            name: 0 if day in self.closed else math.ceil(11 * sum(s[name] for s in same) / 40)
            for name in self.menu.products
        }

    def _arrival(self, name: str, earliest: dt.date) -> dt.date:
        """Of the first order that is placed on this day or later."""
        terms, day = self.menu.ingredients[name], earliest
        while WEEKDAYS[day.weekday()] not in terms.order_days:
            day += DAY
        day += terms.lead_days * DAY
        while day in self.closed:
            day += DAY
        return day

    def _lacking(self, name: str, tonight: dt.date, arrives: dt.date, following: dt.date) -> int:
        """In whole packs, after open orders, and the stock that will not have expired by then."""
        shelves = copy.deepcopy(self.kitchen.shelves)
        coming = [order for order in self.kitchen.orders if order.item == name]
        lacking = 0
        for day in (tonight + n * DAY for n in range(1, (following - tonight).days)):
            for shelf in shelves.values():
                shelf.expire(day - DAY)
            shelves[name].add(day, sum(order.amount for order in coming if order.arrives == day))
            need = sum(
                (level - shelves[product].take(level))
                * self.menu.products[product].recipe.get(name, 0)
                for product, level in self._levels(day).items()
            )
            short = need - shelves[name].take(need)
            lacking += short if day >= arrives else 0
        pack = self.menu.ingredients[name].pack
        return math.ceil(lacking / pack) * pack
