"""Settings, status, export and help."""

import re

from bot.language.commands import (
    Export,
    Forget,
    Help,
    ImportAgain,
    Merge,
    Plan,
    Question,
    Set,
    SetKitchen,
    SetLimit,
    ShowUnclear,
    Status,
)
from bot.language.dates import take_dates, take_weekdays
from bot.language.grammar.limits import take_limits
from bot.language.reading import Reading
from bot.language.tokens import Option, Token, Unclear
from engine.amounts import DAYS, MONEY, Amount
from engine.services.shop.wishes import Cap
from storage.exporting import EXPORTS
from storage.notes import Note, Refusal
from storage.units import find_unit
from storage.weekdays import write_weekdays

_OF_THE_BUSINESS = ("day_starts", "country", "timezone", "language", "currency", "model", "name")
ITEM_TEXT = ("unit", "category", "aliases", "supplier", "substitute")
_VALUE = re.compile(
    r"\s*(?:(?:to|as|is)\s|[=:をは])?\s*(?P<value>.+?)"
    r"(?:\s*(?:[にへ]|です|で)(?:設定|変更|変え|切り替え|登録|お願い|し|す)?[ぁ-ん下願]*"
    r"|,? please|,? pls)?[\s.。!]*",
    re.IGNORECASE,
)
HELP_TOPICS = {
    "plan": ("plan", "cue.plan"),
    "forecast": ("forecast", "cue.forecast"),
    "what_if": ("what_if",),
    "order": ("order", "budget", "record.count", "record.received"),
    "policy": ("policy",),
    "record": ("record.sold", "record.leftover", "record.preorder", "undo", "cue.mark"),
    "launch": ("new", "outlook", "groups"),
    "schedule": ("schedule", "subscribe", "manager"),
    "owner": ("usual", "adjust", "ignore", "hours", "add.item", "table.recipes"),
    "reports": ("reports", "takings", "rank", "trend", "cover", "open_orders", "past_sales"),
    "why": ("why",),
    "accuracy": ("accuracy",),
    "weather": ("table.weather", "field.location", "event"),
    "set": ("set", "status"),
    "closed": ("closed", "open"),
    "files": ("files", "export", "cue.format"),
}


def setting(reading: Reading, last: Question | None) -> Set | None:
    told = reading.take("set")
    fields = reading.family("field")
    # With no "set", only the Japanese "…を…に" or "price of X is 252" is an instruction.
    # A bare 原価 140円 is one too, unless it could be a follow-up to a question.
    bare = last is None and reading.find("amount") and not reading.find("plan", "forecast", "order")
    if not (told or bare or re.search(r"を.+に|は.+(です|に)| is (now )?\S", reading.text)):
        return None
    if not told and (reading.find("cue.if") or "?" in reading.text):
        return None
    if not fields:
        if told:
            raise Unclear(Note("settings.which"))
        return None
    word = fields[0]
    field = word.kind("field") or ""
    reading.use(word)
    if field == "channel":
        shop = reading.take_shop()
        if shop is None and not reading.take("none"):
            return Set(field=field, value=_text_after(reading, word, field))
        return Set(field=field, value=None, shop=shop)
    if field == "model" and (named := reading.find("item")):
        item = reading.item(named[0])
        value = None if reading.take("none") else reading.take_kind("model") or reading.take_rest()
        return Set(field=field, item=item, value=value)
    if field == "location":
        shop = reading.take_shop()
        numbers = [token.value.value for token in reading.find("amount")]
        value = None if reading.take("none") else " ".join(map(str, numbers))
        reading.take("amount", "unknown")
        return Set(field=field, value=value, shop=shop)
    if field in _OF_THE_BUSINESS:
        is_named = any(token.end <= word.start for token in reading.find("shop"))
        shop = reading.take_shop() if field == "name" and is_named else None
        return Set(field=field, value=_text_after(reading, word, field), shop=shop)

    names = reading.find("item")
    if not names:
        if reading.find("unknown") or not told:
            return None
        raise Unclear(Note("settings.which_item", field=field))
    item = reading.item(names[0])
    if reading.take("none"):
        return Set(field=field, item=item, value=None)
    if field in ITEM_TEXT:
        before = max(word, names[0], key=lambda token: token.end)
        return Set(field=field, item=item, value=_text_after(reading, before, field))
    if field == "order_days" and (weekdays := take_weekdays(reading)):
        reading.take("every")
        return Set(field=field, item=item, value=write_weekdays(weekdays))
    if not told and bare and field in ("min", "max"):  # more likely meant for a plan
        return None
    amounts = reading.find("amount")
    for token in reading.find("date")[: not amounts]:  # 2日 as a length
        if token.value.month is None:
            reading.use(token)
            return Set(field=field, item=item, value=Amount(token.value.day, DAYS))
    if field == "order_days" or not amounts:
        raise Unclear(Note("settings.which_value", field=Note(f"settings.{field}")))
    if word.has("dearer", "cheaper") and reading.text[amounts[0].end :][:1] != "に":
        raise Unclear(
            Note("settings.which_value", field=Note(f"settings.{field}"))
        )  # by how much, not to what
    if field not in ("price", "cost", "salvage"):
        return Set(field=field, item=item, value=reading.amount(amounts[0]))
    money = min(amounts, key=lambda token: (token.value.unit != MONEY, bool(token.value.unit)))
    return Set(field=field, item=item, value=reading.amount(money), per=take_per(reading))


def take_per(reading: Reading) -> Amount | None:
    """The 1kg of 1kg300円, or the kg of "300 per kg"."""
    for token in reading.find("amount"):
        if token.value.unit not in (None, MONEY):
            return reading.amount(token)
    if (unit := reading.says(r"(?:/|\bper |\ba )([a-z]+|キロ)")) and find_unit(unit[1]):
        return Amount(1, reading.take_text(*unit.span(1)))
    return None


def kitchen(reading: Reading, _last: Question | None) -> SetKitchen | None:
    if not (reading.take("set") or reading.says("を.+に")):
        return None
    reading.take("kitchen")
    shop = reading.take_shop()
    if not shop and reading.find("unknown"):
        if not (shops := [named.name for named in reading.catalogue.names.some("shop")]):
            raise Refusal("settings.one_shop")
        raise Refusal("settings.no_such_shop", value=reading.take_rest(), shops=shops)
    return SetKitchen(shop=shop) if shop or reading.take("none") else None


def language(reading: Reading, _last: Question | None) -> Set | None:
    if not reading.says("にして|に戻|に変|に切|speak|switch"):
        return None
    reading.take("set", "undo")
    return Set(field="language", value=reading.take_kind("language"))


def limit(reading: Reading, _last: Question | None) -> SetLimit | None:
    """set flour limit 15kg, 土曜の廃棄上限を5%に設定, set waste limit none."""
    if reading.find("plan", "forecast", "what_if") or not (
        reading.take("set") or reading.says("を.+に$|解除|^(clear|remove) ")
    ):
        return None
    if not reading.find("waste") and not reading.find("limit"):
        return None
    shop, on_dates = reading.take_shop(), reading.find("date") or reading.family("day")
    dates = take_dates(reading) if on_dates else ()
    weekdays = take_weekdays(reading)
    reading.take("every", "limit")
    is_the_maximum = reading.says("上限") and not (dates or weekdays or reading.find("waste"))
    if is_the_maximum and any(
        named.id not in reading.catalogue.ingredients
        for token in reading.find("item")
        for named in token.value
    ):
        return None
    if reading.take("none"):
        caps = [Cap("waste", None, Amount(0))] * reading.take("waste")
        caps += [_cap_on(reading, item, Amount(0)) for item in reading.take_items() if not caps]
        return SetLimit(caps=tuple(caps), weekdays=weekdays, dates=dates, clear=True, shop=shop)
    wishes = take_limits(reading, Plan())
    for_some_days = (dates or weekdays) and all(b.side != "least" for b in wishes.bounds)
    if (
        (wishes.bounds and not (for_some_days or reading.says(r"\blimit\b")))
        or wishes.min_profit
        or wishes.least_waste
        or any(c.among for c in wishes.caps)
    ):
        return None
    own = (_cap_on(reading, bound.item, bound.amount) for bound in wishes.bounds)
    return SetLimit(caps=(*wishes.caps, *own), weekdays=weekdays, dates=dates, shop=shop)


def _cap_on(reading: Reading, item: int, amount: Amount) -> Cap:
    if item in reading.catalogue.ingredients:
        return Cap("use", item, amount)
    return Cap("make", None, amount, among=(item,))


def _text_after(reading: Reading, token: Token, field: str) -> str:
    match = _VALUE.fullmatch(reading.text, token.end)
    if not match or not match["value"].strip():
        raise Unclear(Note("settings.which_value", field=Note(f"settings.{field}")))
    reading.take_text(match.end("value"), len(reading.text))
    return reading.take_text(*match.span("value"))


def status(reading: Reading, _last: Question | None) -> Status:
    reading.take("status", "set", "day.0")
    return Status(shop=reading.take_shop())


def export(reading: Reading, _last: Question | None) -> Export:
    reading.take("export")
    table = reading.take_kind("table")
    if table is None:
        options = (Option(Note(f"files.table_{t}"), Note(f"files.export_{t}")) for t in EXPORTS)
        raise Unclear(Note("files.export_which"), tuple(options))
    reading.take("files")
    formats = [reading.typed(token).lower() for token in reading.tokens if token.has("cue.format")]
    if not formats:
        return Export(table=table)
    return Export(table=table, format="csv" if "csv" in formats else "xlsx")


def help_(reading: Reading, _last: Question | None) -> Help:
    reading.take("help")
    for topic, tags in HELP_TOPICS.items():
        if reading.take(*tags):
            reading.use(*reading.family("field"), *reading.family("table"))
            return Help(topic=topic)
    return Help(topic="set" if reading.take_kind("field") else "all")


def import_again(reading: Reading, _last: Question | None) -> ImportAgain | None:
    if not (answer := re.search(r"#([0-9a-f]{8}) ([a-z]+)=(\S+)$", reading.text)):
        return None
    reading.take_text(0, len(reading.text))
    return ImportAgain(key=answer[1], hint=answer[2], value=answer[3])


def merge(reading: Reading, _last: Question | None) -> Merge:
    """The second name stays. Names are taken exactly, as the two are likely to be alike."""
    reading.take("merge")
    items = [reading.item(token) for token in reading.find("item")]
    if len(set(items)) != 2 or len(items) != 2:
        raise Unclear(Note("items.which_two"))
    return Merge(gone=items[0], kept=items[1])


def unclear(reading: Reading, _last: Question | None) -> ShowUnclear:
    reading.take("unclear")
    return ShowUnclear()


def forget(reading: Reading, _last: Question | None) -> Forget | None:
    reading.take("forget")
    for token in reading.find("quoted")[:1]:
        return Forget(name=reading.take_text(token.start, token.end))
    if not reading.says("^forget all lessons$|^覚えたことを全部忘れて$"):
        return None
    reading.take_text(0, len(reading.text))
    return Forget(name=None)
