"""stock: what the ledger says there is."""

from typing import Any

from bot.commands.context import Context, for_a_phone
from bot.files import Spreadsheet
from bot.language.commands import ShowStock
from bot.reply import Reply, Table
from engine.services.stock import StockLine, stock

_BALANCE = ("opening", "made", "received", "sold", "used", "spoiled", "closing")


def show_stock(command: ShowStock, context: Context) -> Reply:
    business, say, shop = context.business, context.say, context.shop(command)
    report = stock(business, shop, command.items)
    if not report.lines:
        return Reply("status", say("stock.empty"))
    title = say("stock.title", day=business.today, where=context.where([shop]))
    reply = Reply(
        "status", title, rows=list(map(_row, report.lines)), notes=say.notes(report.notes)
    )
    header = [say(key) for key in ("common.item", "stock.stock", "stock.on_order", "stock.counted")]
    lines = [
        [
            line.item.name,
            say.amount(line.balance.closing, line.item.unit),
            say.amount(line.on_order, line.item.unit) if line.on_order else "-",
            say.short_day(line.counted) if line.counted else "-",
        ]
        for line in report.lines
    ]
    shown = for_a_phone(lines, [-line.days_left for line in report.lines])
    reply.table = Table(header, shown)
    if len(shown) < len(lines):
        reply.details.append(say("common.top_rows", shown=len(shown), count=len(lines)))
        reply.files.append(Spreadsheet("stock.xlsx", title, header, lines))
    return reply


def _row(line: StockLine) -> dict[str, Any]:
    row: dict[str, Any] = {
        "item": line.item.name,
        "stock": line.balance.closing,
        "on_order": line.on_order,
    }
    row |= {"counted": line.counted, "estimated_days": line.balance.estimated_days}
    return row | {name: getattr(line.balance, name) for name in _BALANCE}
