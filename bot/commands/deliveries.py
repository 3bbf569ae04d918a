"""deliveries: what a central kitchen sends to each shop; and which shop has the kitchen."""

from bot.commands.accept import offer
from bot.commands.context import Context
from bot.commands.forecast import with_unit
from bot.commands.plan_advice import no_plan, stock_warnings
from bot.files import Spreadsheet
from bot.language.commands import Deliveries, SetKitchen
from bot.reply import PHONE_ROWS, Reply, Table
from engine.services import deliveries as service
from engine.services.deliveries import Consignment


def deliveries(command: Deliveries, context: Context) -> Reply:
    say, shops = context.say, context.shops(command)
    may_accept = bool(context.origin.conversation) and len(shops) > 1 and not command.items
    found = service.deliveries(context.business, shops, command.dates, command.items, may_accept)
    advised = found.advised
    if advised and advised.no_fit:
        return no_plan(advised.no_fit, context)
    title = say("plan.deliveries", days=found.dates, where=context.where(shops))
    sent = [each for each in found.deliveries if each.send]
    reply = Reply("plan", title if sent else say("plan.no_deliveries", title=title))
    reply.rows = [
        {"date": each.day, "shop": each.shop.name, "item": each.item.name, "send": each.send}
        for each in found.deliveries
    ]
    if sent:
        rows = _by_shop(sent, context)
        reply.table = Table([say("common.item"), say("plan.send")], rows[: 2 * PHONE_ROWS])
        if len(rows) > 2 * PHONE_ROWS:
            reply.details.append(say("plan.more_deliveries", count=len(sent)))
        header = [say(key) for key in ("common.date", "common.shop", "common.item", "plan.send")]
        cells = [[each.day, each.shop.name, each.item.name, each.send] for each in sent]
        reply.files.append(Spreadsheet("deliveries.xlsx", title, header, cells))
    if any(each.is_accepted for each in found.deliveries):
        reply.details.append(say("plan.some_accepted" if advised else "plan.all_accepted"))
    if advised:
        reply.details += [say("plan.not_accepted"), *stock_warnings(advised, context)]
        reply.notes = say.notes(advised.notes)
        offer(reply, advised.proposal, context)
    return reply


def _by_shop(sent: list[Consignment], context: Context) -> list[list[str]]:
    say, several_days, rows = context.say, len({each.day for each in sent}) > 1, []
    for before, each in zip([None, *sent], sent, strict=False):
        if before is None or (before.day, before.shop) != (each.day, each.shop):
            rows.append([f"■ {each.shop.name}", say.short_day(each.day) if several_days else ""])
        rows.append([with_unit(each.item), say.number(each.send)])
    return rows


def set_kitchen(command: SetKitchen, context: Context) -> Reply:
    service.set_kitchen(context.business, context.edit, command.shop)
    if command.shop is None:
        return Reply("recorded", context.say("settings.no_kitchen"))
    return Reply("recorded", context.say("settings.kitchen_set", shop=context.shop(command).name))
