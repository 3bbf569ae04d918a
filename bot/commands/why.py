"""why: the usual level, and what each cause adds to it."""

from dataclasses import replace

import numpy as np

from bot.charts.steps import steps_chart
from bot.commands.context import Context
from bot.commands.forecast import expect_for
from bot.language.commands import Forecast, Why
from bot.reply import Reply, Table
from engine.forecast.special_days import public_holidays, shopping_season
from engine.services.shop.causes import explain
from engine.services.shop.planning import next_day_to_plan
from engine.services.shop.totals import Totals
from storage.notes import Note


def why(command: Why, context: Context) -> Reply:
    business, say = context.business, context.say
    dates = command.dates or (next_day_to_plan(business, context.shops(command)[0]),)
    sheets = expect_for(Forecast(**vars(replace(command, dates=dates))), context)
    where = context.where([sheet.shop for sheet in sheets])
    reply = Reply("why", "", notes=say.notes([note for sheet in sheets for note in sheet.notes]))
    for sheet in sheets:
        parts = explain(business, sheet)
        for cell, (item, day) in enumerate(zip(*sheet.cells(), strict=True)):
            amounts = {name: float(values[cell]) for name, values in parts.items()}
            row = {"date": sheet.days[day], "shop": sheet.shop.name, "item": sheet.items[item].name}
            reply.rows.append(row | amounts | {"mean": sum(amounts.values())})
    if not reply.rows:
        reply.headline = say("forecast.all_closed", days=dates, where=where)
        return reply
    reply.totals = {name: sum(row[name] for row in reply.rows) for name in (*parts, "mean")}
    totals = Totals(sheets)
    whole = reply.totals["mean"] >= 10 and not any(sheet.fractional.any() for sheet in sheets)
    steps = _rounded({name: reply.totals[name] for name in parts}, 0 if whole else 1)
    what = (
        totals.items[0].name
        if len(totals.items) == 1
        else say("why.all_items", count=len(totals.items))
    )
    title = say("why.title", what=what, days=totals.days, where=where)
    total = round(sum(steps.values()), 1)
    labels = {name: _label(name, totals, context) for name in steps}
    changes = {
        name: value for name, value in steps.items() if name not in ("usual", "own", "launch")
    }
    reply.headline = say("why.headline", title=title, amount=say.amount(total, totals.unit))
    if changes:
        main = max(changes, key=lambda name: abs(changes[name]))
        reply.headline += say("why.main", cause=labels[main], change=changes[main])
    lines = [
        [labels[n], say.signed(v) if n in changes else say.number(v)] for n, v in steps.items()
    ]
    reply.table = Table(
        [say("why.cause"), say("why.amount")],
        [*lines, [say("forecast.expected"), say.number(total)]],
    )
    reply.charts.append(
        steps_chart(say, title, {labels[name]: value for name, value in steps.items()})
    )
    return reply


def _rounded(parts: dict[str, float], digits: int) -> dict[str, float]:
    """The parts that are not zero, rounded so that they still add up to the rounded total."""
    exact = np.array(list(parts.values())) * 10**digits
    rounded = np.round(exact)
    while short := round(exact.sum()) - rounded.sum():
        rounded[np.argmax(np.sign(short) * (exact - rounded))] += np.sign(short)
    found = {
        name: float(value) / 10**digits for name, value in zip(parts, rounded, strict=True) if value
    }
    return found or {"usual": 0.0}


def _label(name: str, totals: Totals, context: Context) -> str:
    say, day, country = context.say, totals.days[0], context.business.settings.country
    if len(totals.days) == 1 and name == "weekday":
        return say.weekday(day.weekday())
    if len(totals.days) == 1 and name == "holiday":
        if holiday := public_holidays(country, [day.year], say.language).get(day):
            return holiday
        if season := shopping_season(country, day):
            return say(f"why.season_{season}")
    return say.note(Note(f"why.part_{name}"))
