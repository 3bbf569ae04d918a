"""What staff record: a day's figures, stock, deliveries, pre-orders and promotions."""

import datetime as dt
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Literal

from sqlmodel import Session

from engine.amounts import Amount, in_own_unit
from engine.days import DAY
from engine.inventory.figures import unexplained
from engine.inventory.ledger import DayOutcome
from engine.services.shop.business import Business
from engine.services.shop.day_records import record_day
from engine.services.shop.edits import Edit, editing
from engine.services.shop.products import keeps
from engine.services.shop.stock_books import load_books
from engine.services.shop.stock_entries import STOCK_FIELDS, Entered, enter, meant_amount
from engine.services.shop.usual_use import UsualUse, usual_use
from engine.services.shop.wishes import Entry
from storage.day_figures import FIGURES, given_figures, sale_rows
from storage.ledger import open_orders
from storage.notes import Note, Refusal
from storage.plan_inputs import preorders, save_preorder
from storage.tables import Item, Sale, Shop

OF_THE_DAY = (*FIGURES, "sold_out", "promo")
_AHEAD = ("made", "promo", "preorder", "ordered")
_WILD = 8  # times the usual day
How = Literal["add", "remove", "replace"] | None


@dataclass(frozen=True)
class RecordedDay:
    item: Item
    day: dt.date
    figures: dict[str, float]  # those typed, and those of sold, made and leftover that are known
    carried: float


@dataclass(frozen=True)
class Booked:
    item: Item
    day: dt.date
    total: float


@dataclass
class Recorded:
    lines: list[Entered | Booked | RecordedDay] = field(default_factory=list)
    notes: list[Note] = field(default_factory=list)


def record(
    business: Business,
    edit: Edit,
    shop: Shop,
    entries: Sequence[Entry],
    dates: Sequence[dt.date] = (),
    how: How = None,
) -> Recorded:
    """With no entries, every order that is due has arrived. `how` says what to do with a figure
    that is already there; unless told, only pre-orders add up."""
    done, today = Recorded(), business.today
    usual = usual_use(business, shop, {entry.item for entry in entries})
    days: dict[tuple[dt.date, int], dict[str, float]] = defaultdict(dict)
    with editing(business, edit) as session:
        for entry in entries or _due(session, shop, today):
            item = business.items[entry.item]
            amount = in_own_unit(entry.amount, item) if entry.amount else None
            if entries and entry.amount and entry.field in STOCK_FIELDS:
                amount = meant_amount(session, shop, item, entry, usual[item.id], done.notes)
            for date in entry.dates or dates or [today]:
                if date > today and entry.field not in _AHEAD:
                    raise Refusal("records.future", day=date)
                if entry.field in OF_THE_DAY:
                    days[date, item.id][entry.field] = 1.0 if amount is None else amount
                elif entry.field == "preorder":
                    done.lines.append(_book(business, session, shop, item, amount or 0, date, how))
                else:
                    done.lines.append(
                        enter(business, session, shop, item, entry.field, amount, date)
                    )
        for (date, item_id), typed in days.items():
            item, stored = business.items[item_id], session.get(Sale, (shop.id, item_id, date, ""))
            if how == "add":
                typed |= {name: n + (getattr(stored, name, None) or 0) for name, n in typed.items()}
            else:
                done.notes += _replaced(typed, stored, item)
            record_day(business, session, shop, item, date, typed)
            done.notes += _doubts(typed, item, usual[item_id], edit.what)
            if typed.get("sold") and business.opening(shop).said(date) is False:
                done.notes.append(Note("records.on_a_closed_day", day=date, iso=date.isoformat()))
    done.notes += _written_off(business, shop, done.lines)
    _say_back(business, shop, days, done)
    return done


def _due(session: Session, shop: Shop, today: dt.date) -> list[Entry]:
    due = [order for order in open_orders(session, shop.id) if order.arrives <= today]
    if not due:
        raise Refusal("records.nothing_due")
    return [Entry(order.item_id, "received", Amount(order.amount)) for order in due]


def _book(
    business: Business,
    session: Session,
    shop: Shop,
    item: Item,
    amount: float,
    day: dt.date,
    how: How,
) -> Booked:
    """Pre-orders add up, and 0 cancels the day's."""
    booked = preorders(session, shop.id, day, day).get((item.id, day), 0.0)
    if how == "remove" and amount > booked:
        raise Refusal("records.not_booked", item=item.name, day=day, booked=booked)
    if how == "replace" or not amount:
        total = amount
    else:
        total = booked - amount if how == "remove" else booked + amount
    save_preorder(session, shop.id, item.id, day, total, business.today)
    return Booked(item, day, total)


def _replaced(typed: Mapping[str, float], stored: Sale | None, item: Item) -> Iterator[Note]:
    for name in ("sold", "made"):
        if name in typed and (old := getattr(stored, name, None)) not in (None, typed[name]):
            yield Note(f"records.replaced_{name}", item=item.name, old=old)


def _doubts(typed: Mapping[str, float], item: Item, usual: UsualUse, text: str) -> Iterator[Note]:
    sold = typed.get("sold", 0)
    if usual.daily and max(_WILD * usual.daily, 2 * usual.most_sold) < sold - 10:
        yield Note("records.wild", item=item.name, usual=usual.daily)
    if "sold_out" in typed and 6 <= sold <= min(22, 0.7 * usual.daily) and " at " in text:
        yield Note("records.not_the_hour", sold=sold, hour=int(sold))


def _written_off(business: Business, shop: Shop, lines: Sequence[object]) -> Iterator[Note]:
    """Says so where what was thrown away is taken to be what had just expired."""
    for line in lines:
        if isinstance(line, Entered) and line.field == "spoiled" and keeps(line.item):
            before = line.day - DAY
            book = load_books(business, shop, [line.item.id], before)[line.item.id]
            if expired := book.expired.get((before - business.today).days):
                amount = min(expired, line.amount)
                yield Note("records.had_expired", item=line.item.name, amount=amount, day=before)


def _say_back(
    business: Business,
    shop: Shop,
    days: Mapping[tuple[dt.date, int], Mapping[str, float]],
    done: Recorded,
) -> None:
    """Each day as it now stands, with the figures that were worked out."""
    if not days:
        return
    first = min(business.today, *(date for date, _ in days))
    books = load_books(business, shop, {item for _, item in days}, first, run_all=True)
    with business.db.read() as session:
        for (date, item_id), typed in days.items():
            item, row = business.items[item_id], sale_rows(session, shop.id, item_id, date)[0]
            known = {name: getattr(row, name) for name in OF_THE_DAY if name in (*typed, *FIGURES)}
            figures = {name: float(value) for name, value in known.items() if value is not None}
            outcome = (
                books[item_id].days[(date - business.today).days]
                if date <= business.today
                else None
            )
            is_sure = outcome is not None and outcome.in_doubt_since is None
            done.lines.append(
                RecordedDay(item, date, figures, outcome.carried if outcome and is_sure else 0.0)
            )
            if outcome and typed.keys() & {*FIGURES, "sold_out"}:
                done.notes += _open_questions(item, row, outcome)


def _open_questions(item: Item, row: Sale, outcome: DayOutcome) -> Iterator[Note]:
    facts = {"item": item.name, "day": row.date, "iso": str(row.date), "left": row.leftover}
    if row.sold is None and "leftover" in given_figures(row):
        if outcome.in_doubt_since is not None:
            missing = row.date - DAY
            yield Note(
                "records.carry_unknown", item=item.name, day=missing, iso=missing.isoformat()
            )
        elif row.planned is not None or row.made is not None:
            yield Note("records.more_was_made", **facts)
        elif keeps(item):
            yield Note("records.made_unknown", **facts)
    elif outcome.others is not None and (gap := unexplained(outcome.figures, outcome.others)):
        yield Note("records.some_gone" if gap > 0 else "records.some_extra", gap=abs(gap), **facts)
