"""The changes that a what-if supposes: weather, prices, costs, promotions and demand."""

import re
from collections.abc import Iterator

from bot.language.grammar.nearby import ingredient_near, is_target, items_near, near, signed_share
from bot.language.reading import Reading
from bot.language.tokens import Token, Unclear
from engine.amounts import DEGREES, MONEY, PERCENT, RAIN
from engine.services.shop.suppositions import Supposition
from storage.notes import Note, Refusal

_ASSUMED_DEGREES = 5.0


def take_changes(reading: Reading) -> Iterator[Supposition]:
    yield from _weather(reading)
    yield from _prices(reading)
    for word in reading.find("promo"):
        reading.use(word)
        wanted = not (
            reading.take_beside(word, -1, "not") or reading.take_beside(word, 1, "not", "none")
        )
        yield Supposition("promo", float(wanted), items_near(reading, word))
    for token in [*_amounts(reading, PERCENT), *reading.family("times")]:
        if ingredient_near(reading, token) or near(reading, token, "waste"):
            continue
        share, words = signed_share(reading, token)
        if share is not None:
            yield Supposition("demand", share, items_near(reading, *words))
    if reading.take("closed"):
        yield Supposition("closed")


def _weather(reading: Reading) -> Iterator[Supposition]:
    reading.take("table.weather")
    kind, measured = reading.take_kind("rain"), _amounts(reading, RAIN)
    if snow := kind != "0" and reading.says(r"\bsnow\w*|雪"):
        reading.guesses.append(Note("what_if.snow_as_rain", typed=snow[0]))
    if kind or measured:
        reading.use(*reading.family("rain")[: bool(kind and kind != "0")])
        rain = reading.amount(measured[0]).value if measured else float(kind or 0)
        yield Supposition("rain", 0.0 if reading.take("not") else rain)
    words, degrees = reading.find("warmer", "colder"), _amounts(reading, DEGREES)
    reading.take("temperature", "warmer", "colder")
    if degrees:
        reading.use(degrees[0])
        value, marks = degrees[0].value.value, [w for w in words if w.has("comparing")]
        marks = marks or list(filter(None, [near(reading, degrees[0], "more", "less")]))
        reading.use(*marks)
        if is_target(reading, degrees[0]):
            reading.take("until_after", "more", "less")
        if degrees[0].value.written.endswith("f"):
            value = (value - 32 * (not marks or is_target(reading, degrees[0]))) / 1.8
        if not -60 <= value <= 60:
            raise Refusal("what_if.wild_temperature", typed=reading.typed(degrees[0]))
        if marks and not is_target(reading, degrees[0]):
            yield Supposition("warmer", -value if marks[0].has("colder", "less") else value)
        else:
            yield Supposition("temperature", value)
    elif words:
        yield Supposition("warmer", _ASSUMED_DEGREES * (1 if words[0].has("warmer") else -1))


def _prices(reading: Reading) -> Iterator[Supposition]:
    for token in [*reading.find("amount"), *reading.family("times")]:
        unit = token.value.unit if token.value else PERCENT
        word = near(
            reading,
            token,
            "field.price",
            "field.cost",
            "dearer",
            "cheaper",
            past=("item", "category", "more", "less"),
        )
        word = token if token.has("cheaper") else word  # 半額
        of_an_item = unit == MONEY and near(reading, token, "item", past=("more", "less"))
        if unit not in (None, MONEY, PERCENT) or near(reading, token, "waste", "profit", "budget"):
            continue
        if not (word or of_an_item):
            continue
        marks = [
            t
            for t in (
                word,
                near(
                    reading,
                    token,
                    "dearer",
                    "cheaper",
                    "more",
                    "less",
                    past=("item", "field.price", "field.cost"),
                ),
            )
            if t
        ]
        reading.use(token, *marks)
        down = any(mark.has("cheaper", "less") for mark in marks)
        moves = (
            down
            or any(mark.has("dearer", "more") for mark in marks)
            or bool(re.search(r"\bup\b", reading.text))
        )
        value = token.value.value if token.value else 100 * (float(token.kind("times") or 1) - 1)
        items = items_near(reading, token, *marks)
        bought = bool(reading.catalogue.ingredients.intersection(items))
        of = "cost" if bought or (word and word.has("field.cost")) else "price"
        if bought and unit != PERCENT:
            raise Refusal("what_if.ingredient_price")
        if not bought and word and items and reading.says(r"\w costs (?!go|rise|are|fall|drop)"):
            raise Unclear(Note("what_if.price_or_cost"))
        if unit == PERCENT:
            yield Supposition(f"{of}_share", (-abs(value) if down else value) / 100, items)
        elif moves and not is_target(reading, token):
            yield Supposition(f"{of}_step", -abs(value) if down else value, items)
        elif items:
            yield Supposition(of, reading.amount(token).value, items)
        else:
            raise Unclear(Note("what_if.whose_price"))


def _amounts(reading: Reading, unit: str) -> list[Token]:
    return [token for token in reading.find("amount") if token.value.unit == unit]
