"""cover: how long stock will last, and the last day to order."""

from typing import Any

from bot.commands.context import Context
from bot.commands.phone_table import add_table
from bot.language.report_commands import ShowCover
from bot.messages.voice import Voice
from bot.reply import Reply, Table
from engine.services.stock_cover import ItemCover, stock_cover


def show_cover(command: ShowCover, context: Context) -> Reply:
    business, say = context.business, context.say
    kitchen = None if context.wanted_shop(command) else business.kitchen
    shop = kitchen or context.shop(command)
    report = stock_cover(business, shop, command.items)
    title = say("reports.cover", day=business.today, where=context.where([shop]))
    reply = Reply(
        "status",
        _headline(report.items[0], title, say),
        rows=[_row(one) for one in report.items],
        notes=say.notes(report.notes),
    )
    late = [
        say("reports.item_on", item=one.item.name, day=one.arrives_late)
        for one in report.items
        if one.arrives_late
    ]
    if late:
        reply.details.append(say("reports.too_late", items=late))
    expiring = [
        f"{one.item.name} {say.amount(one.expiring, one.item.unit)}"
        for one in report.items
        if one.expiring >= 0.01
    ]
    if expiring:
        reply.details.append(say("reports.expiring", items=expiring))
    keys = ("common.item", "stock.stock", "reports.column_runs_out", "reports.column_order_by")
    table = Table([say(key) for key in keys], [_line(one, say) for one in report.items])
    add_table(reply, say, "cover.xlsx", table)
    if coming := [one.item.name for one in report.items if one.on_order and one.stock is not None]:
        reply.details.append(say("reports.with_orders", items=coming))
    return reply


def _headline(first: ItemCover, title: str, say: Voice) -> str:
    name = first.item.name
    if first.runs_out:
        return say(
            "reports.runs_out", title=title, item=name, day=first.runs_out, by=first.order_by
        )
    if first.lasts_past:
        return say("reports.lasts", title=title, item=name, day=first.lasts_past)
    return say("reports.cannot_tell", title=title)


def _row(one: ItemCover) -> dict[str, Any]:
    return vars(one) | {"item": one.item.name}


def _line(one: ItemCover, say: Voice) -> list[str]:
    if one.stock is None:
        return [one.item.name, say("reports.not_counted"), "-", "-"]
    runs_out = say("reports.after", day=one.lasts_past) if one.lasts_past else "-"
    return [
        one.item.name,
        say.amount(one.stock, one.item.unit),
        say.day(one.runs_out) if one.runs_out else runs_out,
        say.day(one.order_by) if one.order_by else "-",
    ]
