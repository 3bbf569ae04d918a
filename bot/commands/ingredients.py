"""forecast, for ingredients: how much their products will need."""

from bot.charts.days import MOST_PANELS, Panel, days_chart
from bot.commands.context import Context
from bot.reply import Reply
from engine.services.ingredient_forecast import IngredientForecast


def ingredient_reply(result: IngredientForecast, context: Context) -> Reply:
    say, lines, panels = context.say, [], []
    title = say("forecast.title", days=result.dates, where=context.where(result.shops))
    for need in result.needs:
        item = need.item
        amount, enough = (say.amount(value, item.unit) for value in (need.mean, need.enough))
        lines.append(
            say(
                "forecast.ingredient",
                item=item.name,
                sure=result.sure,
                amount=amount,
                enough=enough,
            )
        )
        panels.append(
            Panel(f"{item.name} ({item.unit})" if item.unit else item.name, {}, need.by_day)
        )
    reply = Reply(
        "forecast",
        f"{title}: {lines[0]}",
        details=lines[1:],
        notes=say.notes(result.notes),
        doubts=say.notes(result.doubts),
        charts=[days_chart(say, "forecast.png", title, panels[:MOST_PANELS])],
        rows=[vars(row) | {"shop": row.shop.name, "item": row.item.name} for row in result.rows],
    )
    if len(result.needs) == 1:
        (only,) = result.needs
        reply.totals = {"mean": only.mean, "q10": only.low, "q90": only.high}
    return reply
