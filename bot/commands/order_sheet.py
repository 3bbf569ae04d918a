"""An order's purchases as a table, warnings, a chart and a spreadsheet to send on."""

import datetime as dt
from collections.abc import Iterator, Sequence
from itertools import groupby

from bot.charts.cover import cover_chart
from bot.commands.context import Context, for_a_phone
from bot.files import Spreadsheet
from bot.reply import Reply, Table
from engine.services.order import OrderResult, Purchase
from engine.services.shop.order_notes import OrderConflict

_MOST_WARNINGS = 5


def lay_out(reply: Reply, result: OrderResult, title: str, context: Context) -> None:
    say, today = context.say, context.business.today
    bought = sorted(result.bought, key=lambda p: (p.order_on, p.item.supplier or ""))
    by_urgency = sorted(bought, key=lambda p: (p.order_on == today, p.cost, p.quantity))
    rank = {purchase.item.id: place for place, purchase in enumerate(by_urgency)}
    shown = for_a_phone(bought, [rank[purchase.item.id] for purchase in bought])
    if shown:
        header = [say("common.item"), say("order.quantity"), say("order.arrives")]
        reply.table = Table(header, list(_table_rows(shown, result, context)))
        reply.files.append(_spreadsheet(bought, title, context))
    if len(shown) < len(bought):
        reply.details.insert(0, say("common.top_rows", shown=len(shown), count=len(bought)))
    used = [purchase for purchase in result.purchases if purchase.days_in_stock is not None]
    cover = {
        p.item.name: (p.days_in_stock or 0.0, p.days_ordered, float(p.days_to_cover))
        for p in for_a_phone(used, [purchase.cost for purchase in used])
    }
    if cover:
        reply.charts.append(cover_chart(say, title, cover))


def _table_rows(
    shown: Sequence[Purchase], result: OrderResult, context: Context
) -> Iterator[list[str]]:
    say, today = context.say, context.business.today
    several_days = len({purchase.order_on for purchase in result.bought}) > 1
    has_suppliers = any(purchase.item.supplier for purchase in result.bought)
    for day, on_the_day in groupby(shown, lambda purchase: purchase.order_on):
        if several_days:
            key = "order.send_today" if day == today else "order.send_on"
            yield [say(key, day=say.short_day(day)), "", ""]
        for supplier, own in groupby(on_the_day, lambda purchase: purchase.item.supplier):
            if has_suppliers:
                spend = result.spend_with(supplier, day)
                name = supplier or say("order.no_supplier")
                yield [f"■ {name}", say.money(spend) if spend else "", ""]
            for purchase in own:
                item = purchase.item
                amount = say.in_packs(purchase.quantity, item.unit, item.pack)
                yield [item.name, amount, say.short_day(purchase.arrives)]


def _spreadsheet(bought: Sequence[Purchase], title: str, context: Context) -> Spreadsheet:
    keys = ("order.supplier", "common.item", "order.packs", "order.quantity", "order.unit")
    header = [context.say(key) for key in (*keys, "order.cost", "order.order_on", "order.arrives")]
    rows = [
        [
            p.item.supplier,
            p.item.name,
            p.packs,
            p.quantity,
            p.item.unit,
            p.cost,
            p.order_on,
            p.arrives,
        ]
        for p in bought
    ]
    return Spreadsheet("order.xlsx", title, header, rows)


def warnings(result: OrderResult, context: Context) -> Iterator[str]:
    say = context.say
    lines = [_conflict(conflict, context) for conflict in result.conflicts[:_MOST_WARNINGS]]
    if others := [conflict.item.name for conflict in result.conflicts[_MOST_WARNINGS:]]:
        lines.append(say("order.more_conflicts", items=others))
    short = sorted(
        (p for p in result.purchases if p.runs_out), key=lambda p: p.runs_out or dt.date.max
    )
    for purchase in short[:_MOST_WARNINGS]:
        item = purchase.item
        line = say(
            "order.runs_out", item=item.name, day=purchase.runs_out, arrives=purchase.arrives
        )
        lines.append(
            line + say("order.use_instead", substitute=item.substitute) if item.substitute else line
        )
    if others := [purchase.item.name for purchase in short[_MOST_WARNINGS:]]:
        lines.append(say("order.also_run_out", items=others))
    if result.could_be_sooner:
        lines.append(say("order.sooner"))
    if lines:
        yield "\n".join(lines)
    parts = [
        say(
            "order.of_planned",
            item=context.business.items[cut.item].name,
            can=round(cut.can_make),
            planned=round(cut.planned),
        )
        for cut in result.cut
    ]
    if parts:
        yield say("order.makes", parts=parts)


def _conflict(conflict: OrderConflict, context: Context) -> str:
    say, item = context.say, conflict.item
    amounts = {
        "smallest": conflict.smallest,
        "there": conflict.at_arrival,
        "pack": item.pack or 1,
        "least": item.min_stock or 0,
        "most": item.max_stock or 0,
    }
    words = {name: say.amount(amount, item.unit) for name, amount in amounts.items()}
    return say(
        f"order.conflict_{conflict.cause}", item=item.name, room=conflict.room_needed, **words
    )
