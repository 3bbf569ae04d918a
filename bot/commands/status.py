"""status, help and export."""

from bot.commands.context import Context
from bot.commands.days import closures
from bot.files import ReadyFile
from bot.language.commands import Export, Help, Status
from bot.reply import Action, Reply, Table
from engine.services.shop.forecast_notes import STALE_DAYS
from engine.services.shop.prices import known_prices
from storage.catalog import items_for_sale
from storage.exporting import export_csv
from storage.notes import Note
from storage.tables import Shop


def status(command: Status, context: Context) -> Reply:
    business, say = context.business, context.say
    settings = business.settings
    shops = context.shops(command) if business.shops else []
    traded = sorted(set().union(*(business.opening(shop).traded for shop in shops)))
    lines = [[say("status.now"), f"{say.day(business.today)} {business.now:%H:%M}"]]
    if len(business.shops) > 1:
        lines.append([say("common.shop"), say.listed([shop.name for shop in shops])])
    lines.append([say("status.items"), say.number(len(business.items))])
    lines.append([say("status.recipes"), say.number(len(business.recipes.direct))])
    if len(shops) == 1:
        lines += closures(shops[0], context)
    lines += [
        [say(f"settings.{name}").capitalize(), value] for name, value in vars(settings).items()
    ]
    if traded:
        headline = say("status.sales", first=traded[0], last=traded[-1], days=len(traded))
    else:
        headline = say("status.no_sales")
    return Reply(
        "status",
        headline,
        Table([say("status.what"), say("status.value")], lines, text_columns=2),
        details=say.notes(next_steps(context, shops)),
        totals={
            "today": business.today,
            "shops": [shop.name for shop in business.shops],
            "items": len(business.items),
            "first_sale": traded[0] if traded else None,
            "last_sale": traded[-1] if traded else None,
            **vars(settings),
        },
    )


def next_steps(context: Context, shops: list[Shop]) -> list[Note]:
    """What would most improve the answers, most useful first."""
    business = context.business
    last = max((max(t) for shop in shops if (t := business.opening(shop).traded)), default=None)
    if last is None:
        return [Note("common.no_data")]
    steps = []
    if (age := (business.today - last).days) > STALE_DAYS:
        steps.append(Note("forecast.stale", day=last, days=age))
    prices, costs = known_prices(business, shops[0])
    with business.db.read() as session:
        for_sale = [business.items[item] for item in sorted(items_for_sale(session))]
    for_sale = [item for item in for_sale if not item.discontinued]
    if names := [item.name for item in for_sale if item.id not in prices]:
        steps.append(Note("status.no_price", items=names, item=names[0]))
    if names := [item.name for item in for_sale if business.recipes.cost(item.id, costs) is None]:
        steps.append(Note("status.no_cost", items=names, item=names[0]))
    return steps


def show_help(command: Help, context: Context) -> Reply:
    say = context.say
    headline, *paragraphs = say(f"help.{command.topic}").strip().split("\n\n")
    reply = Reply("help", headline, details=paragraphs)
    if command.topic == "all":
        if not context.business.items:
            reply.details.insert(0, say("common.no_data"))
        messages = (say(f"language.{name}") for name in ("plan", "forecast", "status"))
        reply.actions = [Action(message, message) for message in messages]
    return reply


def export(command: Export, context: Context) -> Reply:
    with context.business.db.read() as session:
        data, count = export_csv(session, command.table)
    headline = context.say(
        "files.exported", table=Note(f"files.table_{command.table}"), count=count
    )
    return Reply(
        "export",
        headline,
        files=[ReadyFile(f"{command.table}.csv", headline, data)],
        totals={"table": command.table, "rows": count},
    )
