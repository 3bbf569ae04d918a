"""What staff record: a day's sales, stock, pre-orders, promotions and items that end."""

import datetime as dt
from collections import defaultdict

from sqlmodel import Session

from bot.commands.asking import Asking
from bot.commands.quantities import in_own_unit
from bot.language.commands import Discontinue, Record
from bot.reply import Reply
from engine.business.ledger import Ledger
from engine.business.supplies import lead_of
from storage.ledger import cancel_orders, open_orders, receive
from storage.notes import Note, Refusal
from storage.plan_inputs import add_preorder
from storage.recording import record_day
from storage.settings import mark_data_changed
from storage.tables import Item, OpenOrder, Sale, Shop, StockEntry

CLOSING_HOUR = 15  # a count from then on is taken as after the day's use
_OF_THE_DAY = ("sold", "made", "leftover", "sold_out", "promo")
_AHEAD = ("made", "promo", "preorder", "ordered")
_WILD = 8  # times the usual day


def record(command: Record, asking: Asking) -> Reply:
    business, say = asking.business, asking.say
    shop = asking.shop(command) if business.shops else asking.shops_to_change(command)[0]
    ledger, lines, notes = Ledger(business, shop), [], []
    with asking.write() as session:
        for date in command.dates or [business.today]:
            days: dict[int, dict[str, float]] = defaultdict(dict)
            for entry in command.entries:
                item = business.items[entry.item]
                if date > business.today and entry.field not in _AHEAD:
                    raise Refusal("records.future", day=date)
                amount = in_own_unit(entry.amount, item) if entry.amount else None
                if entry.field in _OF_THE_DAY:
                    days[item.id][entry.field] = 1.0 if amount is None else amount
                else:
                    lines.append(
                        _enter(
                            session,
                            shop,
                            item,
                            entry.field,
                            amount,
                            date if command.dates else None,
                            asking,
                        )
                    )
            for item, given in ((business.items[n], given) for n, given in days.items()):
                stored = session.get(Sale, (shop.id, item.id, date, ""))
                if stored and stored.sold not in (None, given.get("sold", stored.sold)):
                    notes.append(Note("records.replaced", item=item.name, sold=stored.sold))
                row = record_day(session, shop.id, item, date, given)
                shown = [
                    name
                    for name in _OF_THE_DAY
                    if name in given or (name in _OF_THE_DAY[:3] and getattr(row, name) is not None)
                ]
                parts = [_figure(name, getattr(row, name), asking) for name in shown]
                lines.append(say("records.day", item=item.name, day=date, parts=parts))
                if 0 < _WILD * ledger.usual_use(item) < given.get("sold", 0) - 10:
                    notes.append(Note("records.wild", item=item.name, usual=ledger.usual_use(item)))
        if not command.entries:
            due = [
                order for order in open_orders(session, shop.id) if order.arrives <= business.today
            ]
            lines += [
                _enter(session, shop, business.items[o.item_id], "received", o.amount, None, asking)
                for o in due
            ]
            if not due:
                raise Refusal("records.nothing_due")
    headline = lines[0] if len(lines) == 1 else say("records.several", count=len(lines))
    reply = Reply("recorded", headline + asking.where([shop]), notes=say.notes(notes))
    reply.details = ["\n".join(lines[n : n + 25]) for n in range(0, len(lines), 25)] * (
        len(lines) > 1
    )
    return reply


def _figure(name: str, value: float, asking: Asking) -> str:
    return asking.say(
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
    date: dt.date | None,
    asking: Asking,
) -> str:
    say, today = asking.say, asking.business.today
    day, rest = date or today, 0.0
    if amount is None:  # a delivery of what was ordered
        amount = next(
            (o.amount for o in open_orders(session, shop.id) if o.item_id == item.id), None
        )
        if amount is None:
            raise Refusal("records.how_much", item=item.name)
    if field == "received":
        rest = receive(session, shop.id, item.id, day, amount)
    elif field == "preorder":
        rest = add_preorder(session, shop.id, item.id, day, amount, today)
    elif field == "ordered" and not amount:
        cancel_orders(session, shop.id, item.id)
        return say("records.orders_cancelled", item=item.name)
    elif field == "ordered":
        day = day if day > today else day + dt.timedelta(days=lead_of(item))
        session.add(OpenOrder(shop_id=shop.id, item_id=item.id, amount=amount, arrives=day))
    else:
        late = (
            day < today
            or asking.business.now.hour >= CLOSING_HOUR
            or today in asking.business.opening(shop).traded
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
        rest=say.amount(rest, item.unit),
    )
    return line + (
        say("records.still_due", rest=say.amount(rest, item.unit))
        if rest and field == "received"
        else ""
    )


def discontinue(command: Discontinue, asking: Asking) -> Reply:
    day = None if command.resume else command.date or asking.business.today
    with asking.write() as session:
        for item in command.items:
            session.get_one(Item, item).discontinued = day
        mark_data_changed(session)
    names = [asking.business.items[item].name for item in command.items]
    return Reply(
        "recorded",
        asking.say("records.discontinued" if day else "records.resumed", items=names, day=day),
    )
