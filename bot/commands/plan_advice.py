"""Words on a plan's limits and ingredients: what holds it back, and why none fits."""

import math
from collections.abc import Iterator, Mapping

from bot.commands.context import Context
from bot.commands.plan_limits import gauge_amount, gauge_name
from bot.reply import Reply
from engine.services.plan import PlanResult
from engine.services.shop.pantry import Shortage
from engine.services.shop.plan_advice import NoFit

_MOST_WARNINGS = 5


def stock_warnings(result: PlanResult, context: Context) -> Iterator[str]:
    say = context.say
    if names := [item.name for item in result.held_by_stock]:
        yield say("plan.held_by_stock", items=names, item=names[0])
    first = [_shortage(shortage, context) for shortage in result.shortages[:1]]
    rest = result.shortages[1:_MOST_WARNINGS]
    if first:
        yield "\n".join(first + [_shortage_in_brief(shortage, context) for shortage in rest])
    if others := [shortage.item.name for shortage in result.shortages[_MOST_WARNINGS:]]:
        yield say("order.also_run_out", items=others)


def _shortage(shortage: Shortage, context: Context) -> str:
    say, item = context.say, shortage.item
    there = say.amount(shortage.there, item.unit)
    warning = say("plan.short", item=item.name, there=there, day=shortage.runs_out)
    if shortage.order_by is None:
        return warning + say("plan.too_late_to_order", item=item.name)
    is_gone_first = shortage.order_by >= shortage.runs_out  # used up before the plan's days
    key = "plan.order_by_for_plan" if is_gone_first else "plan.order_by"
    return warning + say(key, day=shortage.order_by)


def _shortage_in_brief(shortage: Shortage, context: Context) -> str:
    say = context.say
    return say(
        "plan.also_short" if shortage.order_by else "plan.also_short_too_late",
        item=shortage.item.name,
        day=say.short_day(shortage.runs_out),
        by=say.short_day(shortage.order_by or shortage.runs_out),
    )


def limit_lines(result: PlanResult, context: Context) -> Iterator[str]:
    parts = [
        context.say(
            "plan.level",
            name=gauge_name(each.gauge, context),
            level=gauge_amount(each.gauge, each.level, context),
            most=gauge_amount(each.gauge, each.most, context),
        )
        for each in result.levels
    ]
    if parts:
        yield context.say("plan.levels" if result.is_one_stage else "plan.fullest", parts=parts)


def held_back(result: PlanResult, context: Context) -> Iterator[str]:
    say, found = context.say, result.hindrance
    if found is None:
        return
    for number, easing in enumerate(found.easings[:3]):
        name = gauge_name(easing.gauge, context)
        if found.cause == "floor":
            saved = gauge_amount(easing.gauge, easing.gain, context)
            yield say("plan.held_by_floor", step=easing.step, name=name, saved=saved)
        else:
            yield say(
                "plan.also_held_by" if number else "plan.held_by",
                name=name,
                step=gauge_amount(easing.gauge, easing.step, context),
                gain=say.money(easing.gain) if result.priced else say.number(easing.gain),
            )
    keys = {"together": "plan.held_together", "maximums": "plan.held_by_maximum"}
    yield from _cause(keys, result, context)


def not_held_back(result: PlanResult, context: Context) -> Iterator[str]:
    """A note, since it gives the reader nothing to do."""
    keys = {"quantities": "plan.held_by_quantities", "nothing": "plan.not_held"}
    return _cause(keys, result, context)


def _cause(keys: Mapping[str, str], result: PlanResult, context: Context) -> Iterator[str]:
    found = result.hindrance
    if found and found.cause in keys and not (result.shortages or result.held_by_stock):
        yield context.say(keys[found.cause], items=found.items)


def no_plan(no_fit: NoFit, context: Context) -> Reply:
    """Names the limits that conflict, and the smallest change to each that would do."""
    say = context.say
    if product := no_fit.product:
        cause = say(
            "plan.preorders_over" if no_fit.by_preorders else "plan.no_batch",
            item=product.name,
            need=no_fit.must_make,
            most=product.most,
            batch=product.batch,
            preorder=product.preorder,
        )
        return Reply("error", say("plan.no_fit", days=no_fit.days, cause=cause))
    limits = [
        say("plan.capped", name=gauge_name(gauge, context), most=gauge_amount(gauge, most, context))
        for gauge, most in no_fit.limits
    ]
    fixes = [
        say(
            "plan.raise",
            name=gauge_name(gauge, context),
            need=gauge_amount(gauge, most, context, True),
        )
        for gauge, most in no_fit.needed.items()
    ]
    if no_fit.floor is not None:
        limits.append(say("plan.floor", profit=no_fit.floor))
        fixes.append(say("plan.lower_floor", profit=math.floor(no_fit.best_profit)))
    if len(limits) > 1:
        cause = say("plan.clash", limits=limits)
    elif no_fit.floor is not None:
        cause = say("plan.out_of_reach", limit=limits[0])
    else:
        need = [
            gauge_amount(gauge, round(most) if most >= 100 else most, context, at_least=True)
            for gauge, most in no_fit.needed.items()
        ]
        cause = say("plan.minimums_need", limit=limits[0], need=need)
        fixes.append(say("plan.lower_minimums"))
    return Reply(
        "error",
        say("plan.no_fit", days=no_fit.days, cause=cause),
        details=["\n".join([say("plan.fixes"), *(f"• {fix}" for fix in fixes)])],
        totals={"needed": {gauge_name(g, context): most for g, most in no_fit.needed.items()}},
    )
