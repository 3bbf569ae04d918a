"""A business's own names, as the context in which its messages are read."""

from functools import lru_cache

from bot.language.names import Named, Names
from bot.language.reading import Catalogue
from engine.services.shop.business import Business
from engine.services.shop.limits import grams
from engine.services.shop.products import keeps
from storage.catalog import UNNAMED_SHOP

_KANJI_DIGITS = str.maketrans("123456789", "一二三四五六七八九")  # 食パン一斤
_MONTH_FIRST = {"JP", "US", "CA", "CN", "KR", "TW", "PH", "HU"}


def catalogue_of(business: Business) -> Catalogue:
    items = business.items.values()
    categories: dict[str, tuple[int, ...]] = {}
    for item in items:
        if item.category:
            categories[item.category] = (*categories.get(item.category, ()), item.id)
    suppliers = sorted({item.supplier for item in items if item.supplier})
    shops = [s for s in business.shops if s.name != UNNAMED_SHOP or len(business.shops) > 1]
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
        *((name, Named("category", name, name)) for name in categories),
        *((name, Named("supplier", name, name)) for name in suppliers),
        *((shop.name, Named("shop", shop.id, shop.name)) for shop in shops),
    )
    ingredients = business.recipes.ingredients - business.for_sale
    return Catalogue(
        business.today,
        _names(spellings, frozenset(item.unit for item in items if item.unit)),
        categories,
        frozenset(ingredients),
        business.settings.country[:2] in _MONTH_FIRST,
        frozenset(n for n in ingredients if grams(business.items[n])),
        frozenset(item.id for item in items if keeps(item)),
    )


@lru_cache(maxsize=2)
def _names(spellings: tuple[tuple[str, Named], ...], units: frozenset[str]) -> Names:
    return Names(spellings, units)
