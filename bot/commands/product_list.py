"""items: the products, with their prices and costs."""

from bot.commands.context import Context
from bot.commands.forecast import with_unit
from bot.commands.phone_table import add_table, money_cell
from bot.language.report_commands import ShowProducts
from bot.reply import Reply, Table
from engine.services.product_list import list_products


def show_products(command: ShowProducts, context: Context) -> Reply:
    say = context.say
    shops = context.shops(command) if context.business.shops else []
    listed = list_products(context.business, shops, command.items)
    reply = Reply(
        "status",
        say("reports.products", count=len(listed.products), where=context.where(shops)),
        rows=[
            {"item": p.item.name, "category": p.item.category, "price": p.price, "cost": p.cost}
            for p in listed.products
        ],
        notes=say.notes(listed.notes),
    )
    header = [say("common.item"), say("reports.column_price"), say("reports.column_cost")]
    values = [(with_unit(one.item), one.price, one.cost) for one in listed.products]
    lines = [[name, money_cell(price, say), money_cell(cost, say)] for name, price, cost in values]
    add_table(reply, say, "items.xlsx", Table(header, lines), values)
    return reply
