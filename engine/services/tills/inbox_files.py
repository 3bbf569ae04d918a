"""Takes in a file that a till has saved, perhaps for the twentieth time today.

Whole days are an ordinary import, which is logged and can be undone. A day that is still going on
is stored as a link's is.
"""

import datetime as dt
from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from engine.days import DAY
from engine.services.import_effects import keep_effects
from engine.services.imports import with_what_is_known
from engine.services.locale_guesses import guess_from_files
from engine.services.shop.business import Business
from engine.services.shop.edits import Edit, editing
from engine.services.shop.rights import Role
from engine.services.tills.linked_days import store_and_settle, synced_key
from engine.services.tills.trading_hours import trading_hours
from storage.changes import Author, mark_as_import
from storage.importing.pipeline import read_file, store_rows
from storage.importing.source import Hints, Report, Upload
from storage.importing.storing.amounts import in_own_units
from storage.importing.storing.linked_sales import mark_whole, partial_dates
from storage.importing.storing.naming import item_ids, items_named, shop_ids
from storage.notes import Note
from storage.settings import mark_data_changed, save_setting
from storage.tables import Shop

_RECENT = 7 * DAY  # for which a day that was left unfinished may be finished by a later file
_STAFFS = {"made", "leftover", "sold_out", "promo"}


@dataclass
class TakenIn:
    reports: list[Report]
    again_at: dt.datetime | None = None  # when its last day is over, and it should be read again
    whole: list[tuple[int, str]] = field(default_factory=list)  # shops' days that it finishes


def take_in(
    business: Business,
    upload: Upload,
    saved: dt.datetime,
    shop: str | None,
    others: Sequence[Upload],
) -> TakenIn:
    """With a member's rights, so that no file changes what a manager has set."""
    if guess_from_files(business, [upload]):
        business = business.reloaded()
    hints = Hints(business.today, business.settings.timezone, shop, others=others)
    hints = with_what_is_known(business, hints)
    tables = read_file(upload, hints)
    taken, saved = TakenIn([report for _, report in tables]), saved.astimezone(business.now.tzinfo)
    finished, unfinished = [], []
    for rows, report in tables:
        if report.table == "sales" and "sold" in rows and not _STAFFS & set(rows):
            is_part = _in_unfinished_days(business, rows, hints, report, saved, taken)
            unfinished += [(rows[is_part], report)] if is_part.any() else []
            rows = rows[~is_part]
        finished += [(rows, report)] if len(rows) else []
    if finished:
        edit = Edit(Author("inbox"), f"import {upload.name}", role=Role.MEMBER)
        with editing(business, edit) as session:
            mark_as_import(session)
            for shop_id, date in taken.whole:  # the import marks it again, if it looks cut short
                mark_whole(session, shop_id, date)
                mark_data_changed(session, shop_id)
            for rows, report in finished:
                store_rows(session, rows, hints, report)
            keep_effects(session, [report for _, report in finished])
    for rows, report in unfinished:
        _store_so_far(business.reloaded(), rows, hints, report, saved)
    return taken


def _in_unfinished_days(
    business: Business,
    rows: pd.DataFrame,
    hints: Hints,
    report: Report,
    saved: dt.datetime,
    taken: TakenIn,
) -> np.ndarray:
    """Those of a day that is not over, or that was far from over when the file was saved."""
    with business.db.write() as session, session.begin_nested() as trial:
        ids = shop_ids(session, rows, hints, Report("", layout=report.layout)).to_numpy()
        shops = [Shop(**session.get_one(Shop, int(n)).model_dump()) for n in np.unique(ids)]
        stored = {s.id: partial_dates(session, s.id, str(business.today - _RECENT)) for s in shops}
        trial.rollback()  # of any new shop, which is for the import to make
    saved_on = (saved - dt.timedelta(minutes=business.settings.first_minute)).date()
    dates, is_part = rows["date"].to_numpy(), np.zeros(len(rows), dtype=bool)
    for shop in shops:
        own, parts = set(dates[ids == shop.id]), set()
        for day in (day for day in {saved_on, business.today} if str(day) in own):
            hours = trading_hours(business, shop, day)
            if business.now < hours.over:
                taken.again_at = max(hours.over, taken.again_at or hours.over)
                parts.add(str(day))
            elif day == saved_on and saved < hours.winds_down:
                report.notes.append(Note("files.part_day", day=day))
                parts.add(str(day))
        is_part |= (ids == shop.id) & np.isin(dates, list(parts))
        taken.whole += [(shop.id, date) for date in own - parts if stored[shop.id].get(date)]
    return is_part


def _store_so_far(
    business: Business, rows: pd.DataFrame, hints: Hints, report: Report, saved: dt.datetime
) -> None:
    with business.db.write() as session:
        items = items_named(session, rows["item"].unique(), report)
        lines = rows[
            [n for n in ("date", "minute", "receipt", "price", "cost") if n in rows]
        ].assign(
            sold=in_own_units(rows, "sold", "item", items, report.notes).to_numpy(),
            item_id=item_ids(rows["item"], items).to_numpy(),
            run=rows["run"].fillna("").to_numpy() if "run" in rows else "",
        )
        if "category" in rows:
            for name, category in rows.groupby("item")["category"].last().dropna().items():
                items[name].category = items[name].category or category
        by_id = {item.id: item for item in items.values()}
        for shop_id, own in lines.groupby(shop_ids(session, rows, hints, report).to_numpy()):
            shop = session.get_one(Shop, int(shop_id))
            stored = partial_dates(session, shop.id, own["date"].min())
            # Part of a past day never takes the place of the whole.
            own = own[[d == str(business.today) or stored.get(d, True) for d in own["date"]]]
            partial = dict.fromkeys(own["date"].unique(), True)
            store_and_settle(business, session, shop, own, by_id, partial, report)
            if str(business.today) in partial:
                is_today = saved.date() >= business.today
                until = min(saved, business.now) if is_today else business.now
                save_setting(session, synced_key(shop.id), until.isoformat(timespec="seconds"))
