"""The changes that a what-if supposes: weather, prices, promotions, demand and ingredients."""

import re
from collections.abc import Iterator
from dataclasses import replace

from bot.language.amounts import DEGREES, MONEY, PERCENT, RAIN, Amount
from bot.language.commands import Cap
from bot.language.reading import Reading
from bot.language.tokens import Token, Unclear
from engine.business.what_if import Change
from storage.notes import Note, Refusal

_ASSUMED_DEGREES = 5.0
_CLAUSE_ENDS = re.compile(r"\b(and|but|while|plus)\b|[,、;&]|かつ|しかも|さらに", re.IGNORECASE)


def take_changes(reading: Reading) -> Iterator[Change]:
    yield from _weather(reading)
    yield from _prices(reading)
    for word in reading.find("promo"):
        reading.use(word)
        wanted = not (
            reading.take_beside(word, -1, "not") or reading.take_beside(word, 1, "not", "none")
        )
        yield Change("promo", float(wanted), _items_near(reading, word))
    for token in [*_amounts(reading, PERCENT), *reading.family("times")]:
        if _ingredient_near(reading, token) or _near(reading, token, "waste"):
            continue
        share, words = _signed_share(reading, token)
        if share is not None:
            yield Change("demand", share, _items_near(reading, *words))
    if reading.take("closed"):
        yield Change("closed")


def _weather(reading: Reading) -> Iterator[Change]:
    reading.take("table.weather")
    kind, measured = reading.take_kind("rain"), _amounts(reading, RAIN)
    if kind or measured:
        reading.use(*reading.family("rain")[: bool(kind and kind != "0")])
        rain = reading.amount(measured[0]).value if measured else float(kind or 0)
        yield Change("rain", 0.0 if reading.take("not") else rain)
    words, degrees = reading.find("warmer", "colder"), _amounts(reading, DEGREES)
    reading.take("temperature", "warmer", "colder")
    if degrees:
        reading.use(degrees[0])
        value, marks = degrees[0].value.value, [w for w in words if w.has("comparing")]
        marks = marks or list(filter(None, [_near(reading, degrees[0], "more", "less")]))
        reading.use(*marks)
        if _is_target(reading, degrees[0]):
            reading.take("until_after", "more", "less")
        if not -60 <= value <= 60:
            raise Refusal("what_if.wild_temperature", typed=reading.typed(degrees[0]))
        if marks and not _is_target(reading, degrees[0]):
            yield Change("warmer", -value if marks[0].has("colder", "less") else value)
        else:
            yield Change("temperature", value)
    elif words:
        yield Change("warmer", _ASSUMED_DEGREES * (1 if words[0].has("warmer") else -1))


def _prices(reading: Reading) -> Iterator[Change]:
    for token in [*reading.find("amount"), *reading.family("times")]:
        unit = token.value.unit if token.value else PERCENT
        word = _near(
            reading,
            token,
            "field.price",
            "dearer",
            "cheaper",
            past=("item", "category", "more", "less"),
        )
        of_an_item = unit == MONEY and _near(reading, token, "item", past=("more", "less"))
        if unit not in (None, MONEY, PERCENT) or _near(reading, token, "waste", "profit", "budget"):
            continue
        if not (word or of_an_item):
            continue
        marks = [
            t
            for t in (
                word,
                _near(
                    reading,
                    token,
                    "dearer",
                    "cheaper",
                    "more",
                    "less",
                    past=("item", "field.price"),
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
        items = _items_near(reading, token, *marks)
        if reading.context.ingredients.intersection(items):
            raise Refusal("what_if.ingredient_price")
        if unit == PERCENT:
            yield Change("price_share", (-abs(value) if down else value) / 100, items)
        elif moves and not _is_target(reading, token):
            yield Change("price_step", -abs(value) if down else value, items)
        elif items:
            yield Change("price", reading.amount(token).value, items)
        else:
            raise Unclear(Note("what_if.whose_price"))


def take_less_of(reading: Reading) -> Iterator[Cap]:
    """20% less flour, バターが2kg足りない, no butter."""
    for token in [*reading.find("amount"), *reading.family("times")]:
        name = _ingredient_near(reading, token)
        if name is None or _near(reading, token, "waste", past=("item", "most.before")):
            continue
        if not token.value or token.value.unit == PERCENT:
            share = _signed_share(reading, token)[0]
            if share is None:  # "only 80% of the flour"
                share = reading.amount(token).value / 100 - 1
            reading.take("most.before", "most.after")
            yield Cap("use", reading.item(name), Amount(100 * share, PERCENT), relative=True)
        elif (word := _near(reading, token, "more", "less", past=("item",))) and not _is_target(
            reading, token
        ):
            reading.use(word)
            amount = reading.amount(token)
            step = replace(amount, value=amount.value * (-1 if word.has("less") else 1))
            yield Cap("use", reading.item(name), step, relative=True)
    for token in reading.find("amount"):
        if re.search("(あと|もう)$", reading.text[: token.start]) and "しか" not in reading.text:
            for name in filter(None, [_ingredient_near(reading, token)]):
                yield Cap("use", reading.item(name), reading.amount(token), relative=True)
    for word in reading.find("run_out", "not", "except_after"):
        if name := _ingredient_near(reading, word):
            reading.use(word)
            yield Cap("use", reading.item(name), Amount(0))


def _amounts(reading: Reading, unit: str) -> list[Token]:
    return [token for token in reading.find("amount") if token.value.unit == unit]


def _signed_share(reading: Reading, token: Token) -> tuple[float | None, list[Token]]:
    """The share up or down, and the words that said it. None if they give no direction."""
    if times := token.kind("times"):
        word = _near(reading, token, "more", "less")
        reading.use(token, *filter(None, [word]))
        return float(times) - 1, [token]
    value = token.value.value / 100
    word = _near(reading, token, "more", "less", "cue.up", past=("item", "category"))
    if token.value.written == "倍" or _is_target(reading, token):
        value -= 1
    elif word is None and value > 0:
        return None, []
    elif word and word.has("less"):
        value = -abs(value)
    if value < -1:
        raise Refusal("what_if.below_zero", typed=reading.typed(token))
    reading.use(token, *filter(None, [word]))
    return value, [token, *filter(None, [word])]


def _is_target(reading: Reading, token: Token) -> bool:
    """ "To 300" and 300円に name where it ends up, not how far it moves."""
    before, after = reading.text[: token.start], reading.text[token.end :]
    return bool(re.search(r"\bto $", before, re.I) or re.match("に|まで", after))


def _near(reading: Reading, token: Token, *tags: str, past: tuple[str, ...] = ()) -> Token | None:
    """The closest unused word with one of these meanings, in the same clause."""
    at, found = reading.tokens.index(token), []
    for others in (reading.tokens[at + 1 :], reading.tokens[:at][::-1]):
        for distance, other in enumerate(others):
            if _CLAUSE_ENDS.search(
                reading.text[min(token.end, other.end) : max(token.start, other.start)]
            ):
                break
            if other.has(*tags) and other not in reading.taken:
                found.append((distance, other))
                break
            if not (
                other.droppable
                or other.has(*past)
                or (other in reading.taken and not other.has("amount"))
            ):
                break
    return min(found, key=lambda pair: pair[0])[1] if found else None


def _ingredient_near(reading: Reading, token: Token) -> Token | None:
    name = _near(reading, token, "item", past=("more", "less", "most.before"))
    return name if name and any(n.id in reading.context.ingredients for n in name.value) else None


def _items_near(reading: Reading, *words: Token) -> tuple[int, ...]:
    """The items that a change is to: the nearest, and those listed with it."""
    name = next(filter(None, (_near(reading, word, "item", "category") for word in words)), None)
    names = [name] if name else []
    for step in (-1, 1) if name else ():
        token = names[0]
        while (other := reading.beside(token, step, "item")) and not reading.beside(
            other, step, "amount"
        ):
            names.append(token := other)
    return tuple(item for name in names for item in reading.items_of(name))
