"""Standing orders, whose an order is, promotions with a discount, and deliveries that move."""

import re

from bot.language.commands import Question, Record, SetStandingOrder
from bot.language.dates import take_dates, take_start, take_weekdays
from bot.language.pairing import pairs
from bot.language.reading import Reading
from bot.language.tokens import Unclear
from engine.amounts import PERCENT, Amount
from engine.services.shop.wishes import Entry
from storage.notes import Note, Refusal

_HONOURED = re.compile(r"(?:^|(?<=[ 、,]))([^ 、,\d]{1,12}?)(?:様|さま|さん)")


def take_customer(reading: Reading) -> str | None:
    """for "Tanaka", or 田中様."""
    for token in reading.find("quoted"):
        if not token.has("item", "shop"):
            reading.take_text(token.end, token.end + bool(reading.says("」様")))
            return reading.take_text(token.start, token.end)
    for match in _HONOURED.finditer(reading.text):
        inside = reading.part(*match.span()).tokens
        if inside and inside[0].has("unknown") and not any(t.has("item") for t in inside):
            reading.take_text(*match.span())
            return match[1]
    return None


def standing_order(reading: Reading, _last: Question | None) -> SetStandingOrder | None:
    repeats = reading.find("daily") or (
        reading.find("every")
        and (reading.family("weekday") or reading.find("workdays", "weekend.0"))
    )
    if not (repeats and reading.find("item")) or "?" in reading.text:
        return None
    shop, customer, since = reading.take_shop(), take_customer(reading), take_start(reading)
    weekdays = take_weekdays(reading) or tuple(range(7))
    reading.take("record.preorder", "every", "daily", "set")
    amounts = {}
    if reading.take("cancel", "none", "stop"):
        reading.take("amount")
        amounts = {item: Amount(0) for item in reading.take_items()}
    for pair in pairs(reading, reading.find("item")):
        amounts[reading.item(pair.subject)] = reading.amount(pair.amount)
    if not amounts:
        return None
    return SetStandingOrder(
        amounts=tuple(amounts.items()), weekdays=weekdays, customer=customer, since=since, shop=shop
    )


def discount(reading: Reading, _last: Question | None) -> Record | None:
    shares = [token for token in reading.find("amount") if token.value.unit == PERCENT]
    halves = [token for token in reading.find("times.0.5") if token.has("cheaper")]
    asks = reading.find("what_if", "cue.if", "plan", "forecast", "cue.count") or "?" in reading.text
    if len(shares + halves) != 1 or asks or not reading.says(r"^promo\b|特売|セール"):
        return None
    reading.use(*shares, *halves)
    reading.take("record.promo", "cheaper", "set")
    share = abs(shares[0].value.value) / 100 if shares else 0.5
    if not 0 < share < 1:
        raise Refusal("records.bad_discount")
    shop, dates, items = reading.take_shop(), take_dates(reading), reading.take_items()
    if not dates or not (items or reading.find("everything")):
        return None
    entries = tuple(Entry(item, "promo", discount=share) for item in items or [0])
    return Record(entries=entries, dates=dates, shop=shop, of_everything=not items)


def new_arrival(reading: Reading, _last: Question | None) -> Record | None:
    """delivery shrimp arrives Monday."""
    asks = reading.find("what_if", "cue.if", "cue.count", "when", "order") or "?" in reading.text
    if asks or not reading.find("item") or reading.find("record.preorder"):
        return None
    if not reading.find("delivery", "record.received", "record.ordered") and not reading.says(
        "予定|日"
    ):
        return None
    reading.take("arrival", "delivery", "record.received", "set", "move")
    is_placed = reading.take("record.ordered")
    shop, dates = reading.take_shop(), take_dates(reading)
    if not dates:
        return None
    if len(dates) > 1:
        raise Unclear(Note("records.one_day"))
    entries = [
        Entry(reading.item(pair.subject), "ordered", reading.amount(pair.amount), arrives=dates[0])
        for pair in pairs(reading, reading.find("item"))
    ]
    if not entries and not is_placed:
        entries = [Entry(item, "arrives") for item in reading.take_items()]
    return Record(entries=tuple(entries), dates=dates, shop=shop) if entries else None
