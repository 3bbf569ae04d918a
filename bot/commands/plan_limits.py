"""set limit, and limits in words."""

import math
from collections.abc import Sequence

from bot.commands.context import Context
from bot.language.commands import SetLimit
from bot.language.tokens import Option, Unclear
from bot.messages.voice import exact
from bot.reply import Reply
from engine.services.plan_limits import set_limits
from engine.services.shop.limits import Gauge
from engine.services.shop.wishes import Cap
from storage.notes import Note


def set_limit(command: SetLimit, context: Context) -> Reply:
    say, shops = context.say, context.shops_to_change(command)
    check_units(command.caps, context)
    saved = set_limits(
        context.business,
        context.edit,
        shops,
        command.caps,
        command.weekdays,
        command.clear,
        command.dates,
    )
    limits = [
        say(
            "plan.cleared" if command.clear else "plan.capped",
            name=say("plan.waste")
            if command.clear and not (gauge.item or gauge.among)
            else gauge_name(gauge, context),
            most=gauge_amount(gauge, most, context),
        )
        for gauge, most in saved.items()
    ]
    when = [say.weekday(day) for day in command.weekdays]
    when = [say.days(command.dates)] if command.dates else when or [say("common.every_day")]
    where = context.where(shops)
    return Reply("recorded", say("settings.limit_saved", limits=limits, when=when, where=where))


def check_units(caps: Sequence[Cap], context: Context) -> None:
    """Waste can be counted in several ways, so a bare number for it is asked about."""
    for cap in caps:
        if cap.subject == "waste" and cap.item is None and cap.amount.value and not cap.amount.unit:
            number = f"{cap.amount.value:.10g}"
            before, found, after = context.text.rpartition(number)
            units = ["g", *context.say("plan.waste_units").split(), "%"] if found else []
            options = (Option(number + unit, before + number + unit + after) for unit in units)
            raise Unclear(Note("plan.which_waste", amount=number), tuple(options))


def gauge_name(gauge: Gauge, context: Context) -> str:
    if gauge.among:
        names = [context.business.items[item].name for item in gauge.among]
        return names[0] if len(names) == 1 else context.say("plan.gauge_make_of", items=names)
    item = context.business.items[gauge.item].name if gauge.item else ""
    return context.say(f"plan.gauge_{gauge.kind}", item=item)


def gauge_unit(gauge: Gauge, context: Context) -> str | None:
    if gauge.item:
        return context.business.items[gauge.item].unit
    return {"share": "%", "weight": "g"}.get(gauge.kind)


def gauge_amount(gauge: Gauge, value: float, context: Context, at_least: bool = False) -> str:
    """`at_least` rounds up and keeps every digit, for a figure to type back."""
    say, unit = context.say, gauge_unit(gauge, context)
    if gauge.kind == "share":
        percent = math.ceil(value * 1000 - 1e-6) / 10 if at_least else 100 * value
        return f"{say.number(percent)}%"
    if at_least:
        scale = 1 if value >= 100 else 100
        value = math.ceil(value * scale - 1e-6) / scale
    if gauge.kind in ("retail", "budget"):
        return say.money(value)
    return f"{exact(value)} {unit or ''}".strip() if at_least else say.amount(value, unit)
