"""Works out days of sales from a link's receipts."""

import datetime as dt
from collections.abc import Collection, Iterator, Sequence

import pandas as pd
from sqlmodel import Session, col, select

from engine.days import DAY
from engine.services.import_effects import effects_of
from engine.services.shop.business import Business
from engine.services.shop.settling import settle
from engine.services.tills.trading_hours import end_of_day, trading_hours
from storage import receipts
from storage.catalog import all_items
from storage.day_figures import note_sales_period, sales_periods
from storage.effects import changed_facts, touched_tables
from storage.importing.source import Report
from storage.importing.storing.amounts import in_own_units
from storage.importing.storing.linked_sales import Rewritten, store_linked_sales
from storage.importing.storing.naming import items_named
from storage.names import name_key
from storage.notes import Note, Refusal
from storage.settings import (
    get_setting,
    mark_data_changed,
    save_setting,
)
from storage.tables import Change, Item, Shop, TillProduct

_AT_A_TIME = 100  # days in a transaction, so that nobody waits long for the database
_DAY_STARTS, _LAST_CHANGE = "_till_day_starts", "_till_last_change"


def synced_key(shop_id: int) -> str:
    """Of the setting that holds the time up to which a link has brought today's sales."""
    return f"_synced_at:{shop_id}"


def follow_changes(business: Business) -> None:
    """Outdates the days that a file, the undo of a file or a merge, or `day_starts` touched."""
    with business.db.write() as session:
        if get_setting(session, _DAY_STARTS) != business.settings.day_starts:
            receipts.redate_receipts(session, business.settings.first_minute)
            save_setting(session, _DAY_STARTS, business.settings.day_starts)
        seen = int(get_setting(session, _LAST_CHANGE) or 0)
        for change in session.exec(
            select(Change).where(Change.id > seen).order_by(col(Change.id))
        ).all():
            save_setting(session, _LAST_CHANGE, str(change.id))
            is_a_merge = change.undoes is not None and _moved_an_item(session, change)
            while change.undoes:
                change = session.get_one(Change, change.undoes)
            if (effects := effects_of(change)) and effects.days:
                receipts.outdate_days(session, *effects.days)
            elif is_a_merge:
                receipts.outdate_days(session, dt.date.min, dt.date.max)


def _moved_an_item(session: Session, undo: Change) -> bool:
    """Whether it has brought back an item with its sales, or, as a redo, taken them away again."""
    logged_under = session.get_one(Change, undo.undoes).undoes or undo.id
    items = changed_facts(session, logged_under, "item")
    has_sales = "sale" in touched_tables(session, logged_under)
    return has_sales and any(fact.old is None or fact.new is None for fact in items)


def write_days(business: Business, shop: Shop, notes: list[Note]) -> set[dt.date]:
    """For a shop whose receipts have all been fetched, up to `business.now`. Gives the days that
    changed."""
    with business.db.read() as session:
        waiting = receipts.open_days(session, shop.id)
    over = {day: _is_over(business, shop, day) for day in waiting}
    due = [day for day, outdated in waiting.items() if outdated or over[day]]
    report, written = Report("", "sales"), []
    for start in range(0, len(due), _AT_A_TIME):
        days = {day: over[day] for day in due[start : start + _AT_A_TIME]}
        with business.db.write() as session:
            written.append(_write(business, session, shop, days, report))
    with business.db.write() as session:
        save_setting(session, synced_key(shop.id), business.now.isoformat(timespec="seconds"))
    notes += _merged(report.notes)
    if written and len(totals := pd.concat([each.totals for each in written])):
        old, new, day = totals["old"].sum(), totals["new"].sum(), totals.index[0]
        facts = {"shop": shop.name, "count": len(totals), "day": dt.date.fromisoformat(day)}
        notes.append(Note("tills.replaced", old=old, new=new, **facts))
    return {dt.date.fromisoformat(date) for each in written for date in each.dates}


def _is_over(business: Business, shop: Shop, day: dt.date) -> bool:
    if day < business.today - 2 * DAY or business.now >= end_of_day(business, shop, day):
        return True
    with business.db.read() as session:
        minutes = receipts.receipt_lines(session, shop.id, [day])["minute"]
    latest = int(minutes.max()) if len(minutes) else 0
    return business.now >= trading_hours(business, shop, day, latest).over


def _write(
    business: Business, session: Session, shop: Shop, over: dict[dt.date, bool], report: Report
) -> Rewritten:
    lines = receipts.receipt_lines(session, shop.id, list(over))
    products = receipts.products_of(session, shop.id)
    sold = set(lines["product"])
    found = dict(_items_of(session, [p for p in products if p.id in sold], report))
    lines = lines[lines["product"].isin(found)]
    size = lines["product"].map({product: size for product, (_, size) in found.items()})
    lines = lines.assign(
        item_id=lines["product"].map({product: item.id for product, (item, _) in found.items()}),
        sold=lines["sold"] * size,
        price=lines["price"] / size,
    )
    left_out = [product for product in products if product.id in sold - found.keys()]
    items = _known_as(session, [product for product in products if product not in left_out])
    partial = {str(day): not is_over for day, is_over in over.items()}
    written = store_and_settle(business, session, shop, lines, items, partial, report)
    for day, is_over in over.items():
        receipts.mark_written(session, shop.id, day, is_over)
    return written


def store_and_settle(
    business: Business,
    session: Session,
    shop: Shop,
    lines: pd.DataFrame,
    items: dict[int, Item],
    partial: dict[str, bool],
    report: Report,
) -> Rewritten:
    """No model sees an unfinished day, so more of one leaves the stored forecasts as they are."""
    written = store_linked_sales(session, shop.id, lines, items, partial, report)
    if whole := [date for date in partial if not partial[date]]:
        _extend_period(session, shop, dt.date.fromisoformat(max(whole)))
    if written.dates:
        first = dt.date.fromisoformat(min(written.dates))
        settle(business, session, {shop.id: dict.fromkeys(business.items, first)}, outdates=False)
        if written.was_whole or written.dates & set(whole) or not business.opening(shop).traded:
            mark_data_changed(session, shop.id)
    return written


def _extend_period(session: Session, shop: Shop, until: dt.date) -> None:
    """From a link's first day to its latest whole one, no line means no sale."""
    if span := receipts.receipt_span(session, shop.id, until):
        for period in sales_periods(session, shop.id):
            if period.first == span[0] and period.last < span[1]:
                session.delete(period)
        note_sales_period(session, shop.id, *span)


def _items_of(
    session: Session, products: Sequence[TillProduct], report: Report
) -> Iterator[tuple[int, tuple[Item, float]]]:
    """Each product's item, and how much of that one of it is."""
    items = items_named(session, [product.name for product in products], report)
    for product in products:
        item = items[product.name]
        item.category = item.category or product.category
        one = pd.DataFrame({"item": [product.name], "sold": 1.0, "sold_unit": product.unit or None})
        try:
            size = in_own_units(one, "sold", "item", items, []).iloc[0] if product.unit else 1.0
        except Refusal as refusal:
            cause = refusal.note.facts["cause"]
            report.notes.append(Note("tills.left_out", item=item.name, cause=cause))
        else:
            yield product.id, (item, size)


def _known_as(session: Session, products: Collection[TillProduct]) -> dict[int, Item]:
    """The stored items that these names stand for."""
    items = all_items(session)
    keys = {name_key(name) for item in items for name in (item.name, *item.alias_list)}
    own = {item.key for item in items}
    shared = pd.Series([name_key(alias) for item in items for alias in item.alias_list])
    keys -= set(shared[shared.duplicated()]) - own
    names = [product.name for product in products if name_key(product.name) in keys]
    return {item.id: item for item in items_named(session, names, Report("")).values()}


def _merged(notes: list[Note]) -> list[Note]:
    """One of each kind, though the days were written in several goes."""
    new = [name for note in notes if note.key == "files.new_items" for name in note.facts["names"]]
    firsts = {
        (note.key, note.key == "tills.left_out" and note.facts["item"]): note
        for note in notes[::-1]
    }
    returns = sum(note.facts["count"] for note in notes if note.key == "files.net_return")
    sums = {"files.new_items": {"names": new}, "files.net_return": {"count": returns}}
    return [Note(note.key, **note.facts | sums.get(note.key, {})) for note in firsts.values()]
