"""What staff record: a day's figures, stock, deliveries, pre-orders and promotions."""

import datetime as dt
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field

from sqlmodel import Session

from engine.amounts import Amount, in_own_unit
from engine.days import DAY
from engine.inventory.figures import unexplained
from engine.inventory.ledger import DayOutcome
from engine.services.shop.bookings import Booked, book, check_size
from engine.services.shop.business import Business
from engine.services.shop.day_records import record_day
from engine.services.shop.edits import Edit, editing
from engine.services.shop.plausible import TIMES_THE_USUAL
from engine.services.shop.products import keeps
from engine.services.shop.stock_books import load_books
from engine.services.shop.stock_entries import (
    STOCK_FIELDS,
    Entered,
    check_amount,
    enter,
    meant_amount,
)
from engine.services.shop.stored_forecasts import shop_forecast
from engine.services.shop.usual_use import UsualUse, usual_use
from engine.services.shop.wishes import Entry, How
from storage.day_figures import FIGURES, given_figures, sale_rows
from storage.ledger import open_orders
from storage.notes import Note, Refusal
from storage.preorders import preorders
from storage.tables import FIRST_STAND_IN, Item, Sale, Shop

OF_THE_DAY = (*FIGURES, "sold_out", "promo")
_SAID_BACK = (*OF_THE_DAY, "sold_out_minute", "discount")
_AHEAD = ("made", "promo", "preorder", "ordered", "arrives")
_WILD = 8  # times the usual day


@dataclass(frozen=True)
class RecordedDay:
    item: Item
    day: dt.date
    figures: dict[str, float]  # those typed, and those of sold, made and leftover that are known
    carried: float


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
    customer: str | None = None,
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
                    days[date, item.id] |= _particulars(entry)
                elif entry.field == "preorder":
                    check_size(edit, item, amount or 0, usual[item.id], date)
                    done.lines.append(
                        book(business, session, shop, item, amount or 0, date, how, customer)
                    )
                else:
                    if entry.amount and entries:
                        check_amount(edit, item, entry.field, amount, usual[item.id])
                    done.lines.append(enter(business, session, shop, item, entry, amount, date))
        for (date, item_id), typed in days.items():
            booked = preorders(session, shop.id, date, date)
            item, stored = business.items[item_id], session.get(Sale, (shop.id, item_id, date, ""))
            if how == "add":
                typed |= {name: n + (getattr(stored, name, None) or 0) for name, n in typed.items()}
            else:
                done.notes += _replaced(typed, stored, item)
            _check_figures(edit, typed, item, date, usual[item_id], booked.get((item_id, date), 0))
            record_day(business, session, shop, item, date, typed)
            done.notes += _doubts(typed, item, usual[item_id], edit.what)
            if typed.get("sold") and business.opening(shop).said(date) is False:
                done.notes.append(Note("records.on_a_closed_day", day=date, iso=date.isoformat()))
    done.notes += _written_off(business, shop, done.lines)
    _say_back(business, shop, days, done)
    return done


def on_sale(business: Business, shop: Shop) -> list[int]:
    """The products that "everything" stands for."""
    forecast, ids = shop_forecast(business, shop), business.for_sale
    resting = set(forecast["item_ids"][forecast["resting"]].tolist()) if forecast else set()
    items = (business.items[n] for n in sorted(ids - resting) if n < FIRST_STAND_IN)
    found = [item.id for item in items if (item.discontinued or dt.date.max) > business.today]
    if not found:
        raise Refusal("common.no_data")
    return found


def _due(session: Session, shop: Shop, today: dt.date) -> list[Entry]:
    due = [order for order in open_orders(session, shop.id) if order.arrives <= today]
    if not due:
        raise Refusal("records.nothing_due")
    return [Entry(order.item_id, "received", Amount(order.amount)) for order in due]


def _particulars(entry: Entry) -> dict[str, float]:
    given = {"sold_out_minute": entry.minute, "discount": entry.discount}
    return {name: value for name, value in given.items() if value is not None}


def _check_figures(
    edit: Edit, typed: Mapping[str, float], item: Item, day: dt.date, usual: UsualUse, booked: float
) -> None:
    for name in typed.keys() & FIGURES:
        most = max(TIMES_THE_USUAL * usual.daily, 2 * usual.most_sold, 2 * (item.batch or 0), 50)
        if usual.daily and typed[name] - booked >= most * (item.shelf_life or 1) ** (
            name != "sold"
        ):
            figure = Note(f"records.figure_{name}", value=typed[name])
            edit.ask_first(
                Note("confirm.figure", item=item.name, day=day, figure=figure, usual=usual.daily)
            )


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
            known = {name: getattr(row, name) for name in _SAID_BACK if name in (*typed, *FIGURES)}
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
