"""The further batches that earn most today, within the ingredients and the shop's limits."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from engine.intraday.shelf_advice import best_batches
from engine.services.shop.business import Business
from engine.services.shop.day_so_far import made_today
from engine.services.shop.limits import amounts_of
from engine.services.shop.sourcing import is_made_here
from engine.services.shop.standing_limits import StandingLimits
from engine.services.shop.stock_books import load_books
from storage.notes import Note
from storage.tables import Item, Shop


@dataclass(frozen=True, eq=False)
class WantedBatches:
    item: Item
    batch: float
    gains: np.ndarray  # of each in turn


@dataclass(frozen=True, eq=False)
class _Room:
    use: np.ndarray  # by one of each item
    spare: float
    note: Note  # for when it holds the bake back


def second_bake(
    business: Business, shop: Shop, wanted: Sequence[WantedBatches], notes: list[Note]
) -> list[int]:
    """The number of batches of each."""
    if not wanted:
        return []
    items, batches = [one.item for one in wanted], np.array([one.batch for one in wanted])
    rooms = [*_in_stock(business, shop, items, notes), *_under_limits(business, shop, items)]
    use = np.array([room.use * batches for room in rooms]).reshape(len(rooms), len(items))
    spare = np.array([max(room.spare, 0.0) for room in rooms])
    chosen = best_batches([one.gains for one in wanted], use, spare)
    is_cut = chosen < [len(one.gains) for one in wanted]
    is_full = (use[:, is_cut] > (spare - use @ chosen)[:, None] + 1e-9).any(axis=1)
    notes += [room.note for room, full in zip(rooms, is_full, strict=True) if full]
    return [int(count) for count in chosen]


def _in_stock(
    business: Business, shop: Shop, items: Sequence[Item], notes: list[Note]
) -> Iterator[_Room]:
    """As in a plan, only a ledger that can be relied on holds anything back. A part that is in
    stock, such as a dough, is what the batch is made from."""
    used = set().union(*(business.recipes.needs(item.id) for item in items))
    books = load_books(business, business.kitchen or shop, used) if used else {}
    sure = {n: book.balance.closing for n, book in books.items() if book.is_reliable}
    parts = {n for n in sure if is_made_here(business, business.items[n])}
    sure = {n: amount for n, amount in sure.items() if amount or n not in parts}
    use: dict[int, np.ndarray] = {}
    for row, item in enumerate(items):
        for need in business.recipes.timed_needs(item.id, {}, sure):
            use.setdefault(need.ingredient, np.zeros(len(items)))[row] += need.amount
    for n in sorted(use.keys() & sure.keys()):
        yield _Room(use[n], sure[n], Note("today.held_by_stock", item=business.items[n].name))
    unsure = [books[n].item for n in sorted(use.keys() - sure.keys())]
    if names := [i.name for i in unsure if not is_made_here(business, i) and i.unit != "min"]:
        notes.append(Note("today.unchecked", items=names))


def _under_limits(business: Business, shop: Shop, items: Sequence[Item]) -> Iterator[_Room]:
    """Standing limits on what is made or used are for the whole day, the morning's bake too."""
    made = {n: amount for n, amount in made_today(business, shop).items() if amount}
    every = [*items, *(business.items[n] for n in made)]
    limits = StandingLimits(business, [shop]).shared(business.today)
    used = set().union(*(business.recipes.needs(item.id) for item in items))
    most_used: Mapping[int, float | None] = {
        n: business.items[n].max for n in used - business.for_sale
    } | {g.item: most for g, most in limits.items() if g.kind == "use" and g.item}
    rows = [
        (amounts_of(business, every, n), most, Note("today.held_by", item=business.items[n].name))
        for n, most in sorted(most_used.items())
        if most is not None
    ]
    for gauge, most in limits.items():
        if gauge.kind == "make":
            counted = np.array([item.id in (gauge.among or [item.id]) for item in every], float)
            rows.append((counted, most, Note("today.held_by_pieces")))
    for use, most, note in rows:
        yield _Room(use[: len(items)], most - float(use[len(items) :] @ [*made.values()]), note)
