"""A shop's stock and expected demand, as an order problem."""

import datetime as dt
import json
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from scipy.special import ndtr

from engine.demand import SCORES, Demand
from engine.ordering.orders import Good, OrderProblem
from engine.ordering.rules import Supply, to_order
from engine.ordering.stock import run_stock
from engine.services.shop.business import Business
from engine.services.shop.ledger import Stock
from engine.services.shop.prices import COST_SHARE
from engine.services.shop.supplies import (
    Term,
    Usage,
    days_late,
    lead_of,
    next_order_day,
    on_terms,
    order_days_of,
)
from engine.services.shop.suppositions import Supposition
from storage.ledger import adopted_rules
from storage.tables import Item, ReorderRule, Shop
from storage.units import is_measured

ASSUMED_HOLDING = 0.005  # of the cost, for each day
# What is left at the next delivery stays a while longer. Chosen on VN2's earlier weeks.
LINGERS = 1.8
_LONGEST_LIFE = 35  # days; anything that keeps for longer is taken not to spoil before use
_DAY = dt.timedelta(days=1)


@dataclass(frozen=True)
class Timing:
    placed: dt.date
    arrives: dt.date
    first: dt.date  # of the days that the order is to cover
    last: dt.date


@dataclass(frozen=True, eq=False)
class Line:
    item: Item
    timing: Timing
    stock: Stock
    good: Good
    need: np.ndarray  # knots, as for Demand
    lifetime_need: np.ndarray
    whole: bool
    costed: bool
    daily_use: float
    at_arrival: float  # the stock expected by then
    unavoidable: float = 0.0  # demand in the period that this order is too late or too old for
    runs_out: dt.date | None = None  # likely, before the delivery
    estimated_days: int = 0  # since the count, whose use is not yet recorded
    ruled: float | None = None  # what an adopted rule orders


def timing_of(item: Item, today: dt.date, dates: Sequence[dt.date], late: int) -> Timing:
    """Until the following delivery: a week later, for an item with no order days."""
    lead, placed = lead_of(item) * _DAY, next_order_day(item, today)
    if dates:
        while (later := next_order_day(item, placed + _DAY)) + lead <= dates[0]:
            placed = later
        return Timing(placed, placed + lead + late * _DAY, dates[0], dates[-1])
    following = next_order_day(item, placed + _DAY) if item.order_days else placed + 7 * _DAY
    return Timing(placed, placed + lead + late * _DAY, placed + lead, following + lead - _DAY)


def order_lines(
    business: Business,
    shop: Shop,
    items: Sequence[Item],
    dates: Sequence[dt.date] = (),
    terms: Sequence[Term] = (),
    changes: Sequence[Supposition] = (),
    model: str | None = None,
) -> tuple[list[Line], Usage]:
    """A line for each item that there is demand for."""
    items = [on_terms(item, terms) for item in items]
    timings = [timing_of(item, business.today, dates, days_late(item, terms)) for item in items]
    ends = [
        max(t.last, t.arrives + _life(item) * _DAY) for item, t in zip(items, timings, strict=True)
    ]
    usage = Usage(business, shop, items, max([business.today, *ends]), changes, model)
    with business.db.read() as session:
        rules = adopted_rules(session, shop.id)
    lines = [
        _line(business, usage, item, timing, days_late(item, terms), rules.get(item.id))
        for item, timing in zip(items, timings, strict=True)
        if usage.uses.get(item.id)
    ]
    return lines, usage


def as_problem(lines: Sequence[Line], budget: float | None) -> OrderProblem:
    """An adopted rule fixes its item's quantity, unless the budget cannot stretch to it."""
    goods = [
        line.good if line.ruled is None else replace(line.good, most=line.ruled, least=line.ruled)
        for line in lines
    ]
    whole = np.array([line.whole for line in lines])
    needs = (
        Demand(np.array([getattr(line, n) for line in lines]), whole)
        for n in ("need", "lifetime_need")
    )
    return OrderProblem(goods, next(needs), next(needs), budget)


def _life(item: Item) -> int:
    """0 for an item that keeps."""
    return (
        0 if item.shelf_life is None or item.shelf_life > _LONGEST_LIFE else max(item.shelf_life, 1)
    )


def _line(
    business: Business,
    usage: Usage,
    item: Item,
    timing: Timing,
    late: int,
    rule: ReorderRule | None,
) -> Line:
    stock, today = usage.ledger.stock(item), business.today
    cost, margin = usage.worth(item)
    value = margin * COST_SHARE / (1 - COST_SHARE) if cost is None else cost
    holding = (
        ASSUMED_HOLDING * (value or margin) if item.holding_cost is None else item.holding_cost
    )
    if usage.has_no_money(item):  # its margin is assumed, so is not in the holding cost's money
        holding = ASSUMED_HOLDING * value
    days = (timing.last - timing.first).days + 1
    good = Good(
        cost=cost or 0.0,
        margin=margin,
        pack=item.pack or 1.0,
        min_order=item.min_order or 0.0,
        holding=LINGERS * holding * days,
        spoiling=max(value - (item.salvage or 0.0), 0.0) * bool(_life(item)),
    )
    blank = Line(item, timing, stock, good, SCORES, SCORES, False, cost is not None, 0.0, 0.0)
    line = (None if rule else _from_one_figure(blank, usage, today)) or _from_paths(
        blank, usage, today, late, rule
    )
    if item.pack is None and is_measured(item.unit) and line.daily_use * days < 100:
        good = replace(good, pack=0.1)
    room = np.inf if item.max_stock is None else item.max_stock - line.at_arrival
    return replace(
        line, good=replace(good, least=max((item.min_stock or 0) - line.at_arrival, 0), most=room)
    )


def _from_one_figure(line: Line, usage: Usage, today: dt.date) -> Line | None:
    """Exact, and quick, where all the demand in question is one figure of the user's."""
    expected, uses, timing, stock = (
        usage.expected,
        usage.uses[line.item.id],
        line.timing,
        line.stock,
    )
    position = uses[0][0]
    if len(uses) > 1 or expected.items[position].id != line.item.id or usage.preorders:
        return None
    cells = expected.known[position] & (usage.offsets <= (timing.last - today).days)
    figures = expected.own[position, cells]
    plain = not (_life(line.item) or stock.on_order or (stock.known_until or today) < today - _DAY)
    if not (plain and len(figures) and figures.min() == figures.max() > 0):
        return None
    if usage.offsets[cells][0] < (max(timing.first, timing.arrives) - today).days:
        return None
    demand, held = expected.knots[position, cells].sum(axis=0), max(stock.closing, 0.0)
    daily = max(demand[len(SCORES) // 2], 0) / ((timing.last - timing.first).days + 1)
    return replace(
        line, need=demand - held, lifetime_need=demand - held, daily_use=daily, at_arrival=held
    )


def _from_paths(
    line: Line, usage: Usage, today: dt.date, late: int, rule: ReorderRule | None
) -> Line:
    item, timing, stock = line.item, line.timing, line.stock
    placed, arrives, first, last = ((day - today).days for day in vars(timing).values())
    demand = usage.paths(item)
    daily = float(demand[first : last + 1].mean())
    known_until = stock.known_until or today - _DAY
    demand[0] *= known_until < today
    estimated = max((today - known_until).days - 1, 0)
    demand[0] += min(estimated * (usage.ledger.usual_use(item) or daily), max(stock.closing, 0))
    lots = [((day - today).days, amount) for day, amount in stock.lots]
    lots += [
        (max((order.arrives - today).days, 0) + late, order.amount) for order in stock.on_order
    ]
    run = run_stock(lots, demand, item.shelf_life)
    sums = demand[first : last + 1].sum(axis=0)
    whole = not is_measured(item.unit) and np.allclose(sums, sums.round(), atol=1e-3)
    jitter = whole * (np.random.default_rng(0).random(demand.shape[1]) - 0.5)

    def need_until(end: int, start: int) -> np.ndarray:
        """Below zero where stock is to spare, which keeps the distribution smooth."""
        short = run.short[start : end + 1].sum(axis=0)
        return np.quantile(np.where(short > 1e-4, short, -run.closing[end]) + jitter, ndtr(SCORES))

    start, spoils = max(first, arrives), arrives + (_life(item) or 10**6) - 1
    covered = min(last, spoils)
    missed = run.short[first : last + 1].sum(axis=0) - run.short[start : covered + 1].sum(axis=0)
    before = run.closing[arrives - 1].mean() if arrives else sum(n for day, n in lots if day < 0)
    chances = (run.short[: min(arrives, last + 1)].cumsum(axis=0) > 1e-4).mean(axis=1)
    in_danger = np.flatnonzero((chances >= 0.5) & bool(stock.closings))
    position = run.closing[placed].mean() + sum(amount for day, amount in lots if day > placed)
    return replace(
        line,
        need=need_until(covered, start),
        lifetime_need=need_until(min(spoils, len(demand) - 1), arrives),
        whole=bool(whole),
        daily_use=daily,
        at_arrival=float(before + sum(amount for day, amount in lots if day == arrives)),
        unavoidable=float(missed.mean()),
        runs_out=today + int(in_danger[0]) * _DAY if len(in_danger) else None,
        estimated_days=estimated,
        ruled=_by_rule(rule, item, timing.placed.weekday(), position) if rule else None,
    )


def _by_rule(rule: ReorderRule, item: Item, weekday: int, position: float) -> float | None:
    """None if the item's order days or storage have changed so that the rule no longer applies."""
    levels, days = json.loads(rule.levels), order_days_of(item)
    if (rule.kind == "weekday_levels" and rule.order_days != item.order_days) or (
        rule.kind == "fill_up" and item.max_stock is None
    ):
        return None
    storage = np.inf if item.max_stock is None else item.max_stock
    supply = Supply(days, lead_of(item), item.pack or 1.0, rule.lot, item.min_order or 0.0, storage)
    return float(
        to_order(rule.kind, np.array([levels]), supply, weekday, np.array([[position]]))[0, 0]
    )
