"""forecast: how much will sell."""

from collections.abc import Sequence
from typing import Any

from bot.charts.canvas import Chart
from bot.charts.days import MOST_PANELS, Panel, days_chart
from bot.charts.ranges import Range, range_chart
from bot.commands.context import Context, for_a_phone
from bot.commands.ingredients import ingredient_reply
from bot.files import Spreadsheet
from bot.language.commands import Forecast
from bot.reply import PHONE_ROWS, Reply, Table
from engine.services.forecast import (
    ForecastRequest,
    ForecastResult,
    forecast_sales,
    is_about_ingredients,
    week_ahead,
)
from engine.services.ingredient_forecast import forecast_ingredients
from engine.services.shop.totals import Estimate, Totals
from storage.tables import Item
from storage.units import is_measured

_SHOWN_PAST = 14


def forecast(command: Forecast, context: Context) -> Reply:
    request = forecast_request(command, context)
    if is_about_ingredients(context.business, request):
        return ingredient_reply(
            forecast_ingredients(context.business, request, command.sure), context
        )
    return forecast_reply(forecast_sales(context.business, request), context, command.sure)


def forecast_request(command: Forecast, context: Context) -> ForecastRequest:
    return ForecastRequest(
        shops=context.shops(command),
        dates=command.dates or week_ahead(context.business),
        items=command.items,
        without=command.without,
        model=command.model,
        suppositions=command.changes,
    )


def forecast_reply(result: ForecastResult, context: Context, sure: float | None = None) -> Reply:
    """With `sure`, it also says how much of each item is enough with that chance."""
    say = context.say
    reply = Reply(
        "forecast",
        "",
        notes=say.notes(result.notes),
        doubts=say.notes(result.doubts),
        rows=forecast_rows(result),
    )
    where = context.where(result.shops)
    if not result.rows:
        reply.headline = say("forecast.all_closed", days=result.dates, where=where)
        return reply

    totals = result.totals
    items = totals.items
    shown = for_a_phone(items, [totals.mean(item) for item in items])
    title = say("forecast.title", days=result.dates, where=where)
    reply.totals = {"mean": result.mean}
    if overall := result.overall:
        reply.totals |= {"q10": overall.low, "q90": overall.high}
        reply.headline = say(
            "forecast.one_item" if len(items) == 1 else "forecast.all_items",
            title=title,
            item=items[0].name,
            amount=say.amount(overall.rounded, totals.unit),
            likely=say.span(overall.low, overall.high),
        )
    else:
        reply.headline = title

    if sure:
        for item in shown:
            enough = say.amount(totals.enough(item, sure), item.unit)
            reply.details.append(say("forecast.enough", item=item.name, sure=sure, enough=enough))
    if len(items) == 1 and len(totals.days) > 1:
        lines = [(say.short_day(day), totals.of(items, day)) for day in totals.days[:PHONE_ROWS]]
        reply.table = _table(say("common.date"), lines, context)
    elif len(items) > 1:
        lines = [(with_unit(item, totals.share_a_unit), totals.of([item])) for item in shown]
        reply.table = _table(say("common.item"), lines, context)
        if len(shown) < len(items):
            reply.details.append(say("common.top_rows", shown=len(shown), count=len(items)))
    if len(reply.rows) > (len(reply.table.rows) if reply.table else 1):
        reply.files.append(_spreadsheet(reply.rows, title, context))
    reply.charts.append(_chart(totals, shown, title, context))
    return reply


def forecast_rows(result: ForecastResult) -> list[dict[str, Any]]:
    return [vars(row) | {"shop": row.shop.name, "item": row.item.name} for row in result.rows]


def with_unit(item: Item, said_elsewhere: bool = False) -> str:
    if said_elsewhere or not is_measured(item.unit):
        return item.name
    return f"{item.name} ({item.unit})"


def _table(first: str, lines: Sequence[tuple[str, Estimate]], context: Context) -> Table:
    say = context.say
    return Table(
        [first, say("forecast.expected"), say("common.likely_short")],
        [[name, say.number(e.rounded), say.span(e.low, e.high)] for name, e in lines],
    )


def _spreadsheet(rows: Sequence[dict[str, Any]], title: str, context: Context) -> Spreadsheet:
    keys = {
        "date": "common.date",
        "shop": "common.shop",
        "item": "common.item",
        "mean": "forecast.expected",
        "q10": "common.low",
        "q90": "common.high",
    }
    if len(context.business.shops) == 1:
        del keys["shop"]
    header = [context.say(key) for key in keys.values()]
    return Spreadsheet("forecast.xlsx", title, header, [[row[k] for k in keys] for row in rows])


def _chart(totals: Totals, shown: Sequence[Item], title: str, context: Context) -> Chart:
    say = context.say
    if len(totals.days) == 1 and len(shown) > 1:
        estimates = {with_unit(item): totals.of([item]) for item in shown}
        ranges = [Range(name, e.rounded, e.low, e.high) for name, e in estimates.items()]
        return range_chart(say, "forecast.png", title, ranges, say("forecast.expected"))
    panels = []
    for item in sorted(shown, key=totals.mean, reverse=True)[:MOST_PANELS]:
        sold = totals.recent_sales(item)
        sold = {d: n for d, n in sold.items() if (totals.days[0] - d).days <= _SHOWN_PAST + 7}
        estimates_by_day = totals.by_day(item)
        expected = {day: (e.low, e.mean, e.high) for day, e in estimates_by_day.items()}
        panels.append(Panel(with_unit(item), dict(list(sold.items())[-_SHOWN_PAST:]), expected))
    return days_chart(say, "forecast.png", title, panels)
