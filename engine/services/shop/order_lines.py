"""For each item to buy: when it would come, and what present stock leaves unmet until the next."""

import datetime as dt
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from scipy.special import ndtr, ndtri

from engine.days import DAY
from engine.demand import SCORES, Demand
from engine.inventory.projection import Projection
from engine.ordering.lingering import periods_held
from engine.ordering.orders import Good, OrderProblem
from engine.ordering.rules import Supply, allowance_before_closing, to_order
from engine.services.shop.adopted_rules import rule_in_force
from engine.services.shop.business import Business
from engine.services.shop.coming_days import Scenario
from engine.services.shop.coming_needs import ComingNeeds, run_ahead
from engine.services.shop.lean import waste_weight
from engine.services.shop.prices import ASSUMED_HOLDING, COST_SHARE, known_prices
from engine.services.shop.sourcing import (
    days_late,
    lead_of,
    next_order_day,
    on_terms,
    order_days_of,
)
from engine.services.shop.stock_books import StockBook
from engine.services.shop.wishes import Supposed
from storage.ledger import adopted_rules
from storage.tables import Item, ReorderRule, Shop
from storage.units import is_measured

WITH_A_SUBSTITUTE = 0.25  # of the margin that running out would otherwise lose
# With no holding cost stated, what is left at the next delivery is taken to stay this many
# periods. Chosen on VN2's earlier weeks.
LINGERS = 1.8
_LONGEST_LIFE = 35  # days; anything that keeps for longer is taken not to spoil before use
_WEEK = 7
_NOTHING = 1e-4


@dataclass(frozen=True)
class Timing:
    """In days from today."""

    placed: int
    arrives: int
    first: int  # of the days that the order is to cover
    last: int
    expires: int | None  # the last day on which it can be used

    @property
    def days(self) -> int:
        return self.last - self.first + 1

    @property
    def served(self) -> range:
        """The days to cover that it is neither too late nor too old for."""
        last = self.last if self.expires is None else min(self.last, self.expires)
        return range(max(self.first, self.arrives), last + 1)


@dataclass(frozen=True, eq=False)
class Unmet:
    """What present stock and open orders leave to this order."""

    need: np.ndarray  # knots, as for Demand
    lifetime_need: np.ndarray
    whole: bool
    daily_use: float
    at_arrival: float  # the stock expected by then
    unavoidable: float = 0.0  # demand in the period that this order cannot serve
    runs_out: int | None = None  # likely, before the delivery
    expected_short: np.ndarray | None = None  # by day, if each uses what is expected


@dataclass(frozen=True)
class Ruled:
    """What an adopted rule orders."""

    quantity: float
    allowance: float  # added to its levels, as today's use is still to come


@dataclass(frozen=True, eq=False)
class OrderLine:
    item: Item
    timing: Timing
    book: StockBook
    good: Good
    unmet: Unmet
    costed: bool
    holding_is_stated: bool
    ruled: Ruled | None = None
    is_wished: bool = False  # the message has a quantity for it


def timing_of(
    item: Item, today: dt.date, dates: Sequence[dt.date], late: int, is_ruled: bool = False
) -> Timing:
    """Until the following delivery. With no order days, that is a week or its shelf life later,
    unless the item has a reorder rule, which is then applied every day."""
    lead, placed, life = lead_of(item) * DAY, next_order_day(item, today), _life(item)
    if dates:
        while (later := next_order_day(item, placed + DAY)) + lead <= dates[0]:
            placed = later
        first, last = dates[0], dates[-1]
    else:
        following = next_order_day(item, placed + DAY)
        if not item.order_days and not is_ruled:
            following = placed + min(life or _WEEK, _WEEK) * DAY
        first, last = placed + lead, following + lead - DAY
    arrives = (placed + lead - today).days + late
    expires = arrives + life - 1 if life else None
    return Timing(
        (placed - today).days, arrives, (first - today).days, (last - today).days, expires
    )


def order_lines(
    business: Business,
    shop: Shop,
    items: Sequence[Item],
    dates: Sequence[dt.date],
    supposed: Sequence[Supposed],
    scenario: Scenario,
) -> tuple[list[OrderLine], ComingNeeds]:
    """A line for each item that there is demand for."""
    items, today = [on_terms(item, supposed) for item in items], business.today
    with business.db.read() as session:
        stored = adopted_rules(session, shop.id)
    rules = {i.id: stored[i.id] for i in items if i.id in stored and rule_in_force(stored[i.id], i)}
    timings = [timing_of(i, today, dates, days_late(i, supposed), i.id in rules) for i in items]
    last = max((max(t.last, t.arrives, t.expires or 0) for t in timings), default=0)
    if any(item.id in rules and not lead_of(item) for item in items):
        last += 1  # a rule takes even a same-day delivery to come the next morning
    needs = ComingNeeds(business, shop, items, today + last * DAY, scenario)
    costs, lines = known_prices(business, shop)[1], []
    for item, timing in zip(items, timings, strict=True):
        if not needs.uses.get(item.id):
            continue
        book, late, ruled = needs.books[item.id], days_late(item, supposed), None
        unmet = None if item.id in rules else _from_one_figure(item, book, timing, needs)
        run = None
        if unmet is None:
            paths = needs.of(item.id)
            run = run_ahead(book, paths, today, late)
            unmet = _from_paths(item, book, timing, run, today, late)
            if item.id in rules:
                ruled = _by_rule(rules[item.id], item, timing, run, book, today)
        good, is_stated = _good(item, timing, unmet, costs.get(item.id), needs)
        if is_stated and run is not None:
            good = replace(good, holding=good.holding * _periods_held(good, timing, run))
        good = _as_preferred(good, item, shop, unmet)
        lines.append(OrderLine(item, timing, book, good, unmet, item.id in costs, is_stated, ruled))
    return lines, needs


def as_problem(lines: Sequence[OrderLine], budget: float | None) -> OrderProblem:
    """An adopted rule fixes its item's quantity. A budget stands in for an assumed holding cost."""
    goods = []
    for line in lines:
        good = line.good
        if line.ruled:
            good = replace(good, least=line.ruled.quantity, most=line.ruled.quantity)
        if budget is not None and not line.holding_is_stated:
            good = replace(good, holding=0.0)
        goods.append(good)
    whole = np.array([line.unmet.whole for line in lines])
    need = Demand(np.array([line.unmet.need for line in lines]), whole)
    lifetime_need = Demand(np.array([line.unmet.lifetime_need for line in lines]), whole)
    return OrderProblem(goods, need, lifetime_need, budget)


def _life(item: Item) -> int | None:
    if item.shelf_life is None or item.shelf_life > _LONGEST_LIFE:
        return None
    return max(item.shelf_life, 1)


def _good(
    item: Item, timing: Timing, unmet: Unmet, cost: float | None, needs: ComingNeeds
) -> tuple[Good, bool]:
    """And whether its holding cost is the stated one, which needs a price or a cost beside it."""
    margin = _margin(item, needs)
    is_priced = any(use.product in use.seller.priced for use in needs.uses[item.id])
    if cost is not None and not is_priced:
        margin = max(margin, cost * (1 / COST_SHARE - 1))
    if item.substitute:
        margin *= WITH_A_SUBSTITUTE
    value = margin * COST_SHARE / (1 - COST_SHARE) if cost is None else cost
    stated = item.holding_cost if is_priced or cost is not None else None
    holding = LINGERS * ASSUMED_HOLDING * (value or margin) if stated is None else stated
    is_small = is_measured(item.unit) and unmet.daily_use * timing.days < 100
    good = Good(
        cost=cost or 0.0,
        margin=margin,
        pack=item.pack or (0.1 if is_small else 1.0),
        min_order=item.min_order or 0.0,
        least=max((item.min_stock or 0) - unmet.at_arrival, 0),
        most=np.inf if item.max_stock is None else item.max_stock - unmet.at_arrival,
        holding=holding * timing.days,
        spoiling=0.0 if timing.expires is None else max(value - (item.salvage or 0.0), 0.0),
    )
    return good, stated is not None


def _periods_held(good: Good, timing: Timing, run: Projection) -> float:
    if timing.expires is not None:
        return 1.0
    short = run.short[timing.served.start : timing.served.stop].sum(axis=0)
    need = np.where(short > _NOTHING, short, -run.closing[timing.last])
    use = (run.taken + run.short)[timing.first : timing.last + 1].sum(axis=0)
    return periods_held(need.round(3), use.round(3), good.margin, good.holding)


def _as_preferred(good: Good, item: Item, shop: Shop, unmet: Unmet) -> Good:
    """With the shop's lean, and enough for the item's service level. Goods that keep are no
    waste, so a lean towards less of that leaves them be."""
    weight, least = waste_weight(shop), good.least
    if item.service:
        least = max(least, float(np.interp(ndtri(item.service), SCORES, unmet.need)))
    holding = good.holding * min(weight, 1)
    return replace(good, spoiling=good.spoiling * weight, holding=holding, least=least)


def _margin(item: Item, needs: ComingNeeds) -> float:
    """What is lost for want of one unit, over the mix of products that it goes into."""
    uses, margin, amount = needs.uses[item.id], 0.0, 0.0
    for use in uses:
        position = use.seller.positions[use.product]
        sales = use.seller.mean_sales(use.product).sum() + 1e-9 if len(uses) > 1 else 1.0
        margin += sales * use.seller.products.margin(position)
        amount += sales * use.amount
    return max(float(margin / max(amount, 1e-12)), 0.0)


def _from_one_figure(
    item: Item, book: StockBook, timing: Timing, needs: ComingNeeds
) -> Unmet | None:
    """Exact, and quick, where all the demand in question is one figure of the user's."""
    use, *others = needs.uses[item.id]
    seller = use.seller
    if others or use.product != item.id or seller.products.preorders:
        return None
    if timing.expires is not None or book.on_order or book.after_closing:
        return None
    expected, position = seller.expected, seller.positions[item.id]
    cells = expected.known[position] & (seller.offsets <= timing.last)
    figures = expected.own[position, cells]
    if not (len(figures) and figures.min() == figures.max() > 0):
        return None
    if seller.offsets[cells][0] < max(timing.served.start, 1):
        return None
    demand, held = expected.knots[position, cells].sum(axis=0), float(book.now.stock)
    daily = max(float(np.median(demand)), 0) / timing.days
    return Unmet(demand - held, demand - held, False, daily, held)


def _from_paths(
    item: Item, book: StockBook, timing: Timing, run: Projection, today: dt.date, late: int
) -> Unmet:
    wanted = run.taken + run.short
    period, served = slice(timing.first, timing.last + 1), timing.served
    sums = wanted[period].sum(axis=0)
    whole = not is_measured(item.unit) and np.allclose(sums, sums.round(), atol=1e-3)
    jitter = np.random.default_rng(0).random(len(sums)) - 0.5 if whole else 0.0

    def need(start: int, end: int) -> np.ndarray:
        """Below zero where stock is to spare, which keeps the distribution smooth."""
        short = run.short[start : end + 1].sum(axis=0)
        amounts = np.where(short > _NOTHING, short, -run.closing[end])
        return np.quantile(amounts + jitter, ndtr(SCORES))

    unserved = run.short[period].sum(axis=0) - run.short[served.start : served.stop].sum(axis=0)
    before = run.short[: min(timing.arrives, timing.last + 1)]
    in_danger = np.flatnonzero((before.cumsum(axis=0) > _NOTHING).mean(axis=1) >= 0.5)
    expected = run_ahead(book, wanted.mean(axis=1, dtype=float)[:, None], today, late)
    return Unmet(
        need=need(served.start, served.stop - 1),
        lifetime_need=need(
            timing.arrives, timing.last if timing.expires is None else timing.expires
        ),
        whole=bool(whole),
        daily_use=float(wanted[period].mean()),
        at_arrival=float((run.opening + run.added)[timing.arrives].mean()),
        unavoidable=float(unserved.mean()),
        runs_out=int(in_danger[0]) if len(in_danger) and book.is_kept else None,
        expected_short=expected.short[:, 0],
    )


def _by_rule(
    stored: ReorderRule,
    item: Item,
    timing: Timing,
    run: Projection,
    book: StockBook,
    today: dt.date,
) -> Ruled | None:
    if (rule := rule_in_force(stored, item)) is None:
        return None
    storage = np.inf if item.max_stock is None else item.max_stock
    days, lead = order_days_of(item), lead_of(item)
    supply = Supply(days, lead, item.pack or 1.0, stored.lot, item.min_order or 0.0, storage)
    placed = today + timing.placed * DAY
    levels, allowance = np.array([rule.levels]), 0.0
    if levels.size:
        level = levels[0, days.index(placed.weekday()) if rule.kind == "weekday_levels" else 0]
        following = (next_order_day(item, placed + DAY) - today).days + max(lead, 1)
        wanted = run.taken + run.short
        until_closing = wanted[: timing.placed + 1].sum(axis=0)
        after = wanted[timing.placed + 1 : following].sum(axis=0)
        allowance = allowance_before_closing(level, until_closing, after)
    coming = sum(order.amount for order in book.on_order) - run.added[: timing.placed + 1, 0].sum()
    position = np.array([[run.closing[timing.placed].mean() + coming]])
    quantity = to_order(rule.kind, levels + allowance, supply, placed.weekday(), position)
    return Ruled(float(quantity[0, 0]), allowance)
