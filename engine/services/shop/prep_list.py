"""What a plan leaves to prepare and to weigh out, and when each part must be started."""

import datetime as dt
import math
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence

from engine.days import DAY
from engine.services.shop.business import Business
from engine.services.shop.plan_lines import PlanLine
from engine.services.shop.sourcing import is_part
from storage.notes import Note
from storage.tables import Shop


def to_prepare(
    business: Business, lines: Sequence[PlanLine], in_stock: Mapping[int, float]
) -> dict[int, float]:
    """At every level: less the parts in stock, and in whole batches of those that have one."""
    recipes = business.recipes
    wanted: dict[int, dict[dt.date, float]] = defaultdict(lambda: defaultdict(float))
    for line in lines:
        for part, amount in recipes.direct.get(line.item.id, {}).items():
            wanted[part][line.day] += amount * line.make
    every = {part for line in lines for part in recipes.needs(line.item.id)}
    totals = {}
    for part in sorted(every, key=lambda part: -len(recipes.needs(part))):  # outer parts first
        item, there = business.items[part], in_stock.get(part, 0.0)
        batch = item.batch if is_part(business, item) else None
        totals[part] = 0.0
        for day, amount in sorted(wanted[part].items()):
            made = max(amount - there, 0.0)
            made = math.ceil(made / batch - 1e-9) * batch if batch else made
            there = 0.0 if item.shelf_life == 1 else there + made - amount
            totals[part] += made
            for inner, each in recipes.direct.get(part, {}).items():
                wanted[inner][day] += each * made
    return dict(sorted(totals.items()))


def part_starts(business: Business, lines: Sequence[PlanLine]) -> dict[int, dt.date]:
    """For the parts that have prep days. Those of what a part goes into come on top."""
    starts: dict[int, dt.date] = {}
    for line in (line for line in lines if line.make):
        for need in business.recipes.timed_needs(line.item.id, business.prep_days):
            if own := business.prep_days.get(need.ingredient):
                start = line.day - (need.days_early + own) * DAY
                starts[need.ingredient] = min(start, starts.get(need.ingredient, start))
    return starts


def timing_notes(
    business: Business, kitchen: Shop, lines: Sequence[PlanLine], starts: Mapping[int, dt.date]
) -> Iterator[Note]:
    """`starts` are those of the parts that are still to prepare."""
    opening = business.opening(kitchen)
    late = [n for n, day in starts.items() if day < business.today or not opening.is_open(day)]
    if late:
        names = [business.items[n].name for n in late]
        yield Note("plan.part_too_late", items=names, day=starts[late[0]])
    days = sorted({line.day for line in lines if line.make and line.start == line.day})
    if business.kitchen and (closed := [day for day in days if not opening.is_open(day)]):
        yield Note("plan.kitchen_closed", shop=kitchen.name, days=closed)
