"""Names in a file become ids, making the items and shops that are new."""

from collections.abc import Iterable

import pandas as pd
from sqlmodel import Session, select

from storage.catalog import UNNAMED_SHOP, all_items, all_shops, ensure_shops
from storage.importing.source import FileChoice, FileQuestion, Hints, Report
from storage.names import name_key, near_duplicates, tidy
from storage.notes import Note, Refusal
from storage.tables import Item, OwnForecast, Sale, Shop, TillOutlet


def items_named(session: Session, names: Iterable[str], report: Report) -> dict[str, Item]:
    """An alias stands for its item, unless several items share it."""
    items = all_items(session)
    by_alias: dict[str, list[Item]] = {}
    for item in items:
        for alias in item.alias_list:
            by_alias.setdefault(name_key(alias), []).append(item)
    by_key = {item.key: item for item in items}
    found, aliased, known = {}, [], set(by_key)
    for name in names:
        key = name_key(name)
        if key not in by_key and len(by_alias.get(key, ())) == 1:
            by_key[key] = by_alias[key][0]
            aliased.append(f"{name} → {by_key[key].name}")
        if key not in by_key:
            by_key[key] = Item(name=name, key=key)
            session.add(by_key[key])
        found[name] = by_key[key]
    session.flush()
    new = list(dict.fromkeys(item.name for item in found.values() if item.key not in known))
    if new and report.table in ("sales", "menu"):
        report.notes.append(Note("files.new_items", names=new))
    if pairs := near_duplicates(new, [item.name for item in by_key.values()]):
        shown = [" / ".join(pair) for pair in pairs]
        report.notes.append(
            Note("files.near_duplicates", pairs=shown, one=pairs[0][0], other=pairs[0][1])
        )
    if aliased:
        report.notes.append(Note("files.aliases_used", names=aliased))
    return found


def item_ids(names: pd.Series, items: dict[str, Item]) -> pd.Series:
    return names.map({name: item.id for name, item in items.items()}).astype("int64")


def shop_ids(session: Session, rows: pd.DataFrame, hints: Hints, report: Report) -> pd.Series:
    """From the shop column, else the shop that the user named, else the only shop."""
    names = rows["shop"] if "shop" in rows else pd.Series(None, rows.index, dtype=object)
    if hints.shop and tidy(hints.shop):
        in_file = {name_key(name): name for name in names.dropna().unique()}
        stored = {shop.key for shop in all_shops(session)}
        # A till's own name or number for its one shop need not be the owner's.
        if len(in_file) == 1 and report.layout.key == "files.from_till" and not stored & {*in_file}:
            names = pd.Series(None, rows.index, dtype=object)
        elif in_file.keys() - {name_key(hints.shop)}:
            report.notes.append(Note("files.shop_column_wins", names=list(in_file.values())))
        names = names.fillna(tidy(hints.shop))
    if names.isna().all():
        shops = ensure_shops(session)
        if len(shops) > 1:
            note = Note("files.which_shop", shops=[shop.name for shop in shops])
            raise FileQuestion(note, [FileChoice(s.name, {"shop": s.name}) for s in shops[:20]])
        return pd.Series(shops[0].id, rows.index)
    if names.isna().any():  # one sheet names its shops, and another does not
        raise Refusal("files.no_shop", line=str(names.index[names.isna()][0]))
    return names.map(shops_named(session, names.unique(), report)).astype("int64")


def shops_named(session: Session, names: Iterable[str], report: Report) -> dict[str, int]:
    shops = {shop.key: shop for shop in all_shops(session)}
    keys = {name: name_key(name) for name in names}
    linked = session.exec(select(TillOutlet.name, Shop).join(Shop))
    also_called = {name_key(name): shop for name, shop in linked}  # by a linked till
    keys = {
        n: also_called[k].key if k in also_called.keys() - shops else k for n, k in keys.items()
    }
    if UNNAMED_SHOP in shops and UNNAMED_SHOP not in keys.values():
        # A till names its shop whether or not the business has another.
        only = len(shops) == len(keys) == 1 and report.layout.key == "files.from_till"
        spare = shops[UNNAMED_SHOP] if only or is_unused(session, shops[UNNAMED_SHOP]) else None
    else:
        spare = None
    others = [shop.name for shop in shops.values() if shop is not spare]
    new = []
    for name, key in keys.items():
        if key not in shops:
            shop, spare = spare or Shop(name=name, key=key), None
            shop.name, shop.key = name, key
            session.add(shop)
            shops[key] = shop
            new.append(name)
    session.flush()
    if new and others:
        report.notes.append(Note("files.new_shops", names=new, others=others))
    return {name: shops[key].id for name, key in keys.items()}


def is_unused(session: Session, shop: Shop) -> bool:
    return not (
        session.exec(select(Sale).where(Sale.shop_id == shop.id).limit(1)).first()
        or session.exec(select(OwnForecast).where(OwnForecast.shop_id == shop.id).limit(1)).first()
    )
