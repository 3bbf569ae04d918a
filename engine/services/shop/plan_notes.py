"""What a plan assumed, and what exactly has been proved of it."""

from collections.abc import Iterator, Sequence

from engine.production.solve import strides
from engine.services.shop.business import Business
from engine.services.shop.expected import Expected
from engine.services.shop.planner import ASSUMED_FLOOR, Stage
from engine.services.shop.products import keeps
from engine.services.shop.wishes import QuantityRange, Wishes
from storage.launches import saved_launches
from storage.notes import Note


def plan_notes(stages: Sequence[Stage], wishes: Wishes, runs_short: bool) -> Iterator[Note]:
    first = stages[0].problem
    if wishes.least and wishes.min_profit is None:
        yield Note("plan.assumed_floor", share=ASSUMED_FLOOR)
    if len(stages) > 1 and (wishes.limits or wishes.min_profit):
        yield Note("plan.each_day")
    if idle := [
        x for x in first.limits if not (x.measure.per_made.any() or x.measure.per_wasted.any())
    ]:
        yield Note("plan.idle_limit", count=len(idle))
    free = list(dict.fromkeys(p.name for p in first.products if p.cost <= p.salvage))
    if free and not first.limits:
        yield Note("plan.free_leftovers", items=free, item=free[0])
    items = {item.id: item for stage in stages for item in stage.items}.values()
    least = {item.id: wishes.bounds.get(item.id, QuantityRange()).least or 0 for item in items}
    if over := [item.name for item in items if item.max is not None and least[item.id] > item.max]:
        yield Note("plan.past_maximum", items=over)
    yield from _given_way(stages)
    if (weight := first.products[0].waste_weight) != 1:
        yield Note("owner.leaning_waste" if weight > 1 else "owner.leaning_sellouts")
    if any((strides(stage.problem) > 1).any() for stage in stages):
        yield Note("plan.coarse")
    keeping = [item.name for item in items if keeps(item)]
    if keeping:
        together = len(set(stages[0].days)) > 1
        yield Note("plan.keeps_in_total" if together else "plan.keeps", items=keeping)
    yield _proof(stages, bool(keeping), runs_short)


def _given_way(stages: Sequence[Stage]) -> Iterator[Note]:
    missed, under = {}, {}
    for stage in stages:
        assert stage.plan is not None
        chances = stage.plan.sellout_chance
        for item, make, chance in zip(stage.items, stage.plan.make, chances, strict=True):
            if item.service and 1 - chance < item.service - 0.005:
                missed[item.name] = True
            if stage.held_by_stock and make < (item.min or 0):
                under[item.name] = True
    if missed:
        yield Note("owner.service_missed", items=list(missed))
    if under:
        yield Note("owner.under_minimum", items=list(under))


def _proof(stages: Sequence[Stage], has_keeping: bool, runs_short: bool) -> Note:
    """The solver's proof is of one stage's problem, which is not always the shop's whole one."""
    plans = [stage.plan for stage in stages if stage.plan]
    gap = max(plan.gap for plan in plans)
    shown = f"{max(gap, 1e-5):.3%}"
    if any(plan.timed_out for plan in plans):
        return Note("plan.timed_out", gap=shown)
    if runs_short:
        return Note("plan.needs_ingredients")
    if any(stage.has_shop_limits for stage in stages):
        return Note("plan.shop_limits")
    if has_keeping or (len(stages) > 1 and any(stage.held_by_stock for stage in stages)):
        return Note("plan.day_by_day")
    return Note("plan.near_best", gap=shown) if gap else Note("plan.best")


def unplanned(business: Business, sheets: Sequence[Expected]) -> list[Note]:
    """Items that have a price, and so are for sale, but that nothing can be said about."""
    seen = business.recipes.ingredients
    for sheet in sheets:
        seen |= {item.id for item in sheet.items}
        seen |= sheet.forecast.rows().keys() if sheet.forecast else set()
    with business.db.read() as session:
        seen |= {launch.item_id for launch in saved_launches(session)}
    unseen = (item for item in business.items.values() if item.id not in seen)
    names = [item.name for item in unseen if item.price and not item.discontinued]
    return [Note("plan.no_history", items=names)] if names else []
