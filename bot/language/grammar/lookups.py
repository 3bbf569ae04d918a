"""Looking up what is stored: past sales, pre-orders, and an item's figures."""

from bot.language.commands import Question, ShowItem, ShowPreorders, ShowSales
from bot.language.dates import take_dates
from bot.language.reading import Reading
from storage.tables import Item

PAST = ("day.-1", "day.-2", "week.-1", "week.-2", "weekend.-1", "month.-1", "last")
_DONE = r"\bdid [\w ]+ (sell|waste)|(?<!be )\bsold\b(?! out)|売れた(?!ら)|売れました|実績"
_FIGURES = ("record.sold", "record.leftover", "waste", "cue.forecast", "best_sellers")


def sales(reading: Reading, _last: Question | None) -> ShowSales | None:
    looks_back = reading.find(*PAST, "best_sellers") or reading.says(_DONE)
    if not looks_back or not reading.find(*_FIGURES) or reading.find("forecast", "plan"):
        return None
    reading.take(*_FIGURES, "in_total", "all_shops")
    shop, dates = reading.take_shop(), take_dates(reading, backwards=True)
    if dates and dates[0] > reading.catalogue.today:
        return None
    return ShowSales(shop=shop, dates=dates, items=reading.take_items())


def preorders(reading: Reading, _last: Question | None) -> ShowPreorders | None:
    if reading.find("item") and not reading.says(r"\?|一覧|\b(list|show)\b"):
        return None
    reading.take("record.preorder")
    shop, dates = reading.take_shop(), take_dates(reading)
    return ShowPreorders(shop=shop, dates=dates, items=reading.take_items())


def item(reading: Reading, _last: Question | None) -> ShowItem | None:
    names = reading.find("item")
    if (
        len(names) != 1
        or reading.find("amount", "set")
        or not reading.says(r"\?|は$|recipe|レシピ|配合")
    ):
        return None
    field = "recipe" if reading.take("table.recipes") else reading.take_kind("field")
    if field is None or field not in ("recipe", *Item.model_fields) or field == "name":
        return None
    return ShowItem(item=reading.item(names[0]), field=field)
