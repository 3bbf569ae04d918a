"""New items, their groups, and their outlook."""

import re
from dataclasses import replace

from bot.language.commands import Groups, NewItem, Outlook, Question, SaveLaunch
from bot.language.dates import take_dates
from bot.language.grammar.limits import money
from bot.language.pairing import pairs
from bot.language.reading import Reading
from bot.language.tokens import Token, Unclear
from engine.amounts import MONEY, STORES
from storage.notes import Note, Refusal


def new_item(reading: Reading, base: NewItem) -> NewItem:
    reading.take("new", "forecast", "called", "in_total", "what_if")
    like = [token for token in reading.find("item") if _is_a_model(reading, token)][:1]
    reading.take("like")
    names = [t for t in reading.find("quoted") if t not in like and not t.has("category")][:1]
    name = reading.take_text(names[0].start, names[0].end) if names else None
    like_id = reading.item(like[0]) if like else base.like
    shops, model, dates = _take_shops(reading), reading.take_kind("model"), take_dates(reading)
    category, stores, price = base.category, base.stores, base.price
    for token in reading.find("category")[:1]:
        category = reading.named(token, "category").name
    named_price = {pair.amount for pair in pairs(reading, reading.find("field.price"))}
    for token in reading.find("amount"):
        if token.value.unit == STORES or reading.take_beside(token, -1, "store_count"):
            stores = reading.amount(token).value
        elif token.value.unit == MONEY or token in named_price:
            price = money(reading, token)
    if stores == 0:
        raise Refusal("launch.no_stores")
    reading.take("field.price", "field.category")
    loose = reading.find("item", "unknown")
    if (
        len(loose) == 1
        and like_id is None
        and reading.catalogue.names.exact(reading.typed(loose[0]))
    ):
        like_id = reading.item(loose[0])
    elif loose and name is None:
        name = reading.take_text(loose[0].start, _end_of_name(reading, loose))
    return replace(
        base,
        shop=shops[0] if shops else base.shop,
        shops=shops or base.shops,
        model=model or base.model,
        dates=dates[:1] or base.dates,
        name=name or base.name,
        category=category,
        like=like_id,
        stores=stores,
        price=price,
    )


def _take_shops(reading: Reading) -> tuple[int, ...]:
    """at A, B and C. After the first, a name that is an item's too, or a number, is a shop's."""
    shops = list(iter(reading.take_shop, None))
    for position, token in enumerate(reading.tokens[1:], 1):
        named = [n for n in reading.catalogue.names.exact(reading.typed(token)) if n.tag == "shop"]
        before = [t for t in reading.tokens[:position] if t in reading.taken or not t.droppable]
        if not (shops and named and before) or token in reading.taken:
            continue
        if any(n.tag == "shop" for n in reading.catalogue.names.exact(reading.typed(before[-1]))):
            reading.use(token)
            shops.append(int(named[0].id))
    return tuple(dict.fromkeys(shops))


def _is_a_model(reading: Reading, token: Token) -> bool:
    after_like = re.search(r"\b(like|to) (the |our )?$", reading.text[: token.start], re.IGNORECASE)
    return bool(after_like) or reading.beside(token, 1, "like") is not None


def _end_of_name(reading: Reading, loose: list[Token]) -> int:
    """An unquoted name runs on until a word that something else has used."""
    used = min(
        (t.start for t in reading.taken if t.start > loose[0].start), default=len(reading.text)
    )
    return max(token.end for token in loose if token.start < used)


def save(reading: Reading, last: Question | None) -> SaveLaunch | None:
    if not (isinstance(last, NewItem) or reading.find("new")):
        return None
    reading.take("save", "set")
    base = last if isinstance(last, NewItem) else NewItem()
    item = new_item(reading, base)
    if base.name and item.name != base.name:
        raise Unclear(Note("launch.save_which", name=item.name))
    return SaveLaunch(item=item)


def groups(reading: Reading, _last: Question | None) -> Groups:
    reading.take("groups", "new")
    category = next(
        (reading.named(token, "category").name for token in reading.find("category")), None
    )
    given = [
        t
        for t in reading.find("amount")
        if re.search(r"\b(d|range)\W*$", reading.text[: t.start], re.I)
    ]
    d = reading.amount(given[0]).value if given else None
    reading.take("spread")
    count = next((reading.amount(token).value for token in reading.find("amount")), None)
    if count not in (None, 2, 3, 4):
        raise Refusal("launch.group_count")
    return Groups(category=category, d=d, count=int(count) if count else None)


def outlook(reading: Reading, base: Outlook) -> Outlook | None:
    """ "The outlook for Saturday" is a forecast."""
    asks = reading.take("outlook") or re.search(
        r"\blast\W*$|\blast (long|or)\b", reading.text, re.I
    )
    if not asks and not (reading.find("new") and reading.find("cue.outlook")):
        return None
    reading.take("last", "new", "forecast", "discontinue", "not")
    return replace(base, items=reading.take_items() or base.items)
