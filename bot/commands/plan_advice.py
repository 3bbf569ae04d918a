"""Words on a plan's limits: how full they are, which holds it back, and why none fits."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import cast

import numpy as np

from bot.commands.context import Context
from bot.commands.plan_limits import gauge_amount, gauge_name
from bot.reply import Reply
from engine.production.advice import find_conflict, gain_from_easing
from engine.production.problem import Limit, PricedPlan
from engine.production.solve import batch_range, strides
from engine.services.shop.limits import Gauge
from engine.services.shop.planning import ASSUMED_FLOOR, Baking, Wishes
from storage.notes import Note

_MOST_EASED = 28  # limits, over all the days, that are worth solving again for


def gauge_of(limit: Limit) -> Gauge:
    return cast(Gauge, limit.name)


def limit_lines(plans: Sequence[PricedPlan], context: Context) -> list[str]:
    """Each limit, on the day when it is fullest."""
    fullest: dict[Gauge, tuple[float, float]] = {}
    for plan in plans:
        for limit in plan.problem.limits:
            level, most = fullest.setdefault(gauge_of(limit), (plan.level(limit), limit.most))
            if plan.level(limit) * most > level * limit.most:
                fullest[gauge_of(limit)] = plan.level(limit), limit.most
    parts = [
        context.say(
            "plan.level",
            name=gauge_name(gauge, context),
            level=gauge_amount(gauge, level, context),
            most=gauge_amount(gauge, most, context),
        )
        for gauge, (level, most) in fullest.items()
    ]
    return [context.say("plan.levels" if len(plans) == 1 else "plan.fullest", parts=parts)] * bool(
        parts
    )


def held_back(
    bakings: Sequence[Baking], wishes: Wishes, priced: bool, context: Context
) -> Iterator[str]:
    say, plans = context.say, [baking.plan for baking in bakings if baking.plan]
    if wishes.least:
        yield from _floor_holds(bakings, wishes.least, context)
        return
    cases = [(plan, n, limit) for plan in plans for n, limit in enumerate(plan.problem.limits)]
    gains: dict[Gauge, float] = defaultdict(float)
    steps: dict[Gauge, float] = {}
    for plan, position, limit in cases[:_MOST_EASED]:
        step = steps.setdefault(gauge_of(limit), _step(limit.most) or (0.01 if limit.of else 1.0))
        if plan.bound:
            gains[gauge_of(limit)] += gain_from_easing(plan, position, limit.most + step)
    noise = 1e-6 * sum(abs(plan.profit) for plan in plans)
    holding = sorted(
        (gauge for gauge in gains if gains[gauge] > noise), key=lambda gauge: -gains[gauge]
    )
    for gauge in holding[:3]:
        gain = say.money(gains[gauge]) if priced else say.number(gains[gauge])
        key = "plan.held_by" if gauge == holding[0] else "plan.also_held_by"
        yield say(
            key,
            name=gauge_name(gauge, context),
            step=gauge_amount(gauge, steps[gauge], context),
            gain=gain,
        )
    if holding:
        return
    if any(plan.bound for plan in plans):
        yield say("plan.held_together")
    elif at_most := list(dict.fromkeys(name for plan in plans for name in _at_maximum(plan))):
        yield say("plan.held_by_maximum", items=at_most)
    elif wishes.bounds or any(own.bounds for own in wishes.by_day.values()):
        yield say("plan.held_by_quantities")
    else:
        yield say("plan.not_held")


def _step(size: float) -> float:
    """A tenth, to one digit."""
    return float(f"{abs(size) / 10:.0e}")


def _at_maximum(plan: PricedPlan) -> Iterator[str]:
    for product, make, chance in zip(
        plan.problem.products, plan.make, plan.sellout_chance, strict=True
    ):
        worth_more = chance * (product.price - product.salvage) > product.cost - product.salvage
        if worth_more and product.least < product.most < make + product.batch:
            yield product.name


def _floor_holds(bakings: Sequence[Baking], aim: Gauge, context: Context) -> Iterator[str]:
    saved, step = 0.0, _step((bakings[0].goal.min_profit or 0) / 5)
    for baking in bakings[:7]:
        goal = baking.goal
        eased = replace(goal, min_profit=(goal.min_profit or 0) - step).best(baking.problem)
        if eased and baking.plan and goal.waste:
            saved += baking.plan.total(goal.waste) - eased.total(goal.waste)
    if saved > 1e-9:
        yield context.say(
            "plan.held_by_floor",
            step=step,
            name=gauge_name(aim, context),
            saved=gauge_amount(aim, saved, context),
        )


def no_plan(baking: Baking, context: Context) -> Reply:
    """Names the limits that conflict, and the smallest change to each that would do."""
    say, problem, days = context.say, baking.problem, sorted(set(baking.days))
    fewest, most = batch_range(problem)
    if (fewest > most).any():
        product = problem.products[position := int(np.argmax(fewest > most))]
        facts = {
            "item": product.name,
            "need": fewest[position] * product.batch,
            "most": product.most,
            "batch": product.batch,
            "preorder": product.preorder,
        }
        key = (
            "plan.preorders_over"
            if product.preorder - product.stock > product.least
            else "plan.no_batch"
        )
        return Reply("error", say("plan.no_fit", days=days, cause=say(key, **facts)))
    floor = baking.goal.min_profit
    conflict = find_conflict(problem, floor)
    gauges = {n: gauge_of(problem.limits[n]) for n in conflict.limits}
    names = {n: gauge_name(gauge, context) for n, gauge in gauges.items()}
    needs = {
        n: gauge_amount(gauges[n], value, context, at_least=True)
        for n, value in conflict.needed.items()
    }
    limits = [
        say(
            "plan.capped",
            name=names[n],
            most=gauge_amount(gauges[n], problem.limits[n].most, context),
        )
        for n in names
    ]
    fixes = [say("plan.raise", name=names[n], need=need) for n, need in needs.items()]
    if conflict.profit and conflict.best_profit is not None:
        limits.append(say("plan.floor", profit=floor))
        fixes.append(say("plan.lower_floor", profit=math.floor(conflict.best_profit)))
    if len(limits) > 1:
        cause = say("plan.clash", limits=limits)
    elif conflict.profit:
        cause = say("plan.out_of_reach", limit=limits[0])
    else:
        least = {n: round(value) if value >= 100 else value for n, value in conflict.needed.items()}
        need = [
            gauge_amount(gauges[n], value, context, at_least=True) for n, value in least.items()
        ]
        cause = say("plan.minimums_need", limit=limits[0], need=need)
        fixes.append(say("plan.lower_minimums"))
    reply = Reply("error", say("plan.no_fit", days=days, cause=cause))
    reply.details.append("\n".join([say("plan.fixes"), *(f"• {fix}" for fix in fixes)]))
    reply.totals = {"needed": {names[n]: value for n, value in conflict.needed.items()}}
    return reply


def caveats(bakings: Sequence[Baking], wishes: Wishes) -> Iterator[Note]:
    plans = [baking.plan for baking in bakings if baking.plan]
    if wishes.least and wishes.min_profit is None:
        yield Note("plan.assumed_floor", share=ASSUMED_FLOOR)
    if len(bakings) > 1 and (wishes.limits or wishes.min_profit):
        yield Note("plan.each_day")
    if idle := [
        limit for limit in plans[0].problem.limits if not np.any(list(vars(limit.measure).values()))
    ]:
        yield Note("plan.idle_limit", count=len(idle))
    free = [p.name for p in plans[0].problem.products if p.cost <= p.salvage]
    if free and not plans[0].problem.limits:
        yield Note("plan.free_leftovers", items=list(dict.fromkeys(free)), item=free[0])
    items = {item.id: item for baking in bakings for item in baking.items}
    if over := [
        item.name
        for item in items.values()
        if item.max is not None and (wishes.bounds.get(item.id, (0, 0))[0] or 0) > item.max
    ]:
        yield Note("plan.past_maximum", items=over)
    if any((strides(plan.problem) > 1).any() for plan in plans):
        yield Note("plan.coarse")
    if keep := [i.name for i in items.values() if (i.shelf_life or 0) > 1 and i.salvage is None]:
        yield Note("plan.keeps", items=keep, item=keep[0])
    gap = max(plan.gap for plan in plans)
    key = (
        "plan.timed_out"
        if any(p.timed_out for p in plans)
        else "plan.near_best"
        if gap
        else "plan.best"
    )
    yield Note(key, gap=f"{max(gap, 1e-5):.3%}")
