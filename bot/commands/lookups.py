"""What is stored, said back: past sales, pre-orders, and an item's figures."""

import datetime as dt
from typing import Any

import pandas as pd

from bot.commands.context import Context
from bot.commands.forecast import with_unit
from bot.commands.settings import value_words
from bot.files import Spreadsheet
from bot.language.commands import ShowItem, ShowPreorders, ShowSales
from bot.reply import PHONE_ROWS, Reply, Table
from engine.days import each_day
from engine.services.shop.demand_forecast import FARTHEST_DAYS
from engine.services.shop.prices import known_prices
from storage.history import daily_sales
from storage.notes import Note, Refusal
from storage.plan_inputs import preorders
from storage.units import is_measured


def show_sales(command: ShowSales, context: Context) -> Reply:
    """Best sellers first. With no dates, the last seven days that have sales."""
    business, say, shops = context.business, context.say, context.shops(command)
    last = max((day for shop in shops for day in business.opening(shop).traded), default=None)
    if last is None:
        raise Refusal("common.no_data")
    dates = command.dates or each_day(last - dt.timedelta(days=6), last)
    until = min(dates[-1], business.today)
    with business.db.read() as session:
        rows = pd.concat(daily_sales(session, shop.id, dates[0], until) for shop in shops)
    rows = rows[rows["day"].isin([(day - dates[0]).days for day in dates]) & rows["sold"].notna()]
    rows = rows[rows["item_id"].isin(command.items)] if command.items else rows
    if rows.empty:
        raise Refusal("status.no_sales_then", days=dates, last=last)
    sums = rows.groupby("item_id")[["sold", "leftover"]].sum(min_count=1)
    sums = sums.sort_values("sold", ascending=False, kind="stable")
    items = [business.items[item] for item in sums.index]
    units = {item.unit if is_measured(item.unit) else None for item in items}
    title = say("status.sales_title", days=dates, where=context.where(shops))
    reply = Reply("status", title, totals=sums.sum(min_count=1).to_dict())
    if len(units) == 1:
        unit, (sold, left) = units.pop(), reply.totals.values()
        parts = [say("records.figure_sold", value=say.amount(sold, unit))]
        parts += [say("records.figure_leftover", value=say.amount(left, unit))] * (left >= 0)
        reply.headline = say("plan.headline", title=title, parts=parts)
    reply.rows = sums.assign(item=[item.name for item in items]).to_dict("records")
    lines = [
        [with_unit(item), *(say.number(n) if n >= 0 else "-" for n in figures)]
        for item, figures in zip(items, sums.to_numpy(), strict=True)
    ]
    header = [say(key) for key in ("common.item", "common.sold", "what_if.total_leftover")]
    _add_table(reply, [name.capitalize() for name in header], lines, "sales.xlsx", context)
    if last < until:
        reply.notes.append(say("status.sales_until", day=last))
    return reply


def show_preorders(command: ShowPreorders, context: Context) -> Reply:
    business, say, shop = context.business, context.say, context.shop(command)
    dates = command.dates or each_day(business.today, business.today + dt.timedelta(FARTHEST_DAYS))
    with business.db.read() as session:
        booked = preorders(session, shop.id, dates[0], dates[-1])
    rows: list[dict[str, Any]] = [
        {"date": day, "item": business.items[item].name, "amount": booked[item, day]}
        for item, day in sorted(booked, key=lambda cell: cell[::-1])
        if day in dates and item in (command.items or [item])
    ]
    headline = say("status.preorders" if rows else "status.no_preorders") + context.where([shop])
    reply = Reply("status", headline, rows=rows)
    lines = [[f"{say.day(row['date'])} {row['item']}", say.number(row["amount"])] for row in rows]
    _add_table(
        reply, [say("common.item"), say("status.preorders")], lines, "preorders.xlsx", context
    )
    return reply


def show_item(command: ShowItem, context: Context) -> Reply:
    business, say, field = context.business, context.say, command.field
    item = business.items[command.item]
    if field == "recipe":
        recipe = (
            (business.items[n], x) for n, x in business.recipes.direct.get(item.id, {}).items()
        )
        parts = [f"{part.name} {say.amount(amount, part.unit)}" for part, amount in recipe]
        words = say.listed(parts, None) or say("common.none")
    else:
        value = getattr(item, field)
        if field in ("price", "cost"):
            prices, costs = known_prices(business, context.shops_to_change(command)[0])
            value = (
                prices.get(item.id) if field == "price" else business.recipes.cost(item.id, costs)
            )
        words = value_words(item, field, value, say)
    return Reply(
        "status",
        say("status.of_item", item=item.name, field=Note(f"settings.{field}"), value=words),
    )


def _add_table(
    reply: Reply, header: list[str], lines: list[list[str]], name: str, context: Context
) -> None:
    reply.table = Table(header, lines[:PHONE_ROWS]) if lines else None
    if len(lines) > PHONE_ROWS:
        reply.details.append(context.say("common.top_rows", shown=PHONE_ROWS, count=len(lines)))
        reply.files.append(Spreadsheet(name, reply.headline, header, lines))
