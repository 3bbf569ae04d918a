"""What staff record: a day's sales, stock, pre-orders, promotions and items that end."""

import re
from collections.abc import Mapping
from dataclasses import replace

from bot.commands.context import Context
from bot.language.commands import Discontinue, Record, SetStandingOrder
from bot.language.tokens import Option, Unclear
from bot.messages.voice import Voice
from bot.reply import Action, Reply
from engine.amounts import in_own_unit
from engine.services import records as service
from engine.services.items import resume, set_discontinued
from engine.services.preorders import set_standing_orders
from engine.services.records import RecordedDay
from engine.services.shop.bookings import Booked
from engine.services.shop.stock_entries import BareNumber, Entered

_LINES_AT_ONCE = 25


def record(command: Record, context: Context) -> Reply:
    business, say = context.business, context.say
    shop = context.shop(command) if business.shops else context.shops_to_change(command)[0]
    entries = command.entries
    if command.of_everything:
        entries = tuple(replace(entries[0], item=n) for n in service.on_sale(business, shop))
    try:
        done = service.record(
            business, context.edit, shop, entries, command.dates, command.how, command.customer
        )
    except BareNumber as bare:
        raise Unclear(bare.note, _units_to_pick(bare, context)) from None
    lines = [_said_back(line, context) for line in done.lines]
    headline = lines[0] if len(lines) == 1 else say("records.several", count=len(lines))
    reply = Reply("recorded", headline + context.where([shop]), notes=say.notes(done.notes))
    if len(lines) > 1:
        starts = range(0, len(lines), _LINES_AT_ONCE)
        reply.details = ["\n".join(lines[n : n + _LINES_AT_ONCE]) for n in starts]
    for line in done.lines:
        if isinstance(line, Booked) and line.planned is not None:
            reply.notes.append(
                say("records.booked_after_plan", item=line.item.name, made=line.planned)
            )
            again = context.at_shop(command, say("records.plan_again", iso=line.day.isoformat()))
            reply.actions = [Action(say("records.replan"), again)]
    return reply


def standing_order(command: SetStandingOrder, context: Context) -> Reply:
    business, say = context.business, context.say
    shop = context.shop(command)
    amounts = {n: in_own_unit(amount, business.items[n]) for n, amount in command.amounts}
    first = set_standing_orders(
        business, context.edit, shop, amounts, command.weekdays, command.customer, command.since
    )
    when = say("records.each_day")
    if len(command.weekdays) < 7:
        when = say("records.each_week", days=[say.weekday(day) for day in command.weekdays])
    lines = [
        say(
            "records.standing" if amount else "records.standing_ended",
            item=business.items[n].name,
            amount=say.amount(amount, business.items[n].unit),
            when=when,
            day=first,
            where=context.where([shop]),
            whose=say("records.whose", names=[command.customer]) if command.customer else "",
        )
        for n, amount in amounts.items()
    ]
    reply = Reply("recorded", lines[0], details=lines[1:])
    if any(amounts.values()):
        reply.notes.append(say("records.standing_on_top"))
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
        words = say("records.preordered", item=item.name, day=line.day, total=total)
        return words + customer_words(line.customers, say)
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


def customer_words(customers: Mapping[str, float], say: Voice) -> str:
    names = [f"{name} {say.number(amount)}" for name, amount in customers.items()]
    return say("records.whose", names=names) if names else ""


def _figure(name: str, value: float, context: Context) -> str:
    if name in ("sold_out", "promo") and not value:
        return context.say(f"records.no_{name}")
    return context.say(f"records.figure_{name}", value=value)


def discontinue(command: Discontinue, context: Context) -> Reply:
    day = command.date or context.business.today
    change = resume if command.resume else set_discontinued
    change(context.business, context.edit, command.items, day)
    names = [context.business.items[item].name for item in command.items]
    key = "records.resumed" if command.resume else "records.discontinued"
    if command.resume and day > context.business.today:
        key = "records.resumed_from"
    return Reply("recorded", context.say(key, items=names, day=day))
