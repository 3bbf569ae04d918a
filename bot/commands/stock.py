"""stock: what the ledger says there is."""

from bot.commands.context import Context, for_a_phone
from bot.commands.order_sheet import count_notes
from bot.files import Spreadsheet
from bot.language.commands import ShowStock
from bot.reply import Reply, Table
from engine.services.shop.ledger import Ledger


def show_stock(command: ShowStock, context: Context) -> Reply:
    business, say, shop = context.business, context.say, context.shop(command)
    ledger = Ledger(business, shop)
    stocks = [
        (item, ledger.stock(item))
        for item in business.items.values()
        if item.id in (command.items or [item.id])
    ]
    stocks = [
        (item, stock) for item, stock in stocks if command.items or stock.closings or stock.on_order
    ]
    title = say("stock.title", day=business.today, where=context.where([shop]))
    reply = Reply("status", title if stocks else say("stock.empty"))
    lines, days_left = [], []
    for item, stock in stocks:
        on_order = sum(order.amount for order in stock.on_order)
        names = ("counted", "opening", "received", "used", "spoiled", "closing")
        reply.rows.append(
            {"item": item.name, "stock": max(stock.closing, 0), "on_order": on_order}
            | {n: getattr(stock, n) for n in names}
        )
        counted = say.short_day(stock.counted) if stock.counted else "-"
        lines.append(
            [
                item.name,
                say.amount(max(stock.closing, 0), item.unit),
                say.amount(on_order, item.unit) if on_order else "-",
                counted,
            ]
        )
        days_left.append(-stock.closing / (ledger.usual_use(item) or 1e-9))
    header = [say(key) for key in ("common.item", "stock.stock", "stock.on_order", "stock.counted")]
    shown = for_a_phone(lines, days_left)
    reply.table = Table(header, shown) if shown else None
    if len(shown) < len(lines):
        reply.details.append(say("common.top_rows", shown=len(shown), count=len(lines)))
        reply.files.append(Spreadsheet("stock.xlsx", title, header, lines))
    reply.doubts = say.notes(list(count_notes(stocks, business.today)))
    reply.notes = list(reply.doubts)
    if stocks and ledger.last_sale:
        reply.notes.append(say("stock.up_to", day=ledger.last_sale))
    return reply
