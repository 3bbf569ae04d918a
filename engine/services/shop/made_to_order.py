"""Which products are made when a customer asks, and so are on no bake list."""

import re
from collections.abc import Sequence

from engine.days import DAY
from engine.services.shop.business import Business
from engine.services.shop.expected import Expected
from storage.day_figures import made_lately
from storage.names import tidy
from storage.notes import Note
from storage.tables import Item

# It must end the name: a latte is a drink, but a coffee cake is not.
_DRINK = re.compile(
    r"(?:\b(?:coffee|espresso|americano|latte|cappuccino|macchiato|mocha|cortado|flat white"
    r"|long black|babyccino|chai|tea|hot chocolate|smoothie|milkshake)s?"
    r"|コーヒー|珈琲|エスプレッソ|アメリカーノ|(?:カフェ|抹茶|ソイ|アイス|ホット|ティー|茶)ラテ"
    r"|カプチーノ|カフェオレ|カフェモカ|紅茶|(?:アイス|ホット|ミルク|レモン)ティー|スムージー)"
    r"(?: ?[(-]? ?(?:small|medium|regular|large|hot|iced?|[sml]|\d+ ?oz|ホット|アイス)\)?)?$"
)
_DRINKS = re.compile("(hot )?(drinks?|beverages?)|coffees?|teas?|ドリンク|飲み?物|コーヒー")
_LATELY = 56


def leave_off_the_list(
    business: Business, sheet: Expected, named: Sequence[int] = ()
) -> list[Note]:
    """Blanks their rows. An item that only looks like a drink stays if it was `named`."""
    said = [item for item in sheet.items if item.made_to_order]
    guessed = [
        item
        for item in sheet.items
        if item.made_to_order is None and item.id not in named and looks_like_a_drink(item)
    ]
    if guessed:
        with business.db.read() as session:
            ids, since = [item.id for item in guessed], business.today - _LATELY * DAY
            batched = made_lately(session, sheet.shop.id, ids, since)
        guessed = [item for item in guessed if item.id not in batched]
    selling = {item.id for item, known in zip(sheet.items, sheet.known, strict=True) if known.any()}
    if not selling - {item.id for item in (*said, *guessed)}:  # then they are what the shop makes
        guessed = []
    sheet.known[[item in said or item in guessed for item in sheet.items]] = False
    groups = {"owner.off_the_list": said, "owner.taken_as_drinks": guessed}
    return [
        Note(key, items=names, item=names[0])
        for key, items in groups.items()
        if (names := [item.name for item in items if item.id in selling])
    ]


def looks_like_a_drink(item: Item) -> bool:
    if item.batch or item.shelf_life or item.prep_days:
        return False
    name, category = (tidy(text or "").lower() for text in (item.name, item.category))
    if category:
        return bool(_DRINKS.fullmatch(category))
    return bool(_DRINK.search(name)) and not re.search("(cream|afternoon|high) tea", name)
