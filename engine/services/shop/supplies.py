"""What a shop buys, on what terms, and sample paths of how much of it will be needed."""

import datetime as dt
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from engine.days import each_day
from engine.paths import DRAWS
from engine.services.shop.business import Business
from engine.services.shop.demand_forecast import expect
from engine.services.shop.ledger import Ledger
from engine.services.shop.prices import COST_SHARE, economics, known_prices
from engine.services.shop.suppositions import Supposition, suppose
from storage.catalog import items_for_sale
from storage.notes import Note
from storage.plan_inputs import preorders
from storage.tables import Item, Shop
from storage.units import find_unit
from storage.weekdays import parse_weekdays

ASSUMED_LEAD = 1
WITH_A_SUBSTITUTE = 0.25  # of the margin that running out would otherwise lose
_BUYING = (
    "pack",
    "supplier",
    "lead_days",
    "order_days",
    "min_order",
    "min_stock",
    "max_stock",
    "stock",
)


@dataclass(frozen=True)
class Term:
    """A supposed value for a column of the items table; `late` delays its deliveries."""

    field: str
    value: float | str
    item: int


def on_terms(item: Item, terms: Sequence[Term]) -> Item:
    changes = {t.field: t.value for t in terms if t.item == item.id and t.field != "late"}
    return Item.model_validate(item.model_dump() | changes) if changes else item


def days_late(item: Item, terms: Sequence[Term]) -> int:
    return sum(int(t.value) for t in terms if t.field == "late" and t.item == item.id)


def lead_of(item: Item) -> int:
    return ASSUMED_LEAD if item.lead_days is None else item.lead_days


def order_days_of(item: Item) -> tuple[int, ...]:
    return tuple(parse_weekdays(item.order_days) if item.order_days else range(7))


def next_order_day(item: Item, first: dt.date) -> dt.date:
    return first + dt.timedelta(
        days=min((day - first.weekday()) % 7 for day in order_days_of(item))
    )


def bought_items(business: Business) -> tuple[list[Item], list[Item]]:
    """What is bought in, and goods with no recipe that were taken to be made on the spot."""
    recipes, ingredients = business.recipes.direct, business.recipes.ingredients
    with business.db.read() as session:
        for_sale = items_for_sale(session)
    bought, unclear = [], []
    for item in business.items.values():
        unit = find_unit(item.unit)
        if item.id in recipes or item.discontinued or (unit and unit.measures == "time"):
            continue
        if (
            not recipes
            or item.id in ingredients
            or any(getattr(item, n) is not None for n in _BUYING)
        ):
            bought.append(item)
        elif item.id in for_sale:
            unclear.append(item)
    return bought, unclear


class Usage:
    """Demand for bought items over calendar days from today, closed days included."""

    def __init__(
        self,
        business: Business,
        shop: Shop,
        items: Sequence[Item],
        last: dt.date,
        changes: Sequence[Supposition],
        model: str | None,
    ) -> None:
        self._business, self._shop, self.ledger = business, shop, Ledger(business, shop)
        self.days = (last - business.today).days + 1
        wanted, needs = {item.id for item in items}, business.recipes.needs
        sellers = [n for n in business.items if n in wanted or wanted & needs(n).keys()]
        last += dt.timedelta(
            days=max((business.items[n].prep_days or 0 for n in sellers), default=0)
        )
        self.expected = expect(
            business,
            shop,
            each_day(business.today, last),
            with_preorders=True,
            model=model,
            among=sellers,
        )
        suppose(business, self.expected, changes)
        self.offsets = np.array(
            [(day - business.today).days for day in self.expected.days], dtype=int
        )
        with business.db.read() as session:
            self.preorders = preorders(session, shop.id, business.today, last)
        # Bought item → (position in `expected`, amount in each one sold, days ahead of the sale).
        self.uses: dict[int, list[tuple[int, float, int]]] = defaultdict(list)
        for position in np.flatnonzero(self.expected.known.any(axis=1)).tolist():
            seller = self.expected.items[position]
            self.uses[seller.id].append((position, 1.0, 0))
            for ingredient, amount in needs(seller.id).items():
                made = self.ledger.made_per_sold.get(seller.id, 1.0)
                self.uses[ingredient].append((position, amount * made, seller.prep_days or 0))
        self._drawn: dict[int, np.ndarray] = {}

    def paths(self, item: Item, draws: int = DRAWS, seed: int = 0) -> np.ndarray:
        """Days × draws."""
        total, expected = np.zeros((self.days, draws)), self.expected
        for position, amount, early in self.uses[item.id]:
            seller, usual = expected.items[position], (draws, seed) == (DRAWS, 0)
            sold = self._drawn.get(position) if usual else None
            if sold is None:
                ordered = [[self.preorders.get((seller.id, day), 0.0)] for day in expected.days]
                sold = (expected.draw(position, draws, seed) + ordered).astype(np.float32)
                if usual and seller.id != item.id:
                    self._drawn[position] = sold
            inside = (self.offsets >= early) & (self.offsets - early < self.days)
            total[self.offsets[inside] - early] += amount * sold[inside]
        return total

    def has_figure(self, item: Item) -> np.ndarray:
        """For each day, whether its demand is known. A closed day's is."""
        known = np.ones(self.days + 400, dtype=bool)
        known[self.offsets] = self.expected.known[[use[0] for use in self.uses[item.id]]].any(
            axis=0
        )
        return known[: self.days]

    def worth(self, item: Item) -> tuple[float | None, float]:
        """A unit's cost if it is known, and the margin that is lost for want of one."""
        margins, means, costs, _ = self._money
        uses = self.uses[item.id]
        amount = sum(each * means[position] for position, each, _ in uses)
        margin = sum(margins[position] * means[position] for position, _, _ in uses) / max(
            amount, 1e-12
        )
        if item.id in costs and not self._is_priced(item):
            margin = max(margin, costs[item.id] * (1 / COST_SHARE - 1))
        return costs.get(item.id), max(margin, 0.0) * (WITH_A_SUBSTITUTE if item.substitute else 1)

    def has_no_money(self, item: Item) -> bool:
        return item.id not in self._money[2] and not self._is_priced(item)

    def _is_priced(self, item: Item) -> bool:
        return any(self._priced[position] for position, _, _ in self.uses[item.id])

    @property
    def notes(self) -> list[Note]:
        return [*self._money[3], *self.expected.notes]

    @cached_property
    def _priced(self) -> list[bool]:
        prices = known_prices(self._business, self._shop)[0]
        return [item.id in prices for item in self.expected.items]

    @cached_property
    def _money(self) -> tuple[np.ndarray, np.ndarray, dict[int, float], list[Note]]:
        expected = self.expected
        money, (items, days) = (
            economics(self._business, self._shop, expected.items),
            expected.cells(),
        )
        middles = expected.knots[items, days, 6:11].clip(0).mean(axis=1)
        means = np.bincount(items, middles, len(expected.items)) + 1e-9
        return (
            money.price - money.cost,
            means,
            known_prices(self._business, self._shop)[1],
            money.notes,
        )
