"""What staff record: a day's sales, stock, pre-orders, promotions and items that end."""

import re

from bot.commands.context import Context
from bot.language.commands import Discontinue, Record
from bot.language.tokens import Option, Unclear
from bot.reply import Reply
from engine.services import records as service
from engine.services.items import set_discontinued
from engine.services.records import Booked, RecordedDay
from engine.services.shop.stock_entries import BareNumber, Entered

_LINES_AT_ONCE = 25


def record(command: Record, context: Context) -> Reply:
    business, say = context.business, context.say
    shop = context.shop(command) if business.shops else context.shops_to_change(command)[0]
    try:
        done = service.record(
            business, context.edit, shop, command.entries, command.dates, command.how
        )
    except BareNumber as bare:
        raise Unclear(bare.note, _units_to_pick(bare, context)) from None
    lines = [_said_back(line, context) for line in done.lines]
    headline = lines[0] if len(lines) == 1 else say("records.several", count=len(lines))
    reply = Reply("recorded", headline + context.where([shop]), notes=say.notes(done.notes))
    if len(lines) > 1:
        starts = range(0, len(lines), _LINES_AT_ONCE)
        reply.details = ["\n".join(lines[n : n + _LINES_AT_ONCE]) for n in starts]
    return reply


def _units_to_pick(bare: BareNumber, context: Context) -> tuple[Option, ...]:
    """The same message, with a unit after the number."""
    say, item, number = context.say, bare.item, f"{bare.value:.10g}"
    places = list(
        re.finditer(
            rf"(?<![\d.,/-]){re.escape(number)}(?![\d.,/-]\d|\d| ?(kg|g|ml|l)\b)", context.text
        )
    )
    if len(places) != 1:
        return ()
    units = {}
    if item.pack and item.pack != 1:
        label = say("records.in_packs", packs=bare.value, pack=say.amount(item.pack, item.unit))
        units[label] = say("records.packs")
    for unit in filter(None, [bare.larger_unit, item.unit or say("records.pieces")]):
        units[say.amount(bare.value, unit)] = unit
    before, after = context.text[: places[0].end()], context.text[places[0].end() :]
    return tuple(Option(label, f"{before} {unit}{after}") for label, unit in units.items())


def _said_back(line: Entered | Booked | RecordedDay, context: Context) -> str:
    say, item = context.say, line.item
    if isinstance(line, Booked):
        total = say.amount(line.total, item.unit)
        return say("records.preordered", item=item.name, day=line.day, total=total)
    if isinstance(line, RecordedDay):
        parts = [_figure(name, value, context) for name, value in line.figures.items()]
        if line.carried:
            parts.append(say("records.carried", value=line.carried))
        return say("records.day", item=item.name, day=line.day, parts=parts)
    if line.field == "ordered" and not line.amount:
        return say("records.orders_cancelled", item=item.name)
    amount = say.amount(line.amount, item.unit)
    words = say(f"records.entered_{line.field}", item=item.name, amount=amount, day=line.day)
    if line.still_due:
        words += say("records.still_due", rest=say.amount(line.still_due, item.unit))
    return words


def _figure(name: str, value: float, context: Context) -> str:
    if name in ("sold_out", "promo") and not value:
        return context.say(f"records.no_{name}")
    return context.say(f"records.figure_{name}", value=value)


def discontinue(command: Discontinue, context: Context) -> Reply:
    day = None if command.resume else command.date or context.business.today
    set_discontinued(context.business, context.edit, command.items, day)
    names = [context.business.items[item].name for item in command.items]
    key = "records.discontinued" if day else "records.resumed"
    return Reply("recorded", context.say(key, items=names, day=day))
