"""What was accepted, said back: a plan's quantities, or an order with each supplier's sheet."""

import re
from itertools import groupby

from bot.commands.context import Context
from bot.commands.forecast import with_unit
from bot.files import Spreadsheet
from bot.messages.voice import exact
from bot.reply import PHONE_ROWS, Action, Reply, Table
from engine.services.accept import Acceptance, AcceptedLine


def accepted_reply(found: Acceptance, context: Context) -> Reply:
    say = context.say
    if found.kind == "order" and not found.count:
        return Reply("recorded", say("accept.nothing_ordered"))
    reply = Reply("recorded", say(f"accept.{found.kind}_done", days=found.days, count=found.count))
    lines = [line for line in found.lines if line.amount or line.is_changed]
    if found.kind == "order":
        reply.details.append(say("accept.send_sheets"))
        lines.sort(key=lambda line: line.item.supplier or "")
        reply.files += _supplier_sheets([line for line in lines if line.amount], context)
    else:
        message = say("forms.closing_message")
        if len(context.business.shops) > 1 and len({line.shop.id for line in lines}) == 1:
            message = say("common.at_shop", shop=lines[0].shop.name, text=message)
        reply.actions.append(Action(say("forms.closing"), message, opens_form=True))
    changed_first = sorted(range(len(lines)), key=lambda n: not lines[n].is_changed)
    shown = [lines[n] for n in sorted(changed_first[:PHONE_ROWS])]
    header = [say("common.item"), say("plan.make" if found.kind == "plan" else "order.quantity")]
    if any(line.is_changed for line in shown):
        header.append(say("common.before"))
    rows = [
        [
            line_name(line, found, context),
            _quantity(line, line.amount, found, context),
            _quantity(line, line.proposed, found, context) if line.is_changed else "",
        ][: len(header)]
        for line in shown
    ]
    reply.table = Table(header, rows) if rows else None
    if len(shown) < len(lines):
        reply.details.insert(0, say("accept.some_lines", shown=len(shown), count=len(lines)))
        if found.kind == "plan":
            reply.files.append(_plan_sheet(lines, reply.headline, context))
    reply.rows = [
        {"date": line.day, "shop": line.shop.name, "item": line.item.name, "quantity": line.amount}
        for line in found.lines
    ]
    return reply


def line_name(
    line: AcceptedLine, found: Acceptance, context: Context, name: str | None = None
) -> str:
    """With its day and its shop, where a plan has several."""
    if found.kind == "order":
        return line.item.name
    parts = [name or with_unit(line.item)]
    if any(other.day != line.day for other in found.lines):
        parts.append(context.say.short_day(line.day))
    if any(other.shop.id != line.shop.id for other in found.lines):
        parts.append(line.shop.name)
    return " ".join(parts)


def _quantity(line: AcceptedLine, amount: float, found: Acceptance, context: Context) -> str:
    if found.kind == "plan" or not amount:
        return exact(amount)
    return context.say.in_packs(amount, line.item.unit, line.item.pack)


def _plan_sheet(lines: list[AcceptedLine], title: str, context: Context) -> Spreadsheet:
    keys = ("common.date", "common.shop", "common.item", "plan.make")
    cells = [[line.day, line.shop.name, with_unit(line.item), line.amount] for line in lines]
    return Spreadsheet("plan-accepted.xlsx", title, list(map(context.say, keys)), cells)


def _supplier_sheets(lines: list[AcceptedLine], context: Context) -> list[Spreadsheet]:
    """Each has only its own supplier's lines and no costs, so that it can be sent as it is."""
    say, sheets = context.say, []
    keys = ("common.item", "order.packs", "order.pack", "order.total", "order.unit")
    header = [say(key) for key in (*keys, "order.arrives")]
    for supplier, own in groupby(lines, lambda line: line.item.supplier or ""):
        cells = [
            [line.item.name, line.packs, line.item.pack, line.amount, line.item.unit, line.day]
            for line in own
        ]
        name = "-".join(["order", *re.findall(r"\w+", supplier)])[:60]
        title = say("accept.sheet", supplier=supplier or say("order.no_supplier"))
        sheets.append(Spreadsheet(f"{name}.xlsx", title, header, cells))
    return sheets
