"""An order's rows as a table, warnings, a chart and a spreadsheet to send on."""

import datetime as dt
from collections.abc import Iterator, Sequence

from bot.charts.cover import cover_chart
from bot.commands.context import Context, for_a_phone
from bot.files import Spreadsheet
from bot.reply import Reply, Table
from engine.services.shop.buying import Line
from engine.services.shop.ledger import STALE_DAYS, Stock
from engine.services.shop.supplies import next_order_day
from storage.notes import Note
from storage.tables import Item

_MOST_WARNINGS = 5


def lay_out(reply: Reply, lines: Sequence[Line], title: str, context: Context) -> None:
    say = context.say
    pairs = sorted(
        zip(lines, reply.rows, strict=True), key=lambda pair: pair[0].item.supplier or ""
    )
    bought = [(line, row) for line, row in pairs if row["quantity"]]
    shown = for_a_phone(bought, [row["cost"] + 1e-9 * row["quantity"] for _, row in bought])
    suppliers, cells = any(row["supplier"] for _, row in bought), []
    for number, (line, row) in enumerate(shown):
        if suppliers and (not number or shown[number - 1][1]["supplier"] != row["supplier"]):
            own = [other for _, other in bought if other["supplier"] == row["supplier"]]
            spend = sum(other["cost"] for other in own)
            name = row["supplier"] or say("order.no_supplier")
            cells.append([f"■ {name}", say.money(spend) if spend else "", ""])
        amount = say.amount(row["quantity"], line.item.unit)
        if (line.item.pack or 1) != 1:
            amount = say("order.in_packs", packs=row["packs"], amount=amount)
        cells.append([line.item.name, amount, say.short_day(row["arrives"])])
    if cells:
        reply.table = Table(
            [say("common.item"), say("order.quantity"), say("order.arrives")], cells
        )
        keys = {
            "supplier": "order.supplier",
            "item": "common.item",
            "packs": "order.packs",
            "quantity": "order.quantity",
        }
        keys |= {
            "unit": "order.unit",
            "cost": "order.cost",
            "order_on": "order.order_on",
            "arrives": "order.arrives",
        }
        rows = [[(row | {"unit": line.item.unit})[key] for key in keys] for line, row in bought]
        reply.files.append(
            Spreadsheet("order.xlsx", title, [say(key) for key in keys.values()], rows)
        )
    if len(shown) < len(bought):
        reply.details.append(say("common.top_rows", shown=len(shown), count=len(bought)))
    short = sorted(
        (line for line in lines if line.runs_out), key=lambda line: line.runs_out or dt.date.max
    )
    warnings = [
        say("order.runs_out", item=line.item.name, day=line.runs_out, arrives=line.timing.arrives)
        + (
            say("order.use_instead", substitute=line.item.substitute)
            if line.item.substitute
            else ""
        )
        for line in short[:_MOST_WARNINGS]
    ]
    if others := [line.item.name for line in short[_MOST_WARNINGS:]]:
        warnings.append(say("order.also_run_out", items=others))
    if any(
        line.timing.placed > next_order_day(line.item, context.business.today) for line in short
    ):
        warnings.append(say("order.sooner"))
    reply.details += ["\n".join(warnings)] * bool(warnings)
    reply.totals["runs_out"] = {line.item.name: line.runs_out for line in short}
    for day in sorted({row["order_on"] for _, row in bought} - {context.business.today})[:7]:
        reply.details.append(
            say(
                "order.send_on",
                day=day,
                items=[row["item"] for _, row in bought if row["order_on"] == day],
            )
        )
    used = [(line, row) for line, row in pairs if line.daily_use > 0]
    if used := for_a_phone(used, [row["cost"] for _, row in used]):
        cover = {
            line.item.name: (
                line.at_arrival / line.daily_use,
                row["quantity"] / line.daily_use,
                float((line.timing.last - line.timing.first).days + 1),
            )
            for line, row in used
        }
        reply.charts.append(cover_chart(say, title, cover))


def count_notes(stocks: Sequence[tuple[Item, Stock]], today: dt.date) -> Iterator[Note]:
    groups = {
        "negative": [item for item, stock in stocks if stock.closing < 0],
        "uncounted": [item for item, stock in stocks if not stock.counted],
        "stale": [
            item
            for item, stock in stocks
            if stock.counted and (today - stock.counted).days > STALE_DAYS
        ],
        "overdue": [
            item for item, stock in stocks if any(o.arrives < today for o in stock.on_order)
        ],
    }
    for name, items in groups.items():
        if items:
            yield Note(
                f"stock.{name}",
                items=[item.name for item in items],
                item=items[0].name,
                days=STALE_DAYS,
            )


def stock_notes(lines: Sequence[Line], today: dt.date) -> Iterator[Note]:
    yield from count_notes([(line.item, line.stock) for line in lines], today)
    groups = {
        "on_order": [line for line in lines if line.stock.on_order],
        "estimated": [line for line in lines if line.estimated_days],
        "ruled": [line for line in lines if line.ruled is not None],
        "short_lived": [
            line
            for line in lines
            if (line.item.shelf_life or 999) <= (line.timing.last - line.timing.arrives).days
        ],
        "no_room": [
            line
            for line in lines
            if line.good.most < line.need[10] and line.item.max_stock is not None
        ],
        "no_lead": [line for line in lines if line.item.lead_days is None],
        "weekly": [
            line
            for line in lines
            if not line.item.order_days and (line.timing.last - line.timing.first).days == 6
        ],
        "no_cost": [line for line in lines if not line.costed],
    }
    for name, found in groups.items():
        if found:
            yield Note(
                f"order.{name}", items=[line.item.name for line in found], item=found[0].item.name
            )
