"""A simulated shop's real shelves, which share no code with the product's ledger."""

import datetime as dt
from collections import Counter
from dataclasses import dataclass

from benchmarks.menus import Menu

DAY = dt.timedelta(days=1)


@dataclass(frozen=True)
class Order:
    item: str
    amount: int
    arrives: dt.date


class Shelf:
    """One item's lots by date. The oldest goes first."""

    def __init__(self, life: int | None) -> None:
        self.life = life
        self.lots: Counter[dt.date] = Counter()

    @property
    def amount(self) -> int:
        return self.lots.total()

    def add(self, day: dt.date, amount: int) -> None:
        self.lots[day] += amount

    def take(self, wanted: int) -> int:
        taken = 0
        for day in sorted(self.lots):
            part = min(wanted - taken, self.lots[day])
            self.lots[day] -= part
            taken += part
        return taken

    def expire(self, tonight: dt.date) -> int:
        old = [day for day in self.lots if self.life and (tonight - day).days + 1 >= self.life]
        return sum(self.lots.pop(day) for day in old)


class Kitchen:
    def __init__(self, menu: Menu) -> None:
        self.menu = menu
        items = menu.products | menu.ingredients
        self.shelves = {name: Shelf(item.shelf_life) for name, item in items.items()}
        self.orders: list[Order] = []
        self.product_waste = self.ingredient_waste = self.lost_margin = 0.0

    def receive(self, day: dt.date) -> list[Order]:
        due = [order for order in self.orders if order.arrives <= day]
        for order in due:
            self.orders.remove(order)
            self.shelves[order.item].add(day, order.amount)
        return due

    def make(self, day: dt.date, plan: dict[str, int]) -> dict[str, int]:
        """Piece by piece, the product furthest behind first, so that a shortage is shared."""
        made = dict.fromkeys(plan, 0)
        while able := [name for name in plan if made[name] < plan[name] and self._can_make(name)]:
            name = min(able, key=lambda name: made[name] / plan[name])
            for part, grams in self.menu.products[name].recipe.items():
                self.shelves[part].take(grams)
            self.shelves[name].add(day, 1)
            made[name] += 1
        return made

    def _can_make(self, name: str) -> bool:
        recipe = self.menu.products[name].recipe
        return all(self.shelves[part].amount >= grams for part, grams in recipe.items())

    def serve(self, demand: dict[str, int]) -> dict[str, int]:
        sold = {name: self.shelves[name].take(wanted) for name, wanted in demand.items()}
        for name, product in self.menu.products.items():
            self.lost_margin += (demand[name] - sold[name]) * (product.price - self.menu.cost(name))
        return sold

    def throw_away(self, tonight: dt.date) -> None:
        lost = {n: shelf.expire(tonight) * self.menu.cost(n) for n, shelf in self.shelves.items()}
        self.product_waste += sum(lost[name] for name in self.menu.products)
        self.ingredient_waste += sum(lost[name] for name in self.menu.ingredients)
