"""forecast: how much will sell."""

import datetime as dt
from collections.abc import Sequence
from typing import Any

import numpy as np

from bot.charts.canvas import Chart
from bot.charts.days import MOST_PANELS, Panel, days_chart
from bot.charts.ranges import Range, range_chart
from bot.commands.context import Context, for_a_phone
from bot.commands.ingredients import LEVELS, ingredient_forecast
from bot.files import Spreadsheet
from bot.language.commands import Forecast
from bot.reply import PHONE_ROWS, Reply, Table
from engine.days import each_day
from engine.services.shop.demand_forecast import expect
from engine.services.shop.expected import Expected
from engine.services.shop.suppositions import suppose
from engine.services.shop.totals import Estimate, Totals, nothing_to_forecast
from storage.catalog import items_for_sale
from storage.tables import Item
from storage.units import is_measured

_SHOWN_PAST = 14


def forecast(command: Forecast, context: Context) -> Reply:
    with context.business.db.read() as session:
        ingredients = context.business.recipes.ingredients - items_for_sale(session)
    if command.items and ingredients.issuperset(command.items):
        return ingredient_forecast(command, _dates(command, context), context)
    return forecast_reply(command, expect_for(command, context), context)


def _dates(command: Forecast, context: Context) -> Sequence[dt.date]:
    today = context.business.today
    return command.dates or each_day(today, today + dt.timedelta(days=6))


def expect_for(command: Forecast, context: Context) -> list[Expected]:
    business, dates = context.business, _dates(command, context)
    sheets = [
        expect(business, shop, dates, command.items, command.model)
        for shop in context.shops(command)
    ]
    for sheet in sheets:
        sheet.known[[item.id in command.without for item in sheet.items]] = False
    if any(sheet.days for sheet in sheets) and not any(sheet.known.any() for sheet in sheets):
        raise nothing_to_forecast(business, sheets, command.items)
    for sheet in sheets:
        suppose(business, sheet, command.changes)
    return sheets


def forecast_reply(command: Forecast, sheets: Sequence[Expected], context: Context) -> Reply:
    say = context.say
    dates = sorted({*sheets[0].days, *sheets[0].closed})
    reply = Reply("forecast", "", rows=[row for sheet in sheets for row in forecast_rows(sheet)])
    reply.notes = say.notes([note for sheet in sheets for note in sheet.notes])
    reply.doubts = say.notes([note for sheet in sheets for note in sheet.cannot_tell])
    where = context.where([sheet.shop for sheet in sheets])
    if not reply.rows:
        reply.headline = say("forecast.all_closed", days=dates, where=where)
        return reply

    totals = Totals(sheets)
    items, days = totals.items, totals.days
    shown = for_a_phone(items, [totals.mean(item) for item in items])
    title = say("forecast.title", days=dates, where=where)
    reply.totals = {"mean": sum(totals.mean(item) for item in items)}
    if len(items) == 1 or totals.share_a_unit:
        total = totals.of(items)
        reply.totals |= {"q10": total.low, "q90": total.high}
        reply.headline = say(
            "forecast.one_item" if len(items) == 1 else "forecast.all_items",
            title=title,
            item=items[0].name,
            amount=say.amount(total.rounded, totals.unit),
            likely=say.span(total.low, total.high),
        )
    else:
        reply.headline = title

    for item in shown if command.sure else ():
        enough = totals.of([item], levels=(0.1, command.sure or 0.9)).high
        reply.details.append(
            say(
                "forecast.enough",
                item=item.name,
                sure=command.sure,
                enough=say.amount(enough, item.unit),
            )
        )
    if len(items) == 1 and len(days) > 1:
        lines = [(say.short_day(day), totals.of(items, day)) for day in days[:PHONE_ROWS]]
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


def forecast_rows(sheet: Expected) -> list[dict[str, Any]]:
    items, days = sheet.cells()
    demand = sheet.demand(items, days)
    columns = {"mean": demand.mean} | {name: demand.quantile(q) for name, q in LEVELS.items()}
    values = np.round(np.column_stack(list(columns.values())), 4).tolist()
    return [
        {"date": sheet.days[day], "shop": sheet.shop.name, "item": sheet.items[item].name}
        | dict(zip(columns, row, strict=True))
        for item, day, row in zip(items, days, values, strict=True)
    ]


def with_unit(item: Item, said_elsewhere: bool = False) -> str:
    return (
        item.name if said_elsewhere or not is_measured(item.unit) else f"{item.name} ({item.unit})"
    )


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
