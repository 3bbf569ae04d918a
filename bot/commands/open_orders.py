"""orders: what is on its way."""

from bot.commands.context import Context
from bot.commands.phone_table import add_table
from bot.language.report_commands import ShowOpenOrders
from bot.reply import Reply, Table
from engine.services.open_orders import list_open_orders


def show_open_orders(command: ShowOpenOrders, context: Context) -> Reply:
    say, shops = context.say, context.shops(command)
    awaited = list_open_orders(context.business, shops, command.items)
    where = context.where(shops)
    if not awaited.orders:
        return Reply("status", say("reports.no_orders", where=where))
    reply = Reply(
        "status",
        say("reports.orders", count=len(awaited.orders), where=where),
        notes=say.notes(awaited.notes),
    )
    lines = []
    for order in awaited.orders:
        name, shop = order.item.name, order.shop.name
        reply.rows.append(
            {"item": name, "quantity": order.amount, "arrives": order.arrives, "shop": shop}
        )
        if len(shops) > 1:
            name = say("common.of_shop", shop=shop, text=name)
        lines.append([name, say.amount(order.amount, order.item.unit), say.day(order.arrives)])
    header = [say("common.item"), say("stock.on_order"), say("reports.column_arrives")]
    add_table(reply, say, "orders.xlsx", Table(header, lines))
    return reply
