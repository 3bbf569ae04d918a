"""What is stored, said back: past sales, pre-orders, and an item's figures."""

from bot.commands.context import Context
from bot.commands.forecast import with_unit
from bot.commands.records import customer_words
from bot.commands.settings import value_words
from bot.files import Spreadsheet
from bot.language.commands import ShowItem, ShowPreorders, ShowSales
from bot.reply import PHONE_ROWS, Reply, Table
from engine.services.items import column_value, recipe_of
from engine.services.preorders import list_preorders
from engine.services.sales import past_sales
from storage.notes import Note


def show_sales(command: ShowSales, context: Context) -> Reply:
    say = context.say
    shops = context.shops(command)
    report = past_sales(context.business, shops, command.dates, command.items)
    title = say("status.sales_title", days=report.dates, where=context.where(shops))
    reply = Reply(
        "status",
        title,
        notes=say.notes(report.notes),
        totals={"sold": report.sold, "leftover": report.leftover},
    )
    if report.share_a_unit:
        parts = [say("records.figure_sold", value=say.amount(report.sold, report.unit))]
        if report.leftover is not None:
            left = say.amount(report.leftover, report.unit)
            parts.append(say("records.figure_leftover", value=left))
        reply.headline = say("plan.headline", title=title, parts=parts)
    lines = []
    for one in report.items:
        reply.rows.append({"sold": one.sold, "leftover": one.leftover, "item": one.item.name})
        left = "-" if one.leftover is None else say.number(one.leftover)
        lines.append([with_unit(one.item), say.number(one.sold), left])
    header = [say(key) for key in ("common.item", "common.sold", "what_if.total_leftover")]
    _add_table(reply, [name.capitalize() for name in header], lines, "sales.xlsx", context)
    return reply


def show_preorders(command: ShowPreorders, context: Context) -> Reply:
    say = context.say
    shop = context.shop(command)
    bookings = list_preorders(context.business, shop, command.dates, command.items)
    headline = say("status.preorders" if bookings else "status.no_preorders")
    reply = Reply("status", headline + context.where([shop]))
    lines = []
    for one in bookings:
        reply.rows.append({"date": one.date, "item": one.item.name, "amount": one.amount})
        whose = customer_words(one.customers, say)
        lines.append([f"{say.day(one.date)} {one.item.name}{whose}", say.number(one.amount)])
    header = [say("common.item"), say("status.preorders")]
    _add_table(reply, header, lines, "preorders.xlsx", context)
    return reply


def show_item(command: ShowItem, context: Context) -> Reply:
    say = context.say
    item = context.business.items[command.item]
    if command.field == "recipe":
        parts = [
            f"{part.ingredient.name} {say.amount(part.amount, part.ingredient.unit)}"
            for part in recipe_of(context.business, item)
        ]
        words = say.listed(parts, None) or say("common.none")
    else:
        value = column_value(context.business, context.wanted_shop(command), item, command.field)
        words = value_words(item, command.field, value, say)
    field = Note(f"settings.{command.field}")
    return Reply("status", say("status.of_item", item=item.name, field=field, value=words))


def _add_table(
    reply: Reply, header: list[str], lines: list[list[str]], name: str, context: Context
) -> None:
    reply.table = Table(header, lines[:PHONE_ROWS]) if lines else None
    if len(lines) > PHONE_ROWS:
        reply.details.append(context.say("common.top_rows", shown=PHONE_ROWS, count=len(lines)))
        reply.files.append(Spreadsheet(name, reply.headline, header, lines))
