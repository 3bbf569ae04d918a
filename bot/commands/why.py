"""why: the usual level, and what each cause adds to it."""

from bot.charts.steps import steps_chart
from bot.commands.context import Context
from bot.language.commands import Why
from bot.reply import Reply, Table
from engine.forecast.special_days import public_holidays, shopping_season
from engine.services.forecast import ForecastRequest
from engine.services.shop.totals import Totals
from engine.services.why import explain_forecast
from storage.notes import Note


def why(command: Why, context: Context) -> Reply:
    say = context.say
    shops = context.shops(command)
    request = ForecastRequest(
        shops, command.dates, command.items, model=command.model, suppositions=command.changes
    )
    result = explain_forecast(context.business, request)
    where = context.where(shops)
    notes = say.notes(result.notes)
    if not result.rows:
        return Reply("why", say("forecast.all_closed", days=result.dates, where=where), notes=notes)

    totals = result.totals
    if len(totals.items) == 1:
        what = totals.items[0].name
    else:
        what = say("why.all_items", count=len(totals.items))
    title = say("why.title", what=what, days=totals.days, where=where)
    labels = {name: _label(name, totals, context) for name in result.steps}
    headline = say("why.headline", title=title, amount=say.amount(result.rounded_mean, totals.unit))
    if main := result.main_cause:
        headline += say("why.main", cause=labels[main], change=result.changes[main])
    lines = [
        [labels[name], say.signed(value) if name in result.changes else say.number(value)]
        for name, value in result.steps.items()
    ]
    lines.append([say("forecast.expected"), say.number(result.rounded_mean)])
    steps = {labels[name]: value for name, value in result.steps.items()}
    return Reply(
        "why",
        headline,
        Table([say("why.cause"), say("why.amount")], lines),
        notes=notes,
        charts=[steps_chart(say, title, steps)],
        rows=[
            {
                "date": row.date,
                "shop": row.shop.name,
                "item": row.item.name,
                **row.parts,
                "mean": row.mean,
            }
            for row in result.rows
        ],
        totals={**result.parts, "mean": result.mean},
    )


def _label(name: str, totals: Totals, context: Context) -> str:
    say = context.say
    day = totals.days[0]
    if len(totals.days) == 1 and name == "weekday":
        return say.weekday(day.weekday())
    if len(totals.days) == 1 and name == "holiday":
        country = context.business.settings.country
        if holiday := public_holidays(country, [day.year], say.language).get(day):
            return holiday
        if season := shopping_season(country, day):
            return say(f"why.season_{season}")
    return say.note(Note(f"why.part_{name}"))
