"""What staff record: a day's sales, stock, pre-orders, promotions and items that end."""

import datetime as dt
from collections import defaultdict
from collections.abc import Iterator

from sqlmodel import Session

from bot.commands.context import Context
from bot.commands.quantities import in_own_unit
from bot.language.amounts import Amount
from bot.language.commands import Discontinue, Entry, Record
from bot.reply import Reply
from engine.services.shop.ledger import Ledger
from engine.services.shop.supplies import lead_of
from storage.ledger import cancel_orders, open_orders, receive
from storage.notes import Note, Refusal
from storage.plan_inputs import preorders, save_preorder
from storage.recording import record_day
from storage.settings import mark_data_changed
from storage.tables import Item, OpenOrder, Sale, Shop, StockEntry

CLOSING_HOUR = 15  # a count from then on is taken as after the day's use
_OF_THE_DAY = ("sold", "made", "leftover", "sold_out", "promo")
_AHEAD = ("made", "promo", "preorder", "ordered")
_WILD = 8  # times the usual day


def record(command: Record, context: Context) -> Reply:
    business, say = context.business, context.say
    shop = context.shop(command) if business.shops else context.shops_to_change(command)[0]
    ledger, lines, notes = Ledger(business, shop), [], list[Note]()
    days: dict[tuple[dt.date, int], dict[str, float]] = defaultdict(dict)
    with context.write() as session:
        for entry in command.entries or _due(session, shop, business.today):
            item = business.items[entry.item]
            amount = in_own_unit(entry.amount, item) if entry.amount else None
            for date in entry.dates or command.dates or [business.today]:
                if date > business.today and entry.field not in _AHEAD:
                    raise Refusal("records.future", day=date)
                if entry.field in _OF_THE_DAY:
                    days[date, item.id][entry.field] = 1.0 if amount is None else amount
                elif entry.field == "preorder":
                    lines.append(
                        _preorder(session, shop, item, amount or 0, date, command, context)
                    )
                else:
                    lines.append(_enter(session, shop, item, entry.field, amount, date, context))
        for (date, item_id), given in days.items():
            item, stored = business.items[item_id], session.get(Sale, (shop.id, item_id, date, ""))
            if command.how == "add":
                given = _added(given, stored)
            else:
                notes += _replaced(given, stored, item)
            row = record_day(session, shop.id, item, date, given)
            shown = [
                name
                for name in _OF_THE_DAY
                if name in given or (name in _OF_THE_DAY[:3] and getattr(row, name) is not None)
            ]
            parts = [_figure(name, getattr(row, name), context) for name in shown]
            lines.append(say("records.day", item=item.name, day=date, parts=parts))
            notes += _doubts(given, item, ledger, context)
            if given.get("sold") and business.opening(shop).said(date) is False:
                notes.append(Note("records.on_a_closed_day", day=date, iso=date.isoformat()))
    headline = lines[0] if len(lines) == 1 else say("records.several", count=len(lines))
    reply = Reply("recorded", headline + context.where([shop]), notes=say.notes(notes))
    reply.details = ["\n".join(lines[n : n + 25]) for n in range(0, len(lines), 25)] * (
        len(lines) > 1
    )
    return reply


def _due(session: Session, shop: Shop, today: dt.date) -> list[Entry]:
    due = [order for order in open_orders(session, shop.id) if order.arrives <= today]
    if not due:
        raise Refusal("records.nothing_due")
    return [Entry(order.item_id, "received", Amount(order.amount)) for order in due]


def _added(given: dict[str, float], stored: Sale | None) -> dict[str, float]:
    return {name: value + (getattr(stored, name, None) or 0) for name, value in given.items()}


def _replaced(given: dict[str, float], stored: Sale | None, item: Item) -> Iterator[Note]:
    for name in ("sold", "made"):
        if name in given and (old := getattr(stored, name, None)) not in (None, given[name]):
            yield Note(f"records.replaced_{name}", item=item.name, old=old)


def _doubts(
    given: dict[str, float], item: Item, ledger: Ledger, context: Context
) -> Iterator[Note]:
    usual, sold = ledger.usual_use(item), given.get("sold", 0)
    if usual and max(_WILD * usual, 2 * ledger.most_use(item)) < sold - 10:
        yield Note("records.wild", item=item.name, usual=usual)
    if "sold_out" in given and 6 <= sold <= min(22, 0.7 * usual) and " at " in context.text:
        yield Note("records.not_the_hour", sold=sold, hour=int(sold))


def _preorder(
    session: Session,
    shop: Shop,
    item: Item,
    amount: float,
    day: dt.date,
    command: Record,
    context: Context,
) -> str:
    """Pre-orders add up, and 0 cancels the day's."""
    say, booked = context.say, preorders(session, shop.id, day, day).get((item.id, day), 0.0)
    if command.how == "remove" and amount > booked:
        raise Refusal("records.not_booked", item=item.name, day=day, booked=booked)
    totals = {"replace": amount, "remove": booked - amount}
    total = amount and totals.get(command.how or "add", booked + amount)
    save_preorder(session, shop.id, item.id, day, total, context.business.today)
    return say("records.preordered", item=item.name, day=day, total=say.amount(total, item.unit))


def _figure(name: str, value: float, context: Context) -> str:
    return context.say(
        f"records.no_{name}"
        if name in ("sold_out", "promo") and not value
        else f"records.figure_{name}",
        value=value,
    )


def _enter(
    session: Session,
    shop: Shop,
    item: Item,
    field: str,
    amount: float | None,
    day: dt.date,
    context: Context,
) -> str:
    say, today, rest = context.say, context.business.today, 0.0
    if amount is None:  # a delivery of what was ordered
        amount = next(
            (o.amount for o in open_orders(session, shop.id) if o.item_id == item.id), None
        )
        if amount is None:
            raise Refusal("records.how_much", item=item.name)
    if field == "received":
        rest = receive(session, shop.id, item.id, day, amount)
    elif field == "ordered" and not amount:
        cancel_orders(session, shop.id, item.id)
        return say("records.orders_cancelled", item=item.name)
    elif field == "ordered":
        day = day if day > today else day + dt.timedelta(days=lead_of(item))
        session.add(OpenOrder(shop_id=shop.id, item_id=item.id, amount=amount, arrives=day))
    else:
        late = (
            day < today
            or context.business.now.hour >= CLOSING_HOUR
            or today in context.business.opening(shop).traded
        )
        session.add(
            StockEntry(
                shop_id=shop.id,
                item_id=item.id,
                date=day,
                kind=field,
                amount=amount,
                at_closing=late,
            )
        )
    line = say(
        f"records.entered_{field}",
        item=item.name,
        amount=say.amount(amount, item.unit),
        day=day,
    )
    return line + (
        say("records.still_due", rest=say.amount(rest, item.unit))
        if rest and field == "received"
        else ""
    )


def discontinue(command: Discontinue, context: Context) -> Reply:
    day = None if command.resume else command.date or context.business.today
    with context.write() as session:
        for item in command.items:
            session.get_one(Item, item).discontinued = day
        mark_data_changed(session)
    names = [context.business.items[item].name for item in command.items]
    return Reply(
        "recorded",
        context.say("records.discontinued" if day else "records.resumed", items=names, day=day),
    )
