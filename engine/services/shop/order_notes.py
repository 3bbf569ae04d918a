"""What stops an order, and what it had to assume."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Literal

from engine.launch.survival import fate
from engine.services.shop.business import Business
from engine.services.shop.coming_needs import ComingNeeds
from engine.services.shop.order_choice import ChosenOrder
from engine.services.shop.order_lines import OrderLine, as_problem
from engine.services.shop.past_launches import launches_of
from engine.services.shop.stock_books import book_notes
from storage.notes import Note
from storage.tables import Item

Cause = Literal["no_room", "min_stock", "too_large", "no_margin", "budget"]


@dataclass(frozen=True)
class OrderConflict:
    """Why less of an item is ordered than it needs.

    no_room     the smallest order does not fit in its storage
    min_stock   no number of packs both reaches the minimum stock and fits
    too_large   the smallest order would lose more, spoiled or held, than it earns
    no_margin   selling it earns nothing
    budget      the smallest order is over the budget
    """

    cause: Cause
    item: Item
    smallest: float
    at_arrival: float
    room_needed: float  # the storage with which it could be ordered


def conflicts(
    lines: Sequence[OrderLine], chosen: ChosenOrder, budget: float | None
) -> Iterator[OrderConflict]:
    problem = as_problem(lines, budget)
    likely_need = problem.need.quantile(0.5)
    for n, line in enumerate(lines):
        good, quantity, there = line.good, chosen.quantity[n], line.unmet.at_arrival
        smallest = max(math.ceil(good.min_order / good.pack - 1e-9), 1) * good.pack
        reaches_least = max(math.ceil(good.least / good.pack - 1e-9) * good.pack, smallest)
        is_missed = not quantity and likely_need[n] > 0
        cause: Cause
        if line.is_wished:
            continue
        if quantity < good.least - 1e-6 and reaches_least > good.most + 1e-6:
            cause, smallest = "min_stock", reaches_least
        elif is_missed and smallest > good.most + 1e-6:
            cause = "no_room"
        elif not is_missed or line.ruled:
            continue
        elif budget is not None and smallest * good.cost > budget:
            cause = "budget"
        elif good.margin <= 0:
            cause = "no_margin"
        elif budget is None and (line.item.pack or line.item.min_order):
            cause = "too_large"
        else:
            continue
        yield OrderConflict(cause, line.item, smallest, there, math.ceil(there + smallest))


def order_notes(
    business: Business,
    lines: Sequence[OrderLine],
    chosen: ChosenOrder,
    needs: ComingNeeds,
    brief: bool,
) -> Iterator[Note]:
    if chosen.gap:
        yield Note("order.near_best", gap=f"{max(chosen.gap, 1e-5):.3%}")
    if not brief:
        yield from _for_new_items(business, lines, chosen, needs)
    yield from book_notes([line.book for line in lines], business.today)
    for line in lines:
        if line.ruled and line.ruled.allowance >= line.good.pack / 2 and line.ruled.quantity:
            amount = f"{line.ruled.allowance:.3g}"
            yield Note("order.before_closing", item=line.item.name, amount=float(amount))
    held = as_problem(lines, None).need.quantile(0.84)
    groups = {
        "on_order": [line for line in lines if line.book.on_order],
        "ruled": [line for line in lines if line.ruled],
        "short_lived": [line for line in lines if _is_short_lived(line)],
        "no_room": [
            line
            for line, need, quantity in zip(lines, held, chosen.quantity, strict=True)
            if quantity and line.item.max_stock is not None and line.good.most < need
        ],
        "no_lead": [line for line in lines if line.item.lead_days is None],
        "weekly": [line for line in lines if not line.item.order_days and line.timing.days == 7],
        "no_cost": [line for line in lines if not line.costed],
        "holding_unused": [
            line for line in lines if line.item.holding_cost and not line.holding_is_stated
        ],
    }
    for name, found in groups.items():
        if names := [line.item.name for line in found]:
            yield Note(f"order.{name}", items=names, item=names[0])
    if any(line.costed for line in lines):
        for seller in needs.sellers.values():
            yield from seller.products.money.notes if seller.positions else ()
    yield from needs.notes


def _is_short_lived(line: OrderLine) -> bool:
    timing = line.timing
    if timing.expires is None:
        return False
    return timing.expires < timing.last or (not line.item.order_days and timing.days < 7)


def _for_new_items(
    business: Business, lines: Sequence[OrderLine], chosen: ChosenOrder, needs: ComingNeeds
) -> Iterator[Note]:
    """An order takes a new item to stay, which for an ingredient of its own is a risk."""
    for line, quantity in zip(lines, chosen.quantity, strict=True):
        product, *others = {use.product for use in needs.uses[line.item.id]}
        if quantity and not others and product != line.item.id:
            launch = launches_of(business).by_item.get(product)
            if launch and fate(launch) is None:
                name = business.items[product].name
                yield Note("order.for_a_new_item", ingredient=line.item.name, item=name)
