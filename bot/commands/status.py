"""status, help and export."""

from collections import defaultdict
from collections.abc import Sequence

from bot.commands.context import Context
from bot.commands.days import closure_lines
from bot.commands.start import add_ways_in, welcome
from bot.files import ReadyFile, Spreadsheet
from bot.language.commands import Export, Help, Status
from bot.reply import Action, Reply, Table
from engine.services import status as status_service
from engine.services.examples import has_figures
from engine.services.exports import MOST_SHEET_ROWS, export_sheet, export_table
from engine.services.next_steps import next_steps
from storage.notes import Note
from storage.tables import Shop


def status(command: Status, context: Context) -> Reply:
    business = context.business
    say = context.say
    shops = context.shops(command) if business.shops else []
    report = status_service.business_status(business, shops)
    settings = vars(business.settings)
    lines = [[say("status.now"), f"{say.day(business.today)} {business.now:%H:%M}"]]
    if len(business.shops) > 1:
        lines.append([say("common.shop"), say.listed([shop.name for shop in shops])])
    lines.append([say("status.items"), say.number(report.items)])
    lines.append([say("status.recipes"), say.number(report.recipes)])
    if report.closures:
        lines += closure_lines(report.closures, say)
    lines += _habit_lines(shops, context)
    lines += [[say(f"settings.{name}").capitalize(), value] for name, value in settings.items()]
    if report.trading_days:
        headline = say(
            "status.sales", first=report.first_sale, last=report.last_sale, days=report.trading_days
        )
    else:
        headline = say("status.no_sales")
    pilots = [step for step in report.next_steps if step.key == "start.pilot"]  # no missing fact
    first, *later = say.notes([step for step in report.next_steps if step not in pilots])
    reply = Reply(
        "status",
        f"{first}\n{headline}" if business.items else f"{headline}\n{say('start.welcome')}",
        Table([say("status.what"), say("status.value")], lines, text_columns=2),
        details=say.notes(pilots),
        notes=later,
        totals={
            "today": business.today,
            "shops": [shop.name for shop in business.shops],
            "items": report.items,
            "first_sale": report.first_sale,
            "last_sale": report.last_sale,
            **settings,
        },
    )
    if not business.items:
        add_ways_in(reply, context)
    return reply


def _habit_lines(shops: Sequence[Shop], context: Context) -> list[list[str]]:
    """Usual hours and leans, where they are set. Shops that have the same share a line."""
    say = context.say
    having: dict[tuple[str, str], list[Shop]] = defaultdict(list)
    for shop in shops:
        if shop.opens is not None and shop.closes is not None:
            hours = say("status.hours_are", opens=shop.opens, closes=shop.closes)
            having[say("status.hours"), hours].append(shop)
        if shop.lean:
            key = "status.lean_waste" if shop.lean > 0 else "status.lean_sellouts"
            having[say("status.lean"), say(key, steps=abs(shop.lean))].append(shop)
    return [
        [what, value + (context.where(some) if len(some) < len(shops) else "")]
        for (what, value), some in having.items()
    ]


def show_help(command: Help, context: Context) -> Reply:
    say = context.say
    if command.topic == "all" and not context.business.items:
        reply = welcome(context)
        reply.details.append(say("start.later"))
        return reply
    headline, *paragraphs = (
        say(f"help.{command.topic}").strip().replace("\n\n\n", "\n\n").split("\n\n")
    )
    reply = Reply("help", headline, details=paragraphs)
    can_answer = has_figures(context.business)
    if not can_answer and command.topic != "thanks":  # so most of the examples were left out
        reply.details.append(say.note(next_steps(context.business, context.business.shops)[0]))
    if command.topic == "all":
        names = ("plan", "forecast", "status") if can_answer else ("status",)
        messages = (say(f"language.{name}") for name in names)
        reply.actions = [Action(message, message) for message in messages]
    return reply


def export(command: Export, context: Context) -> Reply:
    """Unless one is asked for, a spreadsheet in Slack and CSV at the terminal."""
    say, name = context.say, command.table
    table = Note(f"files.table_{name}")
    wants_sheet = command.format == "xlsx" if command.format else bool(context.origin.channel)
    if wants_sheet and (cells := export_sheet(context.business, name)):
        header, *rows = cells
        count = len(rows)
        reply = Reply("export", say("files.exported", table=table, count=count))
        reply.files = [Spreadsheet(f"{name}.xlsx", reply.headline, header, rows, rounded=False)]
        as_csv = say("status.export_csv", export=Note(f"files.export_{name}"))
        reply.actions = [Action(say("status.as_csv"), as_csv)]
    else:
        exported = export_table(context.business, name)
        count = exported.rows
        reply = Reply("export", say("files.exported", table=table, count=count))
        reply.files = [ReadyFile(f"{name}.csv", reply.headline, exported.csv)]
        if wants_sheet:
            reply.details.append(say("status.too_long_for_a_sheet", most=MOST_SHEET_ROWS))
    reply.totals = {"table": name, "rows": count}
    return reply
