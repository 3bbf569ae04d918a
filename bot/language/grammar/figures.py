"""Whose figure each amount in a record is, and what it counts."""

import re
from dataclasses import replace

from bot.language.dates import own_days
from bot.language.pairing import listed_with, pairs
from bot.language.reading import Reading
from bot.language.tokens import Token, Unclear
from engine.amounts import PACKS, Amount
from engine.services.shop.wishes import Entry
from storage.notes import Note
from storage.units import is_measured

_OF_THE_DAY = {"sold", "made", "leftover", "sold_out"}
_WASTE = re.compile("waste|廃棄|ロス", re.IGNORECASE)
_JOINED = re.compile(r" ?(と|and|plus|[+&x×*])? ?", re.IGNORECASE)


def take_figures(reading: Reading) -> list[Entry]:
    names, words = reading.find("item"), reading.family("record")
    values = _values(reading, names, words)
    amounts, days = list(values), own_days(reading, list(values))
    wholes = [token for token in amounts if len(amounts) > 1 and _is_the_whole(reading, token)]
    reading.use(*wholes)
    labels = {pair.amount: pair.subject for pair in pairs(reading, words)}
    one_each = len(words) == 1 and len(amounts) <= max(len(names), len(days))
    for_all = one_each or (words and words[0].start < names[0].start)
    entries: list[Entry] = []
    for token in amounts:
        word = labels.get(token, words[0] if for_all else None)
        reading.amount(token)
        if token in wholes:
            field, word = "made", None
        elif word is None and {word.kind("record") for word in words} - _OF_THE_DAY:
            raise Unclear(Note("records.twice"))
        else:
            field = (word and word.kind("record")) or "sold"
        reading.use(*filter(None, [word]))
        for name in _whose(reading, token, names, amounts):
            entry = Entry(reading.item(name), field, values[token], days.get(token, ()))
            entries += _as_meant(reading, entry, word)
    for word in reading.family("record"):
        entries += _without_an_amount(reading, word, names, entries)
    if len({(entry.item, entry.field, entry.dates) for entry in entries}) < len(set(entries)):
        raise Unclear(Note("records.twice"))
    return list(dict.fromkeys(entries))


def _values(reading: Reading, names: list[Token], words: list[Token]) -> dict[Token, Amount]:
    """The amounts, with two that make one put together: 3ケースと5本, 25kg 2袋, 42じゃなくて45."""
    values: dict[Token, Amount] = {}
    for token in reading.find("amount"):
        last, new = next(reversed(values), None), token.value
        if last is None:
            values[token] = new
            continue
        old, between = values[last], reading.text[last.end : token.start]
        joined = _JOINED.fullmatch(between) and len(names) == len(words) == 1
        if re.fullmatch(" ?(じゃ|では)なくて?[、 ]*", between):
            reading.take("not")
            values[last] = reading.amount(token)
        elif re.fullmatch(",? not ", between):
            reading.take("not")
        elif joined and old.unit == PACKS and new.unit != PACKS and not is_measured(new.unit):
            values[last] = replace(old, loose=reading.amount(token).value)
        elif joined and is_measured(old.unit) and new.unit == PACKS:
            values[last] = replace(old, value=old.value * reading.amount(token).value)
        elif old.unit is None and between in ("、", "〜", "~", "か", " or "):
            raise Unclear(Note("records.one_figure", typed=reading.text[last.start : token.end]))
        else:
            values[token] = new
            continue
        reading.use(token)
    return values


def _is_the_whole(reading: Reading, token: Token) -> bool:
    """The 30 of 30個中4個残り, or of "4 left out of 30"."""
    before, after = reading.text[: token.start], reading.text[token.end :]
    if re.search(r"\b(out|left|\d+) of (the )?$", before, re.IGNORECASE):
        reading.take_beside(token, -1, "run_out")
        return True
    return bool(re.match("中|のうち", after))


def _whose(reading: Reading, token: Token, names: list[Token], amounts: list[Token]) -> list[Token]:
    """An amount belongs to the item before it, unless the message puts amounts first."""
    before = [name for name in names if name.start < token.start]
    following = reading.tokens[reading.tokens.index(token) + 1 :]
    leads = next((t for t in following if not t.droppable), None)
    name = before[-1] if before else names[0]
    if amounts[0].start < names[0].start and leads and leads in names:
        name = leads
    if len(names) == 1 or not reading.says(r"\beach\b|ずつ|づつ|各|それぞれ"):
        return [name]
    if len(listed := listed_with(reading, name)) < len(names):
        raise Unclear(Note("records.each"))
    return listed


def _as_meant(reading: Reading, entry: Entry, word: Token | None) -> list[Entry]:
    """What is left of an ingredient is its stock. Bread that is thrown away was left over,
    unless it keeps."""
    is_ingredient = entry.item in reading.catalogue.ingredients
    carries_over = is_ingredient or entry.item in reading.catalogue.keeping
    if entry.field == "leftover" and carries_over and word and _WASTE.search(reading.typed(word)):
        return [replace(entry, field="spoiled")]
    if entry.field == "leftover" and is_ingredient:
        return [replace(entry, field="count")]
    if entry.field == "spoiled" and word and word.has("cue.thrown") and not carries_over:
        return [replace(entry, field="leftover")]
    if entry.field == "sold_out":
        return [replace(entry, field="sold"), replace(entry, amount=None)]
    return [entry]


def _without_an_amount(
    reading: Reading, word: Token, names: list[Token], entries: list[Entry]
) -> list[Entry]:
    field = word.kind("record") or ""
    if field not in ("sold_out", "promo", "received") and any(e.field == field for e in entries):
        reading.use(word)
        return []
    undone = reading.take("cancel", "not", "none")
    if field not in ("sold_out", "promo", "received") and not (
        undone and field in ("preorder", "ordered", "leftover", "count")
    ):
        return []
    reading.use(word)
    nearest = [name for name in names if name.start < word.start][-1:] or names[:1]
    named = [name for name in names if name not in reading.taken] or nearest
    items = [reading.item(name) for name in named]
    if field == "sold_out" and all(item in reading.catalogue.ingredients for item in items):
        return [Entry(item, "count", Amount(0)) for item in items]
    return [Entry(item, field, Amount(0) if undone else None) for item in items]
