"""forecast, for ingredients: how much their products will need."""

import datetime as dt
from collections.abc import Sequence

import numpy as np

from bot.charts.days import MOST_PANELS, Panel, days_chart
from bot.commands.context import Context
from bot.language.commands import Forecast
from bot.reply import Reply
from engine.services.shop.supplies import Usage
from storage.notes import Refusal

LEVELS = {"q10": 0.1, "q30": 0.3, "q50": 0.5, "q70": 0.7, "q90": 0.9}


def ingredient_forecast(command: Forecast, dates: Sequence[dt.date], context: Context) -> Reply:
    """Daily bounds do not add up, so the period's are read from sample paths."""
    business, say, shops = context.business, context.say, context.shops(command)
    if dates[0] < business.today:
        raise Refusal("forecast.past", day=dates[0], today=business.today)
    items, sure = [business.items[item] for item in command.items], command.sure or 0.9
    usages = [
        Usage(business, shop, items, dates[-1], command.changes, command.model) for shop in shops
    ]
    if unused := [
        item.name for item in items if not any(usage.uses.get(item.id) for usage in usages)
    ]:
        raise Refusal("order.no_demand", items=unused)
    title = say("forecast.title", days=dates, where=context.where(shops))
    reply, panels, lines = Reply("forecast", title), [], []
    for item in items:
        paths = [
            usage.paths(item)[[(day - business.today).days for day in dates]] for usage in usages
        ]
        for shop, own in zip(shops, paths, strict=True):
            reply.rows += [
                {"date": day, "shop": shop.name, "item": item.name, "mean": draws.mean()}
                | {name: np.quantile(draws, level) for name, level in LEVELS.items()}
                for day, draws in zip(dates, own, strict=True)
                if draws.any()
            ]
        days = np.sum(paths, axis=0)
        low, high, enough = np.quantile(total := days.sum(axis=0), [0.1, 0.9, sure])
        reply.totals = {"mean": total.mean(), "q10": low, "q90": high} if len(items) == 1 else {}
        amounts = {
            "amount": say.amount(total.mean(), item.unit),
            "enough": say.amount(enough, item.unit),
        }
        lines.append(say("forecast.ingredient", item=item.name, sure=sure, **amounts))
        ranges = zip(dates, *np.quantile(days, [0.1, 0.5, 0.9], axis=1), strict=True)
        panels.append(
            Panel(
                f"{item.name} ({item.unit})" if item.unit else item.name,
                {},
                {day: (a, b, c) for day, a, b, c in ranges},
            )
        )
    reply.headline, reply.details = f"{title}: {lines[0]}", lines[1:]
    reply.notes = [
        say("forecast.through_recipes"),
        *say.notes([n for u in usages for n in u.expected.notes]),
    ]
    reply.doubts = say.notes([note for usage in usages for note in usage.expected.cannot_tell])
    reply.charts.append(days_chart(say, "forecast.png", title, panels[:MOST_PANELS]))
    return reply
