"""The ingredients that will be there for a plan.

One that cannot be delivered in time holds the plan back, if its ledger can be relied on. Of any
other that will run short, the plan warns.
"""

import datetime as dt
from collections import defaultdict
from collections.abc import Container, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from engine.days import DAY
from engine.production.problem import Limit, Measure
from engine.recipes import TimedNeed
from engine.services.shop.business import Business
from engine.services.shop.coming_days import Scenario
from engine.services.shop.coming_needs import ComingNeeds, Fixed, on_order, run_ahead
from engine.services.shop.expected import Expected
from engine.services.shop.limits import Gauge
from engine.services.shop.planner import Stage
from engine.services.shop.sourcing import earliest_delivery, is_made_here, lead_of, next_order_day
from engine.services.shop.stock_books import load_books
from storage.preorders import preorders
from storage.tables import Item, Shop

_FARTHEST = 14  # days; ingredients for a later plan are yet to be ordered
_DRAWS = 200
_NOTICED = 0.01  # of a day's use


@dataclass(frozen=True)
class Shortage:
    item: Item
    there: float  # now, with what is on order
    runs_out: dt.date
    order_by: dt.date | None  # None if no order can come in time for this plan


class Pantry:
    def __init__(
        self, business: Business, store: Shop, sheets: Sequence[Expected], scenario: Scenario
    ) -> None:
        self._business, self._store = business, store
        self._scenario = replace(scenario, draws=_DRAWS)
        horizon = business.today + _FARTHEST * DAY
        self._asked = {
            sheet.shop.id: {
                (sheet.items[item].id, sheet.days[day]): 0.0
                for item, day in zip(*sheet.cells(), strict=True)
                if sheet.days[day] <= horizon
            }
            for sheet in sheets
        }
        cells = {cell for own in self._asked.values() for cell in own}
        self._last = max((day for _, day in cells), default=business.today)
        used = set().union(*(business.recipes.needs(item) for item in {item for item, _ in cells}))
        books = load_books(business, store, used) if used else {}
        kept = {n: book for n, book in books.items() if book.is_kept}
        self._parts = {n for n, book in kept.items() if is_made_here(business, book.item)}
        self._books = {n: book for n, book in kept.items() if n not in self._parts}
        self._planned: dict[int, np.ndarray] = defaultdict(lambda: np.zeros(_FARTHEST + 1))

    def limits(
        self, items: Sequence[Item], days: Sequence[dt.date], named: Container[int | None]
    ) -> list[Limit]:
        """For a stage's products. The message has its own word on the ingredients it `named`."""
        today, limits = self._business.today, []
        amounts: dict[tuple[int, int], np.ndarray] = defaultdict(lambda: np.zeros(len(items)))
        for row, (item, day) in enumerate(zip(items, days, strict=True)):
            for need in self._needs(item) if day <= self._last else ():
                book, used = self._books[need.ingredient], day - need.days_early * DAY
                is_fixed = today <= used < earliest_delivery(book.item, today)
                is_past = used == today and book.after_closing is not None
                if is_fixed and book.is_reliable and not is_past and need.ingredient not in named:
                    amounts[need.ingredient, (used - today).days][row] += need.amount
        for ingredient, until in sorted(amounts):
            so_far = [
                own for (n, used_on), own in amounts.items() if n == ingredient and used_on <= until
            ]
            measure = Measure.use(np.sum(so_far, axis=0))
            limits.append(
                Limit(Gauge("stock", ingredient), measure, self._spare(ingredient, until))
            )
        return limits

    def take(self, stage: Stage) -> None:
        """Sets aside what a stage's plan uses."""
        assert stage.plan is not None
        for item, day, make in zip(stage.items, stage.days, stage.plan.make, strict=True):
            for need in self._needs(item) if day <= self._last else ():
                if (used := (day - self._business.today).days - need.days_early) >= 0:
                    self._planned[need.ingredient][used] += need.amount * make

    def shortages(self, plan: Fixed) -> list[Shortage]:
        """Those that will run short on a day when this plan uses them."""
        if not self._books:
            return []
        today, found, needs = self._business.today, [], self._mean_needs(plan)
        for item, book in self._books.items():
            is_short = (
                run_ahead(book, needs[item], today).short[:, 0] > _NOTICED * needs[item][:, 0]
            )
            is_used = self._days_used(item, plan, len(is_short))
            if (is_short & is_used).any():
                there = float(book.now.stock + on_order(book, today, len(is_short)).sum())
                first, needed = (
                    today + int(np.argmax(d)) * DAY for d in (is_short, is_short & is_used)
                )
                found.append(
                    Shortage(book.item, there, first, _last_to_order(book.item, today, needed))
                )
        return found

    def parts_in_stock(self) -> dict[int, float]:
        """On the plan's first day."""
        if not self._parts - self._business.for_sale:
            return {}
        business, first = self._business, min(day for own in self._asked.values() for _, day in own)
        parts = [business.items[part] for part in self._parts if part not in business.for_sale]
        needs = ComingNeeds(business, self._store, parts, self._last, self._scenario, self._asked)
        return {
            part.id: needs.part_in_stock(part.id, (first - business.today).days) for part in parts
        }

    def _days_used(self, ingredient: int, plan: Fixed, days: int) -> np.ndarray:
        business, is_used = self._business, np.zeros(days, dtype=bool)
        for item, day in {cell for own in plan.values() for cell, make in own.items() if make}:
            for need in business.recipes.timed_needs(item, business.prep_days):
                used = (day - business.today).days - need.days_early
                if need.ingredient == ingredient and 0 <= used < days:
                    is_used[used] = True
        return is_used

    def _needs(self, item: Item) -> list[TimedNeed]:
        needs = self._business.recipes.timed_needs(item.id, self._business.prep_days, self._parts)
        return [need for need in needs if need.ingredient in self._books]

    def _spare(self, ingredient: int, day: int) -> float:
        needs = (
            self._for_other_days[ingredient][: day + 1] + self._planned[ingredient][: day + 1, None]
        )
        run = run_ahead(self._books[ingredient], needs, self._business.today)
        spare = run.closing[day, 0] + run.spoiled[day, 0] - self._promised_after(ingredient, day)
        return round(max(float(spare), 0.0), 4)

    def _promised_after(self, ingredient: int, day: int) -> float:
        """What later days' pre-orders will take, before any more can come."""
        book, today = self._books[ingredient], self._business.today
        until = min((earliest_delivery(book.item, today) - today).days, _FARTHEST + 1)
        wanted = self._promised[ingredient][:until] - on_order(book, today, until)
        return float(np.cumsum(wanted[day + 1 :]).max(initial=0))

    @cached_property
    def _promised(self) -> Mapping[int, np.ndarray]:
        business, today = self._business, self._business.today
        promised: dict[int, np.ndarray] = defaultdict(lambda: np.zeros(_FARTHEST + 1))
        with business.db.read() as session:
            orders = [preorders(session, n, today, today + _FARTHEST * DAY) for n in self._asked]
        for (item, day), amount in (cell for own in orders for cell in own.items()):
            for need in self._needs(business.items[item]):
                if (used := (day - today).days - need.days_early) >= 0:
                    promised[need.ingredient][used] += need.amount * amount
        return promised

    @cached_property
    def _for_other_days(self) -> Mapping[int, np.ndarray]:
        return self._mean_needs(self._asked)

    def _mean_needs(self, fixed: Fixed) -> dict[int, np.ndarray]:
        """Days × 1."""
        items = [book.item for book in self._books.values()]
        needs = ComingNeeds(self._business, self._store, items, self._last, self._scenario, fixed)
        return {n: needs.of(n).mean(axis=1, dtype=float)[:, None] for n in self._books}


def _last_to_order(item: Item, today: dt.date, needed: dt.date) -> dt.date | None:
    last, day = None, next_order_day(item, today)
    while day + lead_of(item) * DAY <= needed:
        last, day = day, next_order_day(item, day + DAY)
    return last
