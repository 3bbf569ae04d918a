"""A business's own names, as the context in which its messages are read."""

import datetime as dt
from collections.abc import Mapping, Sequence, Set
from functools import lru_cache

from bot.language.names import Named, Names
from bot.language.reading import Catalogue
from engine.services.lessons import lessons
from engine.services.shop.business import Business
from engine.services.shop.limits import grams
from engine.services.shop.products import keeps
from engine.services.shop.sourcing import is_bought_in
from storage.catalog import UNNAMED_SHOP
from storage.tables import Item, Shop

_KANJI_DIGITS = str.maketrans("123456789", "一二三四五六七八九")  # 食パン一斤
_MONTH_FIRST = {"JP", "US", "CA", "CN", "KR", "TW", "PH", "HU"}


def catalogue_of(business: Business) -> Catalogue:
    shops = [s for s in business.shops if s.name != UNNAMED_SHOP or len(business.shops) > 1]
    ingredients = business.recipes.ingredients - business.for_sale
    bought = {n for n, item in business.items.items() if is_bought_in(business, item)}
    ingredients |= {n for n in bought - business.for_sale if business.items[n].made_here is False}
    month_first = business.settings.country[:2] in _MONTH_FIRST
    goods, taught = bought - ingredients, lessons(business, "name")
    return catalogue_from(
        business.today, business.items, shops, ingredients, goods, month_first, taught
    )


def catalogue_from(
    today: dt.date,
    by_id: Mapping[int, Item],
    shops: Sequence[Shop],
    ingredients: Set[int],
    goods: Set[int],
    month_first: bool,
    taught: Mapping[str, str],
) -> Catalogue:
    """`taught` has names that the shop has picked an item for, with that item's key."""
    items = by_id.values()
    by_key = {item.key: Named("item", item.id, item.name) for item in items if taught}
    categories: dict[str, tuple[int, ...]] = {}
    for item in items:
        if item.category:
            categories[item.category] = (*categories.get(item.category, ()), item.id)
    suppliers = sorted({item.supplier for item in items if item.supplier})
    spellings = (
        *((item.name, Named("item", item.id, item.name)) for item in items),
        *(
            (alias, Named("item", item.id, item.name))
            for item in items
            for alias in item.alias_list
        ),
        *(
            (item.name.translate(_KANJI_DIGITS), Named("item", item.id, item.name))
            for item in items
        ),
        *((typed, by_key[key]) for typed, key in taught.items() if key in by_key),
        *((name, Named("category", name, name)) for name in categories),
        *((name, Named("supplier", name, name)) for name in suppliers),
        *((shop.name, Named("shop", shop.id, shop.name)) for shop in shops),
    )
    return Catalogue(
        today,
        _names(spellings, frozenset(item.unit for item in items if item.unit)),
        categories,
        frozenset(ingredients),
        month_first,
        frozenset(n for n in ingredients if grams(by_id[n])),
        frozenset(item.id for item in items if keeps(item)),
        by_id,
        frozenset(goods),
    )


@lru_cache(maxsize=2)
def _names(spellings: tuple[tuple[str, Named], ...], units: frozenset[str]) -> Names:
    return Names(spellings, units)
