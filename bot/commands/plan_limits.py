"""Limits, from a message's words to a planner's gauges, and back into words."""

import datetime as dt
import math
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace

from bot.commands.context import Context
from bot.commands.quantities import in_own_unit
from bot.language.amounts import MONEY, PERCENT, Amount
from bot.language.commands import Bound, Cap, Plan, SetLimit
from bot.language.tokens import Option, Unclear
from bot.messages.voice import exact
from bot.reply import Reply
from engine.services.shop.business import Business
from engine.services.shop.limits import Gauge, grams
from engine.services.shop.planning import Wishes
from storage.notes import Note, Refusal
from storage.plan_inputs import save_limit
from storage.units import convert, find_unit


def wishes_of(command: Plan, context: Context) -> Wishes:
    caps: dict[dt.date | None, list[Cap]] = defaultdict(list)
    bounds: dict[dt.date | None, list[Bound]] = defaultdict(list)
    for cap in command.caps:
        for day in cap.dates or [None]:
            caps[day].append(cap)
    for bound in command.bounds:
        for day in bound.dates or [None]:
            bounds[day].append(bound)

    def wishes_for(day: dt.date | None) -> Wishes:
        return Wishes(
            dict(_gauged(cap, context) for cap in caps[day]), _ranges(bounds[day], context)
        )

    return replace(
        wishes_for(None),
        least=waste_gauge(command, context.business) if command.least_waste else None,
        min_profit=command.min_profit,
        in_total=command.in_total,
        by_day={day: wishes_for(day) for day in {*caps, *bounds} if day},
    )


def _ranges(
    bounds: Sequence[Bound], context: Context
) -> dict[int, tuple[float | None, float | None]]:
    ranges: dict[int, tuple[float | None, float | None]] = {}
    for bound in bounds:
        value = in_own_unit(bound.amount, context.business.items[bound.item])
        least, most = ranges.get(bound.item, (None, None))
        ranges[bound.item] = (
            least if bound.side == "most" else value,
            most if bound.side == "least" else value,
        )
    return ranges


def waste_gauge(command: Plan, business: Business) -> Gauge:
    """How waste is counted when no amount says: in the one ingredient at issue, else in money."""
    ingredient = command.waste_of or _at_issue(command.caps, business)
    return Gauge("waste", ingredient) if ingredient else Gauge("retail")


def _at_issue(caps: Sequence[Cap], business: Business) -> int | None:
    weighed = {n for n in business.recipes.ingredients if grams(business.items[n])}
    found = weighed & {cap.item for cap in caps} or weighed - business.recipes.direct.keys()
    return found.pop() if len(found) == 1 else None


def _gauged(cap: Cap, context: Context) -> tuple[Gauge, float]:
    business, amount = context.business, cap.amount
    unit = find_unit(amount.unit)
    if cap.subject in ("budget", "make"):
        return Gauge(cap.subject, among=cap.among), amount.value
    if cap.item is not None:
        return Gauge(cap.subject, cap.item), in_own_unit(amount, business.items[cap.item])
    if amount.unit == MONEY:
        return Gauge("retail"), amount.value
    if amount.unit == PERCENT:
        return Gauge("share"), amount.value / 100
    if amount.value == 0 or (unit and unit.measures == "count"):
        return Gauge("pieces"), amount.value
    if amount.unit is None:
        raise _which_unit(amount, context)
    if ingredient := _at_issue((), business):
        return Gauge("waste", ingredient), in_own_unit(amount, business.items[ingredient])
    return Gauge("weight"), convert(amount.value, amount.unit, context.say("plan.waste"), "g")


def _which_unit(amount: Amount, context: Context) -> Unclear:
    number = f"{amount.value:.10g}"
    before, found, after = context.text.rpartition(number)
    units = ["g", *context.say("plan.waste_units").split(), "%"]
    options = (Option(number + unit, before + number + unit + after) for unit in units if found)
    return Unclear(Note("plan.which_waste", amount=number), tuple(options))


def gauge_name(gauge: Gauge, context: Context) -> str:
    if gauge.among:
        names = [context.business.items[item].name for item in gauge.among]
        return context.say("plan.gauge_make_of", items=names)
    item = context.business.items[gauge.item].name if gauge.item else ""
    return context.say(f"plan.gauge_{gauge.kind}", item=item)


def gauge_amount(gauge: Gauge, value: float, context: Context, at_least: bool = False) -> str:
    """`at_least` rounds up and keeps every digit, for a figure to type back."""
    say = context.say
    unit = (
        context.business.items[gauge.item].unit
        if gauge.item
        else "g"
        if gauge.kind == "weight"
        else None
    )
    if gauge.kind == "share":
        percent = math.ceil(value * 1000 - 1e-6) / 10 if at_least else 100 * value
        return f"{say.number(percent)}%"
    if at_least:
        value = math.ceil(value * (scale := 1 if value >= 100 else 100) - 1e-6) / scale
    if gauge.kind in ("retail", "budget"):
        return say.money(value)
    return f"{exact(value)} {unit or ''}".strip() if at_least else say.amount(value, unit)


def set_limit(command: SetLimit, context: Context) -> Reply:
    say, shops = context.say, context.shops_to_change(command)
    if not command.caps:
        raise Refusal("settings.which_limit")
    gauged = [_gauged(cap, context) for cap in command.caps]
    with context.write() as session:
        for shop in shops:
            for gauge, most in gauged:
                save_limit(
                    session,
                    shop.id,
                    gauge.kind,
                    gauge.item,
                    command.weekdays,
                    None if command.clear else most,
                )
    limits = [
        say(
            "plan.cleared" if command.clear else "plan.capped",
            name=say("plan.waste")
            if command.clear and not gauge.item
            else gauge_name(gauge, context),
            most=gauge_amount(gauge, most, context),
        )
        for gauge, most in gauged
    ]
    when = [say.weekday(day) for day in command.weekdays] or [say("common.every_day")]
    return Reply(
        "recorded",
        say("settings.limit_saved", limits=limits, when=when, where=context.where(shops)),
    )
