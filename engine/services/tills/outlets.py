"""Which of our shops a till's outlets are, and what they tell of a new business."""

import datetime as dt
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any
from zoneinfo import ZoneInfo

from sqlmodel import Session

from engine.days import DAY
from engine.services.place import settings_of_country
from engine.services.shop.business import Business
from storage.catalog import UNNAMED_SHOP, all_shops
from storage.changes import rename_in_the_log
from storage.first_day import has_sales
from storage.importing.storing.naming import is_unused
from storage.names import name_key, tidy
from storage.notes import Note, Refusal
from storage.receipts import Receipt, all_outlets, save_receipts
from storage.settings import guessed_settings, load_settings, save_guesses
from storage.tables import Shop, TillOutlet

FETCHED_DAYS = 3 * 365


@dataclass(frozen=True)
class Outlet:
    """A location or store, as the till describes it."""

    code: str
    name: str
    timezone: str
    country: str | None = None
    currency: str | None = None
    language: str | None = None


def shop_names(
    business: Business, till: str, outlets: Sequence[Outlet], pairs: str
) -> dict[str, str]:
    """Each outlet's code → the name of its shop, but for those that `pairs` leaves out.

    Taking one shop for another would replace its sales, and taking it for a new one would double
    them. So where a new link could do either, it asks.
    """
    said = _read_pairs(business, pairs)
    names = {o.code: said.get(name_key(o.name), o.name) for o in outlets}
    names = {code: name for code, name in names.items() if name}
    with business.db.read() as session:
        linked = [outlet for outlet in all_outlets(session) if outlet.shop_id]
        taken, keys = {o.shop_id for o in linked}, set(map(name_key, names.values()))
        spare = [shop for shop in business.shops if shop.key not in keys and shop.id not in taken]
        if any(outlet.till == till for outlet in linked) or not spare:
            return names
        if [shop.key for shop in spare] == [UNNAMED_SHOP] and is_unused(session, spare[0]):
            return names
    if len(names) == 1 and [shop.key for shop in business.shops] == [UNNAMED_SHOP]:
        return names | {o.code: UNNAMED_SHOP for o in outlets if name_key(o.name) not in said}
    known = said.keys() | {shop.key for shop in business.shops}
    if theirs := [outlet.name for outlet in outlets if name_key(outlet.name) not in known]:
        ours = [shop.name for shop in spare]
        raise Refusal("tills.which_shop", theirs=theirs, ours=ours, one=theirs[0], other=ours[0])
    return names


def _read_pairs(business: Business, pairs: str) -> dict[str, str]:
    said, keys = {}, {shop.key for shop in business.shops}
    for pair in filter(None, map(tidy, pairs.split(";"))):
        theirs, sign, ours = pair.partition("=")
        if not sign or name_key(ours) not in {*keys, "", UNNAMED_SHOP, name_key(theirs)}:
            raise Refusal("tills.bad_pair", pair=pair, ours=[shop.name for shop in business.shops])
        said[name_key(theirs)] = tidy(ours)
    return said


def stored_outlets(business: Business, till: str, outlets: Sequence[Outlet]) -> list[TillOutlet]:
    """In the same order. New ones are stored, to be fetched from three years ago."""
    with business.db.write() as session:
        known = {outlet.code: outlet for outlet in all_outlets(session) if outlet.till == till}
        if outlets and not known and not has_sales(session):
            _guess_settings(business, session, outlets[0])
        since = business.today - FETCHED_DAYS * DAY
        for outlet in outlets:
            facts: dict[str, Any] = {"name": outlet.name, "timezone": outlet.timezone}
            new: dict[str, Any] = {
                "till": till,
                "code": outlet.code,
                "since": since,
                "fetched_to": 0,
            }
            row = known.setdefault(outlet.code, TillOutlet(**new, **facts))
            row.sqlmodel_update(facts)
            session.add(row)
    return [known[outlet.code] for outlet in outlets]


def _guess_settings(business: Business, session: Session, outlet: Outlet) -> None:
    guesses = settings_of_country(outlet.country, business.today) if outlet.country else {}
    guesses["timezone"] = outlet.timezone
    if outlet.currency:
        guesses["currency"] = outlet.currency
    if outlet.language and "language" not in guessed_settings(session):
        guesses["language"] = "ja" if outlet.language.startswith("ja") else "en"
    save_guesses(session, guesses)


def disagreements(business: Business, outlet: Outlet) -> Iterator[Note]:
    """With our settings, which stay as they are."""
    settings, name = business.settings, outlet.name
    if business.now.astimezone(ZoneInfo(outlet.timezone)).utcoffset() != business.now.utcoffset():
        yield Note("tills.other_zone", name=name, theirs=outlet.timezone, ours=settings.timezone)
    if outlet.currency not in (None, settings.currency):
        yield Note(
            "tills.other_currency", name=name, theirs=outlet.currency, ours=settings.currency
        )


def save_page(
    business: Business,
    outlet_id: int,
    shop_name: str,
    receipts: Sequence[Receipt],
    fetched_to: dt.datetime,
    notes: list[Note],
) -> int:
    """With how far the fetch has got, so that it can be cut off at any point."""
    with business.db.write() as session:
        outlet = session.get_one(TillOutlet, outlet_id)
        if outlet.shop_id is None and any(receipt.lines for receipt in receipts):
            outlet.shop_id = _shop_for(session, outlet, shop_name, notes).id
        outlet.fetched_to = int(fetched_to.timestamp())
        session.flush()
        return save_receipts(session, outlet, receipts, load_settings(session).first_minute)


def _shop_for(session: Session, outlet: TillOutlet, name: str, notes: list[Note]) -> Shop:
    shops = {shop.key: shop for shop in all_shops(session)}
    key, unnamed = name_key(name), shops.get(UNNAMED_SHOP)
    if key in shops and key != UNNAMED_SHOP:
        return shops[key]
    if key == UNNAMED_SHOP and name_key(outlet.name) in shops:
        return unnamed or shops[name_key(outlet.name)]
    shop = Shop(name=outlet.name, key=key)
    if unnamed and (key == UNNAMED_SHOP or is_unused(session, unnamed)):
        shop = unnamed
        rename_in_the_log(session, shop.id, outlet.name, name_key(outlet.name))
        notes.append(Note("tills.same_shop", name=outlet.name))
    else:
        notes.append(Note("tills.new_shop", name=outlet.name))
    shop.name, shop.key = outlet.name, name_key(outlet.name)
    session.add(shop)
    session.flush()
    return shop
