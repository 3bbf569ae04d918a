"""What staff record, and undo."""

import re

from bot.language.amounts import Amount
from bot.language.commands import (
    Discontinue,
    Entry,
    Log,
    Plan,
    Question,
    Record,
    ShowStock,
    Undo,
    WhatIf,
)
from bot.language.dates import take_dates
from bot.language.pairing import pairs
from bot.language.reading import Reading
from bot.language.tokens import Token, Unclear
from storage.notes import Note, Refusal

FIELDS = (
    "sold",
    "made",
    "leftover",
    "sold_out",
    "count",
    "received",
    "spoiled",
    "ordered",
    "preorder",
    "promo",
)
TRIGGERS = (*(f"record.{field}" for field in FIELDS), "day.-1")
_AHEAD = {"preorder", "ordered", "promo"}
_QUESTIONS = (
    "plan",
    "forecast",
    "what_if",
    "cue.if",
    "cue.count",
    "policy",
    "why",
    "accuracy",
    "order",
)


def record(reading: Reading, last: Question | None) -> Record | ShowStock | None:
    words, amounts = reading.family("record"), reading.find("amount")
    fields = {word.kind("record") for word in words}
    if (
        fields == {"count"}
        and not amounts
        and not reading.find("run_out", "order", "policy", "none")
    ):
        reading.use(*words)
        reading.take("status", "day.0")
        return ShowStock(shop=reading.take_shop(), items=reading.take_items())
    asks = any(token not in words for token in reading.find(*_QUESTIONS)) or reading.text.endswith(
        "?"
    )
    a_limit = (
        isinstance(last, Plan | WhatIf)
        and all(word.has("waste") for word in words)
        and not reading.find("day.-1")
    )
    if asks or a_limit:
        return None
    reading.take("set")
    shop, dates = reading.take_shop(), take_dates(reading, backwards=not fields & _AHEAD)
    names, amounts = reading.find("item"), reading.find("amount")
    if not names:
        if fields != {"received"} or amounts:
            return Record(entries=()) if reading.find("unknown") and amounts and words else None
        reading.use(*words)
        return Record(entries=(), shop=shop)
    if len(dates) > 1 and not fields <= _AHEAD:
        raise Refusal("records.one_day")
    if "preorder" in fields and not dates:
        raise Unclear(Note("records.which_day"))
    if len(names) > 1 and re.search(r"\beach\b|ずつ|づつ|各|それぞれ", reading.text, re.I):
        raise Unclear(Note("records.each"))
    reading.take(*["time"] * ("sold_out" in fields))
    entries = [
        entry for token in amounts for entry in _figures(reading, token, names, words, amounts)
    ]
    for word in reading.family("record"):
        entries += _without_an_amount(reading, word, names, entries)
    if len({(entry.item, entry.field) for entry in entries}) < len(set(entries)):
        raise Unclear(Note("records.twice"))
    return (
        Record(entries=tuple(dict.fromkeys(entries)), dates=dates, shop=shop) if entries else None
    )


def _figures(
    reading: Reading, token: Token, names: list[Token], words: list[Token], amounts: list[Token]
) -> list[Entry]:
    """An amount belongs to the item before it, unless the message puts amounts first."""
    before = [name for name in names if name.start < token.start]
    following = reading.tokens[reading.tokens.index(token) + 1 :]
    leads = next((t for t in following if not t.droppable), None)
    name = (
        leads
        if amounts[0].start < names[0].start and leads in names
        else (before or names)[-1 if before else 0]
    )
    assert name is not None
    whole = Reading(reading.text, reading.tokens, reading.context)
    whole.use(*(t for t in whole.find("amount") if t not in amounts))
    word = next((pair.subject for pair in pairs(whole, words) if pair.amount is token), None)
    if word is None and words and (words[0].start < names[0].start or len(amounts) == len(names)):
        word = words[0] if words[0].start < names[0].start or len(words) == 1 else None
    reading.use(*filter(None, [word]))
    item, field = reading.item(name), (word and word.kind("record")) or "sold"
    if field == "leftover" and item in reading.context.ingredients:
        field = "spoiled" if word and word.has("waste") else "count"
    elif (
        field == "spoiled"
        and word
        and word.has("cue.thrown")
        and item not in reading.context.ingredients
    ):
        field = "leftover"
    if field == "sold_out":
        return [Entry(item, "sold", reading.amount(token)), Entry(item, "sold_out")]
    return [Entry(item, field, reading.amount(token))]


def _without_an_amount(
    reading: Reading, word: Token, names: list[Token], entries: list[Entry]
) -> list[Entry]:
    field, undone = word.kind("record") or "", reading.take("cancel", "not", "none")
    if field not in ("sold_out", "promo", "received") and not (
        undone and field in ("preorder", "ordered", "leftover", "count")
    ):
        if any(entry.field == field for entry in entries):
            reading.use(word)
        return []
    reading.use(word)
    nearest = [name for name in names if name.start < word.start][-1:] or names[:1]
    named = [name for name in names if name not in reading.taken] or nearest
    items = [reading.item(name) for name in named]
    if field == "sold_out" and all(item in reading.context.ingredients for item in items):
        return [Entry(item, "count", Amount(0)) for item in items]
    return [Entry(item, field, Amount(0) if undone else None) for item in items]


def discontinue(reading: Reading, _last: Question | None) -> Discontinue | None:
    if reading.find(*_QUESTIONS, "outlook") or "?" in reading.text:
        return None
    resume = reading.take("resume")
    reading.take("discontinue")
    temporary = reading.find("every", "until_after") or re.search(
        r"\b(only|until|till)\b|だけ|のみ|曜日?は", reading.text, re.I
    )
    dates, items = take_dates(reading), reading.take_items()
    if temporary or len(dates) > 1:
        raise Unclear(Note("records.for_good"))
    if not items and not reading.unused():
        raise Unclear(Note("records.which_item"))
    return Discontinue(items=items, date=dates[0] if dates else None, resume=resume)


def undo(reading: Reading, _last: Question | None) -> Undo:
    reading.take("undo", "cancel", "last", "set", "log", "files", "cue.that")
    numbers = [int(reading.amount(token).value) for token in reading.find("amount")[:1]]
    return Undo(number=numbers[0] if numbers else None)


def log(reading: Reading, _last: Question | None) -> Log:
    reading.take("log", "last")
    return Log()
