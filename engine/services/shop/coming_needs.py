"""What a shop, or a kitchen for all its shops, will need of the items that it buys."""

import datetime as dt
from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from engine.days import DAY, each_day
from engine.inventory.lots import Lots
from engine.inventory.needs import Needs, Part
from engine.inventory.projection import Projection, project
from engine.services.shop.business import Business
from engine.services.shop.coming_days import Advised, ComingDays, Scenario
from engine.services.shop.demand_forecast import expect
from engine.services.shop.made_to_order import leave_off_the_list
from engine.services.shop.planner import Planner
from engine.services.shop.sourcing import is_part
from engine.services.shop.standing_limits import StandingLimits
from engine.services.shop.stock_books import StockBook, load_books, makes_for
from engine.services.shop.stored_forecasts import shop_forecast
from engine.services.shop.suppositions import suppose
from engine.services.shop.wishes import Wishes
from storage.day_figures import stored_days
from storage.notes import Note
from storage.tables import Item, Shop

_MOST_VALUES = 40_000_000  # products × days × paths that are kept at once
Fixed = Mapping[int, Mapping[tuple[int, dt.date], float]]  # shop → (item, day) → what is made


@dataclass(frozen=True)
class Use:
    """One way in which a bought item goes out: in a product, or sold as it is."""

    seller: ComingDays
    product: int
    amount: float
    days_early: int


class ComingNeeds:
    """Days × paths, from today until `last`. What is already started was used before today."""

    def __init__(
        self,
        business: Business,
        shop: Shop,
        items: Sequence[Item],
        last: dt.date,
        scenario: Scenario,
        fixed: Fixed | None = None,
    ) -> None:
        self._business, self._shop = business, shop
        self.days = (last - business.today).days + 1
        for each in makes_for(business, shop):  # so that the recipes have the unnamed dishes'
            shop_forecast(business, each, scenario.model)
        recipes, wanted = business.recipes, {item.id for item in items}
        supplied = makes_for(business, shop)
        products = recipes.made_from(wanted) if supplied else set()
        self._parts = {n for n in products | wanted if is_part(business, business.items[n])}
        self.books: dict[int, StockBook] = load_books(business, shop, wanted | self._parts)
        timed = {n: list(recipes.timed_needs(n, business.prep_days)) for n in products}
        span = self.days + max((n.days_early for own in timed.values() for n in own), default=0)
        most_draws = _MOST_VALUES // max(len(products) * len(supplied) * span, 1) // 2 * 2
        self._scenario = replace(scenario, draws=min(scenario.draws, max(most_draws, 100)))
        self._shape = span, self._scenario.draws

        self.sellers: dict[int, ComingDays] = {}
        for seller in business.shops:
            own = wanted if seller.id == shop.id else set()
            own = own | products if seller in supplied else own
            if own:
                self.sellers[seller.id] = ComingDays(business, seller, own, span, self._scenario)
                self.sellers[seller.id].decided.fixed = (fixed or {}).get(seller.id, {})
        self._makers = [self.sellers[s.id] for s in supplied if products]
        self.uses: dict[int, list[Use]] = defaultdict(list)
        for item in wanted & self.sellers[shop.id].positions.keys():
            self.uses[item].append(Use(self.sellers[shop.id], item, 1.0, 0))
        for maker in self._makers:
            for product in sorted(products & maker.positions.keys()):
                for need in (need for need in timed[product] if need.ingredient in wanted):
                    self.uses[need.ingredient].append(Use(maker, product, *need[1:]))
        if self._makers:
            self._advise_under_limits(supplied, span)

    def of(self, item: int) -> np.ndarray:
        """Today's is in it, even if a count at closing has already allowed for that."""
        own = self.sellers[self._shop.id]
        if self._makers and self._business.recipes.users(item):
            return (own.sales(item) + self._needs.of(item))[: self.days]
        return own.sales(item)[: self.days]

    def part_in_stock(self, item: int, day: int) -> float:
        """What a prepared part is expected to open this day with."""
        return float(self._needs.stock_of(item).opening[day].mean())

    def has_figure(self, item: int) -> np.ndarray:
        """For each day, whether its demand is known. A closed day's is."""
        known = np.zeros(self.days, dtype=bool)
        for use in self.uses[item]:
            seller = use.seller
            unknown = seller.by_day(~seller.expected.known[seller.positions[use.product]])
            known |= unknown[use.days_early :][: self.days] == 0
        return known

    def forecast_share(self, item: int) -> np.ndarray:
        """For each day, the share of its demand that is forecast, and no figure of the user's."""
        forecast, total = np.zeros((2, self.days))
        for use in self.uses[item]:
            seller, days = use.seller, slice(use.days_early, use.days_early + self.days)
            sheet, position = seller.expected, seller.positions[use.product]
            modelled = seller.by_day(sheet.means[position] * (sheet.own[position] == 0))
            forecast += use.amount * modelled[days]
            total += use.amount * seller.mean_sales(use.product)[days]
        return forecast / np.maximum(total, 1e-12)

    @property
    def notes(self) -> list[Note]:
        return [note for seller in self.sellers.values() for note in seller.expected.notes]

    @property
    def doubts(self) -> list[Note]:
        return [note for seller in self.sellers.values() for note in seller.expected.cannot_tell]

    @cached_property
    def _needs(self) -> Needs:
        business = self._business
        return Needs(business.recipes, business.prep_days, self._made, self._part, self._shape)

    def _made(self, product: int) -> np.ndarray | None:
        made = [own for maker in self._makers if (own := maker.made(product)) is not None]
        return sum(made[1:], made[0]) if made else None

    def _part(self, item: int) -> Part:
        """A product that is in other recipes too is made for them on top of what is for sale."""
        today, recorded = self._business.today, np.zeros(self._shape[0])
        if item not in self._parts or self._scenario.typical:
            return Part(Lots(1), 0.0, recorded, False)
        with self._business.db.read() as session:
            days = stored_days(
                session, self._shop.id, [item], today, today + (len(recorded) - 1) * DAY
            )
        for date, stored in days[item].items():
            recorded[(date - today).days] = stored.made or 0.0
        book = self.books[item]
        return Part(book.now, book.item.batch or 0.0, recorded, book.after_closing is not None)

    def _advise_under_limits(self, shops: Collection[Shop], days: int) -> None:
        """Without limits or a kitchen, each product's best quantity needs no solver."""
        business, scenario = self._business, self._scenario
        if len(shops) == 1 and not StandingLimits(business, list(shops)).exist:
            return
        dates = each_day(business.today, business.today + (days - 1) * DAY)
        sheets = [
            expect(business, s, dates, model=scenario.model, with_preorders=True) for s in shops
        ]
        for sheet in sheets:
            suppose(business, sheet, scenario.suppositions)
            leave_off_the_list(business, sheet)
        if not any(sheet.known.any() for sheet in sheets):
            return
        advised: dict[int, dict[tuple[int, dt.date], Advised]] = defaultdict(dict)
        planner = Planner(business, sheets, Wishes(), scenario.suppositions, scenario.model)
        for stage in planner.stages():
            is_held = bool(stage.plan and stage.plan.bound) or stage.has_shop_limits
            for share in stage.shares:
                stocks = share.plan.problem.column("stock")
                for row, make, stock in zip(share.rows, share.plan.make, stocks, strict=True):
                    cell = stage.items[row].id, stage.days[row]
                    advised[share.shop.id][cell] = Advised(make, stock, is_held)
        for maker in self._makers:
            maker.decided.advised = advised[maker.shop.id]
            maker.decided.from_a_kitchen = len(shops) > 1


def on_order(book: StockBook, today: dt.date, days: int, late: int = 0) -> np.ndarray:
    """What arrives on each day. An order that is overdue is expected today."""
    arriving = np.zeros(days)
    for order in book.on_order:
        if (day := max((order.arrives - today).days, 0) + late) < days:
            arriving[day] += order.amount
    return arriving


def run_ahead(book: StockBook, needs: np.ndarray, today: dt.date, late: int = 0) -> Projection:
    """A bought item's stock, with what is on order and no more."""
    if book.after_closing is not None:
        needs = needs.copy()
        needs[0] = 0
    life = None if book.item.shelf_life is None else max(book.item.shelf_life, 1)
    return project(book.now.lasting(life), needs, on_order(book, today, len(needs), late))
